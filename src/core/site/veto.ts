import { siteContract } from "../chain/contracts";
import type { VersionRef } from "../chain/parse";
import { recentLogs } from "../chain/rpc/logs";
import { nothingToDo, SITE, type SiteWriteOptions, submitToSite } from "../execute/calls";
import { defineWrite } from "../execute/define";
import type { Write } from "../execute/write";
import { type Build, getBuild, getHistory, getLiveBuild } from "./builds";
import type { Site } from "./find";
import { confirmLive, linkEffects, unlessNodeFails } from "./go-live";
import { MAY_CHANGE_LIVE } from "./recovery";
import { earlierReleases, type ReleaseResult } from "./releases";
import { readReviewState } from "./review-state";
import { mutableLiveWarnings } from "./status";

type VetoOptions = SiteWriteOptions & { version: VersionRef };

/**
 * Bars a build for good. If it is live, or a promotion lands first, the earlier build is live in its place.
 * @example
 * ```ts
 * import { vetoBuild } from "sitemint/core";
 *
 * const { warnings } = await vetoBuild({ site, via, version: 4 });
 * export const wasLive = warnings.some(({ code }) => code === "WentLiveFirst");
 * ```
 */
export const vetoBuild = defineWrite((write: Write, options: VetoOptions) => bar(write, options, "Veto"));

/**
 * As `vetoBuild`, but a build that is live has no fallback: the site goes offline.
 * @example
 * ```ts
 * import { revokeBuild } from "sitemint/core";
 *
 * await revokeBuild({ site, via, version: 2 });
 * ```
 */
export const revokeBuild = defineWrite((write: Write, options: VetoOptions) => bar(write, options, "Revoke"));

async function bar(write: Write, options: VetoOptions, verb: "Veto" | "Revoke"): Promise<ReleaseResult> {
  const { site } = options;
  const [build, live, links, { support }, count] = await Promise.all([
    getBuild({ site, version: options.version }),
    getLiveBuild({ site }),
    linkEffects(site),
    readReviewState(site),
    siteContract(site).buildCount(),
  ]);
  const { version, status } = build;
  const revoke = SITE.encodeFunctionData("revokeBuild", [version]);
  if (!build.live && live?.contenthash.text === build.contenthash.text) {
    const message = `The live build, v${live.version}, has the same content, and stays live.`;
    write.warn({ code: "ContentStillLive", message });
  }
  if (status === "revoked") {
    const reason = `v${version} of ${site.name} is already revoked.`;
    return { ...(await nothingToDo(write, { to: site.address, data: revoke }, reason)), version };
  }

  const fallback = !build.live ? live : verb === "Veto" ? await lastLive(site) : undefined;
  write.warn(...mutableLiveWarnings(fallback));
  // A rollback lapses the pending build, which is too high a price for barring an old one.
  const rollsBack = fallback !== undefined && support !== "available" && (build.live || status === "pending");
  let data = revoke;
  if (fallback && support === "available") data = SITE.encodeFunctionData("veto", [version, fallback.version]);
  if (rollsBack) {
    data = SITE.encodeFunctionData("multicall", [[SITE.encodeFunctionData("rollback", [fallback.version]), revoke]]);
    const message = `${site.name} runs 1.0.0's logic, which has no veto, so this also rolls back to v${fallback.version}. That undoes any newer build that lands first.`;
    write.warn({ code: "VetoRollsBack", message });
  }

  const result = await submitToSite(write, site, data, {
    summary: `${verb} v${version} of ${site.name}`,
    effects: [...effectsOf(site, build, fallback), ...(build.live ? links : [])],
    ...MAY_CHANGE_LIVE,
  });
  if (rollsBack) await reportRollback(write, site, build, Number(count));
  else reportFallback(write, site, build, fallback?.version);
  await Promise.all([
    write.event(SITE, site.address, "LiveVersionSet") && confirmLive(write, site),
    warnOfSameContent(write, write.at(site), build),
  ]);
  return { ...result, version };
}

/**
 * The earlier release that was live last, so that a veto does not bring back a build that a rollback had put aside. Only
 * logs tell which that is. Where they do not, it is the newest.
 */
async function lastLive(site: Site): Promise<Build | undefined> {
  const releases = await earlierReleases(site);
  if (releases.length < 2) return releases[0];
  const events = (["BuildPublished", "LiveVersionSet"] as const).map((name) => SITE.getEvent(name).topicHash);
  const { logs } = await recentLogs(site.chain, { address: site.address, topics: [events] });
  const byVersion = new Map(releases.map((build) => [build.version, build]));
  for (const log of [...logs].reverse()) {
    const args = SITE.parseLog(log)?.args;
    // A build that was published into review did not go live then.
    const build = !args?.promotableAt && byVersion.get(Number(args?.version));
    if (build) return build;
  }
  return releases[0];
}

function effectsOf(site: Site, { version, contenthash, status, live }: Build, fallback: Build | undefined): string[] {
  const barred = `v${version} (${contenthash.text}) can never go live or resolve again.`;
  const instead = fallback
    ? `v${fallback.version} (${fallback.contenthash.text}) is live in its place`
    : `${site.name} goes offline until a rollback or a new build`;
  if (live) return [barred, `It is live, so ${instead}.`];
  return status === "pending"
    ? [barred, "This vetoes the pending build.", `If it is promoted first, ${instead}.`]
    : [barred];
}

/** A veto bars one version, and whoever published it can publish the same content as the next. */
async function warnOfSameContent(write: Write, site: Site, vetoed: Build): Promise<void> {
  const newest = (await unlessNodeFails(write, () => getHistory({ site, limit: 1 })))?.builds[0];
  if (newest?.status !== "pending" || newest.version === vetoed.version) return;
  if (newest.contenthash.text !== vetoed.contenthash.text) return;
  const message = `The pending build, v${newest.version}, has the same content. Veto it too, and revoke its Publisher.`;
  write.warn({ code: "ContentStillPending", message });
}

/** @param build As it was when the veto was decided on. */
export function reportFallback(
  write: Write,
  site: Site,
  build: Pick<Build, "version" | "live">,
  fallback: number | undefined,
): void {
  const live = write.event(SITE, site.address, "LiveVersionSet")?.version;
  if (live !== undefined && !build.live) {
    const message = `v${build.version} went live before it was revoked. Gateways may show it for some minutes.`;
    write.warn({ code: "WentLiveFirst", message });
  }
  if (live === 0n && fallback) {
    const message = `v${fallback} did not go live in its place, so ${site.name} is offline. Roll back, or publish.`;
    write.warn({ code: "SiteOffline", message });
  }
}

/** 1.0.0's logic does not say what a rollback replaced, so the builds after the `known` ones must tell. */
async function reportRollback(write: Write, site: Site, build: Build, known: number): Promise<void> {
  if (!write.receipt) return;
  const history = await unlessNodeFails(write, () => getHistory({ site: write.at(site), limit: 10 }));
  const undone = history?.builds.find(({ version, status }) => version > known && status === "released");
  if (undone) {
    const message = `v${undone.version} went live just before this, and was rolled back. If it is good, roll back to v${undone.version}.`;
    write.warn({ code: "NewerBuildUndone", message });
  } else if (!build.live && !write.event(SITE, site.address, "BuildLapsed")) {
    const message = `v${build.version} was no longer pending when this landed, and may have been live. It is revoked now.`;
    write.warn({ code: "WentLiveFirst", message });
  }
}
