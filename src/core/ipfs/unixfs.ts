import { SitemintError } from "../errors";
import { type Cid, cidParts, DAG_PB, RAW } from "./cid";
import { checkLimit } from "./limits";
import { nameFromBytes, quote } from "../text/names";
import { ByteReader, MalformedBytes } from "./varint";
import { bytesToLatin1, viewOf } from "../text/bytes";

/** Both stay bytes until needed, as finding one path needs just one of a folder's thousands of links. */
export interface NodeLink {
  cid: Uint8Array;
  name: Uint8Array;
  statedSize?: number;
}

export interface FileNode {
  type: "file";
  size: number;
  /** Empty unless the node has no parts. */
  data: Uint8Array;
  parts: { cid: Uint8Array; size: number }[];
}

export interface ShardNode {
  type: "shard";
  /** How many bits of a name's hash choose its slot. */
  bits: number;
  /** A link with an empty name leads to a shard below. */
  links: (NodeLink & { slot: number })[];
}

export type FolderNode = { type: "directory"; links: NodeLink[] } | ShardNode;
export type Node = FileNode | FolderNode | { type: "symlink"; target: Uint8Array };

// Protobuf keys (field number and wire type) of dag-pb, and of the UnixFS message in its Data field.

export const NODE = { data: 0x0a, link: 0x12 } as const;
export const LINK = { cid: 0x0a, name: 0x12, size: 0x18 } as const;
export const UNIXFS = {
  type: 0x08,
  data: 0x12,
  fileSize: 0x18,
  blockSize: 0x20,
  packedBlockSizes: 0x22,
  hashType: 0x28,
  fanout: 0x30,
} as const;

export const TYPE = { raw: 0, directory: 1, file: 2, symlink: 4, shard: 5 } as const;

export const MURMUR3 = 0x22;

const EMPTY: Uint8Array = new Uint8Array(0);

/** Runs `decode` on the bytes of a block, and names that block if they are malformed. */
export function decoding<T>(cid: Cid, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw error instanceof MalformedBytes ? invalidContent(cid, error.message) : error;
  }
}

export function invalidContent(cid: Cid, reason: string): SitemintError {
  return new SitemintError("mismatch", "InvalidContent", `Block ${cid} is not a valid file or folder: ${reason}.`);
}

/** Strict wherever two readers could disagree, so that a reviewer sees what a gateway will serve. */
export function decodeNode(cid: Cid, bytes: Uint8Array): Node {
  const { codec } = cidParts(cid);
  if (codec === RAW) return { type: "file", size: bytes.length, data: bytes, parts: [] };
  if (codec !== DAG_PB) {
    throw new SitemintError("input", "UnsupportedContent", `${cid} is not a file or folder, but other IPLD data.`, {
      remedy: "Give the CID of a site's folder.",
    });
  }
  return decoding(cid, () => {
    const { links, message } = readDagPb(bytes);
    const unixfs = readUnixFs(message);
    switch (unixfs.type) {
      case TYPE.raw:
      case TYPE.file:
        return toFile(links, unixfs);
      case TYPE.directory:
        for (const link of links) checkName(link.name);
        return { type: "directory", links };
      case TYPE.shard:
        return toShard(links, unixfs);
      case TYPE.symlink:
        if (links.length > 0) throw new MalformedBytes("it is a link with content");
        return { type: "symlink", target: unixfs.data };
      default:
        throw new MalformedBytes("its type is unknown");
    }
  });
}

function readDagPb(bytes: Uint8Array): { links: NodeLink[]; message: Uint8Array } {
  const reader = new ByteReader(bytes);
  const links: NodeLink[] = [];
  let message: Uint8Array | undefined;
  while (!reader.done) {
    const key = reader.varint();
    if (key === NODE.link) links.push(readLink(reader.take(reader.varint())));
    else if (key === NODE.data && !message) message = reader.take(reader.varint());
    else throw new MalformedBytes("it is not dag-pb");
  }
  if (!message) throw new MalformedBytes("it has no UnixFS data");
  return { links, message };
}

function readLink(bytes: Uint8Array): NodeLink {
  const reader = new ByteReader(bytes);
  const link: NodeLink = { cid: EMPTY, name: EMPTY, statedSize: undefined };
  for (let previous = 0; !reader.done;) {
    const key = reader.varint();
    if (key <= previous) throw new MalformedBytes("a link's fields are repeated or out of order");
    if (key === LINK.cid) link.cid = reader.take(reader.varint());
    else if (key === LINK.name) link.name = reader.take(reader.varint());
    else if (key === LINK.size) link.statedSize = reader.varint();
    else throw new MalformedBytes("a link has an unknown field");
    previous = key;
  }
  return link;
}

interface UnixFs {
  type?: number;
  data: Uint8Array;
  fileSize?: number;
  blockSizes: number[];
  hashType?: number;
  fanout?: number;
}

function readUnixFs(bytes: Uint8Array): UnixFs {
  const reader = new ByteReader(bytes);
  const unixfs: UnixFs = { data: EMPTY, blockSizes: [] };
  while (!reader.done) {
    const key = reader.varint();
    if (key > 0xffff || (key % 8 !== 0 && key % 8 !== 2)) throw new MalformedBytes("it is not UnixFS");
    const number = reader.varint();
    const content = key % 8 === 2 ? reader.take(number) : EMPTY;
    if (key === UNIXFS.type) unixfs.type = number;
    else if (key === UNIXFS.data) unixfs.data = content;
    else if (key === UNIXFS.fileSize) unixfs.fileSize = number;
    else if (key === UNIXFS.blockSize) unixfs.blockSizes.push(number);
    else if (key === UNIXFS.hashType) unixfs.hashType = number;
    else if (key === UNIXFS.fanout) unixfs.fanout = number;
    else if (key === UNIXFS.packedBlockSizes) {
      for (const sizes = new ByteReader(content); !sizes.done;) unixfs.blockSizes.push(sizes.varint());
    }
  }
  return unixfs;
}

function toFile(links: NodeLink[], { data, fileSize, blockSizes }: UnixFs): FileNode {
  const size = blockSizes.reduce((sum, part) => sum + part, data.length);
  if (blockSizes.length !== links.length || (fileSize ?? size) !== size) {
    throw new MalformedBytes("its sizes do not add up");
  }
  // Kubo skips the data of a node that has links, and other readers serve it.
  if (data.length > 0 && links.length > 0) throw new MalformedBytes("it has both data and parts");
  checkLimit("bytes", size);
  return { type: "file", size, data, parts: links.map(({ cid }, index) => ({ cid, size: blockSizes[index] ?? 0 })) };
}

function toShard(links: NodeLink[], { data, hashType, fanout = 0 }: UnixFs): ShardNode {
  const bits = Math.log2(fanout);
  if (hashType !== MURMUR3 || !Number.isInteger(bits) || bits < 3 || bits > 10 || data.length > fanout / 8) {
    throw new MalformedBytes("it is sharded in an unknown way");
  }
  const slots: number[] = [];
  for (let slot = 0; slot < data.length * 8; slot++) {
    if ((data[data.length - 1 - (slot >> 3)] ?? 0) & (1 << (slot & 7))) slots.push(slot);
  }
  if (slots.length !== links.length) throw new MalformedBytes("its slots and links disagree");

  const width = Math.ceil(bits / 4);
  const slotted = links.map(({ cid, name, statedSize }, index) => {
    const slot = slots[index] ?? 0;
    if (bytesToLatin1(name.subarray(0, width)).toLowerCase() !== slot.toString(16).padStart(width, "0")) {
      throw new MalformedBytes("its slots and links disagree");
    }
    if (name.length > width) checkName(name.subarray(width));
    return { cid, slot, name: name.subarray(width), statedSize };
  });
  return { type: "shard", bits, links: slotted };
}

function checkName(name: Uint8Array): void {
  checkLimit("pathBytes", name.length);
  const onlyDots = name.length <= 2 && name.every((byte) => byte === 0x2e);
  if (onlyDots || name.includes(0x2f) || name.includes(0)) {
    throw new MalformedBytes(`it has an entry named ${quote(nameFromBytes(name))}`);
  }
}

// MurmurHash3, which places the names in a sharded folder.

const C1 = 0x87c37b91114253d5n;
const C2 = 0x4cf5ad432745937fn;

// Shared by all calls, as making a view takes longer than hashing a name.
let padded = new Uint8Array(0);
let words = viewOf(padded);

const wrap = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint): bigint => wrap((value << bits) | (value >> (64n - bits)));

function avalanche(value: bigint): bigint {
  value = wrap((value ^ (value >> 33n)) * 0xff51afd7ed558ccdn);
  value = wrap((value ^ (value >> 33n)) * 0xc4ceb9fe1a85ec53n);
  return value ^ (value >> 33n);
}

/** The first half of MurmurHash3 x64-128 with seed 0. */
export function murmur64(name: Uint8Array): bigint {
  const length = (name.length | 15) + 1;
  if (padded.length < length) words = viewOf((padded = new Uint8Array(length)));
  padded.fill(0, name.length, length).set(name);
  let [h1, h2] = [0n, 0n];
  for (let offset = 0; offset < length; offset += 16) {
    const whole = offset + 16 <= name.length;
    h1 ^= wrap(rotate(wrap(words.getBigUint64(offset, true) * C1), 31n) * C2);
    if (whole) h1 = wrap((rotate(h1, 27n) + h2) * 5n + 0x52dce729n);
    h2 ^= wrap(rotate(wrap(words.getBigUint64(offset + 8, true) * C2), 33n) * C1);
    if (whole) h2 = wrap((rotate(h2, 31n) + h1) * 5n + 0x38495ab5n);
  }
  h1 ^= BigInt(name.length);
  h2 ^= BigInt(name.length);
  h1 = wrap(h1 + h2);
  h2 = wrap(h2 + h1);
  return wrap(avalanche(h1) + avalanche(h2));
}

/** The `bits` bits of a name's hash that follow the first `used`, which the shards above have taken. */
export function shardSlot(hash: bigint, used: number, bits: number): number {
  return Number(BigInt.asUintN(bits, hash >> BigInt(64 - used - bits)));
}
