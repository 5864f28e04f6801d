import { contractAt, interfaceOf, routerContract } from "../chain/contracts";
import type { Chain } from "../chain/rpc/connect";
import { SitemintError } from "../errors";
import { type ChainSnapshot, readChainSnapshot, refreshSnapshot, type WriteContext } from "../execute/context";
import { nothingToDo, type WritePlan } from "../execute/plan";
import { parseRequest, type SignedRequest } from "../execute/request";
import { defineWrite, retryIfBehind, runPlan } from "../execute/run";
import { signCall } from "../execute/sign";
import type { WriteOptions, WriteResult } from "../execute/types";
import type { Collection, Site } from "../site/find";
import { encodeOperations } from "../site/operations";
import { requestUsed } from "./relay";

export interface CancelOptions extends WriteOptions {
  collection: Collection;
  /** The request, or its file. Unless given, whichever has the signer's next nonce. */
  request?: SignedRequest | string | Uint8Array;
  /** For the `relay` mode: a site on which the signer has a role, since a watcher pays only for calls to its sites. */
  site?: Site;
}

export type CancelResult = WriteResult & { nonce: number };

const DAY = 86_400;
const EMPTY_BATCH_GAS = 50_000;
const TOO_LATE = "It cannot be sent again. Check the site's history for its change.";

/**
 * As its signer, voids a signed request that is not yet relayed. It uses up the request's nonce on an empty batch.
 * @example
 * ```ts
 * import { cancelRequest } from "sitemint/core";
 *
 * await cancelRequest({ collection, via: { mode: "send", signer } });
 * ```
 */
export const cancelRequest = defineWrite(async (write: WriteContext, options: CancelOptions): Promise<CancelResult> => {
  const { via, from } = write;
  if (via.mode === "safe") {
    throw new SitemintError("input", "InvalidEnding", "A Safe signs no requests, so it has none to cancel.", {
      remedy: "Use the key that signed the request.",
    });
  }
  const { collection, request } = options;
  const forwarder = await routerContract({ chain: write.chain, collection }).trustedForwarder();
  const nextNonce = async (chain: Chain): Promise<number> =>
    Number(await contractAt(chain, "Forwarder", forwarder).nonces(from));
  const { head, nonce } = await retryIfBehind(write, await readChainSnapshot(write), async ({ chain }) => {
    const next = { chainId: chain.chainId, forwarder, from, nonce: await nextNonce(chain) };
    if (request !== undefined) requireCancellable(parseRequest(request), next);
    return next;
  });

  try {
    const { result } = await runPlan(
      write,
      async (at) => {
        // A relay conflict must make a new plan, since at a newer block this one would cancel the next request.
        if ((await nextNonce(at.chain)) > nonce) throw requestUsed(from, TOO_LATE);
        return { ...(await planCancel(write, at, options, nonce)), once: via.mode === "relay" };
      },
      { head },
    );
    return { ...result, nonce };
  } catch (error) {
    if (via.mode !== "send" || !(error instanceof SitemintError) || error.kind !== "refused") throw error;
    const { chain } = await refreshSnapshot(write, head);
    throw (await nextNonce(chain)) > nonce ? requestUsed(from, TOO_LATE, error) : error;
  }
});

async function planCancel(
  { via, from }: WriteContext,
  { chain, now }: ChainSnapshot,
  { collection: { router }, site, request }: CancelOptions,
  nonce: number,
): Promise<WritePlan> {
  if (request !== undefined && parseRequest(request).deadline < now)
    return nothingToDo("The request has expired, and can no longer be sent.");
  // The router is the surer target, since its code cannot change.
  const to = site && via.mode === "relay" ? site.address : router;
  const emptyBatch = { to, data: encodeOperations("SiteRouter", []) };
  const words = {
    summary: `Cancel request number ${nonce} of ${from}`,
    effects: ["No request that has this number can be relayed afterwards."],
    warnings: [],
  };
  if (via.mode !== "send") return { ...words, steps: [emptyBatch], router };

  const signed = await signCall(chain, router, { ...via, validFor: DAY }, { ...emptyBatch, gasLimit: EMPTY_BATCH_GAS });
  const data = interfaceOf("Forwarder").encodeFunctionData("execute", [{ ...signed, value: 0 }]);
  return { ...words, steps: [{ to: signed.forwarder, data }], urgent: true };
}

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
    throw new SitemintError("refused", "NotTheSigner", message);
  }
  if (request.nonce < next.nonce) throw requestUsed(next.from, TOO_LATE);
  if (request.nonce > next.nonce) {
    const message = `The request is number ${request.nonce} of ${next.from}, and number ${next.nonce} must be used first.`;
    throw new SitemintError("refused", "RequestOutOfOrder", message);
  }
}
