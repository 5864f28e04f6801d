import type { Cause } from "../../core/review/causes";
import type { BuildDiff } from "../../core/review/diff";
import { type Finding, FINDING_KINDS, type FindingKind, type Findings } from "../../core/review/finding";
import { printable } from "../../core/text/names";
import { grouped } from "../../core/text/text";
import type { Comparison } from "../../node/folder/compare";
import { changeLines, excerptLine, filesOf, joinSections, patchSections } from "./changes";
import { capitalized, count } from "./format";
import { bold, dim, fields, green, indent, red, type Text, yellow } from "./text";

const NOUNS: Record<FindingKind, string> = {
  address: "address",
  host: "host",
  "wallet-call": "wallet call",
  "outside-code": "outside code",
  "code-from-data": "code from data",
  "service-worker": "service worker",
  page: "page",
  "not-checked": "not checked",
};
/** Large enough to show one finding of each kind. */
const MAX_SHOWN = { high: 12, notice: 6 };
const MARGIN = " ".repeat("notice  ".length);

/** A review for a terminal: the verdict, the findings with their code, and then the files. */
export function reviewLines(diff: BuildDiff, { patch = false, all = false } = {}): Text[] {
  const files = filesOf(diff);
  if (files.length === 0) return ["The files are the same."];
  const renamed = files.filter(({ renamedFrom }) => renamedFrom).length;
  const totals = [diff.added.length - renamed, diff.changed.length + renamed, diff.removed.length - renamed].map(
    grouped,
  );
  return joinSections([
    [verdict(diff)],
    findingLines(diff, "high", all),
    findingLines(diff, "notice", all),
    [
      ...changeLines(diff, ["added", "changed", "removed"], all),
      `${totals[0]} added, ${totals[1]} changed, ${totals[2]} removed`,
    ],
    ...(patch ? patchSections(diff) : []),
    // The verdict is repeated last, so that text from the build cannot pose as it.
    patch || all ? [verdict(diff)] : [],
  ]);
}

function verdict({ findingCounts: { high, notice } }: Findings): Text {
  if (high > 0) return bold(red(`${count(high, "high finding")}${notice > 0 ? `, ${count(notice, "notice")}` : ""}`));
  return notice > 0 ? bold(yellow(`No high findings, ${count(notice, "notice")}`)) : bold(green("No findings"));
}

function findingLines({ findings, findingCounts }: Findings, level: Finding["level"], all: boolean): Text[] {
  const shown = findings.filter((finding) => finding.level === level).slice(0, all ? undefined : MAX_SHOWN[level]);
  const lines = FINDING_KINDS.flatMap((kind) => shown.filter((finding) => finding.kind === kind).flatMap(describe));
  const rest = findingCounts[level] - shown.length;
  if (rest === 0) return lines;
  return [
    ...lines,
    bold(`${MARGIN}${grouped(rest)} more are not shown.${all ? "" : " --all shows up to 1,000 of a kind."}`),
  ];
}

function describe(finding: Finding): Text[] {
  const { level, value, detail, resembles, replaces, excerpt, files } = finding;
  const title = [heading(finding), " ", bold(printable(value)), detail ? ` (${printable(detail)})` : ""];
  const [file = value] = excerpt ? [excerpt.path] : files;
  const where = file === value ? "" : `in ${printable(file)}${files.length > 1 ? " and others" : ""}`;
  if (level === "notice") return [[yellow("notice  "), title, where && dim(`  ${where}`)]];
  const notes = [
    resembles && bold(red(`looks like ${printable(resembles)}`)),
    replaces && replaces !== resembles && `in place of ${printable(replaces)}`,
    where,
    excerpt && excerptLine(excerpt),
  ];
  return [[bold(red("HIGH    ")), title], ...notes.flatMap((note) => (note ? [[MARGIN, note]] : []))];
}

function heading({ kind, change, count: uses }: Finding): string {
  const noun = capitalized(NOUNS[kind]);
  if (kind === "not-checked") return `${noun}:`;
  if (uses && (change === "more" || change === "fewer"))
    return `${noun}, from ${uses.from} to ${count(uses.to, "use")}:`;
  return `${noun} ${change}:`;
}

const CAUSES: Record<Cause["cause"], [name: string, remedy: string]> = {
  "build-id": ["A random build id", "Fix it: generateBuildId in Next, version.name in SvelteKit, buildId in Nuxt."],
  timestamp: ["The time of the build", "Leave it out, or use the commit's time. In SvelteKit, set version.name."],
  path: ["The path of the build's folder", "Make it relative, or build in the same path on both machines."],
  commit: ["A commit's hash", "Build the same commit, with a clean tree."],
  version: ["A version number", "Install from the lock file, with npm ci, on the same version of Node."],
  "line-endings": ["Line endings", 'Commit a .gitattributes with "* text=auto eol=lf", and check out again.'],
  minifier: ["The minifier's names or spacing", "Install from the lock file, so that both use the same bundler."],
  "source-map": ["Source maps", "Publish none, or build both with the same setting and in the same path."],
  "stray-file": [
    "Files that are no part of the site",
    "Empty the folder before building, and use --hidden on both or neither.",
  ],
  other: ["No usual cause", "The source, a dependency or a variable differs. Do not approve until you know which."],
};

/** How a folder differs from a build, and the likely causes. */
export function rebuildLines(comparison: Comparison, { patch = false, all = false } = {}): Text[] {
  return joinSections([
    changeLines(comparison, ["only in the folder", "differs", "only in the build"], all),
    ...(patch ? patchSections(comparison) : []),
    ...comparison.causes.map(causeLines),
  ]);
}

function causeLines({ cause, files, example }: Cause): Text[] {
  const [name, remedy] = CAUSES[cause];
  const path = printable(example?.to.path ?? files[0] ?? "");
  const where = files.length > 1 ? `${count(files.length, "file")}, such as ${path}` : path;
  const sides = fields([
    ["build", example && excerptLine(example.from)],
    ["folder", example && excerptLine(example.to)],
  ]);
  return [[bold(name), `: ${where}`], ...indent([...sides, remedy])];
}
