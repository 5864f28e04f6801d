import type { Finding, FindingKind } from "./finding";
import { addressLookAlikes, hostLookAlikes } from "./look-alike";
import type { Count, Tally, Use } from "./tally";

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

/** For each build, the values that look like addresses and are known to be digests. */
export type Digests = Record<"from" | "to", Set<string | undefined>>;

/** A fact that one build has more often than the other. */
interface Shift {
  finding: Finding;
  /** How many more uses the later build has. It is negative for fewer. */
  rise: number;
  /** The uses in the build that has more, in the files where their number differs. */
  uses: Use[];
  /** Those of them whose surroundings the other build lacks. */
  unmatched: Use[];
  isDigest: boolean;
  isReported: boolean;
}

/** Fewer new values in one table are reported one by one. */
const MIN_GROUP = 3;

export function talliesDiffer({ from, to }: Tallies): boolean {
  return from.counts.size !== to.counts.size || [...to.counts].some(([key, { total }]) => total !== totalOf(from, key));
}

/** The addresses whose count changed, and that are written as a digest is. */
export function possibleDigests({ from, to }: Tallies): string[] {
  const differing = (tally: Tally, other: Tally): string[] =>
    [...tally.counts].flatMap(([key, { fact, total }]) => (fact.bare && total > totalOf(other, key) ? fact.value : []));
  return [...differing(from, to), ...differing(to, from)];
}

/** A finding for each fact that one build has more often than the other. */
export function compareTallies(tallies: Tallies, digests: Digests): Finding[] {
  const shifts = findShifts(tallies, digests);
  const values = shifts.filter(({ finding: { kind } }) => kind === "address" || kind === "host");
  markGroups(values.filter(({ rise, isDigest }) => rise > 0 && !isDigest));
  markReplacements(values, tallies);
  // A publisher can name any commit, so a digest that stands where an address stood is not excused.
  const findings = shifts.flatMap(({ finding, isDigest, isReported }) =>
    isReported && (!isDigest || finding.replaces) ? finding : [],
  );
  markLookAlikes(findings, [...tallies.from.counts.values(), ...tallies.both.counts.values()]);
  for (const finding of findings) if (finding.replaces || finding.resembles) delete finding.group;
  return findings;
}

function findShifts(tallies: Tallies, digests: Digests): Shift[] {
  const { from, to, both } = tallies;
  const shapes = (...counted: Tally[]): Set<string | undefined> =>
    new Set(counted.flatMap(({ counts }) => [...counts.values()].flatMap(({ fact }) => fact.shape ?? [])));
  const [earlierShapes, laterShapes] = [shapes(from, both), shapes(to)];

  const shifts: Shift[] = [];
  for (const [key, either] of new Map([...from.counts, ...to.counts])) {
    const [was, is, shared] = [from.counts.get(key), to.counts.get(key), totalOf(both, key)];
    const count = { from: totalOf(from, key) + shared, to: totalOf(to, key) + shared };
    const { kind, value, detail, minor, shape } = either.fact;
    const rise = count.to - count.from;
    const [most, fewest] = rise > 0 ? [is, was] : [was, is];
    if (rise === 0 || !most || (count.to === 0 && laterShapes.has(shape))) continue;
    const arrival = earlierShapes.has(shape) ? "changed" : "added";
    const change = rise > 0 ? (count.from > 0 ? "more" : arrival) : count.to > 0 ? "fewer" : "removed";
    const level = LEVELS[kind]?.[change];

    const files = rise > 0 ? filesThatGained(most, was, tallies) : [...most.byFile.keys()];
    const [paths, known] = [new Set(files), new Set(fewest?.uses.map((use) => surroundings(use).join(" ")))];
    const uses = most.uses.filter(({ excerpt }) => paths.has(excerpt.path));
    // A library may hold many uses of a value, and the excerpt must show the new one.
    const unmatched = uses.filter((use) => !known.has(surroundings(use).join(" ")));
    const excerpt = (unmatched[0] ?? uses.at(-1))?.excerpt;
    shifts.push({
      finding: { level: minor || !level ? "notice" : level, kind, change, value, files, count, detail, excerpt },
      rise,
      uses,
      unmatched,
      isDigest: Boolean(most.fact.bare) && digests[rise > 0 ? "to" : "from"].has(value),
      isReported: level !== undefined,
    });
  }
  return shifts;
}

export function filesThatGained(is: Count, was: Count | undefined, { earlierPaths }: Tallies): string[] {
  const earlier = (path: string): number => was?.byFile.get(earlierPaths.get(path) ?? path) ?? 0;
  return [...is.byFile].flatMap(([path, count]) => (count > earlier(path) ? [path] : []));
}

function totalOf({ counts }: Tally, key: string): number {
  return counts.get(key)?.total ?? 0;
}

/** The code before and after a use, without the short names that a minifier chose. */
function surroundings({ excerpt: { before, after } }: Use): [string, string] {
  const bare = (code: string): string => code.replace(/(?<![\w$])[\w$]{1,3}(?![\w$])/g, "");
  return [bare(before).slice(-12), bare(after).slice(0, 12)];
}

/** Groups, by file, the new values that are only in tables with several, such as a chain's definition or a token list. */
function markGroups(risen: Shift[]): void {
  const high = risen.filter(({ finding }) => finding.level === "high");
  const tableOf = ({ table, excerpt }: Use): string | undefined =>
    table === undefined ? undefined : `${table} ${excerpt.path}`;
  const added = high.filter(({ finding }) => finding.change === "added");
  const members = indexBy(added, ({ uses }) => uses.map(tableOf));
  const numbers = new Map<string, number>();
  for (const { finding, rise, uses } of high) {
    const listed = uses.filter((use) => (members.get(tableOf(use))?.size ?? 0) >= MIN_GROUP);
    const [first] = listed;
    if (!first || listed.length < rise) continue;
    const { path } = first.excerpt;
    if (!numbers.has(path)) numbers.set(path, numbers.size + 1);
    Object.assign(finding, { group: numbers.get(path), excerpt: first.excerpt });
  }
}

/** Finds the value whose place each new one took. The clues go from sure to likely, and each value is matched once. */
function markReplacements(values: Shift[], { earlierPaths }: Tallies): void {
  const fileOf = ({ excerpt: { path } }: Use, { finding, rise }: Shift): string | undefined =>
    finding.group || finding.count?.[rise > 0 ? "from" : "to"]
      ? undefined
      : (rise > 0 && earlierPaths.get(path)) || path;
  const clues: ((use: Use, shift: Shift) => string | undefined)[] = [
    (use) => surroundings(use).join(" "),
    (use, { isDigest }) => (isDigest ? undefined : surroundings(use)[0]),
    (use, { isDigest }) => (isDigest ? undefined : surroundings(use)[1]),
    (use, shift) => (shift.isDigest ? undefined : fileOf(use, shift)),
    fileOf,
  ];
  const left = new Set(values.filter(({ rise, isDigest }) => rise < 0 && !isDigest));
  const arrived = new Set(values.filter(({ rise }) => rise > 0));
  for (const clue of clues) {
    const keysOf = (shift: Shift): (string | undefined)[] =>
      shift.unmatched.map((use) => clue(use, shift)).map((key) => key && `${shift.finding.kind} ${key}`);
    const arrivals = indexBy(left.size > 0 ? arrived : [], keysOf);
    for (const [key, [old, ...otherOld]] of indexBy(left, keysOf)) {
      const candidates = [...(arrivals.get(key) ?? [])];
      // A clue that several values share, as in a list, does not tell which one was replaced.
      if (!old || otherOld.length > 0 || (candidates.length > 1 && clue !== clues[0])) continue;
      for (const shift of candidates) {
        shift.finding.replaces = old.finding.value;
        shift.finding.excerpt = shift.unmatched[keysOf(shift).indexOf(key)]?.excerpt;
        arrived.delete(shift);
        left.delete(old);
      }
    }
  }
}

function indexBy(
  shifts: Iterable<Shift>,
  keysOf: (shift: Shift) => (string | undefined)[],
): Map<string | undefined, Set<Shift>> {
  const index = new Map<string | undefined, Set<Shift>>();
  for (const shift of shifts) {
    for (const key of keysOf(shift)) if (key) index.set(key, (index.get(key) ?? new Set<Shift>()).add(shift));
  }
  return index;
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
