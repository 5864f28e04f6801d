import { type BlockSource, checkBlock } from "./blocks";
import type { Cid } from "./cid";
import { checkLimit, FolderSize } from "./limits";
import { nameToBytes } from "../text/names";
import { checkPart, folderEntries, linkedCid, loadNode } from "./nodes";
import type { Entry } from "./reader";
import type { FileNode, FolderNode } from "./unixfs";

export interface VerifyOptions {
  source: BlockSource;
  root: Cid;
  /** Gets each distinct block once, parents first. The walk waits for it. */
  onBlock?(cid: Cid, bytes: Uint8Array): void | Promise<void>;
  signal?: AbortSignal;
}

export interface BuildSummary {
  cid: Cid;
  /** A site is a directory. */
  type: Entry["type"];
  files: number;
  /** The sum of the files' sizes. */
  bytes: number;
  /** Distinct blocks. */
  blocks: number;
  /** Whether there is an `index.html` at the top. */
  hasIndex: boolean;
}

/** What the walk keeps of a node, so that one that is repeated is counted again but not read again. */
type Measure = FolderSize | FileMeasure | { type: "symlink"; size: 0 };

interface FileMeasure {
  type: "file";
  size: number;
  height: number;
  /** How many blocks a reader would load, counting repeats. */
  reads: number;
}

/** A block can be padded with fields that readers skip, so the blocks' own size is bounded too, at this multiple. */
const BLOCK_OVERHEAD = 2;

/** Walks a whole build, hashes every block of it, and refuses it if any is missing, malformed or past a limit. */
export async function verifyBuild({ source, root, onBlock, signal }: VerifyOptions): Promise<BuildSummary> {
  const measures = new Map<Cid, Measure>();
  const blocks = new Set<Cid>();
  const seen = { entries: 0, bytes: 0, blockBytes: 0 };
  let hasIndex = false;

  const checked: BlockSource = {
    async get(cid) {
      signal?.throwIfAborted();
      const bytes = await source.get(cid);
      if (!bytes || blocks.has(cid)) return bytes;
      checkLimit("blockBytes", bytes.length);
      checkLimit("blocks", blocks.add(cid).size);
      checkLimit("bytes", (seen.blockBytes += bytes.length) / BLOCK_OVERHEAD);
      checkBlock({ cid, bytes }, "The build");
      await onBlock?.(cid, bytes);
      return bytes;
    },
  };

  function count(entries: number, bytes: number): void {
    checkLimit("entries", (seen.entries += entries));
    checkLimit("bytes", (seen.bytes += bytes));
  }

  async function measureEntry(cid: Cid, depth: number): Promise<Measure> {
    let measure = measures.get(cid);
    if (measure) {
      if (measure instanceof FolderSize) count(measure.entries, measure.bytes);
      else count(0, measure.size);
      return measure;
    }
    const node = await loadNode(checked, cid);
    if (node.type === "symlink") {
      measure = { type: "symlink", size: 0 };
    } else if (node.type === "file") {
      count(0, node.size);
      measure = await measureFile(cid, node, 0);
    } else {
      measure = await measureFolder(cid, node, depth);
    }
    measures.set(cid, measure);
    return measure;
  }

  async function measureFolder(cid: Cid, node: FolderNode, depth: number): Promise<FolderSize> {
    checkLimit("depth", depth);
    const totals = new FolderSize();
    for await (const entry of folderEntries(checked, cid, node)) {
      count(1, 0);
      const child = await measureEntry(entry.cid, depth + 1);
      const nameBytes = nameToBytes(entry.name).length;
      if (child instanceof FolderSize) totals.addFolder(nameBytes, child);
      else totals.addFile(nameBytes, child.size);
      if (depth === 0 && entry.name === "index.html") hasIndex = child.type === "file";
    }
    totals.check();
    return totals;
  }

  async function measureFile(cid: Cid, node: FileNode, depth: number): Promise<FileMeasure> {
    checkLimit("depth", depth);
    const file: FileMeasure = { type: "file", size: node.size, height: 0, reads: 1 };
    for (const part of node.parts) {
      const partCid = linkedCid(cid, part);
      let child = measures.get(partCid);
      if (!child) {
        const partNode = await loadNode(checked, partCid);
        checkPart(cid, part.size, partNode);
        measures.set(partCid, (child = await measureFile(partCid, partNode, depth + 1)));
      }
      checkPart(cid, part.size, child);
      checkLimit("depth", (file.height = Math.max(file.height, child.height + 1)));
      checkLimit("blocks", (file.reads += child.reads));
    }
    return file;
  }

  const top = await measureEntry(root, 0);
  const { files, bytes } = top instanceof FolderSize ? top : { files: 1, bytes: top.size };
  return { cid: root, type: top.type, files, bytes, blocks: blocks.size, hasIndex };
}
