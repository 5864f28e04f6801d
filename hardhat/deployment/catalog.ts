import { getAddress, type JsonFragment } from "ethers";
import { ENS_REGISTRY, UNIVERSAL_RESOLVER } from "../../src/core/chain/ens/abi";

/** Every contract that a deployment must have, in the order of deployment. */
export const CONTRACTS = [
  "Forwarder",
  "Timelock",
  "NameWriter",
  "Site",
  "SiteBeacon",
  "SiteFactory",
  "SiteRenderer",
  "SiteRouter",
  "MirrorRegistry",
  "SiteResolver",
] as const;

/** What public minting adds. `SiteMinter` is the proxy, with the logic's functions in its record. */
const MINTER_CONTRACTS = ["SiteMinterLogic", "SiteMinter"] as const;

export const ALL_CONTRACTS = [...CONTRACTS, ...MINTER_CONTRACTS];

export type ContractName = (typeof ALL_CONTRACTS)[number];

/** The contract's name in the source, which for all but the minter's two is that of its record. */
export function sourceNameOf(name: ContractName): string {
  return name === "SiteMinter" ? "SiteMinterProxy" : name === "SiteMinterLogic" ? "SiteMinter" : name;
}

/** Contracts that can be deployed again, because a single pointer on the chain says which version is in use. */
const REPLACEABLE: readonly ContractName[] = ["Site", "SiteRenderer", "SiteResolver"];

export const IMMUTABLE: readonly ContractName[] = CONTRACTS.filter((name) => !REPLACEABLE.includes(name));

/** ENS has these at the same addresses on every network. */
export const ENS_ARGUMENTS = [ENS_REGISTRY, UNIVERSAL_RESOLVER];

/** What the compiler makes of a contract. */
export interface Build {
  abi: JsonFragment[];
  bytecode: string;
  deployedBytecode: string;
}

// solc's CBOR trailer. Its hash covers comments and file names, which change nothing that runs.
const METADATA = /a2646970667358221220[0-9a-f]{64}64736f6c6343[0-9a-f]{6}0033/g;
// Compiled code holds each use of an immutable as a PUSH32 of zero, which the constructor fills in.
const IMMUTABLE_PUSH = /7f0{64}/g;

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
  return withoutMetadata(template).replace(IMMUTABLE_PUSH, fill) === actual;
}

/** Whether `code` has `address` as one of its immutables. */
export function isBoundTo(code: string, address: string): boolean {
  return code.includes(`7f${getAddress(address).slice(2).toLowerCase().padStart(64, "0")}`);
}
