import type { Place } from "../tally";
import type { Scan } from "./scan";
import { scanValues } from "./values";

/** False if the text is not JSON. */
export function scanJson(scan: Scan, json: string): boolean {
  try {
    JSON.parse(json);
  } catch {
    return false;
  }
  for (const { 0: literal, index } of json.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"/g)) {
    const locate = (match: Place): Place =>
      match.text.length === literal.length - 2
        ? { text: json, start: index + 1 + match.start, end: index + 1 + match.end }
        : match;
    scanValues(scan, literal.includes("\\") ? (JSON.parse(literal) as string) : literal.slice(1, -1), { locate });
  }
  return true;
}
