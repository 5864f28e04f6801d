import { isUtf8 } from "node:buffer";

// A file name is bytes. As text, each byte that is not UTF-8 becomes a lone surrogate from U+DC80 to U+DCFF, which
// no valid name holds, so two names never read the same.
const ESCAPE = 0xdc00;

export function nameFromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let name = "";
  for (let offset = 0; offset < bytes.length;) {
    const length = [1, 2, 3, 4].find((count) => isUtf8(bytes.subarray(offset, offset + count)));
    name += length
      ? bytes.toString("utf8", offset, offset + length)
      : String.fromCharCode(ESCAPE + bytes.readUInt8(offset));
    offset += length ?? 1;
  }
  return name;
}

export function nameToBytes(name: string): Buffer {
  const pieces = name.split(/([\udc80-\udcff])/u);
  if (pieces.length === 1) return Buffer.from(name);
  return Buffer.concat(
    pieces.map((piece, index) => (index % 2 ? Buffer.of(piece.charCodeAt(0) - ESCAPE) : Buffer.from(piece))),
  );
}

/** A name or path for a message: in quotes, on one line, with nothing that a terminal would act on. */
export function quote(text: string): string {
  return `"${printable(text)}"`;
}

export function printable(text: string): string {
  const short = text.length > 300 ? `${text.slice(0, 150)}…${text.slice(-149)}` : text;
  return short.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, (character) => {
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}
