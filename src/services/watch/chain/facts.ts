// A node can leave logs out and give no error. So the watcher also compares each site's state with what it has told.
import { ZeroAddress } from "ethers";
import { probe } from "../../../core/chain/contracts";
import type { Site } from "../../../core/site/find";
import { readSnapshot } from "../../../core/site/snapshot";
import type { AlertPayload } from "../alerts/alert";
import type { SiteFacts } from "../state";
import { livePayload } from "./events";

type Member = SiteFacts["members"][number];

/** Undefined if the site's logic does not answer. */
export async function readFacts(site: Site, block: number): Promise<SiteFacts | undefined> {
  // No fact depends on the time, and to read it would cost a request for each site.
  const snapshot = await probe(readSnapshot(site, { now: 0 }));
  if (!snapshot) return undefined;
  const { owner, roles, reviewDelay, approvalThreshold, link, live, blocked, autoUpgrade } = snapshot;
  return {
    block,
    owner: owner ?? null,
    members: Object.entries(roles).flatMap(([role, accounts]) => accounts.map((account) => ({ role, account }))),
    delay: reviewDelay,
    threshold: approvalThreshold,
    link: link?.name ?? null,
    liveVersion: live?.version ?? 0,
    blocked,
    autoUpgrade,
  };
}

/** Brings the facts up to date with an alert. */
export function applyChange(facts: SiteFacts, { type, data }: AlertPayload): void {
  // A transfer ends every role and the link, with no log.
  if (type === "owner.changed") Object.assign(facts, { owner: data.owner, members: [], link: null });
  else if (type === "role.changed") {
    const member = { role: data.role, account: data.account };
    facts.members = [...without(facts.members, [member]), ...(data.granted ? [member] : [])];
  } else if (type === "delay.changed") facts.delay = data.delay;
  else if (type === "threshold.changed") facts.threshold = data.threshold;
  else if (type === "name.changed") facts.link = data.name;
  else if (type === "build.live") facts.liveVersion = data.version;
  else if (type === "site.offline") facts.liveVersion = 0;
  else if (type === "site.blocked" || type === "site.unblocked") facts.blocked = type === "site.blocked";
  else if (type === "upgrade.choice_changed") facts.autoUpgrade = data.autoUpgrade;
}

/** The alerts that would bring `told` to `present`. */
export function findChanges(site: string, told: SiteFacts, present: SiteFacts): AlertPayload[] {
  const { owner, members, delay, threshold, link, liveVersion, blocked, autoUpgrade } = present;
  const [known, changes] = [{ ...told }, [] as AlertPayload[]];
  function add(change: AlertPayload): void {
    changes.push(change);
    applyChange(known, change);
  }
  const addRole = (member: Member, granted: boolean): void =>
    add({ type: "role.changed", data: { site, ...member, granted, sender: ZeroAddress } });

  if (owner !== known.owner)
    add({ type: "owner.changed", data: { site, owner, previous: known.owner ?? ZeroAddress } });
  for (const member of without(known.members, members)) addRole(member, false);
  for (const member of without(members, known.members)) addRole(member, true);
  if (delay !== known.delay) add({ type: "delay.changed", data: { site, delay } });
  if (threshold !== known.threshold) add({ type: "threshold.changed", data: { site, threshold } });
  if (link !== known.link) add({ type: "name.changed", data: { site, name: link } });
  if (liveVersion !== known.liveVersion) add(livePayload(site, liveVersion));
  if (blocked !== known.blocked) add({ type: blocked ? "site.blocked" : "site.unblocked", data: { site } });
  if (autoUpgrade !== known.autoUpgrade) add({ type: "upgrade.choice_changed", data: { site, autoUpgrade } });
  return changes;
}

function without(members: Member[], others: Member[]): Member[] {
  return members.filter(
    ({ role, account }) => !others.some((other) => other.role === role && other.account === account),
  );
}
