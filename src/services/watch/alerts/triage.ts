// Chooses a target's next message, so that no flood of builds can bury the alert that needs a decision.
import { type QueuedAlert, removeWhere, type State } from "../state";
import { type Alert, siteOf, versionOf } from "./alert";
import { SUMMARY_HEADINGS } from "./messages";
import type { AlertTarget } from "./targets";

export interface TriageInput {
  state: State;
  target: Pick<AlertTarget, "key" | "isChat">;
  now: number;
  /** The sites that the watcher was given by name. */
  named: string[];
  /** The sites that have had a message lately, with the most recent last. */
  served: (string | undefined)[];
  /** The outbox has no room for alerts that a flood would hold back. */
  isFull: boolean;
}

/** Up to this many waiting alerts of a site go one by one, in order. */
const BACKLOG = 5;
/** A chat gets this many messages of one type about a site's builds, and one more in each interval. Beyond is a flood. */
const ALLOWANCE = 20;
const INTERVAL_MS = 600_000;

/** The alerts for the next message, or none. What needs a decision goes first. Otherwise sites take turns. */
export function nextMessage(waiting: QueuedAlert[], input: TriageInput): QueuedAlert[] {
  const bySite = new Map<string | undefined, QueuedAlert[]>();
  for (const entry of waiting) {
    const site = siteOf(entry.alert);
    if (!bySite.get(site)?.push(entry)) bySite.set(site, [entry]);
  }
  const choices = [...bySite].map(([site, entries]) => {
    const isDecision = entries.some(({ alert }) => needsDecision(input.state, alert));
    const priority = !isDecision ? 0 : site === undefined || input.named.includes(site) ? 2 : 1;
    return { priority, turn: input.served.indexOf(site), message: nextOfSite(entries, input) };
  });
  choices.sort((a, b) => b.priority - a.priority || a.turn - b.turn);
  return choices.find(({ message }) => message.length > 0)?.message ?? [];
}

/** Whether the alert is of something that can still be stopped. */
export function needsDecision({ builds }: State, alert: Alert): boolean {
  if (alert.type !== "build.pending" && alert.type !== "build.reviewed") return alert.type === "upgrade.scheduled";
  return builds.some(
    ({ pending, data }) => pending && data.site === siteOf(alert) && data.version === versionOf(alert),
  );
}

/** Whether the alert still waits for its review. */
export function isHeld({ heldUntil = 0 }: QueuedAlert, now: number): boolean {
  return heldUntil > now;
}

/** Counts a message against a chat's allowance for each type of alert in it. */
export function countMessage(alerts: Alert[], { state, target, now }: TriageInput): void {
  const { chatAllowances } = state;
  removeWhere(chatAllowances, (wholeAt) => wholeAt <= now);
  const counted = alerts.filter((alert) => canSumUp(target, alert));
  for (const key of new Set(counted.map((alert) => allowanceKey(target, alert)))) {
    // The cap ends a flood two intervals after its last message.
    chatAllowances[key] = Math.min((chatAllowances[key] ?? now) + INTERVAL_MS, now + (ALLOWANCE + 2) * INTERVAL_MS);
  }
}

function nextOfSite(entries: QueuedAlert[], input: TriageInput): QueuedAlert[] {
  const { state, target, now, isFull } = input;
  const isFlood = ({ alert }: QueuedAlert): boolean =>
    (state.chatAllowances[allowanceKey(target, alert)] ?? 0) > now + ALLOWANCE * INTERVAL_MS;
  const due = entries.filter((entry) => isFull || !isFlood(entry) || now >= dueInFlood(state, entry.alert));
  const decision = due.find((entry) => needsDecision(state, entry.alert) && !isHeld(entry, now));
  const first = (entries.length > BACKLOG && decision) || due[0];
  if (!first || isHeld(first, now)) return [];

  const summary = entries.filter(({ alert }) => canSumUp(target, alert) && !needsDecision(state, alert));
  return summary.includes(first) && (summary.length > BACKLOG || isFlood(first)) ? summary : [first];
}

/** In a flood the next build usually lapses the pending one, so its alert waits too, for a quarter of its delay. */
function dueInFlood(state: State, alert: Alert): number {
  const raisedAt = Date.parse(alert.timestamp) || 0;
  if (!needsDecision(state, alert) || !("promotableAt" in alert.data)) return raisedAt + INTERVAL_MS;
  return raisedAt + Math.min((alert.data.promotableAt * 1000 - raisedAt) / 4, INTERVAL_MS);
}

/** Alerts about roles, rules and owners are never summed up, because each one's details matter. */
function canSumUp({ isChat }: TriageInput["target"], { type }: Alert): boolean {
  return isChat && type in SUMMARY_HEADINGS;
}

function allowanceKey({ key }: TriageInput["target"], alert: Alert): string {
  return `${key} ${siteOf(alert)} ${alert.type}`;
}
