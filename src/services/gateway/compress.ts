import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";
import type { BlockSource } from "../../core/ipfs/blocks";
import type { Cid } from "../../core/ipfs/cid";
import { readFile } from "../../core/ipfs/reader";
import { Lru } from "./lru";

export type Encoding = keyof typeof ENCODERS;

/** In order of preference. At Brotli's usual quality, a large bundle's first visitor would wait for seconds. */
const ENCODERS = {
  br: (bytes: Uint8Array) => promisify(brotliCompress)(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } }),
  gzip: (bytes: Uint8Array) => promisify(gzip)(bytes),
};
/** A smaller file gains nothing, and a larger one is streamed. */
const SIZES = { least: 1024, most: 8 * 2 ** 20 };
const MAX_KEPT_BYTES = 32 * 2 ** 20;
const CONCURRENT_FILES = 8;

export function isCompressible(type: string, size: number): boolean {
  return size >= SIZES.least && size <= SIZES.most && /^text\/|json$|xml$|wasm$/.test(type);
}

/** The best encoding that an Accept-Encoding header names and does not refuse. */
export function chooseEncoding(header: string | undefined): Encoding | undefined {
  if (!header) return undefined;
  const accepted = header.toLowerCase().replaceAll(" ", "").split(",");
  const names = accepted.filter((item) => !/;q=0(\.0*)?$/.test(item)).map((item) => item.split(";")[0]);
  return (["br", "gzip"] as const).find((encoding) => names.includes(encoding));
}

/** Compresses each file once for all who ask for it, and keeps those that are in demand. */
export class Compressor {
  private readonly kept = new Lru<Uint8Array>(MAX_KEPT_BYTES);
  private readonly running = new Map<string, Promise<Uint8Array>>();

  constructor(private readonly source: BlockSource) {}

  /** Undefined when it is busy with other files, so that nobody waits in line. */
  async get(cid: Cid, encoding: Encoding): Promise<Uint8Array | undefined> {
    const key = cid + encoding;
    const known = this.kept.get(key) ?? this.running.get(key);
    if (known || this.running.size === CONCURRENT_FILES) return known;
    const work = readFile({ source: this.source, cid }).then(ENCODERS[encoding]);
    this.running.set(key, work);
    const bytes = await work.finally(() => this.running.delete(key));
    this.kept.set(key, bytes, bytes.buffer.byteLength);
    return bytes;
  }
}
