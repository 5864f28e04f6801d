import { getAddress } from "ethers";

// solc's CBOR trailer. Its hash covers comments and file names, which change nothing that runs.
const METADATA = /a2646970667358221220[0-9a-f]{64}64736f6c6343[0-9a-f]{6}0033/g;
// Compiled code holds each use of an immutable as a PUSH32 of zero, which the constructor fills in.
const IMMUTABLE = /7f0{64}/g;

export function withoutMetadata(code: string): string {
  return code.replace(METADATA, "");
}

export function isSameCode(a: string, b: string): boolean {
  return withoutMetadata(a) === withoutMetadata(b);
}

/** Whether `code` from the chain is the compiled runtime code `template`, whatever its immutables hold. */
export function isInstanceOf(code: string, template: string): boolean {
  const actual = withoutMetadata(code);
  const fill = (push: string, at: number): string => `7f${actual.slice(at + 2, at + push.length)}`;
  return withoutMetadata(template).replace(IMMUTABLE, fill) === actual;
}

/** Whether `code` has `address` as one of its immutables. */
export function isBoundTo(code: string, address: string): boolean {
  return code.includes(`7f${getAddress(address).slice(2).toLowerCase().padStart(64, "0")}`);
}
