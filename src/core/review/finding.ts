/** In the order in which a report gives them. */
export const FINDING_KINDS = [
  "address",
  "host",
  "wallet-call",
  "outside-code",
  "code-from-data",
  "service-worker",
  "page",
  "not-checked",
] as const;

export type FindingKind = (typeof FINDING_KINDS)[number];

/** The code around a finding, on one line. */
export interface Excerpt {
  path: string;
  before: string;
  match: string;
  after: string;
}

/** A change in what a build can do. Its text comes from the build, so escape it wherever you show it. */
export interface Finding {
  level: "high" | "notice";
  kind: FindingKind;
  /** `more` and `fewer` are for what both builds have. */
  change: "added" | "removed" | "more" | "fewer" | "changed";
  /** An address in lower case, a host in ASCII, a method's name, a URL, a path or a piece of markup. */
  value: string;
  /** Where it changed: at most 20 paths. */
  files: string[];
  /** How often each build has it, where that is counted. */
  count?: { from: number; to: number };
  /** A host or address of the earlier build that this one looks like. */
  resembles?: string;
  /** What stood in its place in the earlier build. */
  replaces?: string;
  /** The same number for new values that stand together in one file's data, such as a chain's definition. */
  group?: number;
  /** A few words more, such as why a file was not checked. */
  detail?: string;
  excerpt?: Excerpt;
}

export interface Findings {
  /**
   * Every high finding, and then at most 1,000 notices of a kind. Replacements and look-alikes come first, and groups
   * last. Otherwise the kinds take turns, as do the files within a kind, so a flood does not fill the start of the list.
   */
  findings: Finding[];
  /** The counts include any notices that the list leaves out. */
  findingCounts: { high: number; notice: number };
}

const MAX_NOTICES_OF_A_KIND = 1000;
const MAX_FILES = 20;
const MAX_VALUE_LENGTH = 500;

export function rankFindings(all: Finding[]): Findings {
  const high = all.filter(({ level }) => level === "high");
  const notices = mergeNotices(all.filter(({ level }) => level === "notice"));
  const byKind = (list: Finding[]): Finding[][] =>
    FINDING_KINDS.map((kind) => list.filter((finding) => finding.kind === kind));
  const findings = [
    ...interleave(byKind(high).map(interleaveFiles)).sort((a, b) => rankOf(a) - rankOf(b)),
    ...interleave(byKind(notices).map((list) => list.slice(0, MAX_NOTICES_OF_A_KIND))),
  ];
  for (const finding of findings) {
    finding.files = finding.files.slice(0, MAX_FILES);
    if (finding.value.length > MAX_VALUE_LENGTH) finding.value = `${finding.value.slice(0, MAX_VALUE_LENGTH)}…`;
  }
  return { findings, findingCounts: { high: high.length, notice: notices.length } };
}

/** A replaced address is the likeliest theft, and a group the likeliest to be honest. Smaller ranks come first. */
export function rankOf({ kind, replaces, resembles, group }: Finding): number {
  if (replaces && kind === "address") return -2;
  return replaces || resembles ? -1 : (group ?? 0);
}

/** One notice for each value, such as "inline script", however many pages have it. */
function mergeNotices(notices: Finding[]): Finding[] {
  return groupBy(notices, ({ kind, value, detail }) => `${kind} ${detail} ${value}`).map(([first, ...others]) => {
    if (others.length === 0) return first;
    const change = others.every((other) => other.change === first.change) ? first.change : "changed";
    const files = [...new Set([first, ...others].flatMap(({ files }) => files))];
    return { ...first, change, files, count: undefined };
  });
}

/** What is in a file with few findings comes first. */
function interleaveFiles(findings: Finding[]): Finding[] {
  const lists = groupBy(findings, ({ change, files }) => `${change} ${files[0]}`);
  return interleave(lists.sort((a, b) => a.length - b.length));
}

/** Lists of the items that have the same key, in the order of their first items. */
export function groupBy<T>(items: T[], keyOf: (item: T) => unknown): [T, ...T[]][] {
  const groups = new Map<unknown, [T, ...T[]]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

/** The first of each list, then the second of each, and so on. */
function interleave<T>(lists: T[][]): T[] {
  const rounds: T[][] = [];
  for (const list of lists) list.forEach((item, index) => (rounds[index] ??= []).push(item));
  return rounds.flat();
}
