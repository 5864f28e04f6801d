import type { Contenthash } from "../ipfs/contenthash";
import type { Warning } from "../execute/types";
import type { Build } from "./builds";

export interface NewerOptions {
  /** Do nothing if older work would replace newer. Without this, that is a warning. */
  ifNewer?: boolean;
  /** Whether `commit` comes before `later` in git's history. Undefined if there is no telling. */
  isAncestor?(commit: string, later: string): Promise<boolean | undefined>;
}

export interface Older {
  reason: string;
  /** As which this very work was released, if it was. */
  version?: number;
}

interface Work {
  contenthash: Contenthash;
  commit: string;
}

/**
 * Looks at whether a build would put older work in the place of newer, as a CI job that is run again does.
 * It gives its finding if nothing is to be published, and otherwise warns of what it found.
 */
export async function checkNewer(
  { ifNewer, isAncestor }: NewerOptions,
  { contenthash, commit }: Work,
  builds: Build[],
  warn: (warning: Warning) => void,
): Promise<Older | undefined> {
  // A revert has the content of an earlier build and a commit of its own.
  const again = builds.find(
    (build) => build.status === "released" && build.contenthash.text === contenthash.text && build.commit === commit,
  );
  const current = builds.filter(({ live, status }) => live || status === "pending");
  if (current.some((build) => build.contenthash.text === contenthash.text)) return undefined;
  const order = await Promise.all(
    current.map((build) =>
      commit && build.commit ? commit !== build.commit && isAncestor?.(commit, build.commit) : undefined,
    ),
  );
  const [newer, unknown] = [current[order.indexOf(true)], current[order.indexOf(undefined)]];
  // It may be that job again with a random build id, or a mended build of a sound commit. Only a person can tell.
  const rebuilt =
    commit &&
    !current.some((build) => build.commit === commit) &&
    builds.find(
      (build) =>
        ["released", "revoked"].includes(build.status) &&
        build.commit === commit &&
        build.contenthash.text !== contenthash.text,
    );

  const reason = again
    ? `This content${commit && `, from commit ${short(commit)},`} was released as v${again.version} and is no longer live.`
    : newer && `Commit ${short(commit)} is older than ${short(newer.commit)}, which is ${describe(newer)}.`;
  if (reason && ifNewer) return { reason, version: again?.version };
  if (reason) warn({ code: "OlderBuild", message: `${reason} With --if-newer it would not be published.` });
  else if (rebuilt) {
    const message = `Commit ${short(commit)} was published as v${rebuilt.version}, which is ${rebuilt.status === "revoked" ? "revoked" : "no longer live"}. This build of it has other bytes, so it counts as new.`;
    warn({ code: "OlderBuild", message });
  } else if (unknown && ifNewer) {
    const cause = !commit
      ? "it has no commit"
      : unknown.commit
        ? `git does not have the history of ${short(commit)} and ${short(unknown.commit)}. Fetch all of it: in actions/checkout, set fetch-depth: 0`
        : "that has no commit";
    warn({
      code: "OrderUnknown",
      message: `There is no telling whether this build is newer than what is ${describe(unknown)}: ${cause}.`,
    });
  }
  return undefined;
}

/** With `ifNewer`, whether git shows that this work comes after a build's. */
export async function follows({ ifNewer, isAncestor }: NewerOptions, { commit }: Work, build: Build): Promise<boolean> {
  if (!ifNewer || !commit || !build.commit || commit === build.commit) return false;
  return (await isAncestor?.(build.commit, commit)) === true;
}

function describe({ live, version }: Build): string {
  return `${live ? "live" : "pending"} as v${version}`;
}

function short(commit: string): string {
  return commit.slice(0, 7);
}
