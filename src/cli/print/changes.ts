import { isSourceMap } from "../../core/review/files";
import type { Excerpt } from "../../core/review/finding";
import type { Changes, FileChange } from "../../core/review/tree-diff";
import { printable } from "../../core/text/names";
import { grouped } from "../../core/text/text";
import { count, size } from "./format";
import { bold, cyan, dim, green, red, table, type Text, yellow } from "./text";

/** What an added, a changed and a removed file are called. */
type Words = [added: string, changed: string, removed: string];

const MAX_LISTED = 20;

/** Each file once, in order of path. One that was renamed goes by its new name. */
export function filesOf({ added, changed, removed }: Changes): FileChange[] {
  return [...added, ...changed, ...removed]
    .filter((file) => !file.renamedTo)
    .sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** One line a file, and one for all the source maps and files in which only names changed. */
export function changeLines(changes: Changes, words: Words, all = false): Text[] {
  const added = new Set(changes.added);
  const earlier = new Map(changes.removed.map((file) => [file.path, file]));
  const files = filesOf(changes);
  const maps = files.filter(({ path }) => !all && isSourceMap(path)).length;
  const own = files.filter(({ path, namesOnly }) => all || !(namesOnly || isSourceMap(path)));
  // Code comes first when there is no room for everything.
  const isCode = ({ path }: FileChange): number => Number(/\.([cm]?js|html?|wasm)$/i.test(path));
  const listed = new Set(all ? own : own.toSorted((a, b) => isCode(b) - isCode(a)).slice(0, MAX_LISTED));

  const rows = own.flatMap((file) => {
    if (!listed.has(file)) return [];
    const { path, renamedFrom, previousSize = earlier.get(renamedFrom ?? "")?.size } = file;
    const label = previousSize !== undefined ? yellow(words[1]) : added.has(file) ? green(words[0]) : red(words[2]);
    const folder = path.slice(0, path.lastIndexOf("/") + 1);
    const was = renamedFrom
      ? `, was ${printable(renamedFrom.slice(renamedFrom.startsWith(folder) ? folder.length : 0))}`
      : "";
    return [[label, [printable(path), "  ", dim(`(${describe({ ...file, previousSize })}${was})`)]]];
  });
  const [folded, unlisted] = [files.length - own.length - maps, own.length - listed.size];
  const rest = [
    ...(folded > 0 ? [`${count(folded, "file")} in which only the names of files changed`] : []),
    ...(maps > 0 ? [count(maps, "source map")] : []),
  ];
  return [
    ...table(rows),
    ...(unlisted > 0 ? [`${grouped(unlisted)} more are not listed. --all lists them.`] : []),
    ...(rest.length > 0 ? [dim(`${rows.length > 0 ? "Also " : ""}${rest.join(", and ")}.`)] : []),
  ];
}

function describe({ type, size: bytes, previousSize }: FileChange): string {
  if (type !== "file") return type === "directory" ? "empty folder" : "link";
  return previousSize === undefined ? size(bytes) : `${size(previousSize)} to ${size(bytes)}`;
}

/** A section for each file's patch. */
export function patchSections(changes: Changes): Text[][] {
  return filesOf(changes).map(({ path, type, patch, namesOnly }) => {
    if (namesOnly || type === "directory" || isSourceMap(path)) return [];
    if (patch === undefined) return [dim(`${printable(path)} is binary or too large to show.`)];
    const lines = patch.replace(/\n$/, "").split("\n");
    if (lines.length <= 2) return [dim(`In ${printable(path)}, nothing changed but spacing or names.`)];
    return lines.map((raw, index) => {
      // A tab or a Windows line ending is no threat, and would bury the code in escapes.
      const line = raw.replace(/\r$/, "").replaceAll("\t", "    ");
      if (index < 2) return bold(line);
      return ({ "+": green, "-": red, "@": cyan }[line.charAt(0)] ?? String)(line);
    });
  });
}

export function excerptLine({ before, match, after }: Excerpt): Text {
  return [dim(before.trimStart()), bold(match), dim(after.trimEnd())];
}

/** Joins the sections that are not empty, with an empty line between them. */
export function joinSections(sections: Text[][]): Text[] {
  return sections.flatMap((section) => (section.length > 0 ? ["", ...section] : [])).slice(1);
}
