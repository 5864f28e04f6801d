import type { BlockSource } from "../ipfs/blocks";
import { type Entry, readFile } from "../ipfs/reader";
import { decodeText } from "../text/text";
import { isSourceMap, isSkippedByName } from "./files";
import type { Difference, FileChange } from "./tree-diff";

export interface BuildFile extends Entry {
  path: string;
}

/** One file in both builds, under whatever names, or in one of them. */
export interface Pair {
  /** Its entry in the list of added or changed files, or else in that of removed ones. */
  change: FileChange;
  before?: BuildFile;
  after?: BuildFile;
  /** The two paths differ in more than a hash. */
  moved?: boolean;
}

export interface Pairing {
  pairs: Pair[];
  /** Puts the later build's chunk names in the earlier one's text. */
  rename(text: string): string;
}

/** A file that only one build has. */
interface UnpairedFile {
  change: FileChange;
  side: BuildFile;
}

const NAME = /[\w-]{8,}/g;
const SAMPLED_BYTES = 2 ** 18;
/** Past this many, files are paired by their names alone. */
const MAX_SAMPLED_FILES = 1000;
/** A word that occurs in more files than this does not tell them apart. */
const MAX_FILES_WITH_WORD = 8;
/** For two files with unrelated names, and for two whose names are hashes alone. */
const MIN_LIKENESS = { moved: 0.5, hashed: 0.1 };
/** A chunk's name that is a hash alone, as Rollup and Turbopack write it. */
const BARE_HASH = /(?<=^|\/)(?![a-z]+\.)(?:[\w-]{8}|[\da-z_-]{13})(?=\.(?:m?js|css)(?:\.\w+)?$)/;

/** Joins each removed file to the added one that a bundler made of it, and marks both. */
export async function pairFiles(source: BlockSource, differences: Difference[]): Promise<Pairing> {
  const pairs = new Map<FileChange, Pair>();
  const [removed, added] = [new Set<UnpairedFile>(), new Set<UnpairedFile>()];
  for (const { change, before, after } of differences) {
    const { path } = change;
    const pair = { change, before: before && { ...before, path }, after: after && { ...after, path } };
    pairs.set(change, pair);
    const side = pair.before ?? pair.after;
    if (side && !(before && after)) (before ? removed : added).add({ change, side });
  }

  const names = new Map<string, string>();
  function join(old: UnpairedFile, current: UnpairedFile): void {
    if (!removed.has(old) || !added.has(current)) return;
    removed.delete(old);
    added.delete(current);
    pairs.delete(old.change);
    const moved = withoutHashes(old.side) !== withoutHashes(current.side);
    pairs.set(current.change, { change: current.change, before: old.side, after: current.side, moved });
    old.change.renamedTo = current.side.path;
    current.change.renamedFrom = old.side.path;
    if (!moved) learnNames(names, old.side.path, current.side.path);
  }
  function* groups(keyOf: (side: BuildFile) => string): Generator<[UnpairedFile[], UnpairedFile[]]> {
    const byKey = new Map<string, [UnpairedFile[], UnpairedFile[]]>();
    for (const [index, list] of [removed, added].entries()) {
      for (const lone of list) {
        const key = keyOf(lone.side);
        if (!byKey.has(key)) byKey.set(key, [[], []]);
        byKey.get(key)?.[index]?.push(lone);
      }
    }
    for (const group of byKey.values()) if (group[0].length > 0 && group[1].length > 0) yield group;
  }
  function joinInOrder([olds, currents]: [UnpairedFile[], UnpairedFile[]]): void {
    const bySize = (list: UnpairedFile[]): UnpairedFile[] => list.toSorted((a, b) => a.side.size - b.side.size);
    const sorted = bySize(currents);
    for (const [index, old] of bySize(olds).entries()) {
      const current = sorted[index];
      if (!current) return;
      // Names that are hashes alone are no sign that two files belong together.
      const ratio = (old.side.size + 1) / (current.side.size + 1);
      if (!isHashAlone(old.side) || isSourceMap(old.side.path) || (ratio > 0.5 && ratio < 2)) join(old, current);
    }
  }
  let sampled = 0;
  async function joinByLikeness([olds, currents]: [UnpairedFile[], UnpairedFile[]], least: number): Promise<void> {
    if (isSkippedByName(olds[0]?.side.path ?? "") || (sampled += olds.length + currents.length) > MAX_SAMPLED_FILES)
      return;
    for (const [likeness, old, current] of await similarities(source, olds, currents))
      if (likeness > least) join(old, current);
  }

  for (const group of groups((side) => `${side.cid} ${withoutHashes(side)}`)) joinInOrder(group);
  // The remaining steps compare content, which folders and links lack.
  for (const list of [removed, added]) for (const lone of list) if (lone.side.type !== "file") list.delete(lone);
  for (const group of groups(withoutHashes)) {
    if (group[0].some(({ side }) => isHashAlone(side))) await joinByLikeness(group, MIN_LIKENESS.hashed);
    else if (group.flat().length > 2) await joinByLikeness(group, 0);
  }
  // A source map goes with its script.
  const later = new Map([...pairs.values()].map(({ before, after }) => [`${before?.path}.map`, `${after?.path}.map`]));
  for (const group of groups(({ path }) => (isSourceMap(path) && later.get(path)) || path)) joinInOrder(group);
  for (const group of groups(withoutHashes)) joinInOrder(group);
  for (const group of groups(({ cid }) => cid)) joinInOrder(group);
  for (const group of groups(({ path }) => /\.([cm]?js|css)$/.exec(path)?.[1] ?? path))
    await joinByLikeness(group, MIN_LIKENESS.moved);

  const rename = (text: string): string =>
    names.size > 0 ? text.replace(NAME, (name) => names.get(name) ?? name) : text;
  return { pairs: [...pairs.values()], rename };
}

/** Marks a file in which nothing differs but hashes in names: its own, or other files'. */
export function markNamesOnly(
  { change, before, after, moved }: Pair,
  rename: Pairing["rename"],
  old?: string,
  current?: string,
): void {
  const same =
    before?.cid === after?.cid ||
    (old !== undefined && current !== undefined && old !== current && isRenamed(old, current, rename));
  if (before && after && same && !moved) change.namesOnly = true;
}

/** Whether the texts differ only in chunk names. It compares piece by piece, so that a large script is not copied. */
function isRenamed(old: string, current: string, rename: Pairing["rename"]): boolean {
  let offset = 0;
  for (const [piece] of old.matchAll(/[^]{1,16384}[\w-]{0,256}/g)) {
    const renamed = rename(piece);
    if (!current.startsWith(renamed, offset)) return false;
    offset += renamed.length;
  }
  return offset === current.length;
}

/** A path with a mark in place of each part that may be a content hash or a build's id. Pages keep their names. */
function withoutHashes({ path, type }: BuildFile): string {
  const hashed = /\.html?$/.test(path)
    ? path
    : path.replace(BARE_HASH, "#").replace(/(?<=[-.])[\w-]{8}(?=(\.[a-z\d]{1,7})+$)/, "#");
  return (type === "directory" ? `${path}/` : hashed)
    .replace(/(?<=^|\/)[\w-]{20,22}(?=\/)/g, "#")
    .replace(/(?<![a-z\d])(?!0x)[a-z\d]{8,}/gi, (word) => (/\d|^[a-f]+$|[a-z][A-Z].*[A-Z]/.test(word) ? "#" : word));
}

function isHashAlone(file: BuildFile): boolean {
  return /(^|\/)#\.(m?js|css)\b/.test(withoutHashes(file));
}

/** Some bundlers write a chunk's whole name, and others only its hash. */
function learnNames(names: Map<string, string>, from: string, to: string): void {
  for (const separator of [/[^\w-]/, /\W/]) {
    const [olds, currents] = [from.split(separator), to.split(separator)];
    if (olds.length !== currents.length) continue;
    for (const [index, old] of olds.entries()) {
      // A plain word is no hash, or renaming an icon could hide a change of that word in code.
      const isWord = /^[a-z]+$/.test(old) && /[g-z]/.test(old);
      if (old !== currents[index] && old.length >= 8 && !isWord) names.set(old, currents[index] ?? old);
    }
  }
}

/** The share of their words that two files have in common, for those that have any, with the most alike first. */
async function similarities(
  source: BlockSource,
  olds: UnpairedFile[],
  currents: UnpairedFile[],
): Promise<[number, UnpairedFile, UnpairedFile][]> {
  const wordsOf = async ({ side: { cid } }: UnpairedFile): Promise<Set<string>> =>
    new Set(decodeText(await readFile({ source, cid, maxBytes: SAMPLED_BYTES })).match(/[a-z]{4,12}/gi));
  const holders = new Map<string, UnpairedFile[]>();
  const sizes = new Map<UnpairedFile, number>();
  for (const old of olds) {
    const words = await wordsOf(old);
    sizes.set(old, words.size);
    for (const word of words) if (!holders.get(word)?.push(old)) holders.set(word, [old]);
  }

  const found: [number, UnpairedFile, UnpairedFile][] = [];
  for (const current of currents) {
    const words = await wordsOf(current);
    const shared = new Map<UnpairedFile, number>();
    for (const word of words) {
      const having = holders.get(word) ?? [];
      if (having.length <= MAX_FILES_WITH_WORD) for (const old of having) shared.set(old, (shared.get(old) ?? 0) + 1);
    }
    for (const [old, count] of shared) found.push([count / Math.max(words.size, sizes.get(old) ?? 0), old, current]);
  }
  return found.sort(([a], [b]) => b - a);
}
