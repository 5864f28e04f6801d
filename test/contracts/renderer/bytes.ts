import fc from "fast-check";

/** The bytes on each side of every boundary in UTF-8's table. */
export const EDGES = [
  0x00, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xec, 0xed, 0xee, 0xef, 0xf0,
  0xf1, 0xf3, 0xf4, 0xf5, 0xff,
];

const MARKUP = [
  ...`"'\\&<> \n\t\0\x1f\x7f\u0085\u2028\ufeff\ufffe\uffff%#`,
  "]]>",
  "<!--",
  "</text>",
  '"/><a b="',
  '","x":"',
];

const validPiece = fc.oneof(fc.constantFrom(...MARKUP), fc.string({ unit: "binary", maxLength: 3 }), fc.string());

/** Valid text that is rich in what JSON and XML give a meaning. */
export const validText = (limit: number) =>
  fc
    .array(validPiece, { maxLength: 12 })
    .map((pieces) => pieces.join(""))
    .filter((text) => Buffer.byteLength(text) <= limit);

/** That, mixed with bytes that are not UTF-8, and cut anywhere. */
export const anyBytes = (limit: number) =>
  fc
    .array(fc.oneof(validPiece, fc.array(fc.constantFrom(...EDGES), { maxLength: 4 }), fc.uint8Array()), {
      maxLength: 30,
      size: "max",
    })
    .map((pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece))).subarray(0, limit));

/** What a browser makes of the bytes. */
export const asText = (bytes: Uint8Array) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);

/** That, less what XML cannot hold. */
export const asXmlText = (bytes: Uint8Array) =>
  [...asText(bytes)].map((c) => (c < " " ? " " : c.replace(/[\ufffe\uffff]/, "\ufffd"))).join("");
