/** Enough to hide a distant server's delay, and few enough for a hosted service's rate limit. */
const AT_ONCE = 8;

/** Gives `work`'s results in the order of the items, with a few under way ahead of the one that is awaited. */
export async function* ahead<T, Result>(
  items: Iterable<T>,
  work: (item: T) => Promise<Result>,
): AsyncGenerator<Result> {
  const running: Promise<Result>[] = [];
  for (const item of items) {
    const result = work(item);
    // Its failure is thrown in its turn, or never if the caller stops first.
    result.catch(() => undefined);
    if (running.push(result) === AT_ONCE) yield await (running.shift() as Promise<Result>);
  }
  for (const result of running) yield await result;
}
