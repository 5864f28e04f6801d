import type { Cause } from "../../core/review/causes";
import { printable } from "../../core/text/names";
import type { Comparison } from "../../node/folder/compare";
import { changeLines, excerptLine, joinSections, patchSections } from "./changes";
import { count } from "./format";
import { bold, fields, indent, type Text } from "./text";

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
