import { SitemintError } from "../errors";
import { type Build, getBuild, getHistory } from "./builds";
import { nothingToDo, SITE, type SiteWriteOptions, submitToSite } from "../execute/calls";
import type { Site } from "./find";
import { confirmLive, lapseEffects, linkEffects } from "./go-live";
import { MAY_CHANGE_LIVE, REDUCES_HARM } from "./recovery";
import { type Obstacle, obstaclesTo, readReviewState } from "./review-state";
import { revokedWarnings } from "./revoked";
import { mutableLiveWarnings } from "./status";
import type { VersionRef } from "../chain/parse";
import { chainTime } from "../chain/rpc/blocks";
import { defineWrite } from "../execute/define";
import type { Write } from "../execute/write";
import type { WriteResult } from "../execute/types";

export type ReleaseResult = WriteResult & { version: number };

/**
 * Makes the pending build live. Give `version` to be sure that it is the build that was reviewed.
 * @example
 * ```ts
 * import { promoteBuild } from "sitemint/core";
 *
 * await promoteBuild({ site, via, version: 4 });
 * ```
 */
export const promoteBuild = defineWrite(
  async (write: Write, options: SiteWriteOptions & { version?: VersionRef }): Promise<ReleaseResult> => {
    const { site } = options;
    const [build, links, review, now] = await Promise.all([
      toGoLive(write, site, getBuild({ site, version: options.version ?? "pending" })),
      linkEffects(site),
      readReviewState(site),
      chainTime(site.chain),
    ]);
    const { version } = build;
    if (build.live) return { ...write.unchanged(`v${version} of ${site.name} is already live.`), version };

    const result = await submitToSite(write, site, SITE.encodeFunctionData("promote", [version]), {
      summary: `Promote v${version} of ${site.name}`,
      effects: [servesEffect(site, build), ...skipEffects(obstaclesTo(build, review, now)), ...links],
    });
    await confirmLive(write, site);
    return { ...result, version };
  },
);

/**
 * Makes a released build live again: unless `version` is given, the newest one with other content before the live.
 * @example
 * ```ts
 * import { rollback } from "sitemint/core";
 *
 * export const { version } = await rollback({ site, via });
 * ```
 */
export const rollback = defineWrite(
  async (write: Write, options: SiteWriteOptions & { version?: VersionRef }): Promise<ReleaseResult> => {
    const { site, version: wanted } = options;
    const [build, lapses, links] = await Promise.all([
      toGoLive(write, site, wanted === undefined ? requirePreviousRelease(site) : getBuild({ site, version: wanted })),
      lapseEffects(site),
      linkEffects(site),
    ]);
    const { version } = build;
    const data = SITE.encodeFunctionData("rollback", [version]);
    // A stuck publish from this key would end what is live, unless the rollback takes its place.
    if (build.live && lapses.length === 0 && !write.hasEarlier) {
      const reason = `v${version} of ${site.name} is already live.`;
      return { ...(await nothingToDo(write, { to: site.address, data }, reason)), version };
    }

    const result = await submitToSite(write, site, data, {
      summary: `Roll ${site.name} back to v${version}`,
      effects: [servesEffect(site, build), ...lapses, ...links],
      ...MAY_CHANGE_LIVE,
    });
    await confirmLive(write, site);
    return { ...result, version };
  },
);

/**
 * As a Verifier, says that a build's commit rebuilds to its content hash, or with `verified: false` withdraws that.
 * @example
 * ```ts
 * import { attestBuild } from "sitemint/core";
 *
 * await attestBuild({ site, via, version: "live" });
 * ```
 */
export const attestBuild = defineWrite(
  async (
    write: Write,
    options: SiteWriteOptions & { version: VersionRef; verified?: boolean },
  ): Promise<ReleaseResult> => {
    const { site, verified = true } = options;
    const build = await getBuild({ site, version: options.version });
    const { version } = build;
    const data = SITE.encodeFunctionData("attest", [version, verified]);
    const subject = `v${version} of ${site.name}`;
    if (build.verified === verified) {
      const reason = `${subject} is ${verified ? "already" : "not"} attested.`;
      return { ...(await nothingToDo(write, { to: site.address, data }, reason)), version };
    }

    if (verified && !build.commit) write.warn({ code: "NoCommit", message: `${subject} records no commit.` });
    const claim = `You vouch that ${build.commit ? `commit ${build.commit}` : "its source"} builds ${build.contenthash.text}.`;
    const words = verified
      ? { summary: `Attest ${subject}`, effects: [claim] }
      : { summary: `Withdraw the attestation of ${subject}`, minGas: REDUCES_HARM.minGas };
    return { ...(await submitToSite(write, site, data, words)), version };
  },
);

/** Gives the build, and warns if its content can change or was revoked. An unreadable history must not stop a rollback. */
export async function toGoLive(write: Write, site: Site, finding: Promise<Build>): Promise<Build> {
  const [build, history] = await Promise.all([finding, getHistory({ site }).catch(() => undefined)]);
  write.warn(...mutableLiveWarnings(build), ...revokedWarnings(history?.builds ?? [], build));
  return build;
}

/** Anyone but the owner is refused, and so never reads this. */
function skipEffects(obstacles: Obstacle[]): string[] {
  const skipped = [
    ...(obstacles.includes("delay") ? ["the rest of the review delay"] : []),
    ...(obstacles.includes("approvals") ? ["the approvals that the build lacks"] : []),
  ];
  return skipped.length > 0 ? [`As the owner, you skip ${skipped.join(" and ")}.`] : [];
}

function servesEffect(site: Site, { contenthash }: Build): string {
  return `${site.name} serves ${contenthash.text}.`;
}

/** The releases before the live build whose content is different, and was never revoked. Newest first. */
export async function earlierReleases(site: Site): Promise<Build[]> {
  const { builds } = await getHistory({ site });
  const live = builds.find((build) => build.live);
  // A revocation bars one version, but its content is as harmful under another.
  const barred = new Set(
    builds.filter((build) => build.status === "revoked" || build.live).map((build) => build.contenthash.text),
  );
  return builds.filter(
    (build) =>
      build.version < (live?.version ?? Infinity) && build.status === "released" && !barred.has(build.contenthash.text),
  );
}

async function requirePreviousRelease(site: Site): Promise<Build> {
  const [found] = await earlierReleases(site);
  if (found) return found;
  throw new SitemintError("input", "NoEarlierBuild", `${site.name} has no earlier released build to go back to.`, {
    remedy: "Name a version from its history, or publish a new build.",
  });
}
