import { LRUCache } from "lru-cache";
import type { BlockSource } from "../ipfs/blocks";
import type { Cid } from "../ipfs/cid";
import { markedEncoding } from "../text/text";

/** A larger file is not checked. */
export const MAX_FILE_BYTES = 2 ** 24;

const MEDIA =
  /\.(a?png|avif|bmp|gif|heic|ico|jpe?g|jxl|tiff?|webp|aac|flac|m4[av]|mkv|mov|mp[34]|og[agv]|opus|wav|webm|eot|[ot]tf|woff2?|glb|pdf)$/i;
const MAX_CACHED_BYTES = 2 ** 24;

/** Images, sound, video, fonts, models and PDFs, of which a review fetches nothing. */
export function isMedia(path: string): boolean {
  return MEDIA.test(path);
}

export function isSourceMap(path: string): boolean {
  return /\.map$/i.test(path);
}

/** Whether a review leaves a file of this name unread. */
export function isSkippedByName(path: string): boolean {
  return isMedia(path) || isSourceMap(path);
}

/** One stray byte in a comment must not hide a script's changes, so only a file that starts as binary is one. */
export function isBinary(bytes: Uint8Array): boolean {
  const start = bytes.subarray(0, 4096);
  const controls = start.filter((byte) => byte < 9 || (byte > 13 && byte < 32)).length;
  return controls * 20 > start.length && !markedEncoding(bytes);
}

/** Caches the latest blocks, since a review reads a file three times: to pair it, scan it and patch it. */
export function withBlockCache(source: BlockSource, signal?: AbortSignal): BlockSource {
  const blocks = new LRUCache<Cid, Uint8Array>({
    maxSize: MAX_CACHED_BYTES,
    sizeCalculation: ({ length }) => length + 1,
  });
  return {
    async get(cid) {
      signal?.throwIfAborted();
      const bytes = blocks.get(cid) ?? (await source.get(cid));
      blocks.set(cid, bytes);
      return bytes;
    },
  };
}
