import { formatDuration, SITE_ROLES, type SiteRole } from "../../core/chain/parse";
import type { Build } from "../../core/site/builds";
import { countVotes, type PendingBuild, type ReviewerVote, whyOldLogic } from "../../core/site/state";
import type { SiteStatus } from "../../core/site/status";
import { grouped } from "../../core/text/text";
import { ago, capitalized, count, date, shorten } from "./format";
import { bold, dim, type Field, fields, green, red, type Text, yellow } from "./text";

const MAX_TEXT = 160;
const VOTE_WORDS: Record<ReviewerVote["vote"], Text> = {
  approved: green("has approved"),
  awaited: "has not approved",
  withdrawn: red("has withdrawn"),
  ineligible: dim("may not approve it"),
};

export function statusLines(site: SiteStatus): Text[] {
  const { name, profile, link } = site;
  const advice = site.findings.filter(({ level }) => level === "advice");
  const title = profile.name && profile.name !== site.label ? ["  ", shorten(profile.name, MAX_TEXT)] : "";
  return [
    [bold(name), title],
    ...(profile.description ? [dim(shorten(profile.description, MAX_TEXT))] : []),
    ...alerts(site),
    "",
    ...fields([
      ...liveFields(site),
      ...pendingFields(site),
      ["Own name", link && [link.name, "  ", link.inSync ? green("in sync") : red("out of sync")]],
      ...ruleFields(site),
      ...memberFields(site.owner, site.roles),
      ["URL", shorten(profile.externalURL, MAX_TEXT)],
      ["Repository", shorten(profile.repository, MAX_TEXT)],
      ...upgradeFields(site),
      ["Contract", [site.address, dim(`  token ${site.tokenId}, chain ${site.chainId}`)]],
      ["Advice", advice.length > 0 && dim(advice.map(({ title }) => `${title}.`).join(" "))],
    ]),
  ];
}

function alerts({ burned, blocked, paused }: SiteStatus): Text[] {
  return [
    ...(burned ? [red("Burned: its subname resolves to nothing, and it takes no more writes.")] : []),
    ...(blocked ? [red("Blocked by the operator: its subname resolves to nothing, and it takes no writes.")] : []),
    ...(paused ? [yellow("The operator has paused writes. Rollbacks and revocations still work.")] : []),
  ];
}

function liveFields({ live, buildCount, burned, now }: SiteStatus): Field[] {
  if (live) return buildFields(burned ? "Last live" : "Live", live, green, now);
  return [["Live", buildCount === 0 ? "nothing published yet" : red(`nothing, of ${count(buildCount, "build")}`)]];
}

function pendingFields(site: SiteStatus): Field[] {
  const { pending, now } = site;
  return pending ? [...buildFields("Pending", pending, yellow, now), ...waitingFields(site, pending)] : [];
}

function buildFields(label: string, build: Build, colour: (text: Text) => Text, now: number): Field[] {
  const facts = [
    `published ${ago(now - build.publishedAt)}`,
    build.commit ? `commit ${build.commit.slice(0, 10)}` : "no commit",
    ...(build.verified ? ["verified"] : []),
  ];
  return [
    [label, buildTitle(build, colour)],
    ["", facts.join(", ")],
  ];
}

export function buildTitle({ version, contenthash }: Build, colour: (text: Text) => Text): Text {
  return [bold(colour(`v${version}`)), "  ", contenthash.cid ?? contenthash.text];
}

/** What the pending build still waits for, and each Reviewer's vote. */
function waitingFields(site: SiteStatus, pending: PendingBuild): Field[] {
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

function ruleFields({ reviewDelay, approvalThreshold, approvalSupport, autoUpgrade, roles }: SiteStatus): Field[] {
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

function upgradeFields({ autoUpgrade, logic, upgrades }: SiteStatus): Field[] {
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

/** The owner, then each member of each role on a line of its own. */
export function memberFields(owner: string | undefined, roles: Record<SiteRole, string[]>): Field[] {
  const members = SITE_ROLES.flatMap((role) => roles[role].map((account): Field => [capitalized(role), account]));
  return [["Owner", owner ?? "nobody"], ...members];
}
