import { chainTime } from "../chain/rpc/blocks";
import { SITE } from "../execute/calls";
import type { Warning } from "../execute/types";
import type { Build } from "./builds";
import type { Site } from "./find";
import { linkEffects } from "./go-live";
import { obstaclesTo, readReviewState, waitEffect } from "./review-state";
import { revokedWarnings } from "./revoked";

/** The pending build, if it has passed review, so that anyone may promote it now. Never revoked content. */
export async function findPromotable(site: Site, builds: Build[]): Promise<Build | undefined> {
  const pending = builds.find(({ status }) => status === "pending");
  if (!pending || revokedWarnings(builds, pending).length > 0) return undefined;
  const [review, now] = await Promise.all([readReviewState(site), chainTime(site.chain)]);
  // 1.0.0's logic lets anyone promote some content that can change, and this must not be the one to do it.
  return !pending.contenthash.mutable && obstaclesTo(pending, review, now).length === 0 ? pending : undefined;
}

/** The batch that promotes a build and then makes a publish, which goes into review. */
export async function afterPromoting(
  site: Site,
  { version }: Build,
  publish: string,
): Promise<{ data: string; effects: string[] }> {
  const [review, links] = await Promise.all([readReviewState(site), linkEffects(site)]);
  return {
    data: SITE.encodeFunctionData("multicall", [[SITE.encodeFunctionData("promote", [version]), publish]]),
    effects: [waitEffect(review), `The pending build, v${version}, has passed review, and goes live first.`, ...links],
  };
}

/** If each build lapses the one before it, a busy branch never releases. */
export function lapseWarning({ version }: Build): Warning {
  const message = `v${version} has passed review, and lapses without going live. Promote it first, or publish with --promote-first.`;
  return { code: "ReviewedBuildLapses", message };
}
