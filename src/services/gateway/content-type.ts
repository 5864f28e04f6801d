import { markedEncoding } from "../../core/text/text";
import { bytesToLatin1 } from "../../core/text/bytes";

/** It names no character set, as IPFS gateways name none, so a page's own declaration decides. */
export const HTML = "text/html";
export const SNIFFED_BYTES = 512;

const TEXT = "text/plain; charset=utf-8";

const EXTENSIONS: Record<string, string> = {
  [HTML]: "html htm shtml",
  [TEXT]: "txt text log asc",
  "text/calendar; charset=utf-8": "ics",
  "text/css; charset=utf-8": "css",
  "text/csv; charset=utf-8": "csv",
  "text/javascript; charset=utf-8": "js mjs cjs",
  "text/markdown; charset=utf-8": "md markdown",
  "text/vtt; charset=utf-8": "vtt",
  "text/yaml; charset=utf-8": "yaml yml",
  "application/atom+xml": "atom",
  "application/dash+xml": "mpd",
  "application/epub+zip": "epub",
  "application/geo+json": "geojson",
  "application/gzip": "gz tgz",
  "application/json": "json map",
  "application/ld+json": "jsonld",
  "application/manifest+json": "webmanifest",
  "application/octet-stream": "bin",
  "application/pdf": "pdf",
  "application/rss+xml": "rss",
  "application/vnd.apple.mpegurl": "m3u8",
  "application/vnd.ms-fontobject": "eot",
  "application/wasm": "wasm",
  "application/x-tar": "tar",
  "application/xhtml+xml": "xhtml xht",
  "application/xml": "xml xsl xslt",
  "application/zip": "zip",
  "audio/aac": "aac",
  "audio/flac": "flac",
  "audio/mp4": "m4a",
  "audio/mpeg": "mp3",
  "audio/ogg": "ogg oga opus",
  "audio/wav": "wav",
  "font/otf": "otf",
  "font/ttf": "ttf",
  "font/woff": "woff",
  "font/woff2": "woff2",
  "image/apng": "apng",
  "image/avif": "avif",
  "image/bmp": "bmp",
  "image/gif": "gif",
  "image/jpeg": "jpg jpeg",
  "image/jxl": "jxl",
  "image/png": "png",
  "image/svg+xml": "svg",
  "image/tiff": "tif tiff",
  "image/webp": "webp",
  "image/x-icon": "ico",
  "model/gltf+json": "gltf",
  "model/gltf-binary": "glb",
  "video/mp4": "mp4 m4v",
  "video/ogg": "ogv",
  "video/quicktime": "mov",
  "video/webm": "webm",
};

const TYPES = new Map(
  Object.entries(EXTENSIONS).flatMap(([type, list]) => list.split(" ").map((extension) => [extension, type] as const)),
);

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
  return TYPES.get(/\.([a-z0-9]+)$/i.exec(name)?.[1]?.toLowerCase() ?? "");
}

/** For a file whose name tells nothing, such as a page saved as `about`. */
export function typeOfContent(start: Uint8Array): string {
  const text = bytesToLatin1(start);
  const known = SIGNATURES.find(([signature]) => signature.test(text));
  if (known) return known[1];
  const binary = !markedEncoding(start) && start.some((byte) => byte < 9 || (byte > 13 && byte < 27));
  return binary ? "application/octet-stream" : TEXT;
}
