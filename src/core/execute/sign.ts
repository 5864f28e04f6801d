import { contractAt, routerContract } from "../chain/contracts";
import { chainTime } from "../chain/rpc/blocks";
import type { Collection } from "../site/find";
import { type Call, MAX_GAS } from "../tx/gas";
import { type SignedRequest, signRequest } from "./request";
import type { Via } from "./via";

/** What a linked name's resolver must be offered, with the 64th that each call on the way keeps back. */
const LINKED_NAME_GAS = 1_350_000;

/** Signs a call as the signer's next request to the collection's Forwarder. */
export async function signFor(
  collection: Collection,
  { from, account, validFor }: Extract<Via, { mode: "sign" }>,
  { to, data }: Call,
  gasLimit: number,
): Promise<SignedRequest> {
  const { chain } = collection;
  const forwarder = await routerContract({ chain, collection }).trustedForwarder();
  const [nonce, now] = await Promise.all([contractAt(chain, "Forwarder", forwarder).nonces(from), chainTime(chain)]);
  return signRequest(account, {
    chainId: chain.chainId,
    forwarder,
    from,
    to,
    // A name may be linked between the signing and the relay. The relayer pays only for what is used.
    gas: Math.min(gasLimit + LINKED_NAME_GAS, MAX_GAS),
    nonce: Number(nonce),
    deadline: now + validFor,
    data,
  });
}
