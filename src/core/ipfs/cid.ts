import { SitemintError } from "../errors";
import { ByteReader, encodeVarints, MalformedBytes } from "./varint";

/** A CID in its one canonical spelling, version 1 in base32 (`bafy…`), so that `===` compares two of them. */
export type Cid = string;

export const RAW = 0x55;
export const DAG_PB = 0x70;
export const IDENTITY = 0x00;
export const SHA2_256 = 0x12;

/** What Kubo allows a CID to carry inline. */
const MAX_DIGEST_BYTES = 128;

// multiformats has this codec too, but takes longer to load than a small site takes to pack.
const BASE32 = Buffer.from("abcdefghijklmnopqrstuvwxyz234567");

export interface CidParts {
  codec: number;
  hash: number;
  digest: Buffer;
}

/** Reads a binary CID of either version, and leaves the reader after it. */
export function readCidParts(reader: ByteReader): CidParts {
  const first = reader.varint();
  if (first === SHA2_256 && reader.varint() === 32) return { codec: DAG_PB, hash: SHA2_256, digest: reader.take(32) };
  if (first !== 1) throw new MalformedBytes("a CID in it has an unknown version");
  const [codec, hash, length] = [reader.varint(), reader.varint(), reader.varint()];
  if (length > MAX_DIGEST_BYTES || Math.max(codec, hash) > 2 ** 32) throw new MalformedBytes("a CID in it is too long");
  return { codec, hash, digest: reader.take(length) };
}

export function cidFromParts({ codec, hash, digest }: CidParts): Cid {
  const bytes = Buffer.concat([encodeVarints([1, codec, hash, digest.length]), digest]);
  const text = Buffer.allocUnsafe(1 + Math.ceil((bytes.length * 8) / 5)).fill("b");
  for (let index = 1, bit = 0; index < text.length; index++, bit += 5) {
    const pair = ((bytes[bit >> 3] ?? 0) << 8) | (bytes[(bit >> 3) + 1] ?? 0);
    text[index] = BASE32[(pair >> (11 - (bit & 7))) & 31] ?? 0;
  }
  return text.toString("latin1");
}

/** Takes a binary CID of either version. Throws `MalformedBytes` for anything else. */
export function cidFromBytes(bytes: Uint8Array): Cid {
  const reader = new ByteReader(bytes);
  const parts = readCidParts(reader);
  if (!reader.done) throw new MalformedBytes("a CID in it has bytes left over");
  return cidFromParts(parts);
}

export function cidToBytes(cid: Cid): Buffer {
  if (!/^b[a-z2-7]{7,}$/.test(cid)) throw notCanonical(cid);
  const bytes = Buffer.allocUnsafe(((cid.length - 1) * 5) >> 3);
  for (let index = 1, length = 0, bits = 0, value = 0; index < cid.length; index++) {
    const code = cid.charCodeAt(index);
    value = ((value << 5) | (code >= 97 ? code - 97 : code - 24)) & 0xffff;
    if ((bits += 5) >= 8) bytes[length++] = value >> (bits -= 8);
  }
  return bytes;
}

export function cidParts(cid: Cid): CidParts {
  try {
    return readCidParts(new ByteReader(cidToBytes(cid)));
  } catch (error) {
    throw error instanceof MalformedBytes ? notCanonical(cid) : error;
  }
}

/** A raw block is always a lone file, never a folder. */
export function isRawCid(cid: Cid): boolean {
  return cidParts(cid).codec === RAW;
}

function notCanonical(cid: string): SitemintError {
  return new SitemintError("input", "InvalidCid", `${JSON.stringify(cid)} is not a version 1 CID in base32.`, {
    remedy: "Take the `cid` that parseContenthash gives for it.",
  });
}
