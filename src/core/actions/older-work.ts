// Tells whether a build would put older work in the place of newer, as a CI job that is run again does.
import type { Warning } from "../errors";
import type { Contenthash } from "../ipfs/contenthash";
import type { Build } from "../site/builds";
import { hasContent, type SiteSnapshot } from "../site/state";

export interface NewerOptions {
  /** Do nothing if older work would replace newer. Without this, that is a warning. */
  ifNewer?: boolean;
  /** Whether `commit` comes before `later` in git's history. Undefined if there is no telling. */
  isAncestor?(commit: string, later: string): Promise<boolean | undefined>;
}

export interface OrderCheck {
  /** Given if nothing is to be published. `version` is that as which this very work was released, if it was. */
  superseded?: { reason: string; version?: number };
  warnings: Warning[];
}

interface Work {
  contenthash: Contenthash;
  commit: string;
  /** For a signed request: how many builds the site had then. It tells the order where git cannot. */
  signedAfter?: number;
}

/** @param site With its whole history. */
export async function checkOrder(options: NewerOptions, work: Work, site: SiteSnapshot): Promise<OrderCheck> {
  const { contenthash, commit, signedAfter = Infinity } = work;
  const current = site.builds.filter(({ live, status }) => live || status === "pending");
  if (current.some((build) => hasContent(build, contenthash))) return { warnings: [] };
  const isOlder = await Promise.all(
    current.map((build) =>
      commit && build.commit ? commit !== build.commit && options.isAncestor?.(commit, build.commit) : undefined,
    ),
  );
  const newer = current[isOlder.indexOf(true)];
  const unordered = current.filter((_, index) => isOlder[index] === undefined);
  const sinceSigning = unordered.find(({ version }) => version > signedAfter);
  // A revert has the content of an earlier build and a commit of its own.
  const again = site.builds.find(
    (build) => build.status === "released" && hasContent(build, contenthash) && build.commit === commit,
  );

  let reason: string | undefined;
  if (again)
    reason = `This content${commit && `, from commit ${short(commit)},`} was released as v${again.version} and is no longer live.`;
  else if (newer) reason = `Commit ${short(commit)} is older than ${short(newer.commit)}, which is ${describe(newer)}.`;
  else if (sinceSigning) reason = `The request was signed before the build that is ${describe(sinceSigning)}.`;
  if (reason && options.ifNewer) return { superseded: { reason, version: again?.version }, warnings: [] };
  if (reason)
    return { warnings: [{ code: "OlderBuild", message: `${reason} With --if-newer it would not be published.` }] };

  const [unknown] = options.ifNewer && work.signedAfter === undefined ? unordered : [];
  const warning = rebuiltWarning(work, site, current) ?? (unknown && unknownOrderWarning(commit, unknown));
  return { warnings: warning ? [warning] : [] };
}

/** With `ifNewer`, whether git shows that this work comes after a build's. */
export async function follows({ ifNewer, isAncestor }: NewerOptions, { commit }: Work, build: Build): Promise<boolean> {
  if (!ifNewer || !commit || !build.commit || commit === build.commit) return false;
  return (await isAncestor?.(build.commit, commit)) === true;
}

export function unknownOrderWarning(commit: string, other: Build): Warning {
  const cause = !commit
    ? "it has no commit"
    : other.commit
      ? `git does not have the history of ${short(commit)} and ${short(other.commit)}`
      : "that has no commit";
  const message = `There is no telling whether this build is newer than what is ${describe(other)}: ${cause}.`;
  return { code: "OrderUnknown", message };
}

/** It may be an old job again with a random build id, or a mended build of a sound commit. Only a person can tell. */
function rebuiltWarning({ commit, contenthash }: Work, site: SiteSnapshot, current: Build[]): Warning | undefined {
  if (!commit || current.some((build) => build.commit === commit)) return undefined;
  const rebuilt = site.builds.find(
    (build) =>
      ["released", "revoked"].includes(build.status) && build.commit === commit && !hasContent(build, contenthash),
  );
  if (!rebuilt) return undefined;
  const message = `Commit ${short(commit)} was published as v${rebuilt.version}, which is ${rebuilt.status === "revoked" ? "revoked" : "no longer live"}. This build of it has other bytes, so it counts as new.`;
  return { code: "OlderBuild", message };
}

function describe({ live, version }: Build): string {
  return `${live ? "live" : "pending"} as v${version}`;
}

function short(commit: string): string {
  return commit.slice(0, 7);
}
