import { diffBuilds, type DiffOptions } from "../../src/core/review/diff";
import { type Files, memoryStore, packFiles } from "./folders";

export async function diffFiles(before: Files, after: Files, patches = false, commits?: DiffOptions["commits"]) {
  const source = memoryStore();
  const [from, to] = [(await packFiles(before, source)).cid, (await packFiles(after, source)).cid];
  return diffBuilds({ source, from, to, patches, commits });
}

/** Each finding as a line. */
export async function found(before: Files, after: Files, commits?: DiffOptions["commits"]) {
  const { findings } = await diffFiles({ "keep.txt": "", ...before }, { "keep.txt": "", ...after }, false, commits);
  return findings.map(({ level, kind, change, value }) => `${level} ${kind} ${change} ${value}`);
}
