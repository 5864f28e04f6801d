import type { Excerpt, Finding, FindingKind } from "./finding";
import { addressLookAlikes, hostLookAlikes } from "./look-alike";
import type { Count, Tally } from "./tally";

type Levels = Partial<Record<Finding["change"], Finding["level"]>>;

/** A change that has no level here is not reported. */
const LEVELS: Partial<Record<FindingKind, Levels>> = {
  address: { added: "high", more: "high", removed: "notice" },
  host: { added: "high", more: "notice", removed: "notice" },
  "wallet-call": { added: "high", more: "high", removed: "notice", fewer: "notice" },
  "outside-code": { added: "high", more: "notice", removed: "notice" },
  "code-from-data": { added: "high", more: "high" },
  "service-worker": { added: "high", more: "high" },
  page: { added: "high", more: "notice", changed: "notice", removed: "notice" },
};

/** `from` and `to` count the files that differ, and `both` the others. */
export interface Tallies {
  from: Tally;
  to: Tally;
  both: Tally;
  /** The earlier path of each file that was renamed, by its new one. */
  earlierPaths: Map<string, string>;
}

export function talliesDiffer({ from, to }: Tallies): boolean {
  return from.counts.size !== to.counts.size || [...to.counts].some(([key, { total }]) => total !== totalOf(from, key));
}

/** A finding for each fact that one build has more often than the other. */
export function compareTallies(tallies: Tallies): Finding[] {
  const { from, to, both } = tallies;
  const shapes = (...counted: Tally[]): Set<string | undefined> =>
    new Set(counted.flatMap(({ counts }) => [...counts.values()].flatMap(({ fact }) => fact.shape ?? [])));
  const [earlierShapes, laterShapes] = [shapes(from, both), shapes(to)];

  const findings: Finding[] = [];
  for (const [key, either] of new Map([...from.counts, ...to.counts])) {
    const [was, is, shared] = [from.counts.get(key), to.counts.get(key), totalOf(both, key)];
    const count = { from: totalOf(from, key) + shared, to: totalOf(to, key) + shared };
    const { kind, value, detail, minor, shape } = either.fact;
    if (count.from === count.to || (count.to === 0 && laterShapes.has(shape))) continue;
    const rose = count.to > count.from;
    const arrival = earlierShapes.has(shape) ? "changed" : "added";
    const change = rose ? (count.from > 0 ? "more" : arrival) : count.to > 0 ? "fewer" : "removed";
    const level = LEVELS[kind]?.[change];
    const most = rose ? is : was;
    if (!level || !most) continue;

    const files = rose ? filesThatGained(most, was, tallies) : [...most.byFile.keys()];
    const excerpt = unmatchedExcerpt(most, rose ? was : is, files);
    findings.push({ level: minor ? "notice" : level, kind, change, value, files, count, detail, excerpt });
  }
  markReplacements(findings);
  markLookAlikes(findings, [...from.counts.values(), ...both.counts.values()]);
  return findings;
}

export function filesThatGained(is: Count, was: Count | undefined, { earlierPaths }: Tallies): string[] {
  const earlier = (path: string): number => was?.byFile.get(earlierPaths.get(path) ?? path) ?? 0;
  return [...is.byFile].flatMap(([path, count]) => (count > earlier(path) ? [path] : []));
}

function totalOf({ counts }: Tally, key: string): number {
  return counts.get(key)?.total ?? 0;
}

/** The excerpt of the use that the other build lacks. A library may hold many other uses of the same value. */
function unmatchedExcerpt({ excerpts }: Count, other: Count | undefined, files: string[]): Excerpt | undefined {
  const others = new Set(other?.excerpts.map(surroundings));
  const paths = new Set(files);
  const candidates = excerpts.filter(({ path }) => paths.has(path));
  return candidates.find((excerpt) => !others.has(surroundings(excerpt))) ?? candidates.at(-1);
}

/** The code on each side of a match, without the short names that a minifier chose. */
function surroundings({ before, after }: Excerpt): string {
  const bare = (code: string): string => code.replace(/(?<![\w$])[\w$]{1,3}(?![\w$])/g, "");
  return `${bare(before).slice(-12)} ${bare(after).slice(0, 12)}`;
}

function markReplacements(findings: Finding[]): void {
  const placeOf = ({ kind, excerpt }: Finding): string | undefined =>
    excerpt && (kind === "address" || kind === "host") ? `${kind} ${surroundings(excerpt)}` : undefined;
  // A place that several values left, as in a list, does not tell which one was replaced.
  const left = new Map<string | undefined, string | undefined>();
  for (const finding of findings.filter(({ change }) => change === "removed")) {
    const place = placeOf(finding);
    if (place) left.set(place, left.has(place) ? undefined : finding.value);
  }
  for (const finding of findings.filter(({ change }) => change === "added" || change === "more")) {
    const replaced = left.get(placeOf(finding));
    if (replaced) finding.replaces = replaced;
  }
}

function markLookAlikes(findings: Finding[], earlier: Count[]): void {
  for (const [kind, index] of Object.entries({ host: hostLookAlikes, address: addressLookAlikes })) {
    const added = findings.filter((finding) => finding.kind === kind && finding.change === "added");
    if (added.length === 0) continue;
    const lookAlikeOf = index(earlier.flatMap(({ fact }) => (fact.kind === kind ? [fact.value] : [])));
    for (const finding of added) {
      const known = lookAlikeOf(finding.value);
      if (known) finding.resembles = known;
    }
  }
}
