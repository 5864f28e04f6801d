import { SitemintError } from "../errors";
import { ByteReader, encodeVarints, MalformedBytes } from "./varint";
import { concatBytes, latin1ToBytes } from "../text/bytes";

/** A CID in its one canonical spelling, version 1 in base32 (`bafy…`), so that `===` compares two of them. */
export type Cid = string;

export const RAW = 0x55;
export const DAG_PB = 0x70;
export const IDENTITY = 0x00;
export const SHA2_256 = 0x12;

/** What Kubo allows a CID to carry inline. */
const MAX_DIGEST_BYTES = 128;

// Every block passes through this base, so it has faster code than the others in cid-input.ts.
const BASE32 = latin1ToBytes("abcdefghijklmnopqrstuvwxyz234567");

export interface CidParts {
  codec: number;
  hash: number;
  digest: Uint8Array;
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
  const bytes = concatBytes([encodeVarints([1, codec, hash, digest.length]), digest]);
  const codes = ["b".charCodeAt(0)];
  for (let bit = 0; bit < bytes.length * 8; bit += 5) {
    const pair = ((bytes[bit >> 3] ?? 0) << 8) | (bytes[(bit >> 3) + 1] ?? 0);
    codes.push(BASE32[(pair >> (11 - (bit & 7))) & 31] ?? 0);
  }
  return String.fromCharCode(...codes);
}

/** Takes a binary CID of either version. Throws `MalformedBytes` for anything else. */
export function cidFromBytes(bytes: Uint8Array): Cid {
  const reader = new ByteReader(bytes);
  const parts = readCidParts(reader);
  if (!reader.done) throw new MalformedBytes("a CID in it has bytes left over");
  return cidFromParts(parts);
}

export function cidToBytes(cid: Cid): Uint8Array {
  if (!/^b[a-z2-7]{7,}$/.test(cid)) throw notCanonical(cid);
  const bytes = allocate(((cid.length - 1) * 5) >> 3);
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

let pool = new Uint8Array(0);

/** Cuts from a pool, as V8 is slow to take a part of a small array that was made by itself. */
function allocate(length: number): Uint8Array {
  if (pool.length < length) pool = new Uint8Array(Math.max(length, 8192));
  const bytes = pool.subarray(0, length);
  pool = pool.subarray(length);
  return bytes;
}

function notCanonical(cid: string): SitemintError {
  return new SitemintError("input", "InvalidCid", `${JSON.stringify(cid)} is not a version 1 CID in base32.`, {
    remedy: "Take the `cid` that parseContenthash gives for it.",
  });
}
