import { prefetch, findEvent, SITE } from "../chain/contracts";
import { formatTime } from "../chain/parse";
import type { Chain } from "../chain/rpc/connect";
import {
  type ChainSnapshot,
  hasPendingTransaction,
  readChainSnapshot,
  refreshSnapshot,
  type WriteContext,
} from "../execute/context";
import { retryIfBehind, tryCall } from "../execute/run";
import { requireFundsFor } from "../execute/send";
import type { WriteResult } from "../execute/types";
import type { Build } from "../site/builds";
import { type Content, type ContentSource, SOME_CONTENTHASH, type Stored } from "./content-source";
import { checkOrder, follows, type NewerOptions } from "./older-work";
import { encodeOperations, type SiteOperation } from "../site/operations";
import { needsReview } from "../site/operations/releases";
import { planNothing, planOperations, type SitePlan } from "../site/plan";
import { findPromotable, hasContent, refuseRevoked, type SiteSnapshot } from "../site/state";
import { prefetchSnapshot, readPlanInput, runSitePlan, type SiteWriteOptions } from "./site-write";

export interface PublishRules extends SiteWriteOptions, NewerOptions {
  /** Publish content that was revoked. */
  force?: boolean;
  /** If the pending build has passed review, promote it in the same transaction, so that it does not lapse. */
  promoteFirst?: boolean;
}

export type PublishResult = WriteResult &
  Content & {
    /** Until the write is sent, the version and status that the build is expected to get. */
    version: number;
    /** `superseded` if `ifNewer` held it back. The version is then that as which it was once released, or 0. */
    status: "live" | "pending" | "superseded";
    /** In Unix seconds, for a build that is pending on chain. */
    promotableAt?: number;
    /** The endpoints that gave the build back or pinned it, or `local store`. */
    storedAt: string[];
  };

type PublishPlan = SitePlan & { build: Pick<PublishResult, "version" | "status" | "promotableAt" | "commit"> };

const WHOLE_HISTORY = { history: "required" } as const;
const SOME_COMMIT = `0x${"11".repeat(20)}`;

/**
 * Adds a build, and only once its content is known to be there. Until it is sent, a failure changes nothing on chain.
 * The content is packed and stored once. Only the planning and the sending are ever repeated.
 */
export async function publishFrom(
  write: WriteContext,
  options: PublishRules,
  source: ContentSource,
): Promise<PublishResult> {
  const { site } = options;
  const { funds, head: checked } = await checkRights(write, options);
  const { content, store } = await source(write);
  const planAt = async (at: ChainSnapshot): Promise<PublishPlan> =>
    planPublish((await readPlanInput(site, at, WHOLE_HISTORY)).snapshot, write.from, content, options);

  // A job that is retried may find its first try still waiting for a block, and a node may have been behind.
  let head = checked;
  let plan = hasPendingTransaction(head) ? undefined : await planAt(head);
  if (!plan?.steps.length) plan = await planAt((head = await refreshSnapshot(write, head)));

  let stored: Stored = { storedAt: [] };
  const isNew = plan.steps.length > 0;
  if (isNew) {
    write.warn(...plan.warnings.filter(({ code }) => code === "OlderBuild"));
    await funds;
    const { live, pending } = plan.snapshot;
    stored = await store({ name: site.name, base: (live ?? pending)?.contenthash.cid });
    // Uploading can take minutes, in which another job may publish this content, or a Guardian revoke it.
    head = await refreshSnapshot(write, head);
  } else if (plan.build.status !== "superseded") {
    // A provider may have lost it, or may be new.
    stored = await store({ name: site.name, base: content.contenthash.cid, repeated: true });
  }

  // Content that was not stored as new must never be published, whatever a later look at the chain shows.
  const final = plan;
  const execution = await runSitePlan(write, site, isNew ? planAt : () => final, { head });
  const published = findEvent(execution.receipt, [SITE, site.address], "BuildPublished");
  const promotableAt = Number(published?.promotableAt) || undefined;
  const landed =
    published &&
    ({ version: Number(published.version), status: promotableAt ? "pending" : "live", promotableAt } as const);
  return { ...execution.result, ...content, ...execution.plan.build, ...landed, ...stored };
}

/** Fails before anything is packed if the account may not publish. `funds` fails if it could not pay. */
async function checkRights(
  write: WriteContext,
  { site }: PublishRules,
): Promise<{ head: ChainSnapshot; funds: Promise<void> }> {
  write.progress("check", `Checking that ${write.from} may publish to ${site.name}`);
  const data = encodeOperations("Site", [{ type: "publish", contenthash: SOME_CONTENTHASH, commit: SOME_COMMIT }]);
  const trial = { to: site.address, data };
  // A lack of funds matters only if there turns out to be something to send.
  const check = (chain: Chain): Record<"rights" | "funds", Promise<void>> => ({
    rights: prefetch(tryCall(write, chain, trial)),
    funds: prefetch(requireFundsFor(write, chain, trial)),
  });
  prefetchSnapshot(site, WHOLE_HISTORY);
  const prefetched = site.chain.block === undefined ? undefined : check(site.chain);
  return retryIfBehind(write, await readChainSnapshot(write), async (head) => {
    const { rights, funds } = (head.chain === site.chain && prefetched) || check(head.chain);
    await Promise.all([rights, readPlanInput(site, head, WHOLE_HISTORY)]);
    return { funds };
  });
}

async function planPublish(
  site: SiteSnapshot,
  sender: string,
  content: Content,
  rules: PublishRules,
): Promise<PublishPlan> {
  const { contenthash, commit } = content;
  const { live, pending } = site;
  const repeated = [live, pending].find((build) => hasContent(build, contenthash));
  // A revert of the pending build has the live content. It goes out all the same, so that what it reverts lapses.
  const reverts = repeated && pending && !hasContent(pending, contenthash) && (await follows(rules, content, pending));
  if (repeated && !reverts) return planRepeat(site, sender, repeated);
  if (!repeated && !rules.force) refuseRevoked(site, contenthash);

  const { superseded, warnings } = await checkOrder(rules, content, site);
  if (superseded) {
    const build = { version: superseded.version ?? 0, status: "superseded", commit } as const;
    return { ...planNothing(site, sender, superseded.reason), build };
  }
  const isReviewed = needsReview(site, sender);
  const passed = isReviewed && rules.promoteFirst ? findPromotable(site) : undefined;
  const operations: SiteOperation[] = [{ type: "publish", contenthash: contenthash.hex, commit: `0x${commit}` }];
  if (passed) operations.unshift({ type: "promote", version: passed.version });
  const plan = planOperations(site, sender, operations);
  return {
    ...plan,
    summary: `Publish ${contenthash.text} to ${site.name}`,
    warnings: [...warnings, ...plan.warnings],
    once: true,
    buildCount: site.buildCount,
    build: { version: site.buildCount + 1, status: isReviewed ? "pending" : "live", promotableAt: undefined, commit },
  };
}

function planRepeat(site: SiteSnapshot, sender: string, { version, live, commit, contenthash }: Build): PublishPlan {
  const { pending } = site;
  const promotableAt = live ? undefined : pending?.promotableAt;
  const state = promotableAt === undefined ? "live" : `pending, until ${formatTime(promotableAt)},`;
  const plan = planNothing(site, sender, `${contenthash.text} is already ${state} as v${version} of ${site.name}.`);
  if (!live) {
    const who = sender === site.owner ? "As the owner, you" : "The owner";
    plan.effects.push(`${who} can make it live now: sitemint promote v${version}`);
  } else if (pending && !hasContent(pending, contenthash)) {
    const message = `v${pending.version} has other content and is still pending. Revoke it if it should not go live.`;
    plan.warnings.push({ code: "OtherBuildPending", message });
  }
  return { ...plan, build: { version, status: live ? "live" : "pending", promotableAt, commit } };
}
