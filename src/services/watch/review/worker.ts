// The thread in which builds are reviewed. It has no storage of its own, and asks its parent for each block.
import { parentPort } from "node:worker_threads";
import { SitemintError } from "../../../core/errors";
import type { BlockSource } from "../../../core/ipfs/blocks";
import type { Cid } from "../../../core/ipfs/cid";
import { diffBuilds, type DiffOptions } from "../../../core/review/diff";
import type { Findings } from "../../../core/review/finding";

export type ReviewRequest = Pick<DiffOptions, "from" | "to" | "commits">;
export type ToWorker = { review: ReviewRequest } | { block: number; bytes: Uint8Array | undefined };
export type FromWorker =
  { block: number; cid: Cid } | { done: Findings } | { failed: Pick<SitemintError, "kind" | "code" | "message"> };

const waiting = new Map<number, (bytes: Uint8Array | undefined) => void>();
let asked = 0;

const post = (message: FromWorker): void => parentPort?.postMessage(message);

const source: BlockSource = {
  get: (cid) =>
    new Promise((resolve) => {
      waiting.set(++asked, resolve);
      post({ block: asked, cid });
    }),
};

parentPort?.on("message", async (message: ToWorker) => {
  if ("block" in message) {
    waiting.get(message.block)?.(message.bytes);
    waiting.delete(message.block);
    return;
  }
  try {
    const { findings, findingCounts } = await diffBuilds({ source, ...message.review });
    post({ done: { findings, findingCounts } });
  } catch (error) {
    if (!(error instanceof SitemintError)) throw error;
    post({ failed: { kind: error.kind, code: error.code, message: error.message } });
  }
});
