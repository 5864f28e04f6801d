import { SitemintError } from "../errors";
import { contractAt, interfaceOf, routerContract } from "../chain/contracts";
import { chainTime } from "../chain/rpc/blocks";
import type { Collection, Site } from "../site/find";
import { ROUTER } from "./calls";
import { defineWrite } from "./define";
import { parseRequest, type SignedRequest } from "./request";
import { signFor } from "./sign";
import type { WriteOptions, WriteResult } from "./types";
import type { Write } from "./write";

export interface CancelOptions extends WriteOptions {
  collection: Collection;
  /** The request, or its file. Unless given, whichever has the signer's next nonce. */
  request?: SignedRequest | string | Uint8Array;
  /** For the `relay` ending: a site on which the signer has a role, since a watcher pays only for calls to its sites. */
  site?: Site;
}

export type CancelResult = WriteResult & { nonce: number };

const DAY = 86_400;
const EMPTY_BATCH_GAS = 50_000;

/**
 * As its signer, voids a signed request that is not yet relayed. It uses up the request's nonce on an empty batch.
 * @example
 * ```ts
 * import { cancelRequest } from "sitemint/core";
 *
 * await cancelRequest({ collection, via: { mode: "send", signer } });
 * ```
 */
export const cancelRequest = defineWrite(async (write: Write, options: CancelOptions): Promise<CancelResult> => {
  const { collection, site } = options;
  const { chain, via, from } = write;
  if (via.mode === "safe") {
    throw new SitemintError("input", "InvalidEnding", "A Safe signs no requests, so it has none to cancel.", {
      remedy: "Use the key that signed the request.",
    });
  }
  const forwarder = await routerContract({ chain, collection }).trustedForwarder();
  const nextNonce = (): Promise<number> => contractAt(write.chain, "Forwarder", forwarder).nonces(from).then(Number);
  const nonce = await nextNonce();
  if (options.request !== undefined) {
    const request = parseRequest(options.request);
    requireCancellable(request, { chainId: chain.chainId, forwarder, from, nonce });
    if (request.deadline < (await chainTime(chain)))
      return { ...write.unchanged("The request has expired, and can no longer be sent."), nonce };
  }

  // The router is the surer target, since its code cannot change.
  const to = site && via.mode === "sign" && via.relay ? site.address : collection.router;
  const nothing = { to, data: ROUTER.encodeFunctionData("multicall", [[]]) };
  const words = {
    summary: `Cancel request number ${nonce} of ${from}`,
    effects: ["No request that has this number can be relayed afterwards."],
  };
  if (via.mode !== "send") return { ...(await write.submit({ ...words, steps: [nothing] })), nonce };

  const signing = { mode: "sign", from, account: via.account, validFor: DAY } as const;
  const signed = await signFor(collection, signing, nothing, EMPTY_BATCH_GAS);
  const data = interfaceOf("Forwarder").encodeFunctionData("execute", [{ ...signed, value: 0 }]);
  try {
    return { ...(await write.submit({ ...words, steps: [{ to: forwarder, data }], urgent: true })), nonce };
  } catch (error) {
    if (!(error instanceof SitemintError) || error.kind !== "refused") throw error;
    await write.lookAgain();
    throw (await nextNonce()) > nonce ? tooLate(from, error) : error;
  }
});

function requireCancellable(
  request: SignedRequest,
  next: Pick<SignedRequest, "chainId" | "forwarder" | "from" | "nonce">,
): void {
  if (request.chainId !== next.chainId || request.forwarder !== next.forwarder) {
    const message = `The request is for the forwarder ${request.forwarder} on chain ${request.chainId}, which is not this collection's.`;
    throw new SitemintError("input", "InvalidRequest", message, { remedy: "Use the request's own node and site." });
  }
  if (request.from !== next.from) {
    const message = `The request was signed by ${request.from}, and only that key can cancel it.`;
    throw new SitemintError("refused", "NotTheSigner", message, { remedy: "Use that key, or revoke its role." });
  }
  if (request.nonce < next.nonce) throw tooLate(next.from);
  if (request.nonce > next.nonce) {
    const message = `The request is number ${request.nonce} of ${next.from}, and number ${next.nonce} must be used first.`;
    throw new SitemintError("refused", "RequestOutOfOrder", message, {
      remedy: "Relay or cancel the earlier requests.",
    });
  }
}

function tooLate(from: string, cause?: unknown): SitemintError {
  const message = `The request was already relayed, or another request of ${from} took its place.`;
  return new SitemintError("refused", "RequestUsed", message, {
    remedy: "It cannot be sent again. Check the site's history for its change.",
    cause,
  });
}
