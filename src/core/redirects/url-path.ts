import { bytesToLatin1, latin1ToBytes, utf8ToBytes } from "../text/bytes";

/** A path as the names between its slashes, each percent-encoded in one way only, so that `===` compares two. */
export interface UrlPath {
  segments: string[];
  trailingSlash: boolean;
}

/** All but what RFC 3986 lets a segment hold. */
const NEEDS_ESCAPE = /[^\w.~!$&'()*+,;=:@-]/g;

/** Drops empty segments and resolves dots. Undefined if a percent sign starts no escape. */
export function parsePath(path: string): UrlPath | undefined {
  if (/%(?![0-9a-f]{2})/i.test(path)) return undefined;
  const written = path.split("/").map(canonicalSegment);
  const segments: string[] = [];
  for (const segment of written) {
    if (segment === "..") segments.pop();
    else if (segment !== "" && segment !== ".") segments.push(segment);
  }
  return { segments, trailingSlash: /^\.{0,2}$/.test(written.at(-1) ?? "") };
}

/** It never starts with two slashes or a backslash, so no browser reads a host in it. */
export function formatPath({ segments, trailingSlash }: UrlPath): string {
  return `/${segments.join("/")}${trailingSlash && segments.length > 0 ? "/" : ""}`;
}

export function canonicalSegment(written: string): string {
  return /^[\w.-]*$/.test(written) ? written : encodeSegment(decodeSegment(written));
}

export function encodeSegment(name: Uint8Array): string {
  return bytesToLatin1(name).replace(NEEDS_ESCAPE, escapeByte);
}

/** Names are bytes, and need not be UTF-8. */
export function decodeSegment(segment: string): Uint8Array {
  const bytes = bytesToLatin1(utf8ToBytes(segment));
  return latin1ToBytes(bytes.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))));
}

/** Makes an address fit for a header, and leaves its structure and its escapes as they are. */
export function encodeAddress(address: string): string {
  return bytesToLatin1(utf8ToBytes(address)).replace(/[^!-~]|["<>\\`]/g, escapeByte);
}

export function escapeByte(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
}
