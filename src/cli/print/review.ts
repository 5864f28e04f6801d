import type { Cause } from "../../core/review/causes";
import type { BuildDiff } from "../../core/review/diff";
import { isMedia } from "../../core/review/files";
import {
  type Finding,
  FINDING_KINDS,
  type FindingKind,
  type Findings,
  groupBy,
  rankOf,
} from "../../core/review/finding";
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
/** High findings have no such limit. */
const MAX_NOTICES = 6;
/** With more high findings than this, the verdict has left the screen by the end of the report. */
const SCREENFUL = 6;
const LINE_WIDTH = 110;
const MARGIN = " ".repeat("notice  ".length);

/** A review for a terminal: the verdict, the findings with their code, and then the files. */
export function reviewLines(diff: BuildDiff, { patch = false, all = false } = {}): Text[] {
  const files = filesOf(diff);
  if (files.length === 0) return ["The files are the same."];
  const renamed = files.filter(({ renamedFrom }) => renamedFrom).length;
  const totals = [diff.added.length - renamed, diff.changed.length + renamed, diff.removed.length - renamed].map(
    grouped,
  );
  const media = [...diff.added, ...diff.changed].filter(({ path, namesOnly }) => isMedia(path) && !namesOnly).length;
  return joinSections([
    [verdict(diff)],
    highLines(diff),
    noticeLines(diff, all),
    [
      ...changeLines(diff, ["added", "changed", "removed"], all),
      `${totals[0]} added, ${totals[1]} changed, ${totals[2]} removed`,
      ...(media > 0 ? [`Not read: ${count(media, "file")} of images, sound, video, fonts or PDF.`] : []),
    ],
    ...(patch ? patchSections(diff) : []),
    // The verdict is repeated last, so that text from the build cannot pose as it.
    patch || all || diff.findingCounts.high > SCREENFUL ? [verdict(diff)] : [],
  ]);
}

function verdict({ findingCounts: { high, notice } }: Findings): Text {
  if (high > 0) return bold(red(`${count(high, "high finding")}${notice > 0 ? `, ${count(notice, "notice")}` : ""}`));
  return notice > 0 ? bold(yellow(`No high findings, ${count(notice, "notice")}`)) : bold(green("No findings"));
}

/** Every high finding: replacements first, then each kind in turn, and then the groups. */
function highLines({ findings }: Findings): Text[] {
  const high = findings.filter(({ level }) => level === "high").sort((a, b) => rankOf(a) - rankOf(b) || byKind(a, b));
  return groupBy(high, (finding) => finding.group ?? finding).flatMap((group) =>
    group.length > 1 ? describeGroup(group) : describe(group[0]),
  );
}

function noticeLines({ findings, findingCounts }: Findings, all: boolean): Text[] {
  const shown = findings.filter(({ level }) => level === "notice").slice(0, all ? undefined : MAX_NOTICES);
  const lines = shown.sort(byKind).flatMap(describe);
  const rest = findingCounts.notice - shown.length;
  if (rest === 0) return lines;
  return [
    ...lines,
    `${MARGIN}${count(rest, "more notice")} not shown.${all ? "" : " --all shows up to 1,000 of a kind."}`,
  ];
}

function byKind(a: Finding, b: Finding): number {
  return FINDING_KINDS.indexOf(a.kind) - FINDING_KINDS.indexOf(b.kind);
}

/** Every value, several to a line, with no excerpt. */
function describeGroup(group: [Finding, ...Finding[]]): Text[] {
  const kinds = groupBy(group, ({ kind }) => kind);
  const counts = kinds.map(({ 0: { kind }, length }) =>
    kind === "address" && length > 1 ? `${grouped(length)} addresses` : count(length, NOUNS[kind]),
  );
  const rows = kinds.flatMap((findings) => {
    const lines: string[] = [];
    for (const value of findings.map((finding) => printable(finding.value))) {
      const last = lines.at(-1);
      if (last && last.length + value.length < LINE_WIDTH) lines[lines.length - 1] = `${last}  ${value}`;
      else lines.push(value);
    }
    return lines;
  });
  const title = `${counts.join(" and ")} added together, in ${printable(group[0].excerpt?.path ?? "")}`;
  return [[bold(red("HIGH    ")), title], ...rows.map((row) => [MARGIN, row])];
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
