import type { BlockSource } from "../ipfs/blocks";
import { readFile } from "../ipfs/reader";
import { bytesToHex } from "../text/bytes";
import type { Excerpt } from "./finding";
import { isSourceMap, MAX_FILE_BYTES } from "./files";
import { markNamesOnly, type Pair, type Pairing } from "./pairs";
import { editsBetween, textsOf } from "./patch/patch";
import { excerptAt } from "./tally";
import { Unpacker } from "./unpack";

/** A likely reason why two builds of one source differ. */
export interface Cause {
  cause:
    | "build-id"
    | "timestamp"
    | "path"
    | "commit"
    | "version"
    | "line-endings"
    | "minifier"
    | "source-map"
    | "stray-file"
    | "other";
  files: string[];
  /** One place where it shows, in each build. */
  example?: { from: Excerpt; to: Excerpt };
}

/** A pattern explains an edit if it matches on both sides, with different values. The first such pattern wins. */
const PATTERNS: [Cause["cause"], RegExp][] = [
  ["path", /(?:\/(?:home|Users|tmp|builds?|workspaces?|app|root|var|opt|mnt|private)\/|\b[A-Z]:\\)[^\s"'`]+/g],
  [
    "timestamp",
    /\b(?:20\d\d-\d\d-\d\d(?:[T ][\d:.]+)?|(?:[01]?\d|2[0-3]):[0-5]\d(?::\d\d)?(?![\d.])|\d\d?:\d\d:\d\d|\d\d? \w{3,9} 20\d\d|[A-Z][a-z]{2,8} \d\d?,? 20\d\d|\d\d?[./]\d\d?[./]20\d\d|[12]\d{9}(?:\d{3})?\b|[12]\d{6,11}e\d\b)/g,
  ],
  ["commit", /(?<![\w-])(?:[\da-f]{40}|(?=\d*[a-f])[\da-f]{7})(?![\w-])/g],
  ["version", /(?<![\d.])\d+\.\d+\.\d+(?![\d.])/g],
  ["build-id", /(?<![\w-])(?!0x)(?:(?=[\w-]{0,40}?(?:\d|[A-Z][a-z]?[A-Z]))[\w-]{16,36}|__sveltekit_\w+)(?![\w-])/g],
];
/** How far around an edit a pattern is looked for, since a token may be only part of a date or a path. */
const REACH = 60;
const MAX = { files: 200, edits: 50, editLength: 1000 };
const STRAY_FILE = /(^|\/)(\.[^/]+|Thumbs\.db|desktop\.ini)(\/|$)/i;

/** Sorts the files that differ by their likely causes. A file in which only chunk names changed has none. */
export async function findCauses(source: BlockSource, { pairs, rename }: Pairing): Promise<Cause[]> {
  const causes = new Map<Cause["cause"], Cause>();
  const unpacker = new Unpacker();
  let read = 0;
  for (const pair of pairs) {
    const isRead = pair.before && pair.after && read++ < MAX.files;
    const texts = isRead ? await textsOf(source, pair, unpacker) : undefined;
    markNamesOnly(pair, rename, texts?.[0], texts?.[1]);
    const found = [
      ...causesInName(pair),
      ...(isRead && (await differInHeaderTime(source, pair)) ? [{ cause: "timestamp" as const }] : []),
      ...(texts && texts[0] !== texts[1] && !pair.change.namesOnly ? causesInText(pair, ...texts, rename) : []),
    ];
    if (found.length === 0 && !pair.change.namesOnly) found.push({ cause: "other" });
    for (const { cause, example } of found) {
      const known = causes.get(cause) ?? { cause, files: [] };
      causes.set(cause, { ...known, example: known.example ?? example });
      if (known.files.at(-1) !== pair.change.path) known.files.push(pair.change.path);
    }
  }
  return [...causes.values()].sort((a, b) => Number(a.cause === "other") - Number(b.cause === "other"));
}

type Found = Omit<Cause, "files">;

/** Whether two gzip files are the same but for the time in their headers, which is bytes 4 to 7. */
async function differInHeaderTime(source: BlockSource, { before, after }: Pair): Promise<boolean> {
  if (before?.type !== "file" || after?.type !== "file" || before.cid === after.cid) return false;
  if (before.size !== after.size || after.size > MAX_FILE_BYTES) return false;
  if (bytesToHex(await readFile({ source, cid: after.cid, maxBytes: 3 })) !== "1f8b08") return false;
  const [old, current] = [await readFile({ source, cid: before.cid }), await readFile({ source, cid: after.cid })];
  return old.every((byte, index) => byte === current[index] || (index >= 4 && index < 8));
}

function causesInName({ change: { path }, before, after }: Pair): Found[] {
  if (!before || !after)
    return STRAY_FILE.test(path) ? [{ cause: "stray-file" }] : isSourceMap(path) ? [{ cause: "source-map" }] : [];
  const folder = (name: string): Excerpt => excerptAt(name, { text: name, start: 0, end: name.lastIndexOf("/") + 1 });
  const example = { from: folder(before.path), to: folder(after.path) };
  const idOf = (name: string): string | undefined => /(?:^|\/)([\w-]{16,})\//.exec(name)?.[1];
  const [was, is] = [idOf(before.path), idOf(after.path)];
  if (was && is && was !== is) return [{ cause: "build-id", example }];
  // A map that was renamed only follows its script.
  if (isSourceMap(path) && before.path === after.path) return [{ cause: "source-map" }];
  return [];
}

function causesInText({ before, after }: Pair, old: string, current: string, rename: Pairing["rename"]): Found[] {
  const [from = "", to = ""] = [before?.path, after?.path];
  if (rename(old).replaceAll("\r", "") === current.replaceAll("\r", "")) return [{ cause: "line-endings" }];
  const edits = editsBetween(to, old, current, rename);
  if (edits.length === 0) return [{ cause: "minifier" }];
  return edits.slice(0, MAX.edits).map(([oldStart, oldEnd, start, end]) => {
    const signs = (text: string, first: number, last: number, sign: RegExp): string => {
      const offset = Math.max(first - REACH, 0);
      const found = [...text.slice(offset, Math.min(last, first + MAX.editLength) + REACH).matchAll(sign)];
      return found
        .filter(({ 0: value, index }) => offset + index <= last && offset + index + value.length >= first)
        .join();
    };
    const [cause = "other"] =
      PATTERNS.find(([, sign]) => {
        const [was, is] = [signs(old, oldStart, oldEnd, sign), signs(current, start, end, sign)];
        return was && is && was !== is;
      }) ?? [];
    const example = {
      from: excerptAt(from, { text: old, start: oldStart, end: oldEnd }),
      to: excerptAt(to, { text: current, start, end }),
    };
    return { cause, example };
  });
}
