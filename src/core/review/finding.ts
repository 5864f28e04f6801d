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
  /** A few words more, such as why a file was not checked. */
  detail?: string;
  excerpt?: Excerpt;
}

export interface Findings {
  /**
   * High ones first, and at most 1,000 of a kind. The kinds take turns, as do the files within a kind, so a flood of
   * one sort does not fill the start of the list.
   */
  findings: Finding[];
  /** The counts include any findings that the list leaves out. */
  findingCounts: { high: number; notice: number };
}

const MAX_OF_A_KIND = 1000;
const MAX_FILES = 20;
const MAX_VALUE_LENGTH = 500;

export function rankFindings(all: Finding[]): Findings {
  const [high, notice] = [all.filter(({ level }) => level === "high"), all.filter(({ level }) => level !== "high")];
  const ofKind = (list: Finding[], kind: FindingKind): Finding[] => list.filter((finding) => finding.kind === kind);
  const kept = FINDING_KINDS.map((kind) =>
    [...byWeight(ofKind(high, kind)), ...ofKind(notice, kind)].slice(0, MAX_OF_A_KIND),
  );
  const findings = ["high", "notice"].flatMap((wanted) =>
    interleave(kept.map((list) => list.filter(({ level }) => level === wanted))),
  );
  for (const finding of findings) {
    finding.files = finding.files.slice(0, MAX_FILES);
    if (finding.value.length > MAX_VALUE_LENGTH) finding.value = `${finding.value.slice(0, MAX_VALUE_LENGTH)}…`;
  }
  return { findings, findingCounts: { high: high.length, notice: notice.length } };
}

/** Look-alikes and replacements come first, and then what is in a file with few findings. */
function byWeight(findings: Finding[]): Finding[] {
  const groups = new Map<string, Finding[]>();
  for (const finding of findings) {
    const group = `${finding.resembles ? 0 : 1}${finding.replaces ? 0 : 1}${finding.change} ${finding.files[0]}`;
    if (!groups.get(group)?.push(finding)) groups.set(group, [finding]);
  }
  const rank = (group: string): number => Number(group.slice(0, 2));
  const sorted = [...groups].sort(([a, ofA], [b, ofB]) => rank(a) - rank(b) || ofA.length - ofB.length);
  return interleave(sorted.map(([, group]) => group));
}

/** The first of each list, then the second of each, and so on. */
function interleave<T>(lists: T[][]): T[] {
  const rounds: T[][] = [];
  for (const list of lists) list.forEach((item, index) => (rounds[index] ??= []).push(item));
  return rounds.flat();
}
