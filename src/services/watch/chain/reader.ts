import { getAddress } from "ethers";
import { probe, ROUTER, routerContract, SITE, siteContract } from "../../../core/chain/contracts";
import { fixedAt } from "../../../core/chain/rpc/blocks";
import { getLogs, type Log } from "../../../core/chain/rpc/logs";
import { getBuild } from "../../../core/site/builds";
import type { Collection } from "../../../core/site/find";
import { BEACON, getUpgrades, timelockOf } from "../../../core/site/upgrades";
import {
  COLLECTION_TOPICS,
  collectionEvents,
  pendingPayload,
  pendingEvent,
  decodeLog,
  SITE_TOPICS,
  siteEvent,
  type ChainEvent,
  type LoggedEvent,
  upgradeEvent,
} from "./events";
import { inBatches, type Sites } from "./sites";

/** geth takes 1,000 addresses in a filter. Past this, sites' logs are asked for by topic alone. */
const MAX_ADDRESSES = 900;

/** Reads events from the chain. It needs the state of the newest block only, and so no archive node. */
export class Reader {
  private constructor(
    private readonly sites: Sites,
    private readonly collection: Collection & { beacon: string },
    /** Each contract that has owned the beacon since the start. */
    private readonly timelocks: Set<string>,
  ) {}

  static async open(sites: Sites): Promise<Reader> {
    const beacon = sites.collection.beacon ?? (await routerContract(sites).beacon());
    const collection = { ...sites.collection, beacon };
    return new Reader(sites, collection, new Set([await timelockOf(sites.chain, beacon)]));
  }

  /** In one request, or in two for very many sites. Oldest first. */
  async logs(from: number, to: number): Promise<Log[]> {
    const { chain, ids } = this.sites;
    const shared = [this.collection.router, this.collection.beacon, ...this.timelocks];
    const filters =
      ids.size <= MAX_ADDRESSES
        ? [{ address: [...shared, ...ids.keys()], topics: [[...COLLECTION_TOPICS, ...SITE_TOPICS]] }]
        : [{ address: shared, topics: [COLLECTION_TOPICS] }, { topics: [SITE_TOPICS] }];
    const logs = (await Promise.all(filters.map((filter) => getLogs(chain, filter, from, to)))).flat();
    // A contract that is new in these blocks was not in the filter.
    if (this.addContracts(logs)) return this.logs(from, to);
    return logs.sort(
      (a, b) => Number(a.blockNumber) - Number(b.blockNumber) || Number(a.logIndex) - Number(b.logIndex),
    );
  }

  async events(logs: Log[], head: number): Promise<LoggedEvent[]> {
    // A reorganisation changes a log's index in its block, so logs are numbered within their transaction.
    const counts = new Map<string, number>();
    const keyed = logs.map((log) => {
      const kind = `${log.transactionHash} ${log.address} ${log.topics[0]}`;
      counts.set(kind, (counts.get(kind) ?? 0) + 1);
      return { log, logKey: `${kind} ${counts.get(kind)}` };
    });
    const events: LoggedEvent[] = [];
    for (const batch of inBatches(keyed)) {
      const reads = batch.map(async ({ log, logKey }) => {
        const dated = { block: Number(log.blockNumber), blockHash: log.blockHash };
        return (await this.eventsOf(log, logKey, head)).map((event) => ({ ...event, ...dated }));
      });
      events.push(...(await Promise.all(reads)).flat());
    }
    return events;
  }

  /** From view calls. Null if no build is pending, and undefined if the site's logic does not say. */
  async pending(address: string, block: number): Promise<ChainEvent | null | undefined> {
    const version = await probe(siteContract({ chain: { ...this.sites.chain, block }, address }).pendingVersion());
    if (!version) return version === undefined ? undefined : null;
    const site = await this.sites.at(address, block);
    const found = await probe(
      Promise.all([getBuild({ site, version: Number(version) }), siteContract(site).promotableAt()]),
    );
    return found && pendingEvent(site, pendingPayload(site.name, found[0], Number(found[1]), null));
  }

  async scheduledUpgrades(block: number): Promise<{ events: ChainEvent[]; searchedFrom: number | undefined }> {
    const { scheduled, searchedFrom } = await getUpgrades({
      collection: { ...this.collection, chain: fixedAt(this.sites.chain, block) },
    });
    return { events: scheduled.map((upgrade) => upgradeEvent(this.collection, upgrade)), searchedFrom };
  }

  private async eventsOf(log: Log, logKey: string, head: number): Promise<ChainEvent[]> {
    const { sites, collection } = this;
    const source = getAddress(log.address);
    if (source === collection.beacon || this.timelocks.has(source)) return collectionEvents(collection, log, logKey);
    const ofRouter = source === collection.router;
    const decoded = decodeLog(ofRouter ? ROUTER : SITE, log);
    const address = ofRouter ? decoded?.args.tokenId && sites.addressOf(decoded.args.tokenId) : source;
    if (!decoded || !sites.ids.has(address)) return [];
    const event = siteEvent(await sites.at(address, head), decoded, logKey);
    return event ? [event] : [];
  }

  /** Adds the sites and timelocks that the logs name. True if any was new. */
  private addContracts(logs: Log[]): boolean {
    const { sites, timelocks, collection } = this;
    const before = sites.ids.size + timelocks.size;
    for (const log of logs) {
      const source = getAddress(log.address);
      const { name, args } =
        (source === collection.router && decodeLog(ROUTER, log)) ||
        (source === collection.beacon && decodeLog(BEACON, log)) ||
        {};
      if (args && name === "SiteMinted" && sites.followsAll) sites.add(args.site, Number(args.tokenId), args.label);
      if (args && name === "OwnershipTransferred") timelocks.add(args.previousOwner).add(args.newOwner);
    }
    return sites.ids.size + timelocks.size > before;
  }
}
