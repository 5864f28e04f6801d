import { LRUCache } from "lru-cache";
import type { Socket } from "node:net";
import type { Clock } from "../../../core/retry";

/** Who sent a request. */
export interface Client {
  /** Its IP address, or for IPv6 its network. */
  network: string;
  socket: Socket;
}

const MAX_KEYS = 10_000;
/** How long the queue may keep the thread from the watcher's other work. */
const SLICE_MS = 20;

/** A token bucket for each key. */
export class RateLimiter {
  private readonly buckets = new LRUCache<string, { tokens: number; at: number }>({ max: MAX_KEYS });

  constructor(
    private readonly clock: Clock,
    private readonly perSecond: number,
    private readonly burst: number,
  ) {}

  /** Whether the key may have one more now, which is then counted. */
  take(key = ""): boolean {
    const now = this.clock.now();
    let bucket = this.buckets.get(key);
    if (!bucket) this.buckets.set(key, (bucket = { tokens: this.burst, at: now }));
    bucket.tokens = Math.min(this.burst, bucket.tokens + (Math.max(now - bucket.at, 0) / 1000) * this.perSecond);
    bucket.at = now;
    if (bucket.tokens < 1) return false;
    bucket.tokens--;
    return true;
  }
}

/**
 * Spreads costly work over time, with networks taking turns. It refuses nothing for its rate, so a flood can delay a
 * request and never shut it out. Each connection has at most one place, which bounds both the wait and the memory.
 */
export class FairQueue {
  private readonly byNetwork = new Map<string, Map<Socket, () => void>>();
  private isScheduled = false;

  /** Gives undefined, and does no work, if the connection has a place already or closes first. */
  run<Result>({ network, socket }: Client, work: () => Result): Promise<Result | undefined> {
    return new Promise((resolve, reject) => {
      const waiting = this.byNetwork.get(network) ?? new Map<Socket, () => void>();
      if (waiting.has(socket) || socket.destroyed) return resolve(undefined);
      const leave = (): void => (waiting.delete(socket), resolve(undefined));
      socket.once("close", leave);
      waiting.set(socket, () => {
        socket.off("close", leave);
        waiting.delete(socket);
        try {
          resolve(work());
        } catch (error) {
          reject(error);
        }
      });
      this.byNetwork.set(network, waiting);
      this.schedule();
    });
  }

  private schedule(): void {
    if (this.isScheduled || this.byNetwork.size === 0) return;
    this.isScheduled = true;
    setImmediate(() => {
      const end = performance.now() + SLICE_MS;
      // A network that is set again goes to the map's end, and so comes up again in this loop.
      for (const [network, waiting] of this.byNetwork) {
        if (performance.now() > end) break;
        waiting.values().next().value?.();
        this.byNetwork.delete(network);
        if (waiting.size > 0) this.byNetwork.set(network, waiting);
      }
      this.isScheduled = false;
      this.schedule();
    });
  }
}
