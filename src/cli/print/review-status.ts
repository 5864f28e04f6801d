import { formatDuration } from "../../core/chain/parse";
import { countVotes, type ReviewerVote, whyOldLogic } from "../../core/site/review-state";
import type { PendingBuild, SiteStatus } from "../../core/site/status";
import { grouped } from "../../core/text/text";
import { count, date } from "./format";
import { dim, type Field, green, red, type Text, yellow } from "./text";

const VOTE_WORDS: Record<ReviewerVote["vote"], Text> = {
  approved: green("has approved"),
  awaited: "has not approved",
  withdrawn: red("has withdrawn"),
  ineligible: dim("may not approve it"),
};

/** What the pending build still waits for, and each Reviewer's vote. */
export function waitingFields(site: SiteStatus, pending: PendingBuild): Field[] {
  const waits = pending.waitsFor.map((obstacle) => {
    if (obstacle === "delay") return delayText(pending.promotableAt, site.now);
    if (obstacle === "approvals") return approvalsText(countVotes(pending, "approved"), site.approvalThreshold);
    if (obstacle === "operator") return "nobody can promote it until the operator allows writes again";
    return `${pending.contenthash.mutable ? "its content can change" : "1.0.0's logic has held it"}, so only the owner may promote it`;
  });
  return [
    ...(waits.length > 0 ? waits : ["anyone may promote it"]).map((text): Field => ["", yellow(text)]),
    ...pending.votes.map(({ reviewer, vote }): Field => ["", [reviewer, " ", VOTE_WORDS[vote]]]),
  ];
}

export function ruleFields({
  reviewDelay,
  approvalThreshold,
  approvalSupport,
  autoUpgrade,
  roles,
}: SiteStatus): Field[] {
  const delay = reviewDelay ? `${formatDuration(reviewDelay)} for all but the owner` : "none: builds go live at once";
  const needed = approvalThreshold
    ? `${approvalThreshold} needed, of ${count(roles.reviewer.length, "Reviewer")}`
    : "none needed";
  const lacking = `not in the 1.0.0 logic that it runs: ${whyOldLogic(approvalSupport, autoUpgrade)}`;
  return [
    ["Review", approvalSupport === "suspended" ? red("only the owner can release a build") : delay],
    ["Approvals", approvalSupport === "available" ? needed : lacking],
  ];
}

export function upgradeFields({ autoUpgrade, logic, upgrades }: SiteStatus): Field[] {
  const { scheduled, searchedFrom } = upgrades;
  const gap =
    searchedFrom === undefined
      ? "unknown whether one is scheduled: the node gave no logs"
      : searchedFrom > 0 &&
        `the node gave no logs before block ${grouped(searchedFrom)}, so an older one may be scheduled`;
  const colour = autoUpgrade ? yellow : dim;
  return [
    ["Upgrades", autoUpgrade ? "followed" : "refused"],
    ...scheduled.map(({ logic: next, readyAt }): Field => {
      const what = next ? `an upgrade to ${next}` : "a change of who may upgrade";
      return ["", colour(`${what} is scheduled for ${date(readyAt)} UTC`)];
    }),
    ["", gap && dim(gap)],
    ["Logic", logic],
  ];
}

function delayText(until: number, now: number): string {
  const wait = until - now;
  return `in review for ${formatDuration(wait > 60 ? Math.ceil(wait / 60) * 60 : wait)} more, until ${date(until)} UTC`;
}

function approvalsText(has: number, needs: number): string {
  return `needs ${count(needs - has, "more approval")}: it has ${has} of ${needs}`;
}
