export interface RetryPolicy {
  /** How often to try in all. */
  attempts: number;
  /** The wait before the second try, which then doubles. */
  delayMs: number;
  /** The least that must be waited after this failure. Undefined if there is to be no other try. */
  leastWaitMs(error: unknown, attempt: number): number | undefined;
  signal?: AbortSignal;
}

/** Where waits take their time from, so that a test can control it. */
export interface Clock {
  /** In Unix milliseconds. */
  now(): number;
  sleep(milliseconds: number, signal?: AbortSignal): Promise<void>;
}

export const SYSTEM_CLOCK: Clock = { now: () => Date.now(), sleep };

/** Runs `work` again while it fails in a way that may pass. */
export async function retry<T>(work: (attempt: number) => Promise<T>, policy: RetryPolicy): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work(attempt);
    } catch (error) {
      await waitToRetry(error, attempt, policy);
    }
  }
}

/** Waits until the next try is due, or throws `error` if there should be none. */
export async function waitToRetry(error: unknown, attempt: number, policy: RetryPolicy): Promise<void> {
  const least = attempt < policy.attempts ? policy.leastWaitMs(error, attempt) : undefined;
  if (least === undefined) throw error;
  await sleep(Math.max(least, backoffMs(attempt - 1, policy.delayMs)), policy.signal);
}

/** Exponential back-off: `firstMs` when there were no earlier waits, doubled for each, and at most `maxMs`. */
export function backoffMs(earlierWaits: number, firstMs: number, maxMs = Infinity): number {
  return Math.min(firstMs * 2 ** earlierWaits, maxMs);
}

/** Throws the signal's reason as soon as it fires. */
export function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const stop = (): void => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", stop);
      resolve();
    }, milliseconds);
    signal?.addEventListener("abort", stop, { once: true });
  });
}
