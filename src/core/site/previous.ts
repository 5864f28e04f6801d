// Which release visitors had before a build. A veto and a rollback go back to it, and a review compares with it.
import { SITE } from "../chain/contracts";
import type { VersionRef } from "../chain/parse";
import { atBlock } from "../chain/rpc/blocks";
import { recentLogs } from "../chain/rpc/logs";
import type { Warning } from "../errors";
import { type Build, getBuild, getHistory, getLiveBuild } from "./builds";
import type { Site } from "./find";

export interface PreviousRelease {
  /** Undefined if there is none. */
  build: Build | undefined;
  /** Only logs tell what was live when. If the node gave too few, `build` is the newest earlier release by number. */
  isGuess: boolean;
}

/**
 * The release that visitors had before a build, which is not the one before it by number after a rollback. Releases
 * with the same content or with revoked content are passed over. For the pending build, it is the live one.
 * @example
 * ```ts
 * import { getPreviousRelease } from "sitemint/core";
 *
 * const { build, isGuess } = await getPreviousRelease({ site, version: "live" });
 * export const fallback = isGuess ? undefined : build?.version;
 * ```
 */
export async function getPreviousRelease(options: { site: Site; version: VersionRef }): Promise<PreviousRelease> {
  const site = await atBlock(options.site);
  const build = await getBuild({ site, version: options.version });
  if (build.status === "pending") return { build: await getLiveBuild({ site }), isGuess: false };
  return findPreviousRelease(site, (await getHistory({ site })).builds, build);
}

/**
 * @param builds The whole history, newest first.
 * @param current Undefined for a site that is offline.
 */
export async function findPreviousRelease(site: Site, builds: Build[], current?: Build): Promise<PreviousRelease> {
  const barred = new Set(
    builds.filter(({ status }) => status === "revoked").map(({ contenthash }) => contenthash.text),
  ).add(current?.contenthash.text ?? "");
  const releases = builds.filter(
    ({ version, status, contenthash }) =>
      version < (current?.version ?? Infinity) && status === "released" && !barred.has(contenthash.text),
  );
  if (releases.length < 2) return { build: releases[0], isGuess: false };

  const events = await readReleaseEvents(site);
  const start = current ? events.findIndex(({ version }) => version === current.version) : 0;
  const byVersion = new Map(releases.map((build) => [build.version, build]));
  const found = start >= 0 && events.slice(start).find(({ version, isLive }) => isLive && byVersion.has(version));
  return found ? { build: byVersion.get(found.version), isGuess: false } : { build: releases[0], isGuess: true };
}

export function guessWarnings({ build, isGuess }: PreviousRelease): Warning[] {
  const message = `The node's logs do not say which build visitors had before, so v${build?.version} is a guess: the newest earlier release. It may be one that was rolled back.`;
  return isGuess ? [{ code: "PreviousBuildGuessed", message }] : [];
}

/** Each time that a build was published or went live, newest first, as far back as the node tells. */
async function readReleaseEvents({ chain, address }: Site): Promise<{ version: number; isLive: boolean }[]> {
  const topics = (["BuildPublished", "LiveVersionSet"] as const).map((name) => SITE.getEvent(name).topicHash);
  const { logs } = await recentLogs(chain, { address, topics: [topics] });
  return [...logs].reverse().map((log) => {
    const args = SITE.parseLog(log)?.args;
    // A build that was published into review did not go live then.
    return { version: Number(args?.version), isLive: !args?.promotableAt };
  });
}
