import { extname, join } from "node:path";
import { Worker } from "node:worker_threads";
import { SitemintError } from "../../../core/errors";
import type { BlockSource } from "../../../core/ipfs/blocks";
import type { Findings } from "../../../core/review/finding";
import type { FromWorker, ReviewRequest, ToWorker } from "./worker";

const MAX_REVIEW_MS = 600_000;
const MAX_HEAP_MB = 1024;
/** Builds often come in bursts, and a thread is slow to start. */
const IDLE_MS = 30_000;

let idle: { worker: Worker; timer: NodeJS.Timeout } | undefined;

/** Reviews a build in another thread, where no build can hold up alerts or take the watcher's memory. */
export async function reviewInThread(
  source: BlockSource,
  review: ReviewRequest,
  signal: AbortSignal,
): Promise<Findings> {
  signal.throwIfAborted();
  const worker = takeWorker();
  const post = (message: ToWorker): void => worker.postMessage(message);
  const ended = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  let reusable = false;
  try {
    return await new Promise<Findings>((resolve, reject) => {
      timer = setTimeout(() => reject(gaveUp(`took over ${MAX_REVIEW_MS / 60_000} minutes`, "network")), MAX_REVIEW_MS);
      signal.addEventListener("abort", () => reject(signal.reason), { signal: ended.signal });
      worker.on("error", (error: NodeJS.ErrnoException) =>
        reject(error.code === "ERR_WORKER_OUT_OF_MEMORY" ? gaveUp(`needed over ${MAX_HEAP_MB} MB`, "input") : error),
      );
      worker.on("message", (message: FromWorker) => {
        if ("block" in message) {
          // The bytes are copied, since posting a view would send its whole buffer.
          const answer = (bytes?: Uint8Array): void =>
            post({ block: message.block, bytes: bytes && new Uint8Array(bytes) });
          source.get(message.cid).then(answer, reject);
          return;
        }
        reusable = true;
        if ("done" in message) resolve(message.done);
        else reject(new SitemintError(message.failed.kind, message.failed.code, message.failed.message));
      });
      post({ review });
    });
  } finally {
    clearTimeout(timer);
    ended.abort();
    worker.removeAllListeners("message").removeAllListeners("error");
    release(worker, reusable);
  }
}

function takeWorker(): Worker {
  const kept = idle;
  idle = undefined;
  clearTimeout(kept?.timer);
  const extension = extname(__filename);
  return (
    kept?.worker ??
    new Worker(join(__dirname, `worker${extension}`), {
      resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
      execArgv: extension === ".ts" ? ["--require", "ts-node/register"] : [],
    })
  );
}

function release(worker: Worker, reusable: boolean): void {
  const end = (): void => {
    if (idle?.worker === worker) idle = undefined;
    void worker.terminate();
  };
  worker.on("error", end).unref();
  if (reusable && !idle) idle = { worker, timer: setTimeout(end, IDLE_MS).unref() };
  else end();
}

function gaveUp(why: string, kind: "input" | "network"): SitemintError {
  return new SitemintError(kind, "ReviewStopped", `The review ${why}, and was stopped.`);
}
