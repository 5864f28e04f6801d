import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import type { BlockSource } from "../ipfs/blocks";
import { nameFromBytes, printable } from "../text/names";
import { type Entry, readFile } from "../ipfs/reader";
import { decodeText, markedEncoding } from "../text/text";
import type { Difference } from "./tree-diff";

const MAX_PATCHED_BYTES = 2 ** 21;
/** The search for a shortest patch is quadratic in the lines that differ. */
const MAX_EDITED_LINES = 2000;
const CONTEXT_LINES = 3;

/** A unified diff, or undefined if either side is binary or too large. */
export async function makePatch(
  source: BlockSource,
  { change, before, after }: Difference,
): Promise<string | undefined> {
  const [old, current] = [await textOf(source, before), await textOf(source, after)];
  if (old === undefined || current === undefined) return undefined;
  const path = printable(change.path);
  const names = [before ? `a/${path}` : "/dev/null", after ? `b/${path}` : "/dev/null"] as const;
  const options = { context: CONTEXT_LINES, maxEditLength: MAX_EDITED_LINES, headerOptions: FILE_HEADERS_ONLY };
  return createTwoFilesPatch(...names, old, current, undefined, undefined, options) ?? rewrite(names, old, current);
}

async function textOf(source: BlockSource, entry: Entry | undefined): Promise<string | undefined> {
  if (!entry) return "";
  if (entry.type !== "file" || entry.size > MAX_PATCHED_BYTES) return entry.target;
  const bytes = await readFile({ source, cid: entry.cid });
  if (markedEncoding(bytes)) return decodeText(bytes);
  // One stray byte in a comment must not hide a script's changes, so only a file that starts as binary is one.
  if (isBinary(bytes.subarray(0, 4096))) return undefined;
  return nameFromBytes(bytes);
}

function isBinary(start: Uint8Array): boolean {
  const controls = start.filter((byte) => byte < 9 || (byte > 13 && byte < 32)).length;
  return controls * 20 > start.length;
}

/** The patch that removes every line and adds every line. */
function rewrite([from, to]: readonly [string, string], old: string, current: string): string {
  const side = (sign: string, text: string): { range: string; body: string } => {
    const lines = text.match(/[^\n]*\n|[^\n]+/g) ?? [];
    const ending = text === "" || text.endsWith("\n") ? "" : "\n\\ No newline at end of file\n";
    const body = lines.map((line) => sign + line).join("") + ending;
    return { range: `${sign}${Math.min(lines.length, 1)},${lines.length}`, body };
  };
  const [removed, added] = [side("-", old), side("+", current)];
  return `--- ${from}\n+++ ${to}\n@@ ${removed.range} ${added.range} @@\n${removed.body}${added.body}`;
}
