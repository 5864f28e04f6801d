import { parseVersion, type VersionRef } from "../chain/parse";
import { SitemintError, type Warning } from "../errors";
import { hasPendingTransaction, type WriteContext } from "../execute/context";
import { defineWrite } from "../execute/run";
import type { WriteResult } from "../execute/types";
import { checkPinsWithin } from "../storage/pins";
import type { Sources } from "../storage/storage";
import type { Build } from "../site/builds";
import { vetoOperation } from "../site/operations/releases";
import { planNothing, planOperations, type SitePlan } from "../site/plan";
import { findPreviousRelease, guessWarnings } from "../site/previous";
import { readSnapshot, type SnapshotOptions } from "../site/snapshot";
import { findBuild } from "../site/state";
import { type PlanInput, type SiteWriteOptions, writeToSite } from "./site-write";

export type ReleaseResult = WriteResult & { version: number };

export interface ReleaseOptions extends SiteWriteOptions {
  /** If given, it is asked for the build that would go live, for at most three seconds. A lost build is a warning. */
  storage?: Sources;
}

/** A plan that is about one build. `goesLive` is the build that visitors then get, if that changes. */
export type BuildPlan = SitePlan & { version: number; goesLive?: Build };

const STORAGE_CHECK_MS = 3000;

/**
 * Makes the pending build live. Give `version` to be sure that it is the build that was reviewed.
 * @example
 * ```ts
 * import { promoteBuild } from "sitemint/core";
 *
 * await promoteBuild({ site, via, version: 4 });
 * ```
 */
export const promoteBuild = defineWrite((write: WriteContext, options: ReleaseOptions & { version?: VersionRef }) => {
  const wanted = toVersion(options.version ?? "pending");
  return writeBuild(write, options, { versions: [wanted], history: "optional" }, ({ snapshot }) => {
    const build = findBuild(snapshot, wanted);
    const { version } = build;
    if (build.live)
      return { ...planNothing(snapshot, write.from, `v${version} of ${snapshot.name} is already live.`), version };
    return { ...planOperations(snapshot, write.from, [{ type: "promote", version }]), version, goesLive: build };
  });
});

/**
 * Makes a released build live again: unless `version` is given, the one that visitors had before the live build.
 * @example
 * ```ts
 * import { rollback } from "sitemint/core";
 *
 * export const { version } = await rollback({ site, via });
 * ```
 */
export const rollback = defineWrite((write: WriteContext, options: ReleaseOptions & { version?: VersionRef }) => {
  const wanted = options.version === undefined ? undefined : toVersion(options.version);
  const read = {
    versions: [wanted],
    history: wanted === undefined ? "required" : "optional",
  } satisfies SnapshotOptions;
  return writeBuild(write, options, read, async ({ snapshot, site, head }) => {
    const target =
      wanted === undefined
        ? await findPreviousRelease(site, snapshot.builds, snapshot.live)
        : { build: findBuild(snapshot, wanted), isGuess: false };
    const { build } = target;
    if (!build)
      throw new SitemintError("input", "NoEarlierBuild", `${site.name} has no earlier released build to go back to.`);
    const { version } = build;
    // A stuck publish from this key would end what is live, unless the rollback takes its place.
    const evenIfRedundant = hasPendingTransaction(head);
    const plan = planOperations(snapshot, write.from, [{ type: "rollback", version }], { evenIfRedundant });
    return { ...plan, warnings: [...plan.warnings, ...guessWarnings(target)], version, goesLive: build };
  });
});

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
export const vetoBuild = defineWrite((write: WriteContext, options: ReleaseOptions & { version: VersionRef }) =>
  barBuild(write, options, "Veto"),
);

/**
 * As `vetoBuild`, but a build that is live has no fallback: the site goes offline.
 * @example
 * ```ts
 * import { revokeBuild } from "sitemint/core";
 *
 * await revokeBuild({ site, via, version: 2 });
 * ```
 */
export const revokeBuild = defineWrite((write: WriteContext, options: SiteWriteOptions & { version: VersionRef }) =>
  barBuild(write, options, "Revoke"),
);

/** Runs a write that is about one build, and gives its version with the result. */
export async function writeBuild(
  write: WriteContext,
  { site, storage }: ReleaseOptions,
  read: SnapshotOptions,
  planFrom: (input: PlanInput) => Promise<BuildPlan> | BuildPlan,
): Promise<ReleaseResult> {
  const { plan, result } = await writeToSite(write, site, read, async (input) => {
    const planned = await planFrom(input);
    const { steps, goesLive, warnings } = planned;
    const lost = storage && goesLive && steps.length > 0 ? await lostContentWarnings(write, storage, goesLive) : [];
    return { ...planned, warnings: [...warnings, ...lost] };
  });
  return { ...result, version: plan.version };
}

/** A caller without types may give any text or number. */
export function toVersion(given: VersionRef): VersionRef {
  return parseVersion(String(given));
}

/** The history is read only if the build is live, so that no number of builds slows the veto of a pending one. */
function barBuild(
  write: WriteContext,
  options: ReleaseOptions & { version: VersionRef },
  verb: "Veto" | "Revoke",
): Promise<ReleaseResult> {
  const wanted = toVersion(options.version);
  return writeBuild(write, options, { versions: [wanted] }, async (input) => {
    const build = findBuild(input.snapshot, wanted);
    const needsFallback = build.live && verb === "Veto";
    const { site, head } = input;
    const snapshot = needsFallback ? await readSnapshot(site, { history: "required", now: head.now }) : input.snapshot;
    const previous = needsFallback ? await findPreviousRelease(site, snapshot.builds, build) : undefined;
    const goesLive = previous?.build;
    const operation = vetoOperation(snapshot, build, build.live ? goesLive : snapshot.live);
    const plan = planOperations(snapshot, write.from, [operation]);
    const summary = plan.steps.length > 0 ? `${verb} v${build.version} of ${site.name}` : plan.summary;
    const warnings = [...plan.warnings, ...(previous ? guessWarnings(previous) : [])];
    return { ...plan, summary, warnings, version: build.version, goesLive };
  });
}

/** Storage that is slow or fails must not hold a recovery up, so only an answer that comes in time counts. */
async function lostContentWarnings({ chain }: WriteContext, storage: Sources, build: Build): Promise<Warning[]> {
  const { cid } = build.contenthash;
  if (!cid) return [];
  const copies = await checkPinsWithin(storage, cid, STORAGE_CHECK_MS);
  const missing = copies.filter(({ state }) => state === "missing").map(({ name }) => name);
  if (copies.some(({ state }) => state === "held")) return [];
  // Visitors can read the block store only on a local chain.
  if (chain.local && storage.store) {
    if (await storage.store.get(cid).catch(() => undefined)) return [];
    missing.push("the local store");
  }
  if (missing.length === 0) return [];
  const message = `v${build.version} is not at ${missing.join(" or ")}, so visitors may get an error in its place. Run "sitemint pin v${build.version}", or choose another build.`;
  return [{ code: "ContentLost", message }];
}
