import { execFile } from "node:child_process";
import { realpathSync } from "node:fs";
import { devNull } from "node:os";
import { basename, resolve, sep } from "node:path";
import { promisify } from "node:util";
import { SitemintError, type Warning } from "../../core/errors";
import { redactUrl, serverWords } from "../../core/redact";
import { quote } from "../../core/text/names";
import { outputKindAt } from "../outputs";

const LOCAL_TIMEOUT_MS = 60_000;
const FETCH_TIMEOUT_MS = 300_000;
const MAX_NAMED_FILES = 3;
/** With more untracked files than this the tree is taken to be dirty, and none is opened. */
const MAX_OUTPUTS = 100;
/** How much older history the first fetch adds to a shallow clone. Only if that is too little is all of it fetched. */
const DEEPEN_BY = 50;

/** This process holds a key, so git runs no hook and no file monitor. */
const ALWAYS = ["core.fsmonitor=false", `core.hooksPath=${devNull}`];
/** A partial clone would otherwise contact its remote for any commit that it lacks. */
const OFFLINE = [...ALWAYS, "protocol.allow=never"];
/** A fetch contacts the remote and no address that the remote names, and leaves no process behind. */
const REMOTE_ONLY = [
  ...ALWAYS,
  "http.followRedirects=false",
  "fetch.bundleURI=",
  "gc.auto=0",
  "maintenance.auto=false",
];

export interface GitOptions {
  /** Git's environment, in place of this process's. Sitemint's own variables are never passed on. */
  env?: Record<string, string | undefined>;
  signal?: AbortSignal;
}

export interface AncestryOptions extends GitOptions {
  /** Fetch missing history from the repository's own remote. */
  fetch?: boolean;
  /** Gets git's complaint when that is why the order of two commits is unknown. */
  onWarning?(warning: Warning): void;
}

export interface CommitOptions {
  /** The block store, which does not make the tree dirty. */
  store?: string;
  /** Whether the folder is the build, and not only where its CAR is. True unless given. */
  isBuild?: boolean;
}

class GitError extends SitemintError {
  /** @param complaint Git's own words, with no token in them. */
  constructor(
    readonly complaint: string,
    readonly exitCode?: unknown,
  ) {
    super("input", "GitFailed", `Git failed: ${complaint}.`);
  }
}

/**
 * The commit that a folder's repository is at, or why none can be recorded. These untracked files do not make the tree
 * dirty: a CAR, a request, a Safe batch, a link to the build's folder, and that folder if git tracks nothing in it.
 */
export async function findCommit(
  folder: string,
  options: CommitOptions = {},
): Promise<{ commit: string } | { problem: string }> {
  try {
    const [top = "", commit = ""] = lines(await git(folder, ["rev-parse", "--show-toplevel", "HEAD"]));
    const changed = await changedFiles(folder, top, options);
    if (changed.length === 0) return { commit };
    const names = changed.slice(0, MAX_NAMED_FILES).map(quote);
    const more = changed.length > MAX_NAMED_FILES ? ` and ${changed.length - MAX_NAMED_FILES} more` : "";
    return { problem: `the git tree has uncommitted changes (${names.join(", ")}${more})` };
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    const hasNoCommit = /not a git repository \(or any|ambiguous argument 'HEAD'/.test(error.complaint);
    return { problem: hasNoCommit ? "the folder is in no git repository that has a commit" : error.complaint };
  }
}

/** The commit that is checked out, even in a dirty tree, and its branch unless HEAD is detached. */
export async function readHead(folder: string, options?: GitOptions): Promise<{ commit: string; branch?: string }> {
  const [commit = "", ref = ""] = lines(
    await git(folder, ["rev-parse", "HEAD", "--symbolic-full-name", "HEAD"], options),
  );
  return { commit, branch: /^refs\/heads\/(.+)/.exec(ref)?.[1] };
}

/** Asks the repository's own remote for the newest commit of a branch. */
export async function readRemoteHead(folder: string, branch: string, options?: GitOptions): Promise<string> {
  const [remote, ref] = [await ownRemote(folder, options), `refs/heads/${branch}`];
  const listed = lines(await git(folder, ["ls-remote", "--", remote, ref], { ...options, online: true }));
  const [commit] = listed.map((line) => line.split("\t")).find(([, name]) => name === ref) ?? [];
  if (!commit) throw new GitError(`the remote has no branch ${quote(branch)}`);
  return commit;
}

/** Tells whether one commit is an ancestor of another, from the repository that holds a folder. Undefined if unknown. */
export function ancestryIn(
  folder: string,
  options: AncestryOptions = {},
): (commit: string, later: string) => Promise<boolean | undefined> {
  const isShallow = async (): Promise<boolean> =>
    (await git(folder, ["rev-parse", "--is-shallow-repository"], options)).trim() === "true";

  const precedes = (first: string, second: string): Promise<boolean | undefined> =>
    git(folder, ["merge-base", "--is-ancestor", first, second], options).then(
      () => true,
      ({ exitCode }: GitError) => (exitCode === 1 ? false : undefined),
    );

  async function compare(commit: string, later: string): Promise<boolean | undefined> {
    const answer = await precedes(commit, later);
    if (answer !== false || (await precedes(later, commit))) return answer;
    // A shallow clone may have both commits, and not those that join them.
    return (await isShallow()) ? undefined : false;
  }

  async function fetch(depthFlag: string, refspecs: (remote: string) => string[]): Promise<void> {
    const remote = await ownRemote(folder, options);
    const flags = ["--quiet", "--no-tags", "--no-prune", "--no-recurse-submodules"];
    if (await isShallow()) flags.push(depthFlag);
    await git(folder, ["fetch", ...flags, "--", remote, ...refspecs(remote)], { ...options, online: true });
  }

  let fullFetch: Promise<void> | undefined;
  async function compareOrFetch(commit: string, later: string): Promise<boolean | undefined> {
    let answer = await compare(commit, later);
    if (answer !== undefined || !options.fetch) return answer;
    if (!fullFetch) {
      // Some servers give no commit by its hash. The fetch of every branch then decides, and reports any failure.
      await fetch(`--deepen=${DEEPEN_BY}`, () => [commit, later]).catch(() => {});
      answer = await compare(commit, later);
      if (answer !== undefined) return answer;
    }
    await (fullFetch ??= fetch("--unshallow", (remote) => [`+refs/heads/*:refs/remotes/${remote}/*`]));
    return compare(commit, later);
  }

  function warn(error: unknown): undefined {
    if (!(error instanceof GitError)) throw error;
    const message = `The history of commits cannot be read: ${error.complaint}. Mend that, or older work can replace newer.`;
    options.onWarning?.({ code: "HistoryUnavailable", message });
    return undefined;
  }

  // Questions take turns, since two fetches cannot deepen one repository at once.
  let last: Promise<boolean | undefined> = Promise.resolve(undefined);
  return (commit, later) => (last = last.then(() => compareOrFetch(commit, later).catch(warn)));
}

async function changedFiles(folder: string, top: string, { store, isBuild = true }: CommitOptions): Promise<string[]> {
  const status = await git(folder, ["status", "--porcelain", "-z", "--no-renames", "--untracked-files=all"]);
  const isIn = (parent: string | undefined, path: string): boolean => Boolean(parent && path.startsWith(parent + sep));
  const [storePath, build] = [store && realPath(store), isBuild ? realPath(folder) : undefined];
  let changed = status
    .split("\0")
    .map((entry) => ({ name: entry.slice(3), path: resolve(top, entry.slice(3)), state: entry.slice(0, 2) }))
    .filter(({ name, path }) => name !== "" && !isIn(storePath, path));

  // Where git tracks the site's pages, a new page is uncommitted work. Elsewhere it is the build's output.
  if (changed.some(({ path }) => isIn(build, path)) && !(await tracksFiles(folder))) {
    // A bundler that empties the folder deletes its `.gitkeep` too.
    changed = changed.filter(({ path, state }) => !["??", " D"].includes(state) || !isIn(build, path));
  }
  if (changed.length <= MAX_OUTPUTS) {
    const isOutput = (path: string): boolean => realPath(path) === build || !!outputKindAt(path);
    changed = changed.filter(({ path, state }) => state !== "??" || isIn(build, path) || !isOutput(path));
  }
  return changed.map(({ name }) => name);
}

/** Whether git tracks a file in the folder, other than a dot file such as `.gitkeep`. */
async function tracksFiles(folder: string): Promise<boolean> {
  const tracked = (await git(folder, ["ls-files", "-z"])).split("\0");
  return tracked.some((path) => path !== "" && !basename(path).startsWith("."));
}

/** The remote that the checkout came from: `origin`, or the only one. */
async function ownRemote(folder: string, options?: GitOptions): Promise<string> {
  const remotes = lines(await git(folder, ["remote"], options));
  const remote = remotes.length === 1 ? remotes[0] : remotes.find((name) => name === "origin");
  if (!remote) throw new GitError('the repository has no remote named "origin"');
  return remote;
}

async function git(folder: string, args: string[], options: GitOptions & { online?: boolean } = {}): Promise<string> {
  // eslint-disable-next-line no-restricted-properties -- A child inherits the environment anyway. This only narrows it.
  const { online, signal, env: inherited = process.env } = options;
  // A trace would print the headers of a request, and so its token.
  const env = Object.entries(inherited).filter(([name]) => !/^(SITEMINT_|GIT_TRACE|GIT_CURL_VERBOSE)/i.test(name));
  const settings = (online ? REMOTE_ONLY : OFFLINE).flatMap((setting) => ["-c", setting]);
  try {
    const { stdout } = await promisify(execFile)("git", ["--no-optional-locks", ...settings, "-C", folder, ...args], {
      env: { ...Object.fromEntries(env), GIT_TERMINAL_PROMPT: "0", LC_ALL: "C" },
      timeout: online ? FETCH_TIMEOUT_MS : LOCAL_TIMEOUT_MS,
      maxBuffer: 2 ** 26,
      signal,
    });
    return stdout;
  } catch (error) {
    signal?.throwIfAborted();
    const { code, killed, stderr = "" } = error as { code?: unknown; killed?: boolean; stderr?: string };
    if (code === "ENOENT") throw new GitError("git is not installed");
    throw new GitError(killed ? `git ${args[0]} timed out` : `git ${args[0]} says "${withoutSecrets(stderr)}"`, code);
  }
}

/** A remote's URL can hold a token, and a server can repeat one in the lines that git passes on from it. */
function withoutSecrets(stderr: string): string {
  const own = stderr.replace(/^remote:.*$|^(fatal|error): /gm, "");
  return serverWords(own, (text) => text.replace(/\bhttps?:\/\/\S*[^\s':]/gi, redactUrl));
}

function lines(text: string): string[] {
  return text.split(/\r?\n/).filter(Boolean);
}

function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}
