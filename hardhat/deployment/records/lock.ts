import { mkdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SitemintError } from "../../../src/core/errors";

const HEARTBEAT_MS = 5_000;
const ABANDONED_MS = 60_000;

/** Keeps a second run out of a folder of records, and returns the release. A killed run's lock stops nobody. */
export function lockFolder(dir: string): () => void {
  const path = join(dir, ".lock");
  mkdirSync(dir, { recursive: true });
  if (isAbandoned(path)) rmSync(path, { force: true });
  try {
    writeFileSync(path, String(process.pid), { flag: "wx" });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    throw new SitemintError("refused", "RecordsLocked", `Another run is working in ${dir}.`, {
      remedy: "Wait for it to end, or stop it.",
    });
  }

  const heartbeat = setInterval(() => {
    if (statSync(path, { throwIfNoEntry: false })) utimesSync(path, new Date(), new Date());
  }, HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    rmSync(path, { force: true });
  };
}

/** Process ids are used again, in containers at every start, so a living id alone does not prove a living run. */
function isAbandoned(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return false;
  const pid = Number(readFileSync(path, "utf8"));
  if (!(pid > 0) || pid === process.pid || Date.now() - stats.mtimeMs > ABANDONED_MS) return true;
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}
