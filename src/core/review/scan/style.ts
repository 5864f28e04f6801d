import type { Scan } from "./scan";
import { scanValues } from "./values";

/** A string or an unquoted `url()`, in which no comment starts, or else a comment. */
const TOKEN =
  /\\.|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\\\n]*(?:\\.[^'\\\n]*)*'?|url\(\s*[^\s"')][^)]*|\/\*.*?(?:\*\/|$)/gis;
const ESCAPE = /\\(?:([\da-f]{1,6})\s?|\r?\n|(.))/gis;
const IMPORT = /@import\s*(?:url\(\s*)?(?:"([^"]*)|'([^']*)|([^\s);]+))/gi;

export function scanStyle(scan: Scan, css: string): void {
  const text = css
    .replace(TOKEN, (token) => (token.startsWith("/*") ? " " : token))
    .replace(ESCAPE, (_, hex?: string, character = "") =>
      hex ? String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)) : character,
    );
  scanValues(scan, text, { prose: true });
  for (const { 0: whole, 1: double, 2: single, 3: bare = "", index } of text.matchAll(IMPORT)) {
    const place = { text, start: index, end: index + whole.length };
    scan.references.push({ url: double ?? single ?? bare, via: "style", place });
  }
}
