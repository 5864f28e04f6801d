// Byte helpers that need no `Buffer`, for code that also runs in a browser.
// Each run of the command loads this, so it imports nothing.

const ENCODER = new TextEncoder();
const DECODER = new TextDecoder("utf-8", { ignoreBOM: true });
const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));
/** Below the limit on the number of arguments in a call. */
const CHARACTERS_AT_ONCE = 8192;

export function concatBytes(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    bytes.set(piece, offset);
    offset += piece.length;
  }
  return bytes;
}

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function utf8ToBytes(text: string): Uint8Array<ArrayBuffer> {
  // The encoder is slow to start, and most text is a short name.
  return text.length <= 64 && !/[^\0-\x7f]/.test(text) ? latin1ToBytes(text) : ENCODER.encode(text);
}

/** Keeps a byte-order mark. What is not UTF-8 becomes U+FFFD. */
export function bytesToUtf8(bytes: Uint8Array): string {
  return DECODER.decode(bytes);
}

/** One byte for each character, which must be below U+0100. */
export function latin1ToBytes(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

/** One character for each byte. To `TextDecoder`, "latin1" means Windows-1252. */
export function bytesToLatin1(bytes: Uint8Array): string {
  let text = "";
  for (let start = 0; start < bytes.length; start += CHARACTERS_AT_ONCE) {
    const piece = bytes.length > CHARACTERS_AT_ONCE ? bytes.subarray(start, start + CHARACTERS_AT_ONCE) : bytes;
    text += Reflect.apply(String.fromCharCode, undefined, piece) as string;
  }
  return text;
}

/** Takes pairs of digits with no `0x`, which the caller has checked. */
export function hexToBytes(hex: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}

/** In lower case, with no `0x`. */
export function bytesToHex(bytes: Uint8Array): string {
  let hex = "";
  for (const byte of bytes) hex += HEX[byte];
  return hex;
}

/** Takes either alphabet, padded or not. Throws for anything else. */
export function base64ToBytes(text: string): Uint8Array<ArrayBuffer> {
  return latin1ToBytes(atob(text.replaceAll("-", "+").replaceAll("_", "/")));
}

export function bytesToBase64(bytes: Uint8Array): string {
  return btoa(bytesToLatin1(bytes));
}

export function bytesToBase64Url(bytes: Uint8Array): string {
  return bytesToBase64(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}
