import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import type { BlockSource } from "../../ipfs/blocks";
import { readFile } from "../../ipfs/reader";
import { nameFromBytes, printable } from "../../text/names";
import { decodeText, grouped, markedEncoding } from "../../text/text";
import { isBinary, isSkippedByName, MAX_FILE_BYTES } from "../files";
import type { Pair, Pairing, BuildFile } from "../pairs";
import { Unpacker } from "../unpack";
import { type Edit, findEdits } from "./align";
import { Tokeniser } from "./tokens";

type Names = readonly [from: string, to: string];

/** The search for a shortest patch is quadratic in the lines that differ. */
const MAX_EDITED_LINES = 2000;
const CONTEXT = { lines: 3, characters: 40 };
/** In characters. What was added matters more than what was removed. */
const MAX_SHOWN = { removed: 2000, file: 2 ** 21 };
/** Once this much text has been compared, further files get no patch. */
const MAX_COMPARED = 2 ** 27;

/** Gives a patch to each file that is text in both builds. */
export async function addPatches(source: BlockSource, { pairs, rename }: Pairing): Promise<void> {
  const unpacker = new Unpacker();
  let room = MAX_COMPARED;
  for (const pair of pairs) {
    const texts = room > 0 ? await textsOf(source, pair, unpacker) : undefined;
    if (!texts) continue;
    const { change, before, after } = pair;
    const name = (prefix: string, side?: BuildFile): string => (side ? prefix + printable(side.path) : "/dev/null");
    const names = [name("a/", before), name("b/", after)] as const;
    if (!texts.some((text) => isMinified(change.path, text))) change.patch = linePatch(names, ...texts);
    else
      change.patch = tokenPatch(names, ...texts, change.namesOnly ? [] : editsBetween(change.path, ...texts, rename));
    room -= texts[0].length + texts[1].length;
  }
}

/** Undefined if either side is binary, a source map or too large. A side that is missing is empty, and a compressed one is unpacked. */
export async function textsOf(
  source: BlockSource,
  { before, after }: Pair,
  unpacker: Unpacker,
): Promise<[string, string] | undefined> {
  const [old, current] = [await textOf(source, before, unpacker), await textOf(source, after, unpacker)];
  return old === undefined || current === undefined ? undefined : [old, current];
}

export function editsBetween(path: string, old: string, current: string, rename?: Pairing["rename"]): Edit[] {
  if (old === "" || current === "") return [[0, old.length, 0, current.length]];
  const tokeniser = new Tokeniser();
  const isScript = /\.[cm]?js$/i.test(path);
  return findEdits(tokeniser.tokenise(old, isScript, rename), tokeniser.tokenise(current, isScript));
}

async function textOf(
  source: BlockSource,
  side: BuildFile | undefined,
  unpacker: Unpacker,
): Promise<string | undefined> {
  if (!side) return "";
  if (side.type !== "file" || side.size > MAX_FILE_BYTES || isSkippedByName(side.path)) return side.target;
  const stored = await readFile({ source, cid: side.cid });
  // A browser takes a script or page as it is, even if its bytes also pass for compressed data.
  const unpacked = /\.([cm]?js|html?)$/i.test(side.path) ? undefined : await unpacker.unpack(side.path, stored);
  const { name = side.path, bytes = stored } = unpacked && "bytes" in unpacked ? unpacked : {};
  if (isBinary(bytes) || isSkippedByName(name)) return undefined;
  return markedEncoding(bytes) ? decodeText(bytes) : nameFromBytes(bytes);
}

/** Whether a patch of whole lines would be of no use. */
function isMinified(path: string, text: string): boolean {
  const longest = /\.([cm]?js|css)$/i.test(path) ? 200 : 1000;
  return text.length > MAX_SHOWN.file || text.split("\n").some((line) => line.length > longest);
}

function linePatch(names: Names, old: string, current: string): string {
  const options = { context: CONTEXT.lines, maxEditLength: MAX_EDITED_LINES, headerOptions: FILE_HEADERS_ONLY };
  return createTwoFilesPatch(...names, old, current, undefined, undefined, options) ?? rewrite(names, old, current);
}

/** A patch of minified text, for reading only: each hunk is part of a line, and is placed by character. */
function tokenPatch([from, to]: Names, old: string, current: string, edits: Edit[]): string {
  let patch = `--- ${from}\n+++ ${to}\n`;
  for (const [index, [oldStart, oldEnd, start, end]] of edits.entries()) {
    if (patch.length > MAX_SHOWN.file)
      return `${patch}\\ ${grouped(edits.length - index)} more changes are not shown\n`;
    patch += `@@ character ${start + 1} @@\n`;
    patch +=
      hunkSide("-", old, oldStart, oldEnd, MAX_SHOWN.removed) + hunkSide("+", current, start, end, MAX_SHOWN.file);
  }
  return patch;
}

function hunkSide(sign: string, text: string, start: number, end: number, most: number): string {
  if (text === "") return "";
  const hidden = end - start - most;
  const [from, to] = [Math.max(start - CONTEXT.characters, 0), hidden > 0 ? start + most : end + CONTEXT.characters];
  const lead = (from > 0 ? "…" : "") + text.slice(from, start);
  const rest = text.slice(end, to) + (to < text.length ? "…" : "");
  const shown =
    lead.slice(lead.lastIndexOf("\n") + 1) + text.slice(start, Math.min(end, to)) + rest.replace(/\n.*/s, "");
  const note = hidden > 0 ? `\\ ${grouped(hidden)} more characters are not shown\n` : "";
  return `${sign}${shown.replaceAll("\n", `\n${sign}`)}\n${note}`;
}

/** The patch that removes every line and adds every line. */
function rewrite([from, to]: Names, old: string, current: string): string {
  const side = (sign: string, text: string): { range: string; body: string } => {
    const lines = text.match(/[^\n]*\n|[^\n]+/g) ?? [];
    const ending = text === "" || text.endsWith("\n") ? "" : "\n\\ No newline at end of file\n";
    const body = lines.map((line) => sign + line).join("") + ending;
    return { range: `${sign}${Math.min(lines.length, 1)},${lines.length}`, body };
  };
  const [removed, added] = [side("-", old), side("+", current)];
  return `--- ${from}\n+++ ${to}\n@@ ${removed.range} ${added.range} @@\n${removed.body}${added.body}`;
}
