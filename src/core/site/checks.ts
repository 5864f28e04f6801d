// The one list of what can be wrong with a site. `status`, a write, the console's health and the watcher all ask it.
import { formatDuration, formatTime } from "../chain/parse";
import type { Warning } from "../errors";
import { quote } from "../text/names";
import type { Build } from "./builds";
import { outdatedForwarderWarning } from "./forwarder";
import type { NameFacts } from "./names";
import { approvalsText, countVotes, isHeld, type SiteState } from "./state";
import { type Upgrades, upgradeWarning } from "./upgrades";

/** Something that is wrong with a site, or a protection that it lacks. */
export interface SiteFinding extends Warning {
  /** A `fault` needs mending. `advice` is about a choice that the owner may have made on purpose, or a date ahead. */
  level: "fault" | "advice";
  /** A few words, with no full stop. */
  title: string;
  /** The ENS name that it is about, if any. */
  name?: string;
}

/** A check is skipped if its facts are not given. */
export interface SiteFacts {
  state?: SiteState;
  names?: NameFacts;
  upgrades?: Upgrades;
  /** What `eth_getCode` gives for the owner. */
  ownerCode?: string;
  hasOutdatedForwarder?: boolean;
}

/** What one provider or gateway has of a build, as `checkPins` gives it. */
interface CopyState {
  name: string;
  state: string;
}

/** An alert must arrive, a person must read the build, and the veto must get into a block. */
const LEAST_USEFUL_DELAY = 600;
const EXPIRY_NOTICE_SECONDS = 60 * 86_400;
/** A key that has delegated to a contract, by EIP-7702, can still act alone. */
const KEY_CODE = /^0x($|ef0100)/;

export function checkSite(facts: SiteFacts): SiteFinding[] {
  const { state, names } = facts;
  // The subname of a burned or blocked site is meant to resolve to nothing.
  const findings = names ? checkNames(names, state?.burned || state?.blocked) : [];
  if (!state || state.burned) return findings;
  return [
    ...findings,
    ...mutableLiveWarnings(state.live).map((warning) => fault("The live content can change", warning)),
    ...checkReview(state),
    ...checkUpgrades(state, facts.upgrades),
    ...checkProtection(state, facts),
  ];
}

/**
 * What is wrong with the storage of a build, from what `checkPins` found.
 * @example
 * ```ts
 * import { checkCopies, checkPins, getBuild } from "sitemint/core";
 *
 * const { version, contenthash } = await getBuild({ site, version: "live" });
 * const copies = contenthash.cid ? await checkPins({ storage, cid: contenthash.cid }) : [];
 * export const findings = checkCopies({ version, copies });
 * ```
 */
export function checkCopies({ version, copies }: { version: number; copies: CopyState[] }): SiteFinding[] {
  const unchecked = (title: string, message: string): SiteFinding =>
    advice(title, { code: "ContentUnchecked", message });
  if (copies.length === 0) return [unchecked(`v${version} was not looked for`, "No provider or gateway is given.")];
  return copies.flatMap(({ name, state }) => {
    if (state === "failed") {
      const message = `${name} gave no answer. Run "sitemint pin v${version} --check".`;
      return unchecked(`Storage may lack v${version}`, message);
    }
    if (state !== "missing") return [];
    const message = `v${version} is not at ${name}. Run "sitemint pin v${version}".`;
    return fault(`Storage lacks v${version}`, { code: "CopyMissing", message });
  });
}

/** The faults, as a status or a write gives them. */
export function toWarnings(findings: SiteFinding[]): Warning[] {
  return findings.filter(({ level }) => level === "fault").map(({ code, message }) => ({ code, message }));
}

/** No role and no transfer takes away the key to an IPNS name or a Swarm feed. */
export function mutableLiveWarnings(live: Build | undefined): Warning[] {
  if (!live?.contenthash.mutable) return [];
  const message = `v${live.version} is ${live.contenthash.text}, whose content can change with no transaction. While it is live, whoever holds its key decides what visitors get, with or without a role. Publish a CID in its place.`;
  return [{ code: "LiveContentMutable", message }];
}

export function fewReviewersWarnings(reviewers: number, threshold: number): Warning[] {
  if (reviewers >= threshold) return [];
  const has = reviewers === 1 ? "1 Reviewer" : `${reviewers || "no"} Reviewers`;
  const message = `A build needs ${approvalsText(threshold)}, and the site has ${has}. Until it has enough, only its owner can release a build.`;
  return [{ code: "TooFewReviewers", message }];
}

function checkNames({ subname, link }: NameFacts, isOffline = false): SiteFinding[] {
  const findings: SiteFinding[] = [];
  if (!subname.resolves && !isOffline) {
    const cause = subname.wired
      ? "a subname of its own may shadow the site"
      : `${subname.parent} does not point at this site's router, and may have expired`;
    const message = `${subname.name} does not resolve to the live build: ${cause}.`;
    findings.push({ ...fault("The name does not resolve", { code: "NotResolved", message }), name: subname.name });
  }
  if (link && !link.resolves) {
    const message = `The linked name ${quote(link.name)} does not resolve to the live build. Sync it, or link it again if its resolver or owner changed.`;
    findings.push({ ...fault("The linked name lags", { code: "NameOutOfSync", message }), name: link.name });
  }
  return findings;
}

function checkReview({ pending, roles, approvalSupport, approvalThreshold }: SiteState): SiteFinding[] {
  const findings: SiteFinding[] = [];
  const tooFew = fewReviewersWarnings(roles.reviewer.length, approvalThreshold);
  if (approvalSupport === "suspended") {
    const message =
      "The site has an approval threshold, but is back on 1.0.0's logic. Until the next upgrade only its owner can release a build.";
    findings.push(fault("Approvals are suspended", { code: "ApprovalsSuspended", message }));
  } else if (pending && isHeld(pending)) {
    const message = `v${pending.version} was held under 1.0.0's logic. Have the owner promote it. Or roll back to the live build, which lapses it, and publish again.`;
    findings.push(fault("The pending build is held", { code: "BuildHeld", message }));
  } else if (pending && tooFew.length === 0 && countVotes(pending, "approved", "awaited") < approvalThreshold) {
    const message = `v${pending.version} cannot get its approvals: too many Reviewers have withdrawn or may not approve it. Add a Reviewer, or publish again.`;
    findings.push(fault("Approvals are out of reach", { code: "ApprovalsOutOfReach", message }));
  }
  findings.push(...tooFew.map((warning) => fault("Too few Reviewers", warning)));
  const publishers = publishersOf(roles);
  const hasNoSpare = approvalThreshold > 0 && roles.reviewer.length === approvalThreshold;
  for (const account of hasNoSpare ? roles.reviewer.filter((each) => publishers.includes(each)) : []) {
    const message = `${account} may not approve a build that it publishes, so only the owner can release its builds. Add a Reviewer that does not publish.`;
    findings.push(fault("A needed Reviewer also publishes", { code: "ReviewerPublishes", message }));
  }
  if (pending?.contenthash.mutable && !pending.waitsFor.includes("owner")) {
    const message = `The hash of v${pending.version} does not fix its content, but 1.0.0's logic lets anyone promote it. Veto it.`;
    findings.push(fault("The pending content can change", { code: "UnsoundContenthash", message }));
  }
  return findings;
}

function checkUpgrades({ autoUpgrade, logic }: SiteState, upgrades: Upgrades | undefined): SiteFinding[] {
  if (!autoUpgrade || !upgrades) return [];
  if (upgrades.searchedFrom === undefined) {
    const message = 'This node gave no logs. Run "sitemint status" with one that does.';
    return [advice("Upgrades are unknown", { code: "UpgradesUnknown", message })];
  }
  return upgrades.scheduled.map((upgrade) => fault("An upgrade is scheduled", upgradeWarning(upgrade, logic)));
}

function checkProtection({ reviewDelay, roles, owner, now }: SiteState, facts: SiteFacts): SiteFinding[] {
  const findings: SiteFinding[] = [];
  if (facts.hasOutdatedForwarder) findings.push(fault("A relayed veto can be voided", outdatedForwarderWarning()));
  if (reviewDelay === 0) {
    const message = "A stolen Publisher's key changes the site at once. Set a review delay.";
    findings.push(advice("No review delay", { code: "NoReviewDelay", message }));
  } else if (reviewDelay < LEAST_USEFUL_DELAY) {
    const message = `Nobody can read a build and veto it in ${formatDuration(reviewDelay)}. Set a delay of at least ${formatDuration(LEAST_USEFUL_DELAY)}.`;
    findings.push(advice("The review delay is too short", { code: "ShortReviewDelay", message }));
  }
  if (roles.guardian.length === 0) {
    const message = "Only the owner can veto a build. Name a Guardian.";
    findings.push(advice("No Guardian", { code: "NoGuardian", message }));
  } else if (roles.guardian.every((account) => account === owner || publishersOf(roles).includes(account))) {
    const message =
      "Each Guardian is the owner or can publish, so it adds no second key. Name a Guardian that does neither.";
    findings.push(advice("No separate Guardian", { code: "NoGuardian", message }));
  }
  const { name, expiresAt = Infinity } = facts.names?.link ?? {};
  if (expiresAt < now + EXPIRY_NOTICE_SECONDS) {
    const title = `The linked name ${expiresAt < now ? "has expired" : "expires soon"}`;
    const message = `Renew ${name}. Its date is ${formatTime(expiresAt)}.`;
    findings.push({ ...advice(title, { code: "NameExpiring", message }), name });
  }
  if (facts.ownerCode && KEY_CODE.test(facts.ownerCode)) {
    const message = "Whoever steals it skips review. Transfer the site to a Safe.";
    findings.push(advice("The owner is a single key", { code: "OwnerIsKey", message }));
  }
  return findings;
}

function publishersOf({ publisher, controller }: SiteState["roles"]): string[] {
  return [...publisher, ...controller];
}

function fault(title: string, warning: Warning): SiteFinding {
  return { ...warning, level: "fault", title };
}

function advice(title: string, warning: Warning): SiteFinding {
  return { ...warning, level: "advice", title };
}
