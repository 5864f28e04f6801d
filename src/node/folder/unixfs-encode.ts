import { SitemintError } from "../../core/errors";
import { LINK, MURMUR3, murmur64, NODE, shardSlot, TYPE, UNIXFS } from "../../core/ipfs/unixfs";
import { encodeVarints, varintLength, writeVarint } from "../../core/ipfs/varint";

// The unixfs-v1-2025 profile. @ipld/dag-pb is not used because it takes names as text, and they are bytes.
export const CHUNK_BYTES = 2 ** 20;
const FILE_FANOUT = 1024;
const MAX_FLAT_FOLDER_BYTES = 262_144;
const SHARD_BITS = 8;
const SHARD_FANOUT = 2 ** SHARD_BITS;

/** Bytes held as a latin1 string. It sorts in byte order, can key a Set, and is far lighter than a Buffer. */
export type Binary = string;

export interface Packed {
  cid: Binary;
  /** The bytes of this block and of all below it. */
  treeSize: number;
}

export interface Link extends Packed {
  name: Binary;
}

export interface FilePart extends Packed {
  fileSize: number;
}

/** Takes a finished dag-pb block and gives its CID. */
export type EmitNode = (block: Buffer) => Promise<Binary>;

/** Joins a file's chunks into a balanced tree. A lone chunk is the file itself. */
export async function encodeFile(chunks: FilePart[], emit: EmitNode): Promise<Packed> {
  if (chunks.length === 1 && chunks[0]) return chunks[0];
  const parents: FilePart[] = [];
  for (let start = 0; start < chunks.length; start += FILE_FANOUT) {
    const parts = chunks.slice(start, start + FILE_FANOUT);
    const fileSize = parts.reduce((sum, part) => sum + part.fileSize, 0);
    const sizes = parts.flatMap((part) => [UNIXFS.blockSize, part.fileSize]);
    const data = encodeVarints([UNIXFS.type, TYPE.file, UNIXFS.fileSize, fileSize, ...sizes]);
    const links = parts.map((part) => ({ ...part, name: "" }));
    parents.push({ ...(await encodeNode(links, data, emit)), fileSize });
  }
  return encodeFile(parents, emit);
}

/** @param links Sorted by name. */
export function encodeFolder(links: Link[], emit: EmitNode): Promise<Packed> {
  const data = encodeVarints([UNIXFS.type, TYPE.directory]);
  if (nodeLength(links, data) <= MAX_FLAT_FOLDER_BYTES) return encodeNode(links, data, emit);
  const entries = links.map((link) => ({ link, hash: murmur64(Buffer.from(link.name, "latin1")) }));
  return encodeShard(entries, 0, emit);
}

async function encodeShard(entries: { link: Link; hash: bigint }[], used: number, emit: EmitNode): Promise<Packed> {
  if (used === 64) {
    throw new SitemintError("input", "NameCollision", "Two names in one large folder have the same 64-bit hash.");
  }
  const slots = new Map<number, typeof entries>();
  for (const entry of entries) {
    const slot = shardSlot(entry.hash, used, SHARD_BITS);
    if (!slots.get(slot)?.push(entry)) slots.set(slot, [entry]);
  }

  const links: Link[] = [];
  const occupied = Buffer.alloc(SHARD_FANOUT / 8);
  for (const [slot, members] of [...slots].sort(([a], [b]) => a - b)) {
    const prefix = slot.toString(16).toUpperCase().padStart(2, "0");
    const only = members.length === 1 ? members[0]?.link : undefined;
    const { cid, treeSize } = only ?? (await encodeShard(members, used + SHARD_BITS, emit));
    links.push({ cid, treeSize, name: prefix + (only?.name ?? "") });
    const index = occupied.length - 1 - (slot >> 3);
    occupied[index] = occupied.readUInt8(index) | (1 << (slot & 7));
  }

  const bitfield = occupied.subarray(occupied.findIndex((byte) => byte !== 0));
  const data = Buffer.concat([
    encodeVarints([UNIXFS.type, TYPE.shard, UNIXFS.data, bitfield.length]),
    bitfield,
    encodeVarints([UNIXFS.hashType, MURMUR3, UNIXFS.fanout, SHARD_FANOUT]),
  ]);
  return encodeNode(links, data, emit);
}

async function encodeNode(links: Link[], data: Uint8Array, emit: EmitNode): Promise<Packed> {
  const block = Buffer.allocUnsafe(nodeLength(links, data));
  let offset = 0;
  let treeSize = block.length;
  const field = (key: number, value: number): void => {
    block[offset] = key;
    offset = writeVarint(block, offset + 1, value);
  };
  for (const link of links) {
    field(NODE.link, linkLength(link));
    field(LINK.cid, link.cid.length);
    offset += block.write(link.cid, offset, "latin1");
    field(LINK.name, link.name.length);
    offset += block.write(link.name, offset, "latin1");
    field(LINK.size, link.treeSize);
    treeSize += link.treeSize;
  }
  field(NODE.data, data.length);
  block.set(data, offset);
  return { cid: await emit(block), treeSize };
}

function nodeLength(links: Link[], data: Uint8Array): number {
  return links.reduce((sum, link) => sum + fieldLength(linkLength(link)), fieldLength(data.length));
}

function linkLength({ cid, name, treeSize }: Link): number {
  return fieldLength(cid.length) + fieldLength(name.length) + 1 + varintLength(treeSize);
}

function fieldLength(contentLength: number): number {
  return 1 + varintLength(contentLength) + contentLength;
}
