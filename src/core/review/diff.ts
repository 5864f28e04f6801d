import type { BlockSource } from "../ipfs/blocks";
import type { Cid } from "../ipfs/cid";
import { compareTallies, filesThatGained, possibleDigests, type Tallies, talliesDiffer } from "./compare";
import { withBlockCache } from "./files";
import { type Findings, rankFindings } from "./finding";
import { type Pair, pairFiles } from "./pairs";
import { addPatches } from "./patch/patch";
import { BuildReader, fileFinding } from "./reader";
import type { Via } from "./scan/scan";
import { type Changes, findDifferences, groupChanges } from "./tree-diff";

export interface ReviewOptions {
  /** Give each text file a patch. */
  patches?: boolean;
  /** Stops the review before the next block is read. */
  signal?: AbortSignal;
}

export interface DiffOptions extends ReviewOptions {
  source: BlockSource;
  /** Undefined if there is no earlier build. */
  from: Cid | undefined;
  to: Cid;
  /** The commit of each build. A build may hold its own, which would otherwise be taken for an address. */
  commits?: { from?: string; to?: string };
}

export interface OutsideLoad {
  /** The page, script, style sheet or `_redirects` file that names it. */
  path: string;
  url: string;
  via: Via;
}

/** The report is plain data, which survives JSON and structured cloning. */
export interface BuildDiff extends Findings, Changes {
  /** Code that a file newly loads from outside the build, and paths that are newly sent there. */
  outside: OutsideLoad[];
  /** Added or changed files that could not be read in full, so the findings may lack what they do. */
  unscanned: string[];
}

/** What a reviewer needs to know of the step from one build to another. Nothing in either is run. */
export async function diffBuilds({ from, to, patches, commits, ...options }: DiffOptions): Promise<BuildDiff> {
  const source = withBlockCache(options.source, options.signal);
  const differences = await findDifferences(source, from, to);
  const pairing = await pairFiles(source, differences);
  const reader = new BuildReader(source, to, pairing);
  for (const pair of pairing.pairs) await reader.readPair(pair);

  // Unchanged files are read only if they can matter: to tell a new value from one more use, to find look-alikes, or
  // because one may register a changed script as a service worker.
  const { tallies, findings, unscanned } = reader;
  if (talliesDiffer(tallies) || pairing.pairs.some(mayBeWorker)) await reader.readShared();
  for (const pair of reader.workerPairs()) {
    const level = pair.after && !pair.change.namesOnly ? "high" : "notice";
    findings.push({ ...fileFinding("service-worker", pair), level });
  }

  const [fromCommit, toCommit] = [commits?.from, commits?.to].map((commit) => `0x${commit ?? ""}`);
  const digests = await reader.findDigests(
    possibleDigests(tallies).filter((value) => value !== fromCommit && value !== toCommit),
  );
  const compared = compareTallies(tallies, {
    from: new Set([fromCommit, ...digests]),
    to: new Set([toCommit, ...digests]),
  });

  if (patches) await addPatches(source, pairing);
  const ranked = rankFindings([...findings, ...compared]);
  return { ...ranked, outside: newOutsideLoads(tallies), unscanned, ...groupChanges(differences) };
}

/** A service worker keeps its name, unlike a chunk. */
function mayBeWorker({ change, before }: Pair): boolean {
  return before?.path === change.path && /\.m?js$/.test(change.path);
}

function newOutsideLoads(tallies: Tallies): OutsideLoad[] {
  return [...tallies.to.counts].flatMap(([key, count]) => {
    const { kind, value: url, detail } = count.fact;
    const was = tallies.from.counts.get(key);
    if (kind !== "outside-code" || count.total <= (was?.total ?? 0)) return [];
    return filesThatGained(count, was, tallies).map((path) => ({ path, url, via: detail as Via }));
  });
}
