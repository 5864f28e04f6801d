import { decodeText, markedEncoding } from "../text/text";
import { writtenRules } from "./file";

const KUBO = "Kubo and gateways built on it";

/**
 * How Kubo would misread a `_redirects` file that is valid here, with the remedy. The file is part of the build's CID,
 * so only its author can mend it.
 */
export function kuboDifference(bytes: Uint8Array): string | undefined {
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
  for (const { line, fields } of writtenRules(bytes)) {
    const [from = "", to = ""] = fields;
    const difference = ruleDifference(from, to);
    if (difference) return `Line ${line} of _redirects ${difference}`;
  }
  return undefined;
}

function ruleDifference(from: string, to: string): string | undefined {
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
