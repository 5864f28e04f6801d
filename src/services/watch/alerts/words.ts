import { formatDuration, formatTime } from "../../../core/chain/parse";
import { formatEth } from "../../../core/tx/gas";
import { printable } from "../../../core/text/names";
import type { AlertData, AlertFinding, AlertType, News, PendingData } from "./alert";

/** An alert for a person, as plain text. */
export interface Message {
  title: string;
  lines: string[];
  urgent: boolean;
}

const FINDINGS_SHOWN = 8;
const MAX_FOREIGN_LENGTH = 120;

/** Others' text, on one short line, in which no chat client finds a link, a mention or the end of a code span. */
function inert(text: string, maxLength = MAX_FOREIGN_LENGTH): string {
  const letters = [...printable(text)];
  return (letters.length > maxLength ? `${letters.slice(0, maxLength).join("")}…` : letters.join(""))
    .replace(/\p{Cf}/gu, "\ufffd")
    .replace(/[.。．｡](?=\S)|:(?=\S)|@/gu, "[$&]")
    .replaceAll("`", "'");
}

const reason = (text: string): string => inert(text, 300);

function findingLine({ level, kind, change, value, resembles, replaces }: AlertFinding): string {
  const notes = [
    resembles && `looks like ${inert(resembles)}`,
    replaces && replaces !== resembles && `in place of ${inert(replaces)}`,
  ];
  return [`${level === "high" ? "HIGH" : "notice"} ${kind} ${change}: ${inert(value)}`, ...notes]
    .filter(Boolean)
    .join(", ");
}

function verdict({ review, findingCounts }: PendingData): string {
  if (!findingCounts) return review === "failed" ? "NOT reviewed" : "review not finished";
  const { high, notice } = findingCounts;
  if (high > 0) return `${high} high finding${high === 1 ? "" : "s"}`;
  return notice > 0 ? "no high findings" : "no findings";
}

function pendingLines(data: PendingData): string[] {
  const { findings, findingCounts, publisher, commit } = data;
  const shown = findings?.slice(0, FINDINGS_SHOWN) ?? [];
  const more = findingCounts ? findingCounts.high + findingCounts.notice - shown.length : 0;
  return [
    `Its delay ends at ${formatTime(data.promotableAt)}.`,
    `Publisher: ${publisher ?? "unknown"}`,
    `Commit: ${commit || "none"}`,
    `Content: ${data.cid ?? inert(data.contenthash)}`,
    ...(data.review === "running" ? ["The review is still running. Its findings will follow."] : []),
    ...(data.reviewError ? [`The review failed: ${reason(data.reviewError)}`] : []),
    ...shown.map(findingLine),
    ...(more > 0 ? [`${more} more findings are not shown.`] : []),
  ];
}

/** The title first. */
const WORDS: { [Type in AlertType]: (data: AlertData[Type]) => string[] } = {
  "build.pending": (data) => [`v${data.version} is pending: ${verdict(data)}`, ...pendingLines(data)],
  "build.reviewed": (data) => [`the review of v${data.version}: ${verdict(data)}`, ...pendingLines(data)],
  "build.approved": ({ version, reviewer }) => [`v${version} was approved`, `Reviewer: ${reviewer}`],
  "build.unapproved": ({ version, reviewer }) => [`a Reviewer withdrew from v${version}`, `Reviewer: ${reviewer}`],
  "build.live": ({ version }) => [`v${version} is live`],
  "build.revoked": ({ version, sender }) => [`v${version} was revoked`, `By: ${sender}`],
  "build.lapsed": ({ version }) => [`v${version} lapsed, and will not go live`],
  "site.offline": () => ["the site is offline"],
  "site.blocked": () => ["the operator blocked the site"],
  "site.unblocked": () => ["the operator unblocked the site"],
  "role.changed": ({ role, account, granted, sender }) => [
    `the ${role} role was ${granted ? "granted" : "taken away"}`,
    `Account: ${account}`,
    `By: ${sender}`,
  ],
  "delay.changed": ({ delay }) => [delay ? `the review delay is now ${formatDuration(delay)}` : "review is off"],
  "threshold.changed": ({ threshold }) => [`the approval threshold is now ${threshold}`],
  "owner.changed": ({ owner, previous }) => [
    owner ? "the site has a new owner" : "the site was burned",
    `From: ${previous}`,
    ...(owner ? [`To: ${owner}`] : []),
  ],
  "name.changed": ({ name }) => (name === null ? ["the linked name was unlinked"] : ["a name was linked", inert(name)]),
  "name.unresolved": ({ name }) => ["a name does not resolve to the live build", inert(name)],
  "name.expiring": ({ name, expiresAt }) => [
    "A name needs renewing",
    `${inert(name)} lasts until ${formatTime(expiresAt)}.`,
  ],
  "upgrade.choice_changed": ({ autoUpgrade }) => [`the site now ${autoUpgrade ? "follows" : "refuses"} upgrades`],
  "upgrade.scheduled": ({ parent, logic, readyAt }) => [
    `An upgrade of the sites under ${parent} is scheduled`,
    logic ? `New logic: ${logic}` : "It hands the power to upgrade to another account.",
    `Anyone may execute it from ${formatTime(readyAt)}. To refuse it, opt out before then.`,
  ],
  "upgrade.executed": ({ parent, logic }) =>
    logic
      ? [`The sites under ${parent} were upgraded`, `New logic: ${logic}`]
      : [`Another account may now upgrade the sites under ${parent}`],
  "content.missing": ({ version, cid }) => [`no provider gives v${version}`, `Content: ${cid}`],
  "content.unkept": (data) => [`v${data.version} could not be kept everywhere`, reason(data.reason)],
  "dnslink.changed": ({ domain, found }) => [
    "someone else changed the DNSLink record",
    `${inert(domain)} had: ${found.map((value) => inert(value)).join(", ") || "no record"}`,
    "The watcher puts it back. Find out who holds a token for that zone.",
  ],
  "dnslink.failed": (data) => ["the DNSLink record cannot be kept", reason(data.reason)],
  "dnslink.stopped": ({ domain }) => [
    "the token moved, so the DNSLink record no longer follows the site",
    inert(domain),
  ],
  "chain.reorganised": ({ undone }) => [
    `a reorganisation undid an earlier ${undone.type} alert`,
    "Check the site's status.",
  ],
  "watcher.balance_low": ({ account, balance, budget }) => [
    "The watcher is low on ether",
    `${account} has ${formatEth(BigInt(balance), "down")}, and a day's budget is ${formatEth(BigInt(budget))}.`,
  ],
  "watcher.budget_spent": (data) => ["the watcher's budget stopped a transaction", data.reason],
  "watcher.node_lost": (data) => ["The watcher cannot follow the chain, and sees no new builds", reason(data.reason)],
  "watcher.node_back": () => ["The watcher follows the chain again"],
  "watcher.test": () => ["This is a test from sitemint watch", "Alerts will arrive here."],
};

const CALM: AlertType[] = ["build.approved", "build.live", "build.lapsed", "watcher.node_back", "watcher.test"];

export function isAlertType(type: unknown): type is AlertType {
  return typeof type === "string" && Object.hasOwn(WORDS, type);
}

export function messageOf({ type, data }: News): Message {
  const [title = "", ...lines] = (WORDS[type] as (data: unknown) => string[])(data);
  const urgent = "findingCounts" in data ? data.findingCounts?.high !== 0 : !CALM.includes(type);
  return { title: "site" in data && data.site ? `${data.site}: ${title}` : title, lines, urgent };
}
