import { id } from "ethers";
import type { Finding } from "../../../core/review/finding";

/** A finding as an alert gives it: with no excerpt, and at most three files. */
export type AlertFinding = Omit<Finding, "excerpt">;

interface OfSite {
  /** The subname, or the contract's address if its label cannot be read. */
  site: string;
}

interface OfBuild extends OfSite {
  version: number;
}

export interface PendingData extends OfBuild {
  /** Null if the content is not on IPFS. */
  cid: string | null;
  contenthash: string;
  commit: string;
  /** Null if the node no longer has the log that names it. */
  publisher: string | null;
  promotableAt: number;
  /** Unless `done`, there are no findings yet, and a `build.reviewed` follows if a later try succeeds. */
  review: "done" | "running" | "failed";
  reviewError: string | null;
  /** High ones first, and at most 20. */
  findings: AlertFinding[] | null;
  findingCounts: { high: number; notice: number } | null;
}

/** Each type of alert, with its data. Times are in Unix seconds, and amounts of wei are strings. */
export interface AlertData {
  "build.pending": PendingData;
  "build.reviewed": PendingData;
  "build.approved": OfBuild & { reviewer: string };
  "build.unapproved": OfBuild & { reviewer: string };
  "build.live": OfBuild;
  "build.revoked": OfBuild & { sender: string };
  "build.lapsed": OfBuild;
  "site.offline": OfSite;
  "site.blocked": OfSite;
  "site.unblocked": OfSite;
  /** `sender` is the zero address if the node gave no log of the change. */
  "role.changed": OfSite & { role: string; account: string; granted: boolean; sender: string };
  "delay.changed": OfSite & { delay: number };
  "threshold.changed": OfSite & { threshold: number };
  /** `owner` is null after a burn. */
  "owner.changed": OfSite & { owner: string | null; previous: string };
  "name.changed": OfSite & { name: string | null };
  "name.unresolved": OfSite & { name: string };
  "name.expiring": { name: string; expiresAt: number };
  "name.expiry_unknown": { name: string };
  "upgrade.choice_changed": OfSite & { autoUpgrade: boolean };
  /** `logic` is null if the operation hands on the power to upgrade. */
  "upgrade.scheduled": { parent: string; operation: string; logic: string | null; readyAt: number };
  "upgrade.executed": { parent: string; logic: string | null };
  /** `searchedFrom` is the first block whose logs the node gave, or null if it gave none. */
  "upgrade.unknown": { parent: string; searchedFrom: number | null };
  "content.missing": OfBuild & { cid: string };
  "content.unkept": OfBuild & { cid: string; reason: string };
  "dnslink.changed": OfSite & { domain: string; found: string[]; expected: string | null };
  "dnslink.failed": OfSite & { domain: string; reason: string };
  "dnslink.stopped": OfSite & { domain: string };
  "chain.reorganised": Partial<OfBuild> & { undone: { id: string; type: string } };
  "watcher.balance_low": { account: string; balance: string; budget: string };
  "watcher.budget_spent": OfSite & { reason: string };
  "watcher.spending_stopped": OfSite;
  "watcher.state_unsaved": { reason: string };
  "watcher.logs_missing": { node: string; fromBlock: number; toBlock: number };
  "watcher.node_lost": { node: string; reason: string };
  "watcher.node_back": { node: string };
  "watcher.test": Record<never, never>;
}

export type AlertType = keyof AlertData;

/** An alert without its id and its time. */
export type AlertPayload = { [Type in AlertType]: { type: Type; data: AlertData[Type] } }[AlertType];

/** `id` stays the same on every try. `timestamp` is when the watcher noticed, in ISO 8601. */
export type Alert = AlertPayload & { id: string; timestamp: string };

/** An event on chain gets the same id in every watcher, so a receiver can drop the second copy. */
export function alertId(...parts: (string | number)[]): string {
  return `msg_${id(parts.join(" ").toLowerCase()).slice(2, 34)}`;
}

export function siteOf({ data }: AlertPayload): string | undefined {
  return "site" in data ? data.site : undefined;
}

export function versionOf({ data }: AlertPayload): number | undefined {
  return "version" in data ? data.version : undefined;
}
