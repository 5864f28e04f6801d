import { Lru } from "../../gateway/lru";

const MAX_KEYS = 10_000;

/** A token bucket for each key. */
export class Rates {
  private readonly buckets = new Lru<{ tokens: number; at: number }>(MAX_KEYS);

  constructor(
    private readonly perSecond: number,
    private readonly burst: number,
  ) {}

  /** Whether the key may have one more now, which is then counted. */
  take(key = ""): boolean {
    const now = performance.now();
    let bucket = this.buckets.get(key);
    if (!bucket) this.buckets.set(key, (bucket = { tokens: this.burst, at: now }));
    bucket.tokens = Math.min(this.burst, bucket.tokens + ((now - bucket.at) / 1000) * this.perSecond);
    bucket.at = now;
    if (bucket.tokens < 1) return false;
    bucket.tokens--;
    return true;
  }
}
