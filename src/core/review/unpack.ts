import { bytesToHex, concatBytes, viewOf } from "../text/bytes";
import { MAX_FILE_BYTES } from "./files";

export type Unpacked = { name: string; bytes: Uint8Array } | { problem: string };

/** For all the files of one build. Inflating is linear, so this also bounds the time that many small bombs can take. */
const MAX_TOTAL_BYTES = 2 ** 28;
const MAX_DEPTH = 3;
const MAX_FILE_MS = 20_000;
/** A browser inflates a whole slice at once, to at most 1,032 times its size. */
const SLICE_BYTES = 2 ** 12;

/** Each format by the hex of its first bytes. Only the first two have a decoder in every runtime. */
const FORMATS = Object.entries({
  gzip: /^1f8b08/,
  deflate: /^78(01|9c|da)/,
  zip: /^504b0304/,
  zstd: /^28b52ffd/,
  xz: /^fd377a585a/,
  bzip2: /^425a683[1-9]314159/,
  "7z": /^377abcaf271c/,
  lz4: /^04224d18/,
  tar: /^.{514}7573746172(00|20)/,
});
/** Brotli and raw deflate have no mark but a name. */
const COMPRESSED_NAME = /\.(br|t?gz|zip|zz|zst|xz|bz2|deflate)$/i;

/** Unpacks compressed files, within limits that hold for each file and for all of them together. */
export class Unpacker {
  private room = MAX_TOTAL_BYTES;

  /** The content and its name, or why it cannot be had. Undefined if the file is not compressed. */
  async unpack(name: string, bytes: Uint8Array, depth = 0): Promise<Unpacked | undefined> {
    const start = bytesToHex(bytes.subarray(0, 263));
    const [format] = FORMATS.find(([, mark]) => mark.test(start)) ?? [];
    if (!format && !COMPRESSED_NAME.test(name)) return undefined;
    if (format !== "gzip" && format !== "deflate")
      return { problem: `it is packed in a format that is not read${format ? `: ${format}` : ""}` };
    if (depth === MAX_DEPTH) return { problem: `it is compressed more than ${MAX_DEPTH} times` };

    const content = await this.inflate(bytes, format);
    if (typeof content === "string") return { problem: content };
    const inner = { name: name.replace(COMPRESSED_NAME, ""), bytes: content };
    return (await this.unpack(inner.name, content, depth + 1)) ?? inner;
  }

  /** Gives the bytes, or the problem. */
  private async inflate(bytes: Uint8Array, format: "gzip" | "deflate"): Promise<Uint8Array | string> {
    const noRoom = `past the ${MAX_TOTAL_BYTES / 2 ** 20} MiB that are unpacked of one build`;
    if (this.room < 0) return noRoom;
    const deadline = Date.now() + MAX_FILE_MS;
    const reader = inSlices(bytes).pipeThrough<Uint8Array>(new DecompressionStream(format)).getReader();
    const pieces: Uint8Array[] = [];
    let size = 0;
    try {
      for (let piece; (piece = (await reader.read()).value);) {
        pieces.push(piece);
        if ((this.room -= piece.length) < 0) return noRoom;
        if ((size += piece.length) > MAX_FILE_BYTES) return `it unpacks to more than ${MAX_FILE_BYTES / 2 ** 20} MiB`;
        if (Date.now() > deadline) return "it takes too long to unpack";
      }
    } catch {
      return `its ${format} data is damaged`;
    } finally {
      await reader.cancel().catch(() => undefined);
    }
    // Node passes over what follows the stream, where a browser fails. A gzip file must end with its content's size.
    const statedSize = viewOf(bytes).getUint32(bytes.length - 4, true);
    return format === "gzip" && statedSize !== size ? "its gzip data is damaged" : concatBytes(pieces);
  }
}

function inSlices(bytes: Uint8Array): ReadableStream<Uint8Array<ArrayBuffer>> {
  let offset = 0;
  return new ReadableStream({
    pull(controller) {
      if (offset < bytes.length) controller.enqueue(new Uint8Array(bytes.subarray(offset, (offset += SLICE_BYTES))));
      else controller.close();
    },
  });
}
