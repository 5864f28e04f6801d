import { bytesToLatin1, bytesToUtf8, concatBytes, latin1ToBytes, utf8ToBytes } from "./bytes";
import { escapeInvisible } from "./text";

// A file name is bytes. As text, each byte that is not UTF-8 becomes a lone surrogate from U+DC80 to U+DCFF, which
// no valid name holds, so two names never read the same.
const ESCAPE = 0xdc00;

/** Over bytes as Latin-1: a well-formed sequence of UTF-8, or else one byte that is not ASCII. */
const SEQUENCE =
  /(?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|(?:[\xe1-\xec\xee\xef]|\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]|[\x80-\xff]/g;

export function nameFromBytes(bytes: Uint8Array): string {
  const text = bytesToUtf8(bytes);
  if (!text.includes("\ufffd")) return text;
  return bytesToLatin1(bytes).replace(SEQUENCE, (found) =>
    found.length > 1 ? bytesToUtf8(latin1ToBytes(found)) : String.fromCharCode(ESCAPE + found.charCodeAt(0)),
  );
}

export function nameToBytes(name: string): Uint8Array {
  const pieces = name.split(/([\udc80-\udcff])/u);
  if (pieces.length === 1) return utf8ToBytes(name);
  return concatBytes(
    pieces.map((piece, index) => (index % 2 ? Uint8Array.of(piece.charCodeAt(0) - ESCAPE) : utf8ToBytes(piece))),
  );
}

/** A name or path for a message: in quotes, on one line, with nothing that a terminal would act on. */
export function quote(text: string): string {
  return `"${printable(text)}"`;
}

/** Shortens a long text, and escapes what is invisible in it. */
export function printable(text: string): string {
  return escapeInvisible(text.length > 300 ? `${text.slice(0, 150)}…${text.slice(-149)}` : text);
}
