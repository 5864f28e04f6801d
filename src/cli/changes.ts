import type { Changes, FileChange } from "../core/review/tree-diff";
import { size } from "./format";
import { dim, green, red, table, type Text, yellow } from "./text";

/** One line a file, in order of path. The words say what an added, a changed and a removed file mean here. */
export function changeLines({ added, changed, removed }: Changes, words: [string, string, string]): Text[] {
  const rows = [
    ...added.map((change) => ({ change, label: green(words[0]) })),
    ...changed.map((change) => ({ change, label: yellow(words[1]) })),
    ...removed.map((change) => ({ change, label: red(words[2]) })),
  ].sort((a, b) => (a.change.path < b.change.path ? -1 : 1));
  return table(rows.map(({ change, label }) => [label, [change.path, "  ", dim(`(${describe(change)})`)]]));
}

function describe({ type, size: bytes, previousSize }: FileChange): string {
  if (type !== "file") return type === "directory" ? "empty folder" : "link";
  return previousSize === undefined ? size(bytes) : `${size(previousSize)} to ${size(bytes)}`;
}
