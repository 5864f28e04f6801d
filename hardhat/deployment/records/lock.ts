import { join, resolve, sep } from "node:path";
import { SitemintError } from "../../../src/core/errors";
import { Lock } from "../../../src/node/lock";

/** By the folder's absolute path, with a separator at its end. */
const locks = new Map<string, Lock>();

/** Keeps a second run out of a folder of records, and returns the release. */
export async function lockFolder(dir: string): Promise<() => void> {
  const lock = await Lock.acquire(join(dir, ".lock"));
  if (!lock) {
    throw new SitemintError("refused", "RecordsLocked", `Another run is working in ${dir}.`, {
      remedy: "Wait for it to end, or stop it.",
    });
  }
  const folder = resolve(dir) + sep;
  locks.set(folder, lock);
  return () => {
    locks.delete(folder);
    lock.release();
  };
}

/** The lock that this run took on the folder that holds a file, if it took one. */
export function lockOver(path: string): Lock | undefined {
  return [...locks].find(([folder]) => resolve(path).startsWith(folder))?.[1];
}
