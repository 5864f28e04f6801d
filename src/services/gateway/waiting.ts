import { SitemintError } from "../../core/errors";

/** Work that has begun, and for which requests wait only until a deadline that they share. */
export interface Attempt {
  done: Promise<void>;
  /** True when the work ends, or false once it has run for this long. */
  within(milliseconds: number): Promise<boolean>;
}

const MAX_QUEUED = 256;

/** How long a visitor waits for news when there is a good build to serve: briefly, if the last try failed. */
export function patience(failing: boolean): number {
  return failing ? 200 : 3000;
}

/** @param work It deals with its own failures, and never rejects. */
export function attempt(work: Promise<void>): Attempt {
  const started = performance.now();
  // One race for each deadline and not for each request, as a race stays in memory for as long as the work does.
  const races = new Map<number, Promise<boolean>>();
  const race = (milliseconds: number): Promise<boolean> =>
    new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.max(started + milliseconds - performance.now(), 0), false).unref();
      void work.then(() => {
        clearTimeout(timer);
        resolve(true);
      });
    });
  return {
    done: work,
    within(milliseconds) {
      const shared = races.get(milliseconds) ?? race(milliseconds);
      races.set(milliseconds, shared);
      return shared;
    },
  };
}

/** Runs a few jobs at a time, in the order in which they came, and refuses more once the queue is long. */
export class Turns {
  private readonly queue: (() => void)[] = [];

  constructor(private free: number) {}

  async take<T>(job: () => Promise<T>): Promise<T> {
    if (this.free > 0) this.free--;
    else if (this.queue.length < MAX_QUEUED) await new Promise<void>((resolve) => this.queue.push(resolve));
    else throw new SitemintError("network", "GatewayBusy", "Too many names are being asked for at once.");
    try {
      return await job();
    } finally {
      const next = this.queue.shift();
      if (next) next();
      else this.free++;
    }
  }
}
