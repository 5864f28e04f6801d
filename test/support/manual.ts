import { readFileSync } from "node:fs";
import { join } from "node:path";

export const readPage = (path: string) => readFileSync(join(__dirname, "..", "..", path), "utf8");

/** The tables under a heading of docs/command.md: each row's cells, and in each cell the words in backticks. */
export function manualRows(heading: string): string[][][] {
  const section = readPage("docs/command.md").split(`\n## ${heading}\n`)[1]!.split("\n## ")[0]!;
  const quoted = (cell: string) => [...cell.matchAll(/`([^`]+)`/g)].map(([, word]) => word!.replaceAll("\\|", "|"));
  return (section.match(/^\| `.*/gm) ?? []).map((row) =>
    row
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map(quoted),
  );
}

/** The keys that the manual promises for a command line that succeeds, and that has this outcome if it is a write. */
export function documentedKeys(args: string[], outcome?: string): string[] {
  const line = `${args.join(" ")} `.replace(/^(--\S+=\S+ |--\S+ \S+ )+/, "");
  const all = manualRows("JSON");
  const firstOfWrites = all.findIndex(([names]) => names![0]!.startsWith('"'));
  const rows = outcome ? all : all.slice(0, firstOfWrites);
  const applies = (name: string) => name === `"${outcome}"` || line.startsWith(`${name} `);
  const own = rows.flatMap(([names, keys]) => (names!.some(applies) ? keys! : []));
  const ofWrites = outcome ? ["site", "outcome", "summary", "effects", "file"] : [];
  return [...new Set(["ok", "warnings", ...ofWrites, ...own])];
}
