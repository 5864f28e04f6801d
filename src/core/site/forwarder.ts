import { getBytes, keccak256 } from "ethers";
import { routerContract } from "../chain/contracts";
import type { Warning } from "../errors";
import type { Site } from "./find";

/** The Forwarder of 1.0.0 and 1.1.0, as `fingerprint` gives it. */
const OUTDATED_FINGERPRINT = "0x335abdca6ec10bb0c9169cdf359d068e4d81c0dd5d04bba3102c74693aa5158d";
/** solc's trailer, whose hash covers comments and file names. */
const METADATA_BYTES = 53;
const PUSH0 = 0x5f;

/**
 * Whether this is the Forwarder of 1.0.0 or 1.1.0, whose `executeBatch` spends the nonce of a call that fails.
 * @param code What `eth_getCode` gives for the router's `trustedForwarder()`.
 */
export function isOutdatedForwarder(code: string): boolean {
  return fingerprint(code) === OUTDATED_FINGERPRINT;
}

export async function hasOutdatedForwarder(site: Site): Promise<boolean> {
  return isOutdatedForwarder(await site.chain.provider.getCode(await routerContract(site).trustedForwarder()));
}

/** For a site's owner and its Guardians. */
export function outdatedForwarderWarning(): Warning {
  const message =
    "This collection keeps the forwarder of 1.0.0 or 1.1.0, through which a stranger can void a signed request, such as a relayed veto. " +
    "Keep ether on a Guardian's key, and send vetoes and rollbacks from it directly.";
  return { code: "ForwarderOutdated", message };
}

/** Hashes code without what differs between deployments: the trailer, and immutables, which are PUSH32 operands. */
function fingerprint(code: string): string {
  const bytes = getBytes(code).slice(0, -METADATA_BYTES);
  for (let at = 0; at < bytes.length; at++) {
    const operandBytes = (bytes[at] as number) - PUSH0;
    if (operandBytes < 1 || operandBytes > 32) continue;
    if (operandBytes === 32) bytes.fill(0, at + 1, at + 33);
    at += operandBytes;
  }
  return keccak256(bytes);
}
