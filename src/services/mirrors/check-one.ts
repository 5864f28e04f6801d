import { setMaxListeners } from "node:events";
import type { Cid } from "../../core/ipfs/cid";
import type { Contenthash } from "../../core/ipfs/contenthash";
import { SitemintError } from "../../core/errors";
import { compareMirror, type ExpectedFile, type MirrorDifference } from "./compare";
import { Visitor, type VisitorOptions } from "./visitor";

export interface MirrorCheck {
  id: number;
  /** As its host wrote it. */
  url: string;
  kind: "copy" | "alternative";
  /** What the chain says that it serves, such as `ipfs://bafy…`. */
  expected: string | undefined;
  /** `failed` if the comparison could not be made, and `skipped` if there is nothing to compare it with. */
  outcome: "matches" | "differs" | "failed" | "skipped";
  /** Safe to print. */
  message: string;
  /** Why it failed or was skipped. */
  code?: string;
  /** How many files were compared. */
  files: number;
  differences: MirrorDifference[];
}

export interface CheckOneOptions extends Omit<VisitorOptions, "signal"> {
  mirror: { id: number; url: string; contenthash: Contenthash | undefined };
  live: Contenthash | undefined;
  filesOf(root: Cid): Promise<ExpectedFile[]>;
  signal?: AbortSignal;
}

/** A mirror that answers every request just in time is given up on after this many time-outs in all. */
const TIMEOUTS_IN_ALL = 30;

/** Compares one mirror with the build that it should serve. Whatever the mirror does is a result, not an error. */
export async function checkOne(options: CheckOneOptions): Promise<MirrorCheck> {
  const { id, url, contenthash: own } = options.mirror;
  const expected = own ?? options.live;
  const kind = own ? "alternative" : "copy";
  const blank = { id, url, kind, expected: expected?.text, files: 0, differences: [] } satisfies Partial<MirrorCheck>;
  if (!expected) return { ...blank, outcome: "skipped", code: "NoLiveBuild", message: "The site has no live build." };
  if (!expected.cid) {
    return { ...blank, outcome: "skipped", code: "UnsupportedContent", message: "Only IPFS builds can be compared." };
  }

  try {
    if (!URL.canParse(url)) throw new SitemintError("refused", "UnsafeMirrorUrl", "Its address is not a valid URL.");
    const files = await options.filesOf(expected.cid);
    if (files.length === 0) return { ...blank, outcome: "skipped", code: "NoFiles", message: "The build has no file." };
    const differences = await visit(new URL(url), files, options);
    const [count, wrong] = [files.length, differences.length];
    const counted = `${count} ${count === 1 ? "file" : "files"}`;
    const message = wrong ? `${wrong} of ${counted} ${wrong === 1 ? "differs" : "differ"}.` : `${counted} compared.`;
    return { ...blank, outcome: wrong ? "differs" : "matches", message, files: count, differences };
  } catch (error) {
    options.signal?.throwIfAborted();
    if (!(error instanceof SitemintError)) throw error;
    const message = [error.message, error.remedy].join(" ").trim();
    return { ...blank, outcome: "failed", code: error.code, message };
  }
}

async function visit(base: URL, files: ExpectedFile[], options: CheckOneOptions): Promise<MirrorDifference[]> {
  const controller = new AbortController();
  const signal = options.signal ? AbortSignal.any([controller.signal, options.signal]) : controller.signal;
  setMaxListeners(0, signal);
  const allowedMs = options.timeoutMs * TIMEOUTS_IN_ALL;
  const tooSlow = new SitemintError("network", "MirrorTimeout", `It had not finished after ${allowedMs / 1000} s.`);
  const timer = setTimeout(() => controller.abort(tooSlow), allowedMs);
  const visitor = new Visitor({ ...options, signal });
  try {
    return await compareMirror(visitor, base, files);
  } finally {
    clearTimeout(timer);
    controller.abort();
    visitor.close();
  }
}
