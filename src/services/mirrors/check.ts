import { setMaxListeners } from "node:events";
import { getLiveBuild } from "../../core/site/builds";
import { atBlock } from "../../core/chain/rpc/blocks";
import { findMirror, findRegistry, listMirrors, type Mirror, type MirrorSource } from "../../core/site/mirrors";
import type { Cid } from "../../core/ipfs/cid";
import { sourceOf, type Storage } from "../../core/storage/storage";
import { isPublicAddress, MirrorClient, type MirrorClientOptions } from "./client";
import { compareMirror, type ExpectedFile, expectedFiles, type MirrorDifference } from "./compare";
import type { Contenthash } from "../../core/ipfs/contenthash";
import { SitemintError } from "../../core/errors";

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

export interface CheckMirrorsOptions extends MirrorSource {
  /** Where the builds that the mirrors should serve are read from. */
  storage: Storage;
  /** One mirror, which need not be approved yet. Every approved one unless set. */
  id?: number;
  /** Also connect to loopback, private and other special addresses. */
  allowPrivate?: boolean;
  /** How long a mirror may be silent. 30 seconds unless set. */
  timeoutMs?: number;
  signal?: AbortSignal;
  onResult?(check: MirrorCheck): void;
}

/**
 * Compares what mirrors serve with the chain: a copy with the live build, and an alternative with its own hash.
 * @example
 * ```ts
 * import { checkMirrors } from "sitemint";
 *
 * const checks = await checkMirrors({ site, storage });
 * ```
 */
export async function checkMirrors(options: CheckMirrorsOptions): Promise<MirrorCheck[]> {
  const { storage, allowPrivate = false, timeoutMs = 30_000, signal, onResult } = options;
  const site = await atBlock(options.site);
  const live = (await getLiveBuild({ site }))?.contenthash;
  const mirrors = await mirrorsToCheck({ ...options, site });

  const source = sourceOf(storage);
  let liveFiles: Promise<ExpectedFile[]> | undefined;
  const filesOf = (root: Cid): Promise<ExpectedFile[]> =>
    root === live?.cid ? (liveFiles ??= expectedFiles(source, root, signal)) : expectedFiles(source, root, signal);
  const permits = (address: string): boolean => allowPrivate || isPublicAddress(address);

  const checks: MirrorCheck[] = [];
  for (const mirror of mirrors) {
    const check = await checkOne({ mirror, live, filesOf, permits, timeoutMs, signal });
    checks.push(check);
    onResult?.(check);
  }
  return checks;
}

async function mirrorsToCheck({ site, registry, id }: CheckMirrorsOptions): Promise<Mirror[]> {
  if (id === undefined) return (await listMirrors({ site, registry, approvedOnly: true, limit: Infinity })).mirrors;
  const { contract } = await findRegistry({ site, registry });
  return [await findMirror(contract, site, id)];
}

export interface CheckOneOptions extends Omit<MirrorClientOptions, "signal"> {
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
  const base = { id, url, kind, expected: expected?.text, files: 0, differences: [] } satisfies Partial<MirrorCheck>;
  if (!expected) return { ...base, outcome: "skipped", code: "NoLiveBuild", message: "The site has no live build." };
  if (!expected.cid) {
    return { ...base, outcome: "skipped", code: "UnsupportedContent", message: "Only IPFS builds can be compared." };
  }

  try {
    if (!URL.canParse(url)) throw new SitemintError("refused", "UnsafeMirrorUrl", "Its address is not a valid URL.");
    const files = await options.filesOf(expected.cid);
    if (files.length === 0) return { ...base, outcome: "skipped", code: "NoFiles", message: "The build has no file." };
    const differences = await compareInTime(new URL(url), files, options);
    const [count, wrong] = [files.length, differences.length];
    const counted = `${count} ${count === 1 ? "file" : "files"}`;
    const message = wrong ? `${wrong} of ${counted} ${wrong === 1 ? "differs" : "differ"}.` : `${counted} compared.`;
    return { ...base, outcome: wrong ? "differs" : "matches", message, files: count, differences };
  } catch (error) {
    options.signal?.throwIfAborted();
    if (!(error instanceof SitemintError)) throw error;
    const message = [error.message, error.remedy].join(" ").trim();
    return { ...base, outcome: "failed", code: error.code, message };
  }
}

async function compareInTime(base: URL, files: ExpectedFile[], options: CheckOneOptions): Promise<MirrorDifference[]> {
  const controller = new AbortController();
  const signal = options.signal ? AbortSignal.any([controller.signal, options.signal]) : controller.signal;
  setMaxListeners(0, signal);
  const allowedMs = options.timeoutMs * TIMEOUTS_IN_ALL;
  const tooSlow = new SitemintError("network", "MirrorTimeout", `It had not finished after ${allowedMs / 1000} s.`);
  const timer = setTimeout(() => controller.abort(tooSlow), allowedMs);
  const client = new MirrorClient({ ...options, signal });
  try {
    return await compareMirror(client, base, files);
  } finally {
    clearTimeout(timer);
    controller.abort();
    client.close();
  }
}
