import { setMaxListeners } from "node:events";
import { sleep } from "../../core/retry";

/** Runs each of the watcher's jobs on its own, so that one that fails or hangs holds up no other. */
export class Loops {
  private readonly stopping = new AbortController();
  private readonly running = new Set<Promise<void>>();
  private begin = (): void => undefined;
  private readonly begun = new Promise<void>((resolve) => (this.begin = resolve));

  constructor(private readonly onFailure: (error: unknown) => void) {
    // Each job listens, and their number grows with the named sites.
    setMaxListeners(0, this.stopping.signal);
  }

  get signal(): AbortSignal {
    return this.stopping.signal;
  }

  /** Runs `job` from the start, and then after each pause. It gives a function that cuts the pause short. */
  every(pauseMs: number, job: () => Promise<unknown>): () => void {
    let wake = (): void => undefined;
    this.signal.addEventListener("abort", () => wake());
    this.run(async () => {
      await this.begun;
      while (!this.signal.aborted) {
        // Not a signal: in Node 20, one for each round would stay in memory until a full collection.
        const woken = new Promise<void>((resolve) => (wake = resolve));
        await job().catch((error: unknown) => this.fail(error));
        const timer = setTimeout(wake, pauseMs);
        await woken;
        clearTimeout(timer);
      }
    });
    return () => wake();
  }

  /** Runs `job` once, in the background. */
  run(job: () => Promise<unknown>): void {
    const done: Promise<void> = job()
      .catch((error: unknown) => this.fail(error))
      .then(() => void this.running.delete(done));
    this.running.add(done);
  }

  start(): void {
    this.begin();
  }

  /** A request to the node cannot be called back, so the jobs are waited for only briefly. */
  async stop(): Promise<void> {
    this.stopping.abort();
    this.begin();
    const patience = new AbortController();
    await Promise.race([Promise.all(this.running), sleep(500, patience.signal).catch(() => undefined)]);
    patience.abort();
  }

  private fail(error: unknown): void {
    if (!this.signal.aborted) this.onFailure(error);
  }
}
