import type { Excerpt, FindingKind } from "./finding";

/** One thing that a build can do. */
export interface Fact {
  kind: FindingKind;
  value: string;
  /** What makes two facts the same, where the value does not. */
  key?: string;
  detail?: string;
  /** The finding is a notice at most. */
  minor?: boolean;
  /** For inline code: a digest that two scripts share if they differ only in their data. */
  shape?: string;
  /** For an address: every use is 40 digits in lower case with no `0x`, as a SHA-1 or a commit is written. */
  bare?: boolean;
}

/** A stretch of the text that a fact was found in. */
export interface Span {
  text: string;
  start: number;
  end: number;
  /** Tells apart the tables in a file: its outermost object and array literals, or all of a file that is not code. */
  table?: number;
}

export interface Use {
  excerpt: Excerpt;
  table?: number;
}

export interface Count {
  fact: Fact;
  total: number;
  byFile: Map<string, number>;
  uses: Use[];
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

  /** Counts one use of a fact. False if a limit is reached. */
  add(fact: Fact, path: string, place: Span): boolean {
    const key = keyOf(fact);
    let count = this.counts.get(key);
    const inFile = count?.byFile.get(path) ?? 0;
    if (inFile === 0 && ++this.inFiles > MAX_FACTS.inFiles) return false;
    if (!count) {
      const distinct = this.distinct.get(fact.kind) ?? 0;
      if (distinct === MAX_FACTS.ofAKind) return false;
      this.distinct.set(fact.kind, distinct + 1);
      count = { fact: { ...fact, value: copyOf(fact.value) }, total: 0, byFile: new Map(), uses: [] };
      this.counts.set(copyOf(key), count);
    }
    count.fact.bare &&= fact.bare;
    count.byFile.set(path, inFile + 1);
    const wanted = ++count.total <= MAX_EXCERPTS.ofAFact || inFile === 0;
    if (count.total === 1 || (wanted && this.excerpts++ < MAX_EXCERPTS.all))
      count.uses.push({ excerpt: excerptAt(path, place), table: place.table });
    return true;
  }
}

export function keyOf({ kind, value, key = value }: Fact): string {
  return `${kind} ${key}`;
}

export function wholeSpan(text: string): Span {
  return { text, start: 0, end: text.length };
}

export function excerptAt(path: string, { text, start, end }: Span): Excerpt {
  const piece = (from: number, to: number): string => copyOf(text.slice(Math.max(from, 0), to).replace(/\s+/g, " "));
  const cut = end - start > MATCH_LENGTH;
  return {
    path,
    before: piece(start - CONTEXT_LENGTH, start),
    match: cut ? `${piece(start, start + MATCH_LENGTH)}…` : piece(start, end),
    after: cut ? "" : piece(end, end + CONTEXT_LENGTH),
  };
}

/** A string that was cut from a file would keep all of that file in memory. */
function copyOf(text: string): string {
  return ` ${text}`.slice(1);
}
