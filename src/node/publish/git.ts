import { execFile } from "node:child_process";
import { realpathSync } from "node:fs";
import { basename, resolve, sep } from "node:path";
import { promisify } from "node:util";
import { quote } from "../../core/text/names";
import { outputKindAt } from "../outputs";

const TIMEOUT_MS = 60_000;
const NAMED_FILES = 3;
/** With more untracked files than this the tree is taken to be dirty, and none is opened. */
const MAX_OUTPUTS = 100;

export interface CommitOptions {
  /** The block store, which does not make the tree dirty. */
  store?: string;
  /** Whether the folder is the build, and not only where its CAR is. True unless given. */
  isBuild?: boolean;
}

/**
 * The commit that a folder's repository is at, or why none can be recorded. What a build and Sitemint leave untracked
 * is no change: a CAR, a request, a Safe batch, a link to the build's folder, and that folder if git tracks nothing in it.
 */
export async function findCommit(
  folder: string,
  { store, isBuild = true }: CommitOptions = {},
): Promise<{ commit: string } | { problem: string }> {
  try {
    const [top = "", commit = ""] = (await git(folder, "rev-parse", "--show-toplevel", "HEAD")).trim().split(/\r?\n/);
    const status = await git(folder, "status", "--porcelain", "-z", "--no-renames", "--untracked-files=all");
    const isIn = (parent: string | undefined, path: string): boolean =>
      Boolean(parent && path.startsWith(parent + sep));
    const [ours, build] = [store && realPath(store), isBuild ? realPath(folder) : undefined];
    let changed = status
      .split("\0")
      .map((entry) => ({ name: entry.slice(3), path: resolve(top, entry.slice(3)), state: entry.slice(0, 2) }))
      .filter(({ name, path }) => name !== "" && !isIn(ours, path));

    // A new page among pages that git tracks is work that the commit lacks.
    if (changed.some(({ path }) => isIn(build, path)) && !(await tracksFiles(folder))) {
      // A bundler that empties the folder deletes its `.gitkeep` too.
      changed = changed.filter(({ path, state }) => !["??", " D"].includes(state) || !isIn(build, path));
    }
    if (changed.length <= MAX_OUTPUTS) {
      const isOutput = (path: string): boolean => realPath(path) === build || !!outputKindAt(path);
      changed = changed.filter(({ path, state }) => state !== "??" || isIn(build, path) || !isOutput(path));
    }
    if (changed.length === 0) return { commit };
    const names = changed.slice(0, NAMED_FILES).map(({ name }) => quote(name));
    const more = changed.length > NAMED_FILES ? ` and ${changed.length - NAMED_FILES} more` : "";
    return { problem: `the git tree has uncommitted changes (${names.join(", ")}${more})` };
  } catch (error) {
    const { code, stderr = "" } = error as { code?: unknown; stderr?: string };
    if (code === "ENOENT") return { problem: "git is not installed" };
    if (stderr.includes("safe.directory"))
      return { problem: "git distrusts the repository's owner (see safe.directory)" };
    return { problem: code === 128 ? "the folder is in no git repository that has a commit" : "git failed" };
  }
}

/** Tells the order of two commits from the repository that holds a folder. */
export function ancestryIn(folder: string): (commit: string, later: string) => Promise<boolean | undefined> {
  const precedes = (first: string, second: string): Promise<boolean | undefined> =>
    git(folder, "merge-base", "--is-ancestor", first, second).then(
      () => true,
      ({ code }: { code?: unknown }) => (code === 1 ? false : undefined),
    );
  return async (commit, later) => {
    const answer = await precedes(commit, later);
    if (answer !== false || (await precedes(later, commit))) return answer;
    // A shallow clone may have both commits, and not those that join them.
    const shallow = await git(folder, "rev-parse", "--is-shallow-repository").catch(() => "");
    return shallow.trim() === "false" ? false : undefined;
  };
}

/** A dot file such as `.gitkeep` only holds the folder's place. */
async function tracksFiles(folder: string): Promise<boolean> {
  const tracked = (await git(folder, "ls-files", "-z")).split("\0");
  return tracked.some((path) => path !== "" && !basename(path).startsWith("."));
}

async function git(folder: string, ...args: string[]): Promise<string> {
  // A repository's configuration can name a monitor program, and this process holds a key. A partial clone would ask
  // its remote for a commit that the chain names.
  const settings = ["--no-optional-locks", "-c", "core.fsmonitor=false", "-c", "protocol.allow=never", "-C", folder];
  const options = { timeout: TIMEOUT_MS, maxBuffer: 2 ** 26 };
  return (await promisify(execFile)("git", [...settings, ...args], options)).stdout;
}

function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}
