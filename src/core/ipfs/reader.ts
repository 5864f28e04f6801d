import { createSha256 } from "#hash";
import { SitemintError } from "../errors";
import type { BlockSource } from "./blocks";
import type { Cid } from "./cid";
import { checkLimit, LIMITS } from "./limits";
import { nameFromBytes, nameToBytes } from "../text/names";
import { checkPart, findEntry, folderEntries, type FolderEntry, isFolder, linkedCid, loadNode } from "./nodes";
import type { FileNode, Node } from "./unixfs";
import { bytesToHex, concatBytes } from "../text/bytes";

export interface Entry {
  type: "file" | "directory" | "symlink";
  cid: Cid;
  /** 0 for a directory. */
  size: number;
  /** Where a symlink points. Sitemint packs none, but other tools do. */
  target?: string;
}

interface Located {
  source: BlockSource;
  cid: Cid;
}

function toEntry(cid: Cid, node: Node): Entry {
  if (node.type === "file") return { type: "file", cid, size: node.size };
  if (isFolder(node)) return { type: "directory", cid, size: 0 };
  return { type: "symlink", cid, size: node.target.length, target: nameFromBytes(node.target) };
}

export async function statEntry({ source, cid }: Located): Promise<Entry> {
  return toEntry(cid, await loadNode(source, cid));
}

export interface ResolveOptions {
  source: BlockSource;
  root: Cid;
  /** Names with slashes between them, or a list of names. Empty ones are skipped. */
  path: string | (string | Uint8Array)[];
}

/** What is at a path, or undefined if nothing is. Symlinks are not followed, and `..` is never a name. */
export async function resolvePath({ source, root, path }: ResolveOptions): Promise<Entry | undefined> {
  const names = (typeof path === "string" ? path.split("/") : path).filter((name) => name.length > 0);
  if (names.length > LIMITS.depth + 1) return undefined;
  let cid = root;
  for (const name of names) {
    const node = await loadNode(source, cid);
    if (!isFolder(node)) return undefined;
    const found = await findEntry(source, cid, node, typeof name === "string" ? nameToBytes(name) : name);
    if (!found) return undefined;
    cid = found;
  }
  return statEntry({ source, cid });
}

/** A folder's entries, sorted by name. */
export async function listDirectory({ source, cid }: Located): Promise<FolderEntry[]> {
  const node = await loadNode(source, cid);
  if (!isFolder(node)) throw new SitemintError("input", "NotAFolder", `${cid} is not a folder.`);
  const entries: FolderEntry[] = [];
  for await (const entry of folderEntries(source, cid, node)) entries.push(entry);
  return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** A file's bytes from `start` up to, but not including, `end`. Only the blocks that hold them are loaded. */
export async function* streamFile(options: Located & { start?: number; end?: number }): AsyncGenerator<Uint8Array> {
  const { source, cid, start = 0, end = Infinity } = options;
  const root = await loadNode(source, cid);
  if (root.type !== "file") throw new SitemintError("input", "NotAFile", `${cid} is not a file.`);
  let loaded = 0;

  async function* stream(cid: Cid, node: FileNode, offset: number, depth: number): AsyncGenerator<Uint8Array> {
    checkLimit("depth", depth);
    checkLimit("blocks", ++loaded);
    const data = node.data.subarray(Math.max(start - offset, 0), Math.max(end - offset, 0));
    if (data.length > 0) yield data;
    for (const part of node.parts) {
      if (Math.max(start, offset) < Math.min(end, offset + part.size)) {
        const partCid = linkedCid(cid, part);
        const child = await loadNode(source, partCid);
        checkPart(cid, part.size, child);
        yield* stream(partCid, child, offset, depth + 1);
      }
      offset += part.size;
    }
  }

  yield* stream(cid, root, 0, 0);
}

/** A whole file in memory, or only its first `maxBytes`. */
export async function readFile({ source, cid, maxBytes }: Located & { maxBytes?: number }): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of streamFile({ source, cid, end: maxBytes })) chunks.push(chunk);
  return concatBytes(chunks);
}

/** The SHA-256 of a file's bytes, in hex. Unlike its CID, it does not depend on how the file was chunked. */
export async function digestFile(file: Located): Promise<string> {
  const hash = createSha256();
  for await (const chunk of streamFile(file)) hash.update(chunk);
  return bytesToHex(hash.digest());
}
