import { type BlockHeader, latestBlock, readBlock } from "../../../core/chain/rpc/blocks";
import { findOldestServed, inRanges, type Log } from "../../../core/chain/rpc/logs";
import { requireCurrent } from "../../../core/execute/context";
import { SitemintError } from "../../../core/errors";
import { alertId } from "../alerts/alert";
import type { Context } from "../context";
import { reasonOf } from "../reports";
import type { Duty } from "../scheduler";
import type { State } from "../state";
import type { Announcer } from "./announcer";
import { findChanges, readFacts } from "./facts";
import type { Reader } from "./reader";
import { inBatches, SITES_AT_ONCE } from "./sites";

type Place = NonNullable<State["place"]>;

/** Two epochs, after which a block is final. */
export const FINALITY_BLOCKS = 64;
/** Blocks that are read again, since a node that lacks a block's logs may give none and no error. */
const OVERLAP_BLOCKS = 8;
/** A site's facts take about 20 calls, where its pending build takes one. */
const FACTS_IN_A_ROUND = 8;
const MAX_RANGE = 10_000;
const MIN_OVERDUE_MS = 5000;

/** Follows the chain from the state's place. A quiet block costs two or three requests, however many sites there are. */
export class Follower {
  /** The newest block that the node has shown. */
  head: BlockHeader | undefined;
  /** When the place was last at the head of a node that follows the chain, in milliseconds. */
  currentAt: number | undefined;
  private readonly startedAt: number;
  private failure: string | undefined;
  private readonly range = { blocks: MAX_RANGE, least: 1 };
  /** The sites whose state is to be read whatever the logs said: all their facts, or only the pending build. */
  private readonly toAudit = new Map<string, "facts" | "pending">();

  constructor(
    private readonly context: Context,
    private readonly reader: Reader,
    private readonly announcer: Announcer,
  ) {
    this.startedAt = context.clock.now();
    this.auditPending(context.sites.ids.keys());
  }

  readonly duty: Duty = () => [
    { key: "audit", everyMs: this.context.checkMs, run: async () => this.planAudit() },
    { key: "follow", everyMs: this.context.pollMs, run: () => this.poll() },
  ];

  problem(): string | undefined {
    if (this.currentAt !== undefined && !this.isOverdue()) return undefined;
    return (
      this.failure ?? (this.currentAt ? "It has fallen behind the chain." : "It has not yet caught up with the chain.")
    );
  }

  private async poll(): Promise<void> {
    const { outbox, sites, scheduler, file, clock } = this.context;
    const node = sites.chain.endpoint;
    try {
      await this.follow();
    } catch (error) {
      scheduler.signal.throwIfAborted();
      // The refusals that shrank the range may have had another cause.
      this.range.blocks = MAX_RANGE;
      this.failure = reasonOf(error);
      if (this.isOverdue())
        outbox.condition("node", { type: "watcher.node_lost", data: { node, reason: this.failure } });
      throw error;
    }
    [this.failure, this.currentAt] = [undefined, clock.now()];
    if (file.state.conditions.includes("node"))
      outbox.add(alertId("node back", clock.now()), { type: "watcher.node_back", data: { node } });
    outbox.condition("node", undefined);
  }

  private isOverdue(): boolean {
    const { clock, pollMs } = this.context;
    return clock.now() - (this.currentAt ?? this.startedAt) > Math.max(10 * pollMs, MIN_OVERDUE_MS);
  }

  private async follow(): Promise<void> {
    const { sites, file, clock } = this.context;
    const { chain } = sites;
    const { place } = file.state;
    const head = await latestBlock(chain);
    if (head.number < (place?.block ?? 0)) throw behind(chain.endpoint, head.number);
    this.head = head;
    if (!place) await this.begin(head);
    else if (head.hash !== place.hash) {
      await this.advance(place, head).catch(async (error: unknown) => {
        if (!(await this.skipRefusedBlocks(place, head, error))) throw error;
        await this.advance(place, head);
      });
    }
    await this.audit(head.number);
    await requireCurrent({ chain, time: head.timestamp }, clock.now());
  }

  /** Of the past, only what still needs a decision is told. */
  private async begin(head: BlockHeader): Promise<void> {
    const { file, outbox, sites } = this.context;
    const searchedFrom = await this.readPresent(head.number);
    if (searchedFrom !== 0) {
      const data = { parent: sites.collection.parent, searchedFrom: searchedFrom ?? null };
      outbox.add(alertId(file.state.scope, "upgrades", head.number), { type: "upgrade.unknown", data });
    }
    file.state.place = { block: head.number, hash: head.hash, since: head.number + 1 };
    file.save();
  }

  /** For blocks whose logs are not read. It gives the first block that was searched for scheduled upgrades. */
  private async readPresent(block: number): Promise<number | undefined> {
    const { sites } = this.context;
    if (sites.followsAll) await sites.list(block);
    this.auditPending(sites.ids.keys());
    const { events, searchedFrom } = await this.reader.scheduledUpgrades(block);
    for (const event of events) this.announcer.announceFound(event, block);
    return searchedFrom;
  }

  /** Reads the logs from the place to the head. After a reorganisation it reads again all that was not final. */
  private async advance(place: Place, head: BlockHeader): Promise<void> {
    const { file, outbox, scheduler } = this.context;
    const [reached, last] = [place.block, head.number];
    const isReorganised = (await this.hashAt(reached, head)) !== place.hash;
    const first = Math.min(
      Math.max(reached + 1 - (isReorganised ? FINALITY_BLOCKS : OVERLAP_BLOCKS), place.since),
      last,
    );
    // Until the blocks that may have been replaced are all read again: the events that they still hold.
    let survivors = isReorganised ? new Set<string>() : undefined;
    if (isReorganised) this.rewindFacts(first - 1);

    for await (const { to, found } of inRanges([first, last], this.search, this.range)) {
      if (outbox.isFull) throw tooManyAlerts();
      // Any other block's hash could be that of a chain which replaced the one whose logs were just read.
      const isSure = to === last || to <= last - FINALITY_BLOCKS;
      const [events, hash] = await Promise.all([
        this.reader.events(found, last),
        isSure && to >= reached && this.hashAt(to, head),
      ]);
      scheduler.signal.throwIfAborted();
      for (const event of events) survivors?.add(event.key);
      const announced = events.filter((event) => this.announcer.announceLog(event));
      for (const { address } of announced) this.auditIfNamed(address);
      if (survivors && to >= Math.min(last, reached + FINALITY_BLOCKS)) {
        for (const address of this.announcer.retract(first, survivors)) this.toAudit.set(address, "facts");
        survivors = undefined;
      }
      if (hash && !survivors) Object.assign(place, { block: to, hash });
      this.announcer.forgetBefore(place.block - 2 * FINALITY_BLOCKS);
      if (announced.length > 0 || isReorganised) file.save();
    }
  }

  private readonly search = (from: number, to: number): Promise<Log[]> => this.reader.logs(from, to);

  private async hashAt(block: number, head: BlockHeader): Promise<string> {
    const { chain } = this.context.sites;
    if (block === head.number) return head.hash;
    const hash = block === head.number - 1 ? head.parentHash : (await readBlock(chain, block))?.hash;
    if (hash === undefined) throw behind(chain.endpoint, block - 1);
    return hash;
  }

  /** Some nodes refuse old logs. If that is why `advance` failed, this moves past them, and alerts. */
  private async skipRefusedBlocks(place: Place, { number: last }: BlockHeader, error: unknown): Promise<boolean> {
    const { file, outbox, sites } = this.context;
    const oldest = await findOldestServed(
      [Math.max(place.block + 1 - FINALITY_BLOCKS, place.since), last],
      this.search,
      error,
    );
    if (oldest === undefined) return false;
    if (oldest > place.block + 1) {
      await this.readPresent(last);
      for (const address of Object.keys(file.state.facts)) this.toAudit.set(address, "facts");
      const data = {
        node: sites.chain.endpoint,
        fromBlock: Math.max(place.block + 1, place.since),
        toBlock: oldest - 1,
      };
      outbox.add(alertId(file.state.scope, "gap", oldest), { type: "watcher.logs_missing", data });
    }
    place.since = oldest;
    this.range.blocks = MAX_RANGE;
    file.save();
    return true;
  }

  /** The logs of the new chain count from here on, and the audit finds what was undone. */
  private rewindFacts(block: number): void {
    const { file, sites } = this.context;
    for (const facts of Object.values(file.state.facts)) facts.block = Math.min(facts.block, block);
    for (const { address } of [...sites.named, ...file.state.builds]) this.toAudit.set(address, "facts");
  }

  private auditPending(addresses: Iterable<string>): void {
    for (const address of addresses) if (!this.toAudit.has(address)) this.toAudit.set(address, "pending");
  }

  /** A thief's publish may be the only log that arrives of all that it did. */
  private auditIfNamed(address: string | undefined): void {
    if (address && this.context.sites.findNamed(address)) this.toAudit.set(address, "facts");
  }

  private planAudit(): void {
    const { sites, file } = this.context;
    this.auditPending(sites.nextRound(file.state, "pending", SITES_AT_ONCE));
    for (const address of sites.nextRound(file.state, "facts", FACTS_IN_A_ROUND)) this.toAudit.set(address, "facts");
    // A range that one crowded search shrank would otherwise stay small for good.
    this.range.blocks = Math.min(this.range.blocks * 2, MAX_RANGE);
  }

  /** Makes up for logs that the node left out, from the sites' state at a block whose logs have been read. */
  private async audit(block: number): Promise<void> {
    const { sites, file, scheduler } = this.context;
    for (const batch of inBatches([...this.toAudit].filter(([address]) => sites.ids.has(address)))) {
      const reads = batch.map(async ([address, depth]) => {
        const site = depth === "facts" ? await sites.at(address, block) : undefined;
        const [pending, facts] = await Promise.all([
          this.reader.pending(address, block),
          site && readFacts(site, block),
        ]);
        return { address, depth, name: site?.name ?? address, pending, facts };
      });
      const results = await Promise.all(reads);
      scheduler.signal.throwIfAborted();
      for (const { address, depth, name, pending, facts } of results) {
        const told = file.state.facts[address];
        const changes = told && facts ? findChanges(name, told, facts) : [];
        for (const change of changes) this.announcer.announceChange(address, change, block);
        if (facts) file.state.facts[address] = facts;
        if (pending) this.announcer.announceFound(pending, block);
        else if (pending === null) this.announcer.endPending(address);
        if (this.toAudit.get(address) === depth) this.toAudit.delete(address);
      }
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
