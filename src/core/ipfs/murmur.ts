import { viewOf } from "../text/bytes";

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

/** The first half of MurmurHash3 x64-128 with seed 0, which places a name in a sharded folder. */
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
