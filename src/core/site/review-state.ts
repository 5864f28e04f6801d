import { SitemintError } from "../errors";
import { probe, siteContract } from "../chain/contracts";
import { formatDuration } from "../chain/parse";
import type { Warning } from "../execute/types";
import type { Build } from "./builds";
import type { Site } from "./find";

/** A vote's index is its number on chain. */
const VOTES = ["awaited", "approved", "withdrawn", "ineligible"] as const;

/** An `ineligible` Reviewer published the build, or the build's publisher is not recorded. */
export interface ReviewerVote {
  reviewer: string;
  vote: (typeof VOTES)[number];
}

/**
 * `unavailable` on 1.0.0's logic. `suspended` if the site had a threshold when it went back to that logic, so that
 * only its owner can release a build.
 */
export type ApprovalSupport = "available" | "unavailable" | "suspended";

/** What stands between a pending build and its promotion by anyone. `operator` is a pause or a block. */
export type Obstacle = "delay" | "approvals" | "owner" | "operator";

export interface ReviewState {
  /** In seconds. */
  delay: number;
  threshold: number;
  support: ApprovalSupport;
  /** The pending build's, or 0. */
  version: number;
  promotableAt: number;
  votes: ReviewerVote[];
}

/** No owner can set a longer delay. 1.0.0's logic reads the mark of a threshold as one. */
const MAX_DELAY = 90 * 86_400;

/** A site's rules of review, and where its pending build stands, in one round trip. */
export async function readReviewState(site: Site): Promise<ReviewState> {
  const contract = siteContract(site);
  const [delay, version, promotableAt, threshold, votes = []] = await Promise.all([
    contract.reviewDelay().then(Number),
    contract.pendingVersion().then(Number),
    contract.promotableAt().then(Number),
    probe(contract.approvalThreshold()),
    probe(contract.pendingVotes()),
  ]);
  return {
    delay,
    threshold: Number(threshold ?? 0),
    support: threshold !== undefined ? "available" : delay > MAX_DELAY ? "suspended" : "unavailable",
    version,
    promotableAt,
    votes: [...votes].map(({ reviewer, vote }) => ({ reviewer, vote: VOTES[Number(vote)] ?? "ineligible" })),
  };
}

export function countVotes({ votes }: Pick<ReviewState, "votes">, ...wanted: ReviewerVote["vote"][]): number {
  return votes.filter(({ vote }) => wanted.includes(vote)).length;
}

/** As the site's own logic decides it, apart from a pause or a block. */
export function obstaclesTo(pending: Build, review: ReviewState, now: number): Obstacle[] {
  if (isHeld(pending, review) || !passesForFixed(pending, review)) return ["owner"];
  const obstacles: Obstacle[] = now < review.promotableAt ? ["delay"] : [];
  return countVotes(review, "approved") < review.threshold ? [...obstacles, "approvals"] : obstacles;
}

/** What is amiss with a site's review, given how many Reviewers it has. */
export function reviewWarnings(review: ReviewState, reviewers: number, pending: Build | undefined): Warning[] {
  const { threshold, version, support } = review;
  const warnings: Warning[] = [];
  if (support === "suspended") {
    const message =
      "The site has an approval threshold, but is back on 1.0.0's logic. Until the next upgrade only its owner can release a build.";
    warnings.push({ code: "ApprovalsSuspended", message });
  } else if (pending && isHeld(pending, review)) {
    const message = `v${version} was held under 1.0.0's logic. Have the owner promote it. Or roll back to the live build, which lapses it, and publish again.`;
    warnings.push({ code: "BuildHeld", message });
  } else if (pending && reviewers >= threshold && countVotes(review, "approved", "awaited") < threshold) {
    const message = `v${version} cannot get its approvals: too many Reviewers have withdrawn or may not approve it.`;
    warnings.push({ code: "ApprovalsOutOfReach", message });
  }
  if (reviewers < threshold) warnings.push(fewReviewersWarning(reviewers, threshold));
  if (pending?.contenthash.mutable && !obstaclesTo(pending, review, 0).includes("owner")) {
    const message = `The hash of v${version} does not fix its content, but 1.0.0's logic lets anyone promote it. Veto it.`;
    warnings.push({ code: "UnsoundContenthash", message });
  }
  return warnings;
}

export function fewReviewersWarning(reviewers: number, threshold: number): Warning {
  const has = reviewers === 1 ? "1 Reviewer" : `${reviewers || "no"} Reviewers`;
  const message = `A build needs ${approvalsText(threshold)}, and the site has ${has}. Until it has enough, only its owner can release a build.`;
  return { code: "TooFewReviewers", message };
}

/** What becomes of a build that is published under review. */
export function waitEffect({ delay, threshold, support }: ReviewState): string {
  if (support === "suspended") return "It waits for the owner to promote it, since the site's approvals are suspended.";
  return `It waits ${formatDuration(delay)} for review${threshold > 0 ? `, and needs ${approvalsText(threshold)}` : ""}.`;
}

export function approvalsText(count: number): string {
  return count === 1 ? "1 approval" : `${count} approvals`;
}

/** Throws, with the reason, if the site's logic has no approvals. */
export async function requireApprovalSupport(site: Site): Promise<ReviewState> {
  const [review, follows] = await Promise.all([readReviewState(site), siteContract(site).autoUpgrade()]);
  if (review.support === "available") return review;
  const message = `${site.name} runs 1.0.0's logic, which has no approvals: ${whyOldLogic(review.support, follows)}.`;
  throw new SitemintError("refused", "ApprovalsUnavailable", message, {
    remedy: `${follows ? "Ask the operator to upgrade" : "Have it follow upgrades again"}, or make a Safe its only Publisher.`,
  });
}

export function whyOldLogic(support: ApprovalSupport, followsUpgrades: boolean): string {
  if (!followsUpgrades) return "its owner has opted out of upgrades";
  return support === "suspended" ? "the operator has gone back to that logic" : "the operator has not upgraded it";
}

function isHeld({ publishedAt }: Build, { promotableAt }: ReviewState): boolean {
  return promotableAt - publishedAt > MAX_DELAY;
}

/** 1.0.0's logic looks at the protocol's prefix alone. */
function passesForFixed({ contenthash }: Build, { support }: ReviewState): boolean {
  return support === "available" ? !contenthash.mutable : /^0x(e301|90b2ca05)/.test(contenthash.hex);
}
