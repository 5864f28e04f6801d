import type { Chain } from "../chain/rpc/connect";
import { describeFailure, type Report } from "./router";
import { graceMs, SharedTask } from "./tasks";

/**
 * How many requests in a row get a check of their own, and how often one does after that. A local node is free to ask
 * and mines at once, so there a reload sees a change however soon it comes. A live node is slow and often metered.
 */
const BUDGETS = { local: { burst: 256, intervalMs: 50 }, live: { burst: 1, intervalMs: 1000 } };
/** An older answer is not used while a newer one is on its way. */
const STALE_MS = 2000;

/** Notices new blocks, so that names are resolved again only when they can have changed. */
export class LatestBlock {
  /** Counts the changes of the latest block. */
  generation = 0;
  private hash: string | undefined;
  private answeredAt = -Infinity;
  private failing = false;
  private reported = false;
  private running: SharedTask | undefined;
  private queued: SharedTask | undefined;
  private readonly budget: { burst: number; intervalMs: number };
  private allowance: number;
  private countedAt = performance.now();

  constructor(
    private readonly chain: Chain,
    private readonly report: Report,
  ) {
    this.budget = BUDGETS[chain.local ? "local" : "live"];
    this.allowance = this.budget.burst;
  }

  /** The present generation, or the last one known if the node does not answer. */
  async currentGeneration(): Promise<number> {
    const now = performance.now();
    const { burst, intervalMs } = this.budget;
    this.allowance = Math.min(this.allowance + (now - this.countedAt) / intervalMs, burst);
    this.countedAt = now;

    const check = this.allowance >= 1 ? this.freshCheck() : now - this.answeredAt > STALE_MS && this.running;
    if (check && !(await check.endsWithin(graceMs(this.failing)))) this.failing = true;
    return this.generation;
  }

  /** A check that is already running may have started before the latest block was mined, so another is queued. */
  private freshCheck(): SharedTask {
    this.allowance--;
    if (!this.running) return (this.running = new SharedTask(this.check()));
    return (this.queued ??= new SharedTask(this.running.done.then(() => this.check())));
  }

  private async check(): Promise<void> {
    try {
      // Not the number, which a reorganisation or a restart of a local chain gives to another block.
      const hash = (await this.chain.provider.getBlock("latest"))?.hash ?? undefined;
      if (hash !== this.hash) this.generation++;
      this.hash = hash;
      this.answeredAt = performance.now();
      this.failing = this.reported = false;
    } catch (error) {
      const message = `${describeFailure(error)} Until it answers, each site keeps its last build.`;
      if (!this.reported) this.report({ type: "problem", message });
      this.failing = this.reported = true;
    }
    [this.running, this.queued] = [this.queued, undefined];
  }
}
