import { getAddress } from "ethers";
import { SitemintError } from "../../errors";
import { chainTime } from "../rpc/connect";
import { contractAt, routerContract } from "../contracts";
import type { Collection } from "../site/find";
import { type SignedRequest, signRequest } from "./request";
import { type Call, gasLimitFor, MAX_GAS } from "./gas";
import type { Ending } from "./types";

type Signing = Extract<Ending, { mode: "sign" }>;

const DAY = 86_400;
/** What a linked name's resolver must be offered, with the 64th that each call on the way keeps back. */
const LINKED_NAME_GAS = 1_350_000;

/** Signs a call as the signer's next request to the collection's Forwarder. */
export async function signFor(
  collection: Collection,
  via: Signing,
  calls: Call[],
  estimate: number,
): Promise<SignedRequest> {
  const { chain } = collection;
  const [call, second] = calls;
  if (!call || second) throw new Error("A signed request holds one call.");
  const from = getAddress(await via.signer.getAddress());
  const forwarder = await routerContract({ chain, collection }).trustedForwarder();
  const [nonce, now] = await Promise.all([contractAt(chain, "Forwarder", forwarder).nonces(from), chainTime(chain)]);
  return signRequest(via.signer, {
    chainId: chain.chainId,
    forwarder,
    from,
    to: call.to,
    // A name may be linked between the signing and the relay. The relayer pays only for what is used.
    gas: Math.min(gasLimitFor(estimate) + LINKED_NAME_GAS, MAX_GAS),
    nonce: Number(nonce),
    deadline: now + validitySeconds(via),
    data: call.data,
  });
}

export function validitySeconds({ validFor = DAY }: Signing): number {
  if (Number.isInteger(validFor) && validFor > 0 && validFor <= 365 * DAY) return validFor;
  throw new SitemintError("input", "InvalidDuration", `A request cannot be valid for ${validFor} seconds.`, {
    remedy: "Choose from one second to 365 days.",
  });
}
