import { type BlockSource, requireBlock } from "./blocks";
import { type Cid, cidFromBytes } from "./cid";
import { checkLimit } from "./limits";
import {
  decodeNode,
  decoding,
  type FolderNode,
  invalidContent,
  murmur64,
  type Node,
  type NodeLink,
  type ShardNode,
  shardSlot,
} from "./unixfs";
import { nameFromBytes, quote } from "../text/names";
import { equalBytes } from "../text/bytes";

export interface FolderEntry {
  name: string;
  cid: Cid;
  /** What the folder says its blocks add up to. Nothing checks this. */
  statedSize?: number;
}

export async function loadNode(source: BlockSource, cid: Cid): Promise<Node> {
  return decodeNode(cid, await requireBlock(source, cid));
}

export function isFolder(node: Node): node is FolderNode {
  return node.type === "directory" || node.type === "shard";
}

export function linkedCid(parent: Cid, link: { cid: Uint8Array }): Cid {
  return decoding(parent, () => cidFromBytes(link.cid));
}

/** Refuses a part of a file that is not what its parent says, which would make ranges and whole reads differ. */
export function checkPart<T extends { type: string; size?: number }>(
  parent: Cid,
  size: number,
  part: T,
): asserts part is T & { type: "file" } {
  if (part.type !== "file" || part.size !== size) {
    throw invalidContent(parent, "a part of it is not a file of the size that it states");
  }
}

/** The CID under one name in a folder. Of a sharded folder, it loads only the shards on the way. */
export async function findEntry(
  source: BlockSource,
  cid: Cid,
  folder: FolderNode,
  name: Uint8Array,
): Promise<Cid | undefined> {
  if (folder.type === "directory") {
    const [link, another] = folder.links.filter((link) => equalBytes(link.name, name));
    if (another) throw repeatedName(cid, nameFromBytes(name));
    return link && linkedCid(cid, link);
  }
  const hash = murmur64(name);
  for (let shard = folder, used = 0; ; used += shard.bits) {
    const slot = shardSlot(hash, used, shard.bits);
    const link = shard.links.find((link) => link.slot === slot);
    if (!link) return undefined;
    if (link.name.length > 0) return equalBytes(link.name, name) ? linkedCid(cid, link) : undefined;
    shard = await loadShard(source, linkedCid(cid, link), shard.bits, used + shard.bits);
  }
}

/**
 * A folder's entries in the order of its blocks. Shards are loaded only as they are reached, so a caller that descends
 * into each entry asks for blocks in the order in which a gateway sends them.
 */
export async function* folderEntries(source: BlockSource, cid: Cid, folder: FolderNode): AsyncGenerator<FolderEntry> {
  const names = new Set<string>();
  for await (const link of folder.type === "directory" ? folder.links : shardLinks(source, cid, folder, 0n, 0)) {
    const name = nameFromBytes(link.name);
    if (names.has(name)) throw repeatedName(cid, name);
    checkLimit("entries", names.add(name).size);
    yield { name, cid: linkedCid(cid, link), statedSize: link.statedSize };
  }
}

/** @param prefix The first `used` bits of the hash of every name that belongs in this shard. */
async function* shardLinks(
  source: BlockSource,
  cid: Cid,
  shard: ShardNode,
  prefix: bigint,
  used: number,
): AsyncGenerator<NodeLink> {
  const usedBelow = used + shard.bits;
  for (const link of shard.links) {
    const position = (prefix << BigInt(shard.bits)) | BigInt(link.slot);
    if (link.name.length === 0) {
      const below = linkedCid(cid, link);
      yield* shardLinks(source, below, await loadShard(source, below, shard.bits, usedBelow), position, usedBelow);
    } else if (murmur64(link.name) >> BigInt(64 - usedBelow) === position) {
      yield link;
    } else {
      // It would be listed but never found. This also stops one shard from being repeated in many slots.
      throw invalidContent(cid, `its entry ${quote(nameFromBytes(link.name))} is in the wrong slot`);
    }
  }
}

async function loadShard(source: BlockSource, cid: Cid, bits: number, used: number): Promise<ShardNode> {
  const node = await loadNode(source, cid);
  if (node.type === "shard" && node.bits === bits && node.links.length > 0 && used + bits <= 64) return node;
  throw invalidContent(cid, "it does not fit the sharded folder that links to it");
}

function repeatedName(cid: Cid, name: string): Error {
  return invalidContent(cid, `it has two entries named ${quote(name)}`);
}
