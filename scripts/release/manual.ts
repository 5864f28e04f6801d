import { readFileSync } from "node:fs";
import { join } from "node:path";

/** The keys that the manual gives in prose: those of every result, and those of every write. */
export const COMMON_KEYS = {
  result: ["ok", "warnings"],
  write: ["site", "outcome", "summary", "effects", "file"],
};

export function readPage(path: string): string {
  return readFileSync(join(__dirname, "..", "..", path), "utf8");
}

/** The tables under a page's heading: each row's cells, and in each cell the words in backticks. */
export function manualRows(heading: string, page = "docs/command.md"): string[][][] {
  const [section = ""] =
    readPage(page)
      .split(new RegExp(`^##? ${heading}$`, "m"))[1]
      ?.split("\n## ") ?? [];
  const quoted = (cell: string): string[] =>
    [...cell.matchAll(/`([^`]+)`/g)].map(([, word = ""]) => word.replaceAll("\\|", "|"));
  return (section.match(/^\|.*`.*$(?!\n\| -)/gm) ?? []).map((row) =>
    row
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map(quoted),
  );
}

/** The keys of `--json`, by command or outcome. The command's tests hold its output to exactly these. */
export function jsonKeys(): string[] {
  const tabled = manualRows("JSON").flatMap(([names = [], keys = []]) => names.map((name) => [name, keys] as const));
  const common = Object.entries(COMMON_KEYS).map(([kind, keys]) => [`every ${kind}`, keys] as const);
  return [...common, ...tabled].flatMap(([name, keys]) => keys.map((key) => `${name} --json: ${key}`));
}
