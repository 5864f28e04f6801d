import type { Clock } from "../../../core/retry";
import type { Sites } from "../chain/sites";
import type { Counters, Reporter } from "../reports";
import type { Duty, Failure, Scheduler, Task } from "../scheduler";
import type { QueuedAlert } from "../state";
import type { StateFile } from "../state-file";
import { alertId, type AlertPayload, siteOf } from "./alert";
import { messageOf } from "./messages";
import type { AlertTarget, DeliveryFailure } from "./targets";
import { countMessage, isHeld, needsDecision, nextMessage, type TriageInput } from "./triage";

interface OutboxContext {
  sites: Pick<Sites, "named">;
  file: Pick<StateFile, "state" | "save">;
  clock: Clock;
  scheduler: Scheduler;
  counters: Counters;
  report: Reporter;
}

/** How delivery to one target stands. */
interface Recipient {
  target: AlertTarget;
  failure?: DeliveryFailure;
  /** The alerts that it refused, each with when to try it again. They hold up no others. */
  refused: WeakMap<QueuedAlert, number>;
  served: TriageInput["served"];
}

/** Past this, the oldest that some target has are dropped. If none has any, the chain is read no further. */
const MAX_QUEUED = 2000;
const BACKOFF = { firstMs: 500, maxMs: 60_000 };
const REFUSED_MS = 600_000;
const OVERDUE_MS = 900_000;

/** Keeps each alert in the state file until every target has taken it. Each target goes at its own pace. */
export class Outbox {
  private readonly recipients: Recipient[];
  private readonly logged = new WeakSet<QueuedAlert>();

  constructor(
    targets: AlertTarget[],
    private readonly context: OutboxContext,
  ) {
    this.recipients = targets.map((target) => ({ target, refused: new WeakMap(), served: [] }));
  }

  readonly duty: Duty = () => [
    ...(this.unlogged().length > 0 ? [{ key: "log", run: async () => this.log() }] : []),
    ...this.recipients.flatMap((recipient) => this.deliveryTask(recipient) ?? []),
  ];

  get queued(): QueuedAlert[] {
    return this.context.file.state.outbox;
  }

  get isFull(): boolean {
    return this.queued.length > MAX_QUEUED;
  }

  /** The caller saves the state, together with whatever keeps it from adding the alert again. */
  add(id: string, payload: AlertPayload, heldUntil?: number): void {
    if (this.find(id)) return;
    const timestamp = new Date(this.context.clock.now()).toISOString();
    this.queued.push({ alert: { id, timestamp, ...payload }, sent: [], heldUntil });
    this.makeRoom();
  }

  /** Alerts when a lasting condition begins, and not again until it has been cleared. */
  condition(key: string, payload: AlertPayload | undefined | false): void {
    const { file, clock } = this.context;
    const { conditions } = file.state;
    if (Boolean(payload) === conditions.includes(key)) return;
    if (payload) {
      conditions.push(key);
      this.add(alertId(key, clock.now()), payload);
    } else conditions.splice(conditions.indexOf(key), 1);
    file.save();
  }

  /** Clears the conditions under a prefix, other than those that are still checked. */
  forget(prefix: string, checked: string[]): void {
    const over = this.context.file.state.conditions.filter((key) => key.startsWith(prefix) && !checked.includes(key));
    for (const key of over) this.condition(key, undefined);
  }

  find(id: string): QueuedAlert | undefined {
    return this.queued.find(({ alert }) => alert.id === id);
  }

  /** The alert, if it still waits for its review and so can be changed. */
  findHeld(id: string): QueuedAlert | undefined {
    const entry = this.find(id);
    return entry && isHeld(entry, this.context.clock.now()) ? entry : undefined;
  }

  problems(): string[] {
    return this.recipients.flatMap(({ target, failure }) => {
      const oldest = this.queued.find(({ sent }) => !sent.includes(target.key));
      if (oldest && failure) return failure.reason;
      const isOverdue = oldest && this.context.clock.now() - Date.parse(oldest.alert.timestamp) > OVERDUE_MS;
      return isOverdue ? `An alert for ${target.name} is over ${OVERDUE_MS / 60_000} minutes old.` : [];
    });
  }

  private unlogged(): QueuedAlert[] {
    const now = this.context.clock.now();
    return this.queued.filter((entry) => !this.logged.has(entry) && !isHeld(entry, now));
  }

  /** Reports each alert to the caller, which is its delivery where there is no target. */
  private log(): void {
    for (const entry of this.unlogged()) {
      const { title, lines } = messageOf(entry.alert);
      this.logged.add(entry);
      this.context.report({ type: "alert", message: title, lines, alert: entry.alert });
    }
    if (this.removeDelivered()) this.context.file.save();
  }

  private deliveryTask(recipient: Recipient): Task | undefined {
    const { target, refused, served, failure } = recipient;
    const { file, clock, sites } = this.context;
    const now = clock.now();
    const waiting = this.queued.filter((entry) => !entry.sent.includes(target.key) && (refused.get(entry) ?? 0) <= now);
    if (waiting.length === 0) served.length = 0;
    if (waiting.length === 0 || failure?.kind === "gone") return undefined;
    const named = sites.named.map(({ name }) => name);
    const input = { state: file.state, target, now, named, served, isFull: this.isFull };
    const [first, ...rest] = nextMessage(waiting, input);
    return (
      first && {
        key: `deliver ${target.key}`,
        backoff: BACKOFF,
        run: () => this.deliver(recipient, first, rest, input),
      }
    );
  }

  private async deliver(
    recipient: Recipient,
    first: QueuedAlert,
    rest: QueuedAlert[],
    input: TriageInput,
  ): Promise<Failure | undefined> {
    const { target, refused } = recipient;
    const { file, clock, scheduler, counters, report } = this.context;
    const [entries, site] = [[first, ...rest], siteOf(first.alert)];
    const failure = await target.deliver([first.alert, ...rest.map(({ alert }) => alert)], scheduler.signal);
    recipient.served = [...recipient.served.filter((other) => other !== site), site];
    if (failure) {
      counters.deliveryFailures++;
      if (failure.kind === "gone") failure.reason += " It gets no more alerts until a restart.";
      if (failure.kind === "refused") for (const entry of entries) refused.set(entry, clock.now() + REFUSED_MS);
      if (failure.reason !== recipient.failure?.reason) report({ type: "problem", message: failure.reason });
      recipient.failure = failure;
      return { retryAfterMs: Math.max(failure.retryAfterMs, target.paceMs) };
    }

    for (const entry of entries) {
      entry.sent.push(target.key);
      refused.delete(entry);
    }
    if (!this.queued.some((entry) => refused.has(entry))) recipient.failure = undefined;
    counters.alertsDelivered += entries.length;
    countMessage(
      entries.map(({ alert }) => alert),
      input,
    );
    this.removeDelivered();
    // A full outbox takes no new alerts, so without this a target that stays down would stop the others for good.
    this.makeRoom();
    file.save();
    if (target.paceMs > 0) await clock.sleep(target.paceMs, scheduler.signal);
    return undefined;
  }

  /** True if there were any. */
  private removeDelivered(): boolean {
    const { state } = this.context.file;
    const before = state.outbox.length;
    state.outbox = state.outbox.filter(
      (entry) => !this.logged.has(entry) || this.recipients.some(({ target }) => !entry.sent.includes(target.key)),
    );
    return state.outbox.length < before;
  }

  private makeRoom(): void {
    const { file, counters } = this.context;
    while (this.isFull) {
      const index = this.queued.findIndex(({ sent, alert }) => sent.length > 0 && !needsDecision(file.state, alert));
      if (index < 0) return;
      this.queued.splice(index, 1);
      counters.alertsDropped++;
    }
  }
}
