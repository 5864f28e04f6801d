import { execFile } from "node:child_process";
import { realpathSync } from "node:fs";
import { resolve, sep } from "node:path";
import { promisify } from "node:util";
import { quote } from "../../core/text/names";

const TIMEOUT_MS = 60_000;
const NAMED_FILES = 3;

/**
 * The commit that a folder's repository is at, or why none can be recorded.
 * @param ignored A folder of ours, such as the block store, which does not make the tree dirty.
 */
export async function findCommit(folder: string, ignored?: string): Promise<{ commit: string } | { problem: string }> {
  const git = async (...args: string[]): Promise<string> => {
    // A repository's configuration can name a monitor program, and this process holds a key.
    const settings = ["--no-optional-locks", "-c", "core.fsmonitor=false", "-C", folder];
    return (await promisify(execFile)("git", [...settings, ...args], { timeout: TIMEOUT_MS, maxBuffer: 2 ** 26 }))
      .stdout;
  };
  try {
    const [top = "", commit = ""] = (await git("rev-parse", "--show-toplevel", "HEAD")).trim().split(/\r?\n/);
    const status = await git("status", "--porcelain", "-z", "--no-renames", "--untracked-files=all");
    const skipped = ignored === undefined ? undefined : realPath(ignored) + sep;
    const changed = status
      .split("\0")
      .map((entry) => entry.slice(3))
      .filter((path) => path !== "" && !(skipped && resolve(top, path).startsWith(skipped)));
    if (changed.length === 0) return { commit };
    const more = changed.length > NAMED_FILES ? ` and ${changed.length - NAMED_FILES} more` : "";
    return {
      problem: `the git tree has uncommitted changes (${changed.slice(0, NAMED_FILES).map(quote).join(", ")}${more})`,
    };
  } catch (error) {
    const { code, stderr = "" } = error as { code?: unknown; stderr?: string };
    if (code === "ENOENT") return { problem: "git is not installed" };
    if (stderr.includes("safe.directory"))
      return { problem: "git distrusts the repository's owner (see safe.directory)" };
    return { problem: code === 128 ? "the folder is in no git repository that has a commit" : "git failed" };
  }
}

function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}
