import { decodeText, markedEncoding } from "../text/text";
import type { Rule } from "./file";

const KUBO = "Kubo and gateways built on it";

/**
 * How Kubo would misread a `_redirects` file for the way it was saved, with the remedy. The file is part of the
 * build's CID, so only its author can mend it.
 */
export function fileDifference(bytes: Uint8Array): string | undefined {
  if (markedEncoding(bytes) || (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf)) {
    return `The _redirects file starts with a byte-order mark, so ${KUBO} refuse it. Save it as UTF-8 without one.`;
  }
  if (
    decodeText(bytes)
      .split("\n")
      .some((line) => line.trim().includes("\r"))
  ) {
    return `The _redirects file ends lines with CR alone, so ${KUBO} read them as one. Save it with LF or CRLF.`;
  }
  return undefined;
}

/** How Kubo would misread one rule, given with its two paths as they were typed. It follows "Line 3 of _redirects". */
export function ruleDifference(from: string, to: string, { origin, status }: Rule): string | undefined {
  if (status < 300 || status >= 400) {
    if (origin)
      return `gives status ${status} for another site, which no gateway fetches from. Use a redirect, such as 302.`;
    if (/[?#]/.test(to))
      return `has a query or fragment in its target, which ${KUBO} take for part of a file's name. Remove it, or use a redirect.`;
    if (/%[\da-f]{2}/i.test(to))
      return `has an escape in its target, which ${KUBO} do not read. Write the character itself.`;
  }
  if (/%(?![\da-f]{2})/i.test(`${from} ${to.replace(/\?[^#]*/, "")}`)) {
    return `has a "%" that starts no escape, so ${KUBO} refuse the file. Remove it, or write "%25" in a target.`;
  }
  if (from.includes("%")) {
    return `has an escape in its first path, which ${KUBO} do not match. Write the character itself, or a placeholder.`;
  }
  if (/[^/]\*$/.test(from)) {
    return `has a "*" that starts inside a name, which ${KUBO} do not match. Put it after a "/".`;
  }
  const placeholders = from.split("/").filter((segment) => /^:./.test(segment));
  const used = [...placeholders, ":splat"].filter((name) => to.includes(name));
  if (used.some((name) => placeholders.some((other) => other !== name && name.startsWith(other)))) {
    return `has a placeholder whose name starts with another's, which ${KUBO} mix up. Rename one of them.`;
  }
  return undefined;
}
