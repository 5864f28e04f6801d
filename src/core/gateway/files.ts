import { LRUCache } from "lru-cache";
import type { BlockSource } from "../ipfs/blocks";
import type { Cid } from "../ipfs/cid";
import { readFile, streamFile } from "../ipfs/reader";
import { type Answer, COMMON_HEADERS, notice, withHeaders } from "./answers";
import type { FileRoute } from "./routes";

export type Encoders = Record<"br" | "gzip", (bytes: Uint8Array) => Promise<Uint8Array>>;

/** Gives a request's header, by its name in lower case. */
export type HeaderOf = (name: string) => string | undefined;

/** The bytes to send, from `start` up to but not including `end`, or the status that takes their place. */
type Selection = { status: 200 | 206; start: number; end: number } | { status: 304 | 412 | 416 };

const MEMORY_BYTES = { blocks: 64 * 2 ** 20, compressed: 32 * 2 ** 20, entryOverhead: 512 };
/** A smaller file gains nothing from compression, and a larger one is streamed. */
const COMPRESSED_SIZES = { least: 1024, most: 8 * 2 ** 20 };
const CONCURRENT_COMPRESSIONS = 8;
/** These cannot run in a page, so a browser may store them, and ask with their ETag before it uses them again. */
const MEDIA = /^(image\/(?!svg)|audio\/|video\/|font\/)/;

/** Answers for files. It keeps recently used blocks and compressed files in memory. */
export class Files implements BlockSource {
  private readonly blocks = memoryCache(MEMORY_BYTES.blocks);
  private readonly compressed = memoryCache(MEMORY_BYTES.compressed);
  private compressing = 0;

  constructor(
    private readonly source: BlockSource,
    private readonly encoders?: Encoders,
  ) {}

  async get(cid: Cid): Promise<Uint8Array | undefined> {
    return this.blocks.get(cid) ?? this.blocks.fetch(cid, { context: () => this.source.get(cid) });
  }

  async answer(file: FileRoute, method: string, header: HeaderOf): Promise<Answer> {
    const { cid, size, type } = file;
    const etag = `"${cid}"`;
    const headers: Answer["headers"] = {
      "Cache-Control": MEDIA.test(type) ? "no-cache" : COMMON_HEADERS["Cache-Control"],
      "Access-Control-Allow-Origin": "*",
      "Access-Control-Expose-Headers": "Content-Length, Content-Range, X-Ipfs-Path",
      "X-Ipfs-Path": file.ipfsPath,
    };
    const compressible = this.encoders !== undefined && isCompressible(file);
    if (compressible) headers.Vary = "Accept-Encoding";
    const encoding = compressible && !header("range") ? chooseEncoding(header("accept-encoding")) : undefined;
    if (file.status === 200) {
      headers.ETag = encoding ? `W/${etag}` : etag;
      headers["Accept-Ranges"] = "bytes";
    }

    // Preconditions and ranges do not apply to a site's own error page.
    const part = select(file.status === 200 ? header : () => undefined, etag, size);
    if (!("start" in part)) {
      if (part.status === 304) return { status: 304, headers };
      return withHeaders(notice(part.status), part.status === 416 ? { "Content-Range": `bytes */${size}` } : {});
    }
    const { start, end } = part;
    const status = file.status === 200 ? part.status : file.status;
    const compressed = encoding && (await this.compress(cid, encoding));
    headers["Content-Type"] = type;
    headers["Content-Length"] = String(compressed?.length ?? end - start);
    if (compressed) headers["Content-Encoding"] = encoding;
    if (status === 206) headers["Content-Range"] = `bytes ${start}-${end - 1}/${size}`;
    if (method === "HEAD") return { status, headers };
    const inMemory = compressed ?? (file.raw ? this.blocks.get(cid)?.subarray(start, end) : undefined);
    return { status, headers, body: inMemory ?? streamFile({ source: this, cid, start, end }) };
  }

  /** Undefined while too many other files are being compressed, so that no request waits in line. */
  private compress(cid: Cid, encoding: keyof Encoders): Promise<Uint8Array | undefined> {
    const work = async (): Promise<Uint8Array | undefined> => {
      if (!this.encoders || this.compressing === CONCURRENT_COMPRESSIONS) return undefined;
      this.compressing++;
      return readFile({ source: this, cid })
        .then(this.encoders[encoding])
        .finally(() => this.compressing--);
    };
    return this.compressed.fetch(cid + encoding, { context: work });
  }
}

/** `fetch` runs its context once for all who ask for the same key meanwhile. */
function memoryCache(maxSize: number): LRUCache<string, Uint8Array, () => Promise<Uint8Array | undefined>> {
  return new LRUCache({
    maxSize,
    sizeCalculation: (bytes) => bytes.buffer.byteLength + MEMORY_BYTES.entryOverhead,
    fetchMethod: (_key, _stale, { context: load }) => load(),
    // A load whose entry is evicted meanwhile must still answer its requests.
    ignoreFetchAbort: true,
  });
}

function isCompressible({ type, size }: FileRoute): boolean {
  return size >= COMPRESSED_SIZES.least && size <= COMPRESSED_SIZES.most && /^text\/|json$|xml$|wasm$/.test(type);
}

/** The best encoding that an Accept-Encoding header names and does not refuse. */
function chooseEncoding(header: string | undefined): keyof Encoders | undefined {
  if (!header) return undefined;
  const accepted = header.toLowerCase().replaceAll(" ", "").split(",");
  const names = accepted.filter((item) => !/;q=0(\.0*)?$/.test(item)).map((item) => item.split(";")[0]);
  return (["br", "gzip"] as const).find((encoding) => names.includes(encoding));
}

/** Applies a request's preconditions and range to a file, in the order of RFC 9110, section 13.2.2. */
function select(header: HeaderOf, etag: string, size: number): Selection {
  const [ifMatch, ifNoneMatch, range] = [header("if-match"), header("if-none-match"), header("range")];
  if (ifMatch !== undefined && !listsAny(ifMatch, [etag])) return { status: 412 };
  if (ifNoneMatch !== undefined && listsAny(ifNoneMatch, [etag, `W/${etag}`])) return { status: 304 };
  const part = range && (header("if-range") ?? etag) === etag && size > 0 ? parseRange(range, size) : undefined;
  return part ?? { status: 200, start: 0, end: size };
}

function listsAny(header: string, etags: string[]): boolean {
  return header === "*" || header.split(",").some((etag) => etags.includes(etag.trim()));
}

/** Undefined for anything but one well-formed range. The whole file is then a right answer. */
function parseRange(header: string, size: number): Selection | undefined {
  const [, first = "", last = ""] = /^bytes= *(\d*)-(\d*)$/i.exec(header) ?? [];
  if (first === "" && last === "") return undefined;
  const start = first === "" ? Math.max(size - Number(last), 0) : Number(first);
  const end = first === "" || last === "" ? size : Math.min(Number(last) + 1, size);
  return start < end ? { status: 206, start, end } : { status: 416 };
}
