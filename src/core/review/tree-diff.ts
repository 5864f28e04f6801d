import type { BlockSource } from "../ipfs/blocks";
import type { Cid } from "../ipfs/cid";
import { checkLimit } from "../ipfs/limits";
import { nameToBytes } from "../text/names";
import { digestFile, type Entry, listDirectory, statEntry } from "../ipfs/reader";

export interface FileChange {
  path: string;
  /** A directory is listed only when it is empty. */
  type: Entry["type"];
  size: number;
  /** Of a changed file. */
  previousSize?: number;
  /** A unified diff, if patches were asked for and the file is text of a size that can be read. */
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
  const stat = once((cid) => statEntry({ source, cid }));
  const list = once(async (cid) => new Map((await listDirectory({ source, cid })).map(({ name, cid }) => [name, cid])));
  const digest = once((cid) => digestFile({ source, cid }));

  /** One for each build, as the limits are a build's. */
  function visitor(): (cid: Cid | undefined) => Promise<Entry | undefined> {
    const seen = { entries: -1, bytes: 0 };
    return async (cid) => {
      if (!cid) return undefined;
      const entry = await stat(cid);
      checkLimit("entries", ++seen.entries);
      checkLimit("bytes", (seen.bytes += entry.size));
      return entry;
    };
  }
  const [visitBefore, visitAfter] = [visitor(), visitor()];

  async function isSameFile(before: Entry, after: Entry): Promise<boolean> {
    if (before.type !== after.type || before.size !== after.size) return false;
    if (before.type === "symlink") return before.target === after.target;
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
      if (was === is) continue;
      checkLimit("pathBytes", prefixBytes + nameToBytes(name).length);
      await compare(prefix + name, depth + 1, await visitBefore(was), await visitAfter(is));
    }
  }

  if (from !== to) await compare("", 0, await visitBefore(from), await visitAfter(to));
  return differences;
}

export function groupChanges(differences: Difference[]): Changes {
  const changes: Changes = { added: [], changed: [], removed: [] };
  for (const { change, before, after } of differences) {
    changes[before && after ? "changed" : after ? "added" : "removed"].push(change);
  }
  return changes;
}

/** A build can name one block any number of times. Reading it only once keeps the refusal of such a build quick. */
function once<T>(load: (cid: Cid) => Promise<T>): (cid: Cid) => Promise<T> {
  const results = new Map<Cid, Promise<T>>();
  return (cid) => {
    const result = results.get(cid) ?? load(cid);
    results.set(cid, result);
    return result;
  };
}
