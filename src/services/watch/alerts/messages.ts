import { ZeroAddress } from "ethers";
import { formatDuration, formatTime } from "../../../core/chain/parse";
import type { Findings } from "../../../core/review/finding";
import { formatEth } from "../../../core/tx/gas";
import { printable } from "../../../core/text/names";
import {
  type AlertData,
  type AlertFinding,
  type AlertPayload,
  type AlertType,
  type PendingData,
  siteOf,
  versionOf,
} from "./alert";

/** An alert for a person, as plain text. */
export interface Message {
  title: string;
  lines: string[];
  urgent: boolean;
}

/** So many fit the shortest channel, Discord, with the rest of the message. None is then cut without being counted. */
const FINDINGS_SHOWN = { lines: 8, bytes: 1000 };
const RUNS_SHOWN = 10;
const MAX_UNTRUSTED_LENGTH = 120;

/** Puts untrusted text on one short line, in which no chat client finds a link, a mention or the end of a code span. */
function inert(text: string, maxLength = MAX_UNTRUSTED_LENGTH): string {
  const letters = [...printable(text)];
  return (letters.length > maxLength ? `${letters.slice(0, maxLength).join("")}…` : letters.join(""))
    .replace(/[.。．｡](?=\S)|:(?=\S)|@/gu, "[$&]")
    .replaceAll("`", "'");
}

const reason = (text: string): string => inert(text, 300);

/** The line is shortened if it would not fit by itself, so that the first finding is always shown. */
function findingLine(finding: AlertFinding, maxLength = MAX_UNTRUSTED_LENGTH): string {
  const { level, kind, change, value, resembles, replaces } = finding;
  const parts = [
    `${level === "high" ? "HIGH" : "notice"} ${kind} ${change}: ${inert(value, maxLength)}`,
    resembles && `looks like ${inert(resembles, maxLength)}`,
    replaces && replaces !== resembles && `in place of ${inert(replaces, maxLength)}`,
  ];
  const line = parts.filter(Boolean).join(", ");
  return escapedBytes(line) > FINDINGS_SHOWN.bytes ? findingLine(finding, maxLength >> 1) : line;
}

/** The most that a line takes in any channel. */
function escapedBytes(line: string): number {
  return Buffer.byteLength(line.replace(/[&<>]/g, "&amp;"));
}

function verdict({ review, findingCounts }: PendingData): string {
  if (!findingCounts) return review === "failed" ? "NOT reviewed" : "review not finished";
  const { high, notice } = findingCounts;
  if (high > 0) return `${high} high finding${high === 1 ? "" : "s"}`;
  return notice > 0 ? "no high findings" : "no findings";
}

/** A chat message has a hard limit, so it counts the findings that it leaves out, and says where they are. */
function notShownLines({ version }: PendingData, counts: Findings["findingCounts"], shown: AlertFinding[]): string[] {
  const high = counts.high - shown.filter(({ level }) => level === "high").length;
  const notices = counts.high + counts.notice - shown.length - high;
  const parts = [
    ...(high > 0 ? [`${high} more HIGH finding${high === 1 ? "" : "s"}`] : []),
    ...(notices > 0 ? [`${notices} more notice${notices === 1 ? "" : "s"}`] : []),
  ];
  return parts.length > 0
    ? [`Not shown: ${parts.join(" and ")}. See them in the console, or run: sitemint diff v${version}`]
    : [];
}

function pendingLines(data: PendingData): string[] {
  const { findings, findingCounts, publisher, commit } = data;
  let room = FINDINGS_SHOWN.bytes;
  const fits = (finding: AlertFinding): boolean => (room -= escapedBytes(findingLine(finding))) >= 0;
  const shown = (findings ?? []).slice(0, FINDINGS_SHOWN.lines).filter(fits);
  return [
    `Its delay ends at ${formatTime(data.promotableAt)}.`,
    `Publisher: ${publisher ?? "unknown"}`,
    `Commit: ${commit || "none"}`,
    `Content: ${data.cid ?? inert(data.contenthash)}`,
    ...(data.review === "running" ? ["The review is still running. Its findings will follow."] : []),
    ...(data.reviewError ? [`The review failed: ${reason(data.reviewError)}`] : []),
    ...shown.map((finding) => findingLine(finding)),
    ...(findingCounts ? notShownLines(data, findingCounts, shown) : []),
  ];
}

/** For each type of alert, its title and then its lines. */
const TEXTS: { [Type in AlertType]: (data: AlertData[Type]) => string[] } = {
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
    `By: ${sender === ZeroAddress ? "unknown, as the node gave no log of it" : sender}`,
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
  "name.expiry_unknown": ({ name }) => [
    "The watcher cannot tell when a name expires",
    `${inert(name)} is in ENSv2, whose registry gave no date. Check it in the ENS app.`,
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
  "upgrade.unknown": ({ parent, searchedFrom }) => [
    `The watcher cannot tell whether an upgrade of the sites under ${parent} is already scheduled`,
    `Its node gave no logs ${searchedFrom === null ? "of the past" : `from before block ${searchedFrom}`}. Run sitemint status with a node that does.`,
    "An upgrade that is scheduled from now on will be told.",
  ],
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
  "chain.reorganised": ({ undone, version }) =>
    undone.type === "build.revoked" && version
      ? [
          `a reorganisation undid the revocation of v${version}`,
          "Check the site's status, and veto it again if need be.",
        ]
      : [
          `a reorganisation undid an earlier ${undone.type} alert${version ? ` of v${version}` : ""}`,
          "Check the site's status.",
        ],
  "watcher.balance_low": ({ account, balance, budget }) => [
    "The watcher is low on ether",
    `${account} has ${formatEth(BigInt(balance), "down")}, and a day's budget is ${formatEth(BigInt(budget))}.`,
  ],
  "watcher.budget_spent": (data) => ["the watcher's budget stopped a transaction", data.reason],
  "watcher.spending_stopped": () => [
    "the token moved, so the watcher no longer relays, promotes or keeps builds for the site",
    "To go on for the new owner, start it once without --relay-port, --promote and --keep.",
  ],
  "watcher.state_unsaved": (data) => [
    "The watcher cannot save its state",
    reason(data.reason),
    "Until it can, it sends only vetoes and other requests that reduce harm.",
  ],
  "watcher.logs_missing": ({ fromBlock, toBlock }) => [
    `The watcher's node gives no logs of blocks ${fromBlock} to ${toBlock}`,
    "What changed in them is told from the sites' present state. A change that was undone meanwhile is not.",
  ],
  "watcher.node_lost": (data) => ["The watcher cannot follow the chain, and sees no new builds", reason(data.reason)],
  "watcher.node_back": () => ["The watcher follows the chain again"],
  "watcher.test": () => ["This is a test from sitemint watch", "Alerts will arrive here."],
};

const CALM: AlertType[] = ["build.approved", "build.live", "build.lapsed", "watcher.node_back", "watcher.test"];

export function isAlertType(type: unknown): type is AlertType {
  return typeof type === "string" && Object.hasOwn(TEXTS, type);
}

export function messageOf({ type, data }: AlertPayload): Message {
  const [title = "", ...lines] = (TEXTS[type] as (data: unknown) => string[])(data);
  const urgent = "findingCounts" in data ? data.findingCounts?.high !== 0 : !CALM.includes(type);
  return { title: "site" in data && data.site ? `${data.site}: ${title}` : title, lines, urgent };
}

/** The types of alert that one message can sum up, each with its heading there. */
export const SUMMARY_HEADINGS: Partial<Record<AlertType, string>> = {
  "build.live": "Went live",
  "build.revoked": "Revoked",
  "build.pending": "Queued",
  "build.reviewed": "Reviewed",
  "build.approved": "Approved",
  "build.unapproved": "Approval withdrawn",
  "build.lapsed": "Lapsed",
  "content.missing": "Not found at any provider",
  "content.unkept": "Not kept everywhere",
};

/** One message for many alerts about one site's builds, given oldest first. */
export function summaryOf(alerts: [AlertPayload, ...AlertPayload[]]): Message {
  const line = (heading: string, some: AlertPayload[]): string[] =>
    some.length > 0 ? [`${heading}: ${listVersions(some)}`] : [];
  const withHighFindings = alerts.filter(({ data }) => "findingCounts" in data && data.findingCounts?.high);
  const lines = [
    ...line("With HIGH findings", withHighFindings),
    ...line("The last to go live", alerts.filter(({ type }) => type === "build.live").slice(-1)),
    ...Object.entries(SUMMARY_HEADINGS).flatMap(([type, heading]) =>
      line(
        heading,
        alerts.filter((alert) => alert.type === type),
      ),
    ),
  ];
  const urgent = alerts.some((alert) => messageOf(alert).urgent);
  return { title: `${siteOf(alerts[0])}: ${alerts.length} alerts about earlier builds`, lines, urgent };
}

/** Such as `v3 to v201, v204`. */
function listVersions(alerts: AlertPayload[]): string {
  const versions = new Set(alerts.map((alert) => versionOf(alert) ?? 0));
  const firsts = [...versions].filter((version) => !versions.has(version - 1)).sort((a, b) => a - b);
  const runs = firsts.slice(-RUNS_SHOWN).map((first) => {
    let last = first;
    while (versions.has(last + 1)) last++;
    return last === first ? `v${first}` : `v${first} to v${last}`;
  });
  return [...(firsts.length > RUNS_SHOWN ? ["…"] : []), ...runs].join(", ");
}
