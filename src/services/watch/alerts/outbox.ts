import type { Loops } from "../loops";
import type { Counters, WatchEvent } from "../reports";
import type { Queued } from "../state";
import type { StateFile } from "../state-file";
import { alertId, type News, siteOf, toAlert } from "./alert";
import type { Target } from "./targets";
import { messageOf } from "./words";

interface Lane {
  target: Target;
  /** Why its last try failed. */
  failure?: string;
  failures: number;
  notBefore: number;
  /** Alerts that it refused, each with when to try it again. They hold up no others. */
  refused: Map<string, number>;
  /** When each site with waiting alerts last had its turn. */
  turns: Map<string | undefined, number>;
  wake(): void;
}

/** Past this, the oldest that some target has are dropped. If none has any, the chain is read no further. */
const MAX_QUEUED = 2000;
const MAX_BACKOFF_MS = 60_000;
const MAX_RETRY_AFTER_MS = 3_600_000;
const REFUSED_MS = 600_000;
const OVERDUE_MS = 300_000;

/** Keeps each alert in the state file until every target has taken it. Each target goes at its own pace. */
export class Outbox {
  private readonly lanes: Lane[];
  private readonly shown = new WeakSet<Queued>();
  private readonly wakeLog: () => void;

  constructor(
    private readonly file: StateFile,
    targets: Target[],
    private readonly context: { loops: Loops; counters: Counters; tell(event: WatchEvent): void },
  ) {
    const { loops } = context;
    this.wakeLog = loops.every(1000, async () => this.log());
    this.lanes = targets.map((target) => {
      const wake = loops.every(250, () => this.drain(lane));
      const lane: Lane = { target, failures: 0, notBefore: 0, refused: new Map(), turns: new Map(), wake };
      return lane;
    });
  }

  get queued(): Queued[] {
    return this.file.state.outbox;
  }

  get isFull(): boolean {
    return this.queued.length > MAX_QUEUED;
  }

  /** The caller saves the state, together with whatever keeps it from adding the alert again. */
  add(id: string, news: News, heldUntil?: number): void {
    if (this.find(id)) return;
    this.queued.push({ alert: toAlert(id, news), sent: [], heldUntil });
    this.makeRoom();
    this.wake();
  }

  /** Alerts when a lasting condition begins, and not again until it has been cleared. */
  condition(key: string, news: News | undefined | false): void {
    const { conditions } = this.file.state;
    if (Boolean(news) === conditions.includes(key)) return;
    if (news) {
      conditions.push(key);
      this.add(alertId(key, Date.now()), news);
    } else conditions.splice(conditions.indexOf(key), 1);
    this.file.save();
  }

  /** Forgets the conditions under a prefix, other than those that are still checked. */
  forget(prefix: string, checked: string[]): void {
    const over = this.file.state.conditions.filter((key) => key.startsWith(prefix) && !checked.includes(key));
    for (const key of over) this.condition(key, undefined);
  }

  find(id: string): Queued | undefined {
    return this.queued.find(({ alert }) => alert.id === id);
  }

  wake(): void {
    this.wakeLog();
    for (const lane of this.lanes) lane.wake();
  }

  problems(): string[] {
    return this.lanes.flatMap(({ target, failure }) => {
      const oldest = this.queued.find(({ sent }) => !sent.includes(target.key));
      const overdue = oldest && Date.now() - Date.parse(oldest.alert.timestamp) > OVERDUE_MS;
      return oldest && (failure || overdue) ? [failure ?? `An alert for ${target.name} is over 5 minutes old.`] : [];
    });
  }

  /** Tells the caller of each alert, which is its delivery where there is no target. */
  private log(): void {
    for (const entry of this.queued.filter((each) => !isHeld(each) && !this.shown.has(each))) {
      const { title, lines } = messageOf(entry.alert);
      this.shown.add(entry);
      this.context.tell({ type: "alert", message: title, lines, alert: entry.alert });
    }
    const done = this.queued.filter(
      (entry) => this.shown.has(entry) && this.lanes.every(({ target }) => entry.sent.includes(target.key)),
    );
    for (const entry of done) this.remove(entry);
    if (done.length > 0) this.file.save();
  }

  private async drain(lane: Lane): Promise<void> {
    const { target } = lane;
    const { loops, counters, tell } = this.context;
    for (let entry; Date.now() >= lane.notBefore && (entry = this.next(lane));) {
      const { id } = entry.alert;
      const failure = await target.deliver(entry.alert, loops.signal);
      lane.turns.set(siteOf(entry.alert), performance.now());
      lane.notBefore = Date.now() + target.paceMs;
      if (!failure) {
        lane.refused.delete(id);
        lane.failures = 0;
        if (lane.refused.size === 0) lane.failure = undefined;
        counters.alertsDelivered++;
        entry.sent.push(target.key);
        // While it is full nothing is added, so a target that stays down would stop the others for good.
        this.makeRoom();
        this.file.save();
        this.wakeLog();
        continue;
      }
      counters.deliveryFailures++;
      const reason =
        failure.kind === "gone" ? `${failure.reason} It gets no more alerts until a restart.` : failure.reason;
      if (lane.failure !== reason) tell({ type: "problem", message: reason });
      lane.failure = reason;
      if (failure.kind === "refused") lane.refused.set(id, Date.now() + REFUSED_MS);
      const backoff = Math.min(500 * 2 ** lane.failures++, MAX_BACKOFF_MS);
      const waitMs = Math.max(Math.min(failure.retryAfterMs, MAX_RETRY_AFTER_MS), backoff, target.paceMs);
      lane.notBefore = failure.kind === "gone" ? Infinity : Date.now() + waitMs;
    }
  }

  /** A site's alerts go in order, and sites take turns, so that one site's flood delays no other's alert. */
  private next({ target, refused, turns }: Lane): Queued | undefined {
    const firsts = new Map<string | undefined, Queued>();
    for (const entry of this.queued) {
      const skipped = entry.sent.includes(target.key) || (refused.get(entry.alert.id) ?? 0) > Date.now();
      if (!skipped && !firsts.has(siteOf(entry.alert))) firsts.set(siteOf(entry.alert), entry);
    }
    if (firsts.size === 0) turns.clear();
    const ready = [...firsts].filter(([, entry]) => !isHeld(entry));
    return ready.sort(([a], [b]) => (turns.get(a) ?? 0) - (turns.get(b) ?? 0))[0]?.[1];
  }

  private makeRoom(): void {
    const spare = this.isFull ? this.queued.find(({ sent }) => sent.length > 0) : undefined;
    if (!spare) return;
    this.remove(spare);
    this.context.counters.alertsDropped++;
  }

  private remove(entry: Queued): void {
    this.queued.splice(this.queued.indexOf(entry), 1);
    for (const { refused } of this.lanes) refused.delete(entry.alert.id);
  }
}

export function isHeld({ heldUntil = 0 }: Queued): boolean {
  return heldUntil > Date.now();
}
