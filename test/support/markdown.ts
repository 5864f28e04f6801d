import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const FENCED = /^( *)```(\w*)\n(.*?)^\1```$/gms;

/** A page's code blocks, in order, without the indent of the list that holds them. */
export function codeBlocks(page: string) {
  return [...page.matchAll(FENCED)].map(({ 1: indent, 2: language, 3: body, index }) => ({
    language: language!,
    text: body!.replace(new RegExp(`^${indent}`, "gm"), ""),
    heading: page
      .slice(0, index)
      .match(/(?<=^#+ ).*/gm)!
      .at(-1)!,
  }));
}

/** Each link or picture in these pages that leads to no file, or to no heading. Links to the web are not followed. */
export function brokenLinks(root: string, pages: string[]): string[] {
  const proseOf = (file: string) => readFileSync(file, "utf8").replace(FENCED, "");
  // As GitHub names a heading's anchor.
  const anchorsOf = (file: string) =>
    (proseOf(file).match(/(?<=^#+ ).*/gm) ?? []).map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );

  return pages.flatMap((page) => {
    const prose = proseOf(join(root, page)).replace(/`[^`\n]*`/g, "");
    const targets: string[] = prose.match(/(?<=\]\()[^)\s]+|(?<=(src|href)=")[^"]+/g) ?? [];
    const isBroken = (target: string) => {
      const [path, anchor] = target.split("#");
      const file = path ? join(root, dirname(page), path) : join(root, page);
      return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
    };
    return targets
      .filter((target) => !/^https?:/.test(target) && isBroken(target))
      .map((target) => `${page}: ${target}`);
  });
}

export function readPage(path: string): string {
  return readFileSync(join(__dirname, "..", "..", path), "utf8");
}

/** The tables under a heading of the command's page: each row's cells, and in each cell the words in backticks. */
export function manualRows(heading: string): string[][][] {
  const [section = ""] =
    readPage("docs/command.md")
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
