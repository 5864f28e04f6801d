import { type BlockSource, inlineBlock } from "../ipfs/blocks";
import { type Cid, isRawCid } from "../ipfs/cid";
import { checkLimit } from "../ipfs/limits";
import { type FolderEntry, linkedCid, loadNode } from "../ipfs/nodes";
import { nameToBytes } from "../text/names";
import { digestFile, type Entry, listDirectory, statEntry } from "../ipfs/reader";
import { isSkippedByName } from "./files";

export interface FileChange {
  path: string;
  /** A directory is listed only when it is empty. */
  type: Entry["type"];
  size: number;
  /** Of a changed file. */
  previousSize?: number;
  /** Of an added file: the removed one that it takes the place of, as when a bundler renames a chunk. */
  renamedFrom?: string;
  /** Of that removed file. */
  renamedTo?: string;
  /** Nothing differs but hashes in names: its own, or those of other files that it names. */
  namesOnly?: true;
  /**
   * If patches were asked for and the file is text: a unified diff, or for minified text the tokens that differ. That
   * of a renamed file is with its new name.
   */
  patch?: string;
}

export interface Changes {
  added: FileChange[];
  changed: FileChange[];
  removed: FileChange[];
}

/** One side is missing where a path was added or removed. */
export interface Difference {
  change: FileChange;
  before?: Entry;
  after?: Entry;
}

/**
 * The paths at which two builds differ, in order. What has the same CID in both is not read, and a file that was only
 * chunked differently is no difference.
 */
export async function findDifferences(source: BlockSource, from: Cid | undefined, to: Cid): Promise<Difference[]> {
  const differences: Difference[] = [];
  const stat = memoize((cid) => statEntry({ source, cid }));
  const list = memoize(
    async (cid) => new Map((await listDirectory({ source, cid })).map((entry) => [entry.name, entry])),
  );
  const digest = memoize((cid) => digestFile({ source, cid }));

  /** Each build gets its own visitor, because the limits apply to each build. */
  function visitor(): (link: FolderEntry | undefined) => Promise<Entry | undefined> {
    const seen = { entries: -1, bytes: 0 };
    return async (link) => {
      if (!link) return undefined;
      const { name, cid, statedSize: size } = link;
      // A raw block is the file itself, so to learn a small image's size from it would be to fetch the image.
      const entry =
        size && isSkippedByName(name) && isRawCid(cid) ? { type: "file" as const, cid, size } : await stat(cid);
      checkLimit("entries", ++seen.entries);
      checkLimit("bytes", (seen.bytes += entry.size));
      return entry;
    };
  }
  const [visitBefore, visitAfter] = [visitor(), visitor()];

  async function isSameFile(before: Entry, after: Entry): Promise<boolean> {
    if (before.type !== after.type || before.size !== after.size) return false;
    if (before.type === "symlink") return before.target === after.target;
    if (await differInABlock(source, before.cid, after.cid)) return false;
    return (await digest(before.cid)) === (await digest(after.cid));
  }

  function record(path: string, entry: Entry, before: Entry | undefined, after: Entry | undefined): void {
    const change = { path, type: entry.type, size: entry.size, ...(before && after && { previousSize: before.size }) };
    differences.push({ change, before, after });
  }

  async function compare(path: string, depth: number, before?: Entry, after?: Entry): Promise<void> {
    const entry = after ?? before;
    if (!entry) return;
    if (before && after && (before.type === "directory") !== (after.type === "directory")) {
      await compare(path, depth, before, undefined);
      return compare(path, depth, undefined, after);
    }
    if (entry.type !== "directory") {
      if (!before || !after || !(await isSameFile(before, after))) record(path, entry, before, after);
      return;
    }

    checkLimit("depth", depth);
    const [old, current] = [before && (await list(before.cid)), after && (await list(after.cid))];
    const names = [...new Set([...(old?.keys() ?? []), ...(current?.keys() ?? [])])].sort();
    if (names.length === 0 && path && !(before && after)) record(path, entry, before, after);
    const prefix = path && `${path}/`;
    const prefixBytes = nameToBytes(prefix).length;
    for (const name of names) {
      const [was, is] = [old?.get(name), current?.get(name)];
      if (was?.cid === is?.cid) continue;
      checkLimit("pathBytes", prefixBytes + nameToBytes(name).length);
      await compare(prefix + name, depth + 1, ...(await Promise.all([visitBefore(was), visitAfter(is)])));
    }
  }

  const top = (cid: Cid | undefined): FolderEntry | undefined => (cid ? { name: "", cid } : undefined);
  if (from !== to) await compare("", 0, await visitBefore(top(from)), await visitAfter(top(to)));
  return differences;
}

/** True if the CIDs of two files' chunks prove that they differ, which saves fetching them. False proves nothing. */
async function differInABlock(source: BlockSource, a: Cid, b: Cid, depth = 0): Promise<boolean> {
  if (isRawCid(a) || isRawCid(b)) return [a, b].every((cid) => isRawCid(cid) && !inlineBlock(cid));
  const [old, current] = [await loadNode(source, a), await loadNode(source, b)];
  if (old.type !== "file" || current.type !== "file") return false;
  checkLimit("depth", depth);
  for (const [index, part] of old.parts.entries()) {
    const other = current.parts[index];
    if (part.size !== other?.size) return false;
    const [was, is] = [linkedCid(a, part), linkedCid(b, other)];
    if (was !== is) return differInABlock(source, was, is, depth + 1);
  }
  return false;
}

export function groupChanges(differences: Difference[]): Changes {
  const changes: Changes = { added: [], changed: [], removed: [] };
  for (const { change, before, after } of differences) {
    changes[before && after ? "changed" : after ? "added" : "removed"].push(change);
  }
  return changes;
}

/** A build can name one block any number of times. Reading it only once keeps the refusal of such a build quick. */
function memoize<T>(load: (cid: Cid) => Promise<T>): (cid: Cid) => Promise<T> {
  const results = new Map<Cid, Promise<T>>();
  return (cid) => {
    const result = results.get(cid) ?? load(cid);
    results.set(cid, result);
    return result;
  };
}
