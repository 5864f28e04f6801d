import type { BlockSource } from "../ipfs/blocks";
import { isSkippedByName, withBlockCache } from "./files";
import { type BuildFile, markNamesOnly, type Pair, pairFiles, type Pairing } from "./pairs";
import { addPatches } from "./patch/patch";
import { type Changes, findDifferences, groupChanges } from "./tree-diff";
import { SitemintError } from "../errors";
import { type Cid, isRawCid } from "../ipfs/cid";
import { listDirectory, statEntry } from "../ipfs/reader";
import { grouped } from "../text/text";
import { compareTallies, filesThatGained, type Tallies, talliesDiffer } from "./compare";
import { type Finding, type Findings, rankFindings } from "./finding";
import { scanFile, type Scanned } from "./scan/file";
import { Scan, type Via } from "./scan/scan";
import { fileNameIn } from "./scan/references";
import { excerptAt, Tally } from "./tally";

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
}

/** The report is plain data, which survives JSON and structured cloning. */
export interface BuildDiff extends Review, Changes {}

/** What a reviewer needs to know of the step from one build to another. Nothing in either is run. */
export async function diffBuilds({ from, to, patches, ...options }: DiffOptions): Promise<BuildDiff> {
  const source = withBlockCache(options.source, options.signal);
  const differences = await findDifferences(source, from, to);
  const pairing = await pairFiles(source, differences);
  const review = await reviewPairs(source, to, pairing);
  if (patches) await addPatches(source, pairing);
  return { ...review, ...groupChanges(differences) };
}

export interface OutsideLoad {
  /** The page, script, style sheet or `_redirects` file that names it. */
  path: string;
  url: string;
  via: Via;
}

export interface Review extends Findings {
  /** Code that a file newly loads from outside the build, and paths that are newly sent there. */
  outside: OutsideLoad[];
  /** Added or changed files that could not be read in full, so the findings may lack what they do. */
  unscanned: string[];
}

/** The most that is read of each build's files that differ. */
const MAX_CHANGED_BYTES = 2 ** 29;
/** The most that is read of the unchanged files. */
const MAX_SHARED = { bytes: 2 ** 26, entries: 5000 };
const WORKER_NAME = /(^|[-./])(sw|service-?worker)\.m?js$/i;

/** Compares what two builds can do, across all their files. */
export async function reviewPairs(source: BlockSource, to: Cid, { pairs, rename }: Pairing): Promise<Review> {
  const reader = new BuildReader(source);
  for (const pair of pairs) await reader.readPair(pair, rename);

  // Unchanged files are read only if they can matter: to tell a new value from one more use, to find look-alikes, or
  // because one may register a changed script as a service worker. A worker keeps its name, unlike a chunk.
  const { tallies, findings } = reader;
  const mayBeWorker = ({ change, before }: Pair): boolean =>
    before?.path === change.path && /\.m?js$/.test(change.path);
  if (talliesDiffer(tallies) || pairs.some(mayBeWorker)) await reader.readShared(to, pairs);

  const workers = reader.workers();
  for (const pair of pairs) {
    const { change, after } = pair;
    if (!workers.has(nameIn(change.path)) || change.type !== "file") continue;
    const level = after && !change.namesOnly ? "high" : "notice";
    findings.push({ ...fileFinding("service-worker", pair), level });
  }

  const outside = [...tallies.to.counts].flatMap(([key, count]) => {
    const { kind, value: url, detail } = count.fact;
    const was = tallies.from.counts.get(key);
    if (kind !== "outside-code" || count.total <= (was?.total ?? 0)) return [];
    return filesThatGained(count, was, tallies).map((path) => ({ path, url, via: detail as Via }));
  });
  return { ...rankFindings([...findings, ...compareTallies(tallies)]), outside, unscanned: reader.unscanned };
}

/** Scans files into the tallies, and keeps what can be told from one file alone. */
class BuildReader {
  readonly tallies: Tallies = { from: new Tally(), to: new Tally(), both: new Tally(), earlierPaths: new Map() };
  readonly findings: Finding[] = [];
  readonly unscanned: string[] = [];
  private readonly bytes = new Map<Tally, number>();
  // Workers are matched by base name, since a URL in a script is relative to a page that is not known.
  private readonly workerNames = new Set<string>();
  private readonly imports = new Map<string, Set<string>>();

  constructor(private readonly source: BlockSource) {}

  async readPair(pair: Pair, rename: Pairing["rename"]): Promise<void> {
    const { before, after } = pair;
    const old = before && (await this.read(before, this.tallies.from, MAX_CHANGED_BYTES, rename));
    const current = after && (await this.read(after, this.tallies.to, MAX_CHANGED_BYTES));
    if (!current) return;
    if (before) this.tallies.earlierPaths.set(after.path, before.path);
    markNamesOnly(pair, rename, old?.text, current.text);

    const { unchecked, policies } = current.scan;
    if (unchecked) {
      this.unscanned.push(after.path);
      this.findings.push({ ...fileFinding("not-checked", pair), detail: unchecked });
    }
    if (current.isWasm && before?.cid !== after.cid)
      this.findings.push({ ...fileFinding("code-from-data", pair), detail: "WebAssembly" });
    // Policies are compared page by page, or one that moved to another page would pass.
    if (old) this.findings.push(...policyChange(after.path, old.scan.policies.join(", "), policies.join(", ")));
  }

  async readShared(root: Cid, pairs: Pair[]): Promise<void> {
    const differing = new Set(pairs.map(({ after }) => after?.path));
    const queue = [{ path: "", cid: root }];
    const skipped: string[] = [];
    let visited = 0;
    for (const [index, { path, cid }] of queue.entries()) {
      // An unchanged SVG is skipped like any image. A changed one is read, as it can hold a script.
      if (differing.has(path) || (isRawCid(cid) && (isSkippedByName(path) || /\.svg$/i.test(path)))) continue;
      try {
        const entry = await statEntry({ source: this.source, cid });
        if (entry.type === "directory") {
          const entries = await listDirectory({ source: this.source, cid });
          for (const { name, cid } of entries) queue.push({ path: path ? `${path}/${name}` : name, cid });
        } else if ((await this.read({ ...entry, path }, this.tallies.both, MAX_SHARED.bytes)).scan.unchecked) {
          skipped.push(path);
        }
      } catch (error) {
        if (!(error instanceof SitemintError) || error.code !== "BlockMissing") throw error;
        skipped.push(path);
      }
      if (++visited < MAX_SHARED.entries) continue;
      for (const { path } of queue.slice(index + 1))
        if (!differing.has(path) && !isSkippedByName(path)) skipped.push(path);
      break;
    }
    if (skipped.length === 0) return;
    const value = `${grouped(skipped.length)} of the files that are the same in both builds`;
    const detail = "what is called new may be in them, and a look-alike or a service worker may go unmarked";
    this.findings.push({ level: "notice", kind: "not-checked", change: "changed", value, files: skipped, detail });
  }

  /** The base names of the service workers, and of all that they import. */
  workers(): Set<string> {
    for (const name of this.workerNames)
      for (const imported of this.imports.get(name) ?? []) this.workerNames.add(imported);
    return this.workerNames;
  }

  private async read(
    side: BuildFile,
    tally: Tally,
    maxBytes: number,
    rename?: Pairing["rename"],
  ): Promise<Scanned & { scan: Scan }> {
    const scan = new Scan(side.path, tally, rename);
    const bytes = (this.bytes.get(tally) ?? 0) + (isSkippedByName(side.path) ? 0 : side.size);
    if (bytes > maxBytes) {
      scan.unchecked = `past the ${maxBytes / 2 ** 20} MiB that are read of one build`;
      return { scan };
    }
    this.bytes.set(tally, bytes);
    const scanned = await scanFile(scan, this.source, side);

    const name = nameIn(side.path);
    if (scan.actsAsWorker || WORKER_NAME.test(name)) this.workerNames.add(name);
    for (const url of scan.registers) this.workerNames.add(fileNameIn(url));
    for (const { via, url } of scan.references) {
      if (via === "import") this.imports.set(name, (this.imports.get(name) ?? new Set<string>()).add(fileNameIn(url)));
    }
    return { ...scanned, scan };
  }
}

function fileFinding(kind: Finding["kind"], { change: { path }, before, after }: Pair): Finding {
  return {
    level: "high",
    kind,
    change: after ? (before ? "changed" : "added") : "removed",
    value: path,
    files: [path],
  };
}

function policyChange(path: string, old: string, current: string): Finding[] {
  if (old === current) return [];
  const text = current || old;
  let start = 0;
  while (current && start < old.length && old[start] === current[start]) start++;
  const excerpt = excerptAt(path, { text, start: text.lastIndexOf(" ", start) + 1, end: text.length });
  const change = old && current ? "changed" : old ? "removed" : "added";
  return [
    { level: old ? "high" : "notice", kind: "page", change, value: "Content-Security-Policy", files: [path], excerpt },
  ];
}

function nameIn(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}
