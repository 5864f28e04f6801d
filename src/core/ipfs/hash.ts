// `#hash` in a browser. Its own `crypto.subtle` is asynchronous, takes no stream, and is missing on plain HTTP.
import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "../text/bytes";

export function sha256Hex(bytes: Uint8Array): string {
  return bytesToHex(sha256(bytes));
}

export function createSha256(): { update(bytes: Uint8Array): unknown; digest(): Uint8Array } {
  return sha256.create();
}
