import { sha1 } from "@noble/hashes/legacy";
import { SitemintError } from "../errors";
import type { BlockSource } from "../ipfs/blocks";
import { type Cid, isRawCid } from "../ipfs/cid";
import { listDirectory, readFile, statEntry } from "../ipfs/reader";
import { bytesToHex } from "../text/bytes";
import { grouped } from "../text/text";
import type { Tallies } from "./compare";
import { isSkippedByName, MAX_FILE_BYTES } from "./files";
import type { Finding } from "./finding";
import { type BuildFile, markNamesOnly, type Pair, type Pairing } from "./pairs";
import { scanFile } from "./scan/file";
import { fileNameIn } from "./scan/references";
import { Scan, type ScanOptions } from "./scan/scan";
import { excerptAt, Tally } from "./tally";
import { Unpacker } from "./unpack";

/** The most that is read of each build's files that differ. */
const MAX_CHANGED_BYTES = 2 ** 29;
/** The most that is read of the unchanged files. */
const MAX_SHARED = { bytes: 2 ** 26, entries: 5000 };
const MAX_HASHED_BYTES = 2 ** 27;
const WORKER_NAME = /(^|[-./])(sw|service-?worker)\.m?js$/i;

/** Scans files into the tallies, and keeps what can be told from one file alone. */
export class BuildReader {
  readonly tallies: Tallies = { from: new Tally(), to: new Tally(), both: new Tally(), earlierPaths: new Map() };
  readonly findings: Finding[] = [];
  readonly unscanned: string[] = [];
  private readonly budgets = {
    from: { bytes: MAX_CHANGED_BYTES, used: 0, unpacker: new Unpacker() },
    to: { bytes: MAX_CHANGED_BYTES, used: 0, unpacker: new Unpacker() },
    both: { bytes: MAX_SHARED.bytes, used: 0, unpacker: new Unpacker() },
  };
  // Workers are matched by base name, since a URL in a script is relative to a page that is not known.
  private readonly workerNames = new Set<string>();
  private readonly imports = new Map<string, Set<string>>();

  /** @param root The later build. */
  constructor(
    private readonly source: BlockSource,
    private readonly root: Cid,
    private readonly pairing: Pairing,
  ) {}

  async readPair(pair: Pair): Promise<void> {
    const { before, after } = pair;
    const { rename } = this.pairing;
    const old = before && (await this.read(before, "from", { rename }));
    const current = after && (await this.read(after, "to", { earlierScripts: old?.inlineScripts }));
    if (!current) return;
    if (before) this.tallies.earlierPaths.set(after.path, before.path);
    markNamesOnly(pair, rename, old?.text, current.text);

    const { unchecked, isOpaque, wasmDigest, policies } = current;
    if (unchecked || isOpaque) {
      this.unscanned.push(after.path);
      const detail = unchecked ?? "binary data of an unknown format";
      this.findings.push({ ...fileFinding("not-checked", pair), level: unchecked ? "high" : "notice", detail });
    }
    if (wasmDigest && wasmDigest !== old?.wasmDigest)
      this.findings.push({ ...fileFinding("code-from-data", pair), detail: "WebAssembly" });
    // Policies are compared page by page, or one that moved to another page would pass.
    if (old) this.findings.push(...policyChange(after.path, old.policies.join(", "), policies.join(", ")));
  }

  async readShared(): Promise<void> {
    const skipped: string[] = [];
    // An unchanged SVG is skipped like any image. A changed one is read, as it can hold a script.
    const isImage = (path: string, cid: Cid): boolean =>
      isRawCid(cid) && (isSkippedByName(path) || /\.svg$/i.test(path));
    const unreached = await this.visitShared(isImage, async (file) => {
      if ((await this.read(file, "both")).unchecked) skipped.push(file.path);
    });
    const files = [...skipped, ...unreached];
    if (files.length === 0) return;
    const value = `${grouped(files.length)} of the files that are the same in both builds`;
    const detail = "what is called new may be in them, and a look-alike or a service worker may go unmarked";
    this.findings.push({ level: "notice", kind: "not-checked", change: "changed", value, files, detail });
  }

  /** Those of the values, each `0x` and 40 hex digits, that are the SHA-1 of a file in either build. */
  async findDigests(values: string[]): Promise<string[]> {
    const unknown = new Set(values);
    let room = MAX_HASHED_BYTES;
    const isDone = (): boolean => unknown.size === 0 || room < 0;
    const hash = async ({ type, cid, size }: BuildFile): Promise<void> => {
      if (type !== "file" || size > MAX_FILE_BYTES || isDone()) return;
      room -= size;
      unknown.delete(`0x${bytesToHex(sha1(await readFile({ source: this.source, cid })))}`);
    };
    const differing = this.pairing.pairs.flatMap(({ before, after }) => [before ?? [], after ?? []].flat());
    for (const file of differing) await hash(file).catch(unlessBlockMissing);
    await this.visitShared(isDone, hash);
    return values.filter((value) => !unknown.has(value));
  }

  /** The files that differ and are service workers, or are imported by one. */
  workerPairs(): Pair[] {
    for (const name of this.workerNames)
      for (const imported of this.imports.get(name) ?? []) this.workerNames.add(imported);
    return this.pairing.pairs.filter(
      ({ change }) => change.type === "file" && this.workerNames.has(nameIn(change.path)),
    );
  }

  /** Visits the files that are the same in both builds. Gives the paths that were missing, or past the limit. */
  private async visitShared(
    skip: (path: string, cid: Cid) => boolean,
    visit: (file: BuildFile) => Promise<void>,
  ): Promise<string[]> {
    const { source } = this;
    const differing = new Set(this.pairing.pairs.map(({ after }) => after?.path));
    const queue = [{ path: "", cid: this.root }];
    const unreached: string[] = [];
    let visited = 0;
    for (const { path, cid } of queue) {
      if (differing.has(path) || skip(path, cid)) continue;
      if (visited++ >= MAX_SHARED.entries) {
        if (!isSkippedByName(path)) unreached.push(path);
        continue;
      }
      try {
        const entry = await statEntry({ source, cid });
        if (entry.type !== "directory") await visit({ ...entry, path });
        else {
          const entries = await listDirectory({ source, cid });
          for (const { name, cid } of entries) queue.push({ path: path ? `${path}/${name}` : name, cid });
        }
      } catch (error) {
        unlessBlockMissing(error);
        unreached.push(path);
      }
    }
    return unreached;
  }

  private async read(file: BuildFile, build: "from" | "to" | "both", options?: ScanOptions): Promise<Scan> {
    const scan = new Scan(file.path, this.tallies[build], options);
    const budget = this.budgets[build];
    const used = budget.used + (isSkippedByName(file.path) ? 0 : file.size);
    if (used > budget.bytes) {
      scan.unchecked = `past the ${budget.bytes / 2 ** 20} MiB that are read of one build`;
      return scan;
    }
    budget.used = used;
    await scanFile(scan, this.source, file, budget.unpacker);

    const name = nameIn(file.path);
    if (scan.actsAsWorker || WORKER_NAME.test(name)) this.workerNames.add(name);
    for (const url of scan.registers) this.workerNames.add(fileNameIn(url));
    for (const { via, url } of scan.references) {
      if (via === "import") this.imports.set(name, (this.imports.get(name) ?? new Set<string>()).add(fileNameIn(url)));
    }
    return scan;
  }
}

function unlessBlockMissing(error: unknown): void {
  if (!(error instanceof SitemintError) || error.code !== "BlockMissing") throw error;
}

export function fileFinding(kind: Finding["kind"], { change: { path }, before, after }: Pair): Finding {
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
