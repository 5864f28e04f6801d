import { type BlockHeader, latestBlock, readBlock } from "../../../core/chain/rpc/blocks";
import { inRanges } from "../../../core/chain/rpc/logs";
import { requireCurrent } from "../../../core/execute/context";
import { SitemintError } from "../../../core/errors";
import { alertId } from "../alerts/alert";
import type { Context } from "../context";
import { reasonOf } from "../reports";
import type { Announcer } from "./announcer";
import type { Reader } from "./reader";
import { inBatches, SITES_AT_ONCE } from "./sites";

/** Blocks that are read a second time, since a node that lacks a block may give no logs for it and no error. */
const OVERLAP = 3;
/** Two epochs, after which a block is final. */
const MAX_REORG_DEPTH = 64;
const MAX_RANGE = 10_000;
const MIN_PATIENCE_MS = 5000;

/** Follows the chain from the state's place. A quiet block costs two or three requests, however many sites there are. */
export class Follower {
  /** The newest block that the node has shown. */
  head: BlockHeader | undefined;
  /** When the place was last at the head of a node that follows the chain, in milliseconds. */
  currentAt: number | undefined;
  private readonly startedAt = Date.now();
  private failure: string | undefined;
  private readonly range = { blocks: MAX_RANGE, least: 1 };
  /** Sites whose pending build is to be read from their own state, whatever the logs said. */
  private readonly toAudit: Set<string>;
  private auditedAt = Date.now();
  private nextAudit = 0;

  constructor(
    private readonly context: Context,
    private readonly reader: Reader,
    private readonly announcer: Announcer,
  ) {
    this.toAudit = new Set(context.sites.ids.keys());
  }

  problem(): string | undefined {
    if (this.currentAt !== undefined && !this.isOverdue()) return undefined;
    return (
      this.failure ?? (this.currentAt ? "It has fallen behind the chain." : "It has not yet caught up with the chain.")
    );
  }

  async poll(): Promise<void> {
    const { outbox, sites, loops, file } = this.context;
    const node = sites.chain.endpoint;
    try {
      await this.follow();
    } catch (error) {
      loops.signal.throwIfAborted();
      // The refusals that shrank it may have had another cause.
      this.range.blocks = MAX_RANGE;
      this.failure = reasonOf(error);
      if (this.isOverdue())
        outbox.condition("node", { type: "watcher.node_lost", data: { node, reason: this.failure } });
      throw error;
    }
    [this.failure, this.currentAt] = [undefined, Date.now()];
    if (file.state.conditions.includes("node"))
      outbox.add(alertId("node back", Date.now()), { type: "watcher.node_back", data: { node } });
    outbox.condition("node", undefined);
  }

  private isOverdue(): boolean {
    return Date.now() - (this.currentAt ?? this.startedAt) > Math.max(10 * this.context.pollMs, MIN_PATIENCE_MS);
  }

  private async follow(): Promise<void> {
    const { sites, file } = this.context;
    const { chain } = sites;
    const head = await latestBlock(chain);
    if (head.number < (file.state.place?.block ?? 0)) throw behind(chain.endpoint, head.number);
    this.head = head;
    if (!file.state.place) await this.begin(head);
    else if (head.hash !== file.state.place.hash) await this.advance(file.state.place, head);
    await this.audit(head);
    await requireCurrent({ chain, time: head.timestamp });
  }

  /** Of the past, only what still needs a decision is told. */
  private async begin({ number: block, hash }: BlockHeader): Promise<void> {
    const { sites, file } = this.context;
    if (sites.followsAll) await sites.list(block);
    for (const address of sites.ids.keys()) this.toAudit.add(address);
    for (const story of await this.reader.scheduledUpgrades(block)) this.announcer.found(story, block);
    file.state.place = { block, hash, since: block + 1 };
    file.save();
  }

  private async advance(place: { block: number; hash: string; since: number }, head: BlockHeader): Promise<void> {
    const { sites, file, outbox, loops } = this.context;
    const hashAt = async (block: number): Promise<string> => {
      const hash =
        block === head.number
          ? head.hash
          : block === head.number - 1
            ? head.parentHash
            : (await readBlock(sites.chain, block))?.hash;
      if (hash === undefined) throw behind(sites.chain.endpoint, block - 1);
      return hash;
    };
    const reorganised = (await hashAt(place.block)) !== place.hash;
    const first = Math.min(
      Math.max(place.block + 1 - (reorganised ? MAX_REORG_DEPTH : OVERLAP), place.since),
      head.number,
    );
    const { block: reached } = place;
    const present = new Set<string>();
    let judged = !reorganised;
    if (reorganised) for (const { address } of [...sites.named, ...file.state.builds]) this.toAudit.add(address);

    const search = (from: number, to: number): ReturnType<Reader["logs"]> => this.reader.logs(from, to);
    const last = head.number;
    for await (const { to, found } of inRanges([first, last], search, this.range)) {
      if (outbox.isFull) throw tooManyAlerts();
      // Any other block's hash could be that of a chain which replaced the one whose logs were just read.
      const isSure = to === last || to <= last - MAX_REORG_DEPTH;
      const [stories, hash] = await Promise.all([
        this.reader.stories(found, last),
        isSure && to >= reached && hashAt(to),
      ]);
      loops.signal.throwIfAborted();
      for (const story of stories) {
        if (!judged) present.add(story.key);
        this.announcer.logged(story);
      }
      if (!judged && to >= Math.min(last, reached + MAX_REORG_DEPTH)) {
        for (const address of this.announcer.retract(first, present)) this.toAudit.add(address);
        judged = true;
      }
      if (hash && judged) Object.assign(place, { block: to, hash });
      this.announcer.forgetBefore(place.block - 2 * MAX_REORG_DEPTH);
      file.save();
    }
  }

  /** Makes up for logs that a node left out. After the start, it takes the same few sites' worth each time. */
  private async audit({ number }: BlockHeader): Promise<void> {
    const { sites, file, checkMs, loops } = this.context;
    if (Date.now() - this.auditedAt >= checkMs) {
      const all = [...sites.ids.keys()];
      const turn = all.slice(this.nextAudit, (this.nextAudit += SITES_AT_ONCE));
      if (this.nextAudit >= all.length) this.nextAudit = 0;
      for (const address of [...turn, ...sites.named.map((site) => site.address)]) this.toAudit.add(address);
      this.auditedAt = Date.now();
      // A range that one crowded search shrank would otherwise stay small for good.
      this.range.blocks = Math.min(this.range.blocks * 2, MAX_RANGE);
    }
    for (const batch of inBatches([...this.toAudit].filter((address) => sites.ids.has(address)))) {
      const found = await Promise.all(batch.map((address) => this.reader.pending(address, number)));
      loops.signal.throwIfAborted();
      batch.forEach((address, index) => {
        const story = found[index];
        if (story) this.announcer.found(story, number);
        else if (story === null) this.announcer.notPending(address);
        this.toAudit.delete(address);
      });
      file.save();
    }
  }
}

function behind(node: string, block: number): SitemintError {
  return new SitemintError("network", "NodeBehind", `The node at ${node} has gone back to block ${block}.`, {
    remedy: "Use another node.",
  });
}

function tooManyAlerts(): SitemintError {
  return new SitemintError("network", "AlertsUndelivered", "Too many alerts wait, so the chain is read no further.", {
    remedy: "Mend the targets.",
  });
}
