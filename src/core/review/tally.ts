import type { Excerpt, FindingKind } from "./finding";

/** One thing that a build can do. */
export interface Fact {
  kind: FindingKind;
  value: string;
  /** What makes two facts the same, where the value does not. */
  key?: string;
  detail?: string;
  /** It is never more than a notice. */
  minor?: boolean;
  /** Of code: the same for two that differ only in their data. */
  shape?: string;
}

/** A stretch of the text that a fact was found in. */
export interface Place {
  text: string;
  start: number;
  end: number;
}

export interface Count {
  fact: Fact;
  total: number;
  byFile: Map<string, number>;
  excerpts: Excerpt[];
}

/** Distinct facts of one kind, and the sum over all facts of the files that have each. */
const MAX_FACTS = { ofAKind: 100_000, inFiles: 2_000_000 };
/** A fact's first excerpt is kept even past these. */
const MAX_EXCERPTS = { ofAFact: 256, all: 100_000 };
export const CONTEXT_LENGTH = 40;
const MATCH_LENGTH = 120;

/** Counts facts over many files. */
export class Tally {
  readonly counts = new Map<string, Count>();
  private readonly distinct = new Map<FindingKind, number>();
  private inFiles = 0;
  private excerpts = 0;

  /** False if there is no room for it. */
  add(fact: Fact, path: string, place: Place): boolean {
    const key = keyOf(fact);
    let count = this.counts.get(key);
    const inFile = count?.byFile.get(path) ?? 0;
    if (inFile === 0 && ++this.inFiles > MAX_FACTS.inFiles) return false;
    if (!count) {
      const distinct = this.distinct.get(fact.kind) ?? 0;
      if (distinct === MAX_FACTS.ofAKind) return false;
      this.distinct.set(fact.kind, distinct + 1);
      count = { fact: { ...fact, value: detached(fact.value) }, total: 0, byFile: new Map(), excerpts: [] };
      this.counts.set(detached(key), count);
    }
    count.byFile.set(path, inFile + 1);
    const wanted = ++count.total <= MAX_EXCERPTS.ofAFact || inFile === 0;
    if (count.total === 1 || (wanted && this.excerpts++ < MAX_EXCERPTS.all))
      count.excerpts.push(excerptAt(path, place));
    return true;
  }
}

export function keyOf({ kind, value, key = value }: Fact): string {
  return `${kind} ${key}`;
}

export function wholly(text: string): Place {
  return { text, start: 0, end: text.length };
}

export function excerptAt(path: string, { text, start, end }: Place): Excerpt {
  const piece = (from: number, to: number): string => detached(text.slice(Math.max(from, 0), to).replace(/\s+/g, " "));
  const cut = end - start > MATCH_LENGTH;
  return {
    path,
    before: piece(start - CONTEXT_LENGTH, start),
    match: cut ? `${piece(start, start + MATCH_LENGTH)}…` : piece(start, end),
    after: cut ? "" : piece(end, end + CONTEXT_LENGTH),
  };
}

/** A string that was cut from a file would keep all of that file in memory. */
function detached(text: string): string {
  return ` ${text}`.slice(1);
}
