import { SitemintError } from "../errors";

const MAX_QUEUED = 256;

/** How long a visitor waits for a newer answer when there is a build to serve meanwhile. */
export function graceMs(lastTryFailed: boolean): number {
  return lastTryFailed ? 200 : 3000;
}

/** Work that is under way, for which many requests wait until a deadline that they share. */
export class SharedTask {
  private readonly startedAt = performance.now();
  // One race for each deadline and not for each request, as a race stays in memory for as long as the work does.
  private readonly races = new Map<number, Promise<boolean>>();

  /** @param done It deals with its own failures, and never rejects. */
  constructor(readonly done: Promise<void>) {}

  /** True when the work ends, or false once it has run for this long. */
  endsWithin(milliseconds: number): Promise<boolean> {
    let race = this.races.get(milliseconds);
    race ??= new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.max(this.startedAt + milliseconds - performance.now(), 0), false);
      // Only Node has `unref`, without which work that hangs would keep a closed gateway's process alive.
      (timer as { unref?(): void }).unref?.();
      void this.done.then(() => {
        clearTimeout(timer);
        resolve(true);
      });
    });
    this.races.set(milliseconds, race);
    return race;
  }
}

/** Runs a few jobs at a time, in the order in which they came, and refuses more once the queue is long. */
export class JobQueue {
  private readonly queue: (() => void)[] = [];

  constructor(private freeSlots: number) {}

  async run<T>(job: () => Promise<T>): Promise<T> {
    if (this.freeSlots > 0) this.freeSlots--;
    else if (this.queue.length < MAX_QUEUED) await new Promise<void>((resolve) => this.queue.push(resolve));
    else throw new SitemintError("network", "GatewayBusy", "Too many names are being asked for at once.");
    try {
      return await job();
    } finally {
      const next = this.queue.shift();
      if (next) next();
      else this.freeSlots++;
    }
  }
}
