import { diffBuilds } from "../../src/core/review/diff";
import { type Files, memoryStore, packFiles } from "./folders";

export async function diffFiles(before: Files, after: Files, patches = false) {
  const source = memoryStore();
  const [from, to] = [(await packFiles(before, source)).cid, (await packFiles(after, source)).cid];
  return diffBuilds({ source, from, to, patches });
}
