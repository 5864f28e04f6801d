import { setMaxListeners } from "node:events";
import { backoffMs, type Clock } from "../../core/retry";
import { removeWhere } from "./state";
import type { StateFile } from "./state-file";

/** One piece of work. Tasks run side by side, so that one that fails or hangs holds up no other. */
export interface Task {
  /** Only one task with a key runs at a time. A key that starts with a site's address is woken when that site changes. */
  key: string;
  /** The interval between its starts. Without one, it runs again for as long as its duty lists it. */
  everyMs?: number;
  /** How long it waits after a failure. The state file keeps that across a restart. */
  backoff?: { firstMs: number; maxMs: number };
  /** A failure that is thrown is reported. One that the task has reported itself is returned. */
  run(earlierFailures: number): Promise<Failure | undefined> | Promise<void>;
}

export interface Failure {
  /** The least time to wait, where that is longer than the back-off. */
  retryAfterMs: number;
}

/** Lists the tasks that the state calls for now. It is asked often, and does no I/O. */
export type Duty = () => Task[];

/** No retry is put off for longer, whatever a server or a state file says. */
const MAX_WAIT_MS = 3_600_000;
/** A request to the node cannot be cancelled, so a stop waits for running tasks only this long. */
const STOP_WAIT_MS = 500;

/** Runs the watcher's duties: once with `pass`, or until it is stopped with `loop`. */
export class Scheduler {
  private readonly duties: Duty[] = [];
  private readonly stopping = new AbortController();
  private readonly running = new Set<string>();
  private readonly background = new Set<Promise<void>>();
  private readonly startedAt = new Map<string, number>();

  constructor(
    private readonly file: Pick<StateFile, "state" | "save">,
    private readonly clock: Clock,
    private readonly onError: (error: unknown) => void,
  ) {
    // Each task may listen, and their number grows with the named sites.
    setMaxListeners(0, this.signal);
  }

  get signal(): AbortSignal {
    return this.stopping.signal;
  }

  add(...duties: Duty[]): void {
    this.duties.push(...duties);
  }

  /**
   * Runs each task that is due, and then the tasks that its work calls for. True if none failed.
   * @param finished The keys that do not run again in this pass.
   */
  async pass(finished = new Set<string>()): Promise<boolean> {
    if (this.signal.aborted) return false;
    const due = this.duties.flatMap((duty) => duty()).filter((task) => !finished.has(task.key) && this.isDue(task));
    const results = due.map(async (task) => {
      const succeeded = await this.run(task);
      if (!succeeded || task.everyMs !== undefined) finished.add(task.key);
      return (await this.pass(finished)) && succeeded;
    });
    return (await Promise.all(results)).every(Boolean);
  }

  /** Starts a pass at each tick. It waits for none of them, since a pass skips the tasks that are still running. */
  async loop(tickMs: number): Promise<void> {
    while (!this.signal.aborted) {
      this.inBackground(this.pass());
      await this.clock.sleep(tickMs, this.signal).catch(() => undefined);
    }
  }

  /** For work that outlasts its caller. A failure is reported. */
  inBackground(work: Promise<unknown>): void {
    const done: Promise<void> = work
      .catch((error: unknown) => this.report(error))
      .then(() => void this.background.delete(done));
    this.background.add(done);
  }

  isDue({ key, everyMs = 0 }: Task): boolean {
    if (this.running.has(key)) return false;
    const now = this.clock.now();
    const retry = this.file.state.retries[key];
    if (retry) return now >= retry.at || retry.at > now + MAX_WAIT_MS;
    // A clock that was set back must not put a task off.
    return Math.abs(now - (this.startedAt.get(key) ?? -Infinity)) >= everyMs;
  }

  /** Makes a site's tasks due now. */
  wake(address: string): void {
    for (const key of this.startedAt.keys()) if (key.startsWith(address)) this.startedAt.delete(key);
    removeWhere(this.file.state.retries, (_, key) => key.startsWith(address));
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise((resolve) => (timer = setTimeout(resolve, STOP_WAIT_MS)));
    await Promise.race([Promise.all(this.background), timeout]);
    clearTimeout(timer);
  }

  private async run(task: Task): Promise<boolean> {
    const { key, everyMs } = task;
    const { retries } = this.file.state;
    this.running.add(key);
    if (everyMs !== undefined) this.startedAt.set(key, this.clock.now());
    const failure = await task.run(retries[key]?.failures ?? 0).catch((error: unknown) => {
      this.report(error);
      return { retryAfterMs: 0 };
    });
    this.running.delete(key);
    if (!failure) Reflect.deleteProperty(retries, key);
    else if (!this.signal.aborted) this.backOff(task, failure);
    return !failure;
  }

  private backOff({ key, backoff }: Task, { retryAfterMs }: Failure): void {
    if (!backoff) return;
    const [now, { retries }] = [this.clock.now(), this.file.state];
    const failures = retries[key]?.failures ?? 0;
    const waitMs = Math.max(retryAfterMs, backoffMs(failures, backoff.firstMs, backoff.maxMs));
    // A task that is no longer listed leaves its entry behind.
    removeWhere(retries, ({ at }) => at < now - MAX_WAIT_MS);
    retries[key] = { failures: failures + 1, at: now + Math.ceil(Math.min(waitMs, MAX_WAIT_MS)) };
    this.file.save();
  }

  private report(error: unknown): void {
    if (!this.signal.aborted) this.onError(error);
  }
}
