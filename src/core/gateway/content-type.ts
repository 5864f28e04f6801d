import { mimes } from "mrmime";
import { markedEncoding } from "../text/text";
import { bytesToLatin1 } from "../text/bytes";

/** It names no character set, as IPFS gateways name none, so a page's own declaration decides. */
export const HTML = "text/html";
export const SNIFFED_BYTES = 512;

const TEXT = "text/plain; charset=utf-8";

/** Where mrmime has no type, or one that a browser would not run or show. */
const OTHER_TYPES: Record<string, string> = {
  asc: "text/plain",
  cjs: "text/javascript",
  eot: "application/vnd.ms-fontobject",
  flac: "audio/flac",
  ico: "image/x-icon",
  m3u8: "application/vnd.apple.mpegurl",
  m4v: "video/mp4",
  tar: "application/x-tar",
  tgz: "application/gzip",
  xml: "application/xml",
};

const TYPES = new Map(Object.entries({ ...mimes, ...OTHER_TYPES }));

const SIGNATURES: [RegExp, string][] = [
  [/^(\xef\xbb\xbf)?\s*<(!doctype html|html|head|body|script|title|div|h1|p|!--)[\s>]/i, HTML],
  [/^\s*(<\?xml[^>]*>\s*)?<svg[\s>]/, "image/svg+xml"],
  [/^\s*<\?xml/, "application/xml"],
  [/^\x89PNG\r\n/, "image/png"],
  [/^\xff\xd8\xff/, "image/jpeg"],
  [/^GIF8[79]a/, "image/gif"],
  [/^RIFF.{4}WEBP/s, "image/webp"],
  [/^%PDF-/, "application/pdf"],
];

export function typeOfName(name: string): string | undefined {
  const type = TYPES.get(/\.([a-z0-9]+)$/i.exec(name)?.[1]?.toLowerCase() ?? "");
  return type?.startsWith("text/") && type !== HTML ? `${type}; charset=utf-8` : type;
}

/** For a file whose name tells nothing, such as a page saved as `about`. */
export function typeOfContent(start: Uint8Array): string {
  const text = bytesToLatin1(start);
  const known = SIGNATURES.find(([signature]) => signature.test(text));
  if (known) return known[1];
  const binary = !markedEncoding(start) && start.some((byte) => byte < 9 || (byte > 13 && byte < 27));
  return binary ? "application/octet-stream" : TEXT;
}
