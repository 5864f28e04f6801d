import { getAddress } from "ethers";
import { probe, ROUTER, routerContract, SITE, siteContract } from "../../../core/chain/contracts";
import { fixedAt } from "../../../core/chain/rpc/blocks";
import { getLogs, type Log } from "../../../core/chain/rpc/logs";
import { getBuild } from "../../../core/site/builds";
import type { Collection } from "../../../core/site/find";
import { BEACON, getUpgrades } from "../../../core/site/upgrades";
import {
  COLLECTION_TOPICS,
  collectionStories,
  pendingNews,
  pendingStory,
  readLog,
  SITE_TOPICS,
  siteStory,
  type Story,
  timelockOf,
  upgradeStory,
} from "./news";
import { inBatches, type Sites } from "./sites";

export type Dated = Story & { block: number; blockHash: string };

/** geth takes 1,000 addresses in a filter. Past this, sites' logs are asked for by topic alone. */
const MAX_ADDRESSES = 900;

/** Reads stories from the chain. It needs the state of the newest block only, and keeps no place. */
export class Reader {
  private constructor(
    private readonly sites: Sites,
    private readonly collection: Collection & { beacon: string },
    /** Each that has owned the beacon since the start. */
    private readonly timelocks: Set<string>,
  ) {}

  static async open(sites: Sites): Promise<Reader> {
    const beacon = sites.collection.beacon ?? (await routerContract(sites).beacon());
    const collection = { ...sites.collection, beacon };
    return new Reader(sites, collection, new Set([await timelockOf(collection)]));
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
    if (this.learn(logs)) return this.logs(from, to);
    return logs.sort(
      (a, b) => Number(a.blockNumber) - Number(b.blockNumber) || Number(a.logIndex) - Number(b.logIndex),
    );
  }

  async stories(logs: Log[], head: number): Promise<Dated[]> {
    // A log's index is its place in the block, which a reorganisation changes.
    const counts = new Map<string, number>();
    const placed = logs.map((log) => {
      const kind = `${log.transactionHash} ${log.address} ${log.topics[0]}`;
      counts.set(kind, (counts.get(kind) ?? 0) + 1);
      return { log, place: `${kind} ${counts.get(kind)}` };
    });
    const stories: Dated[] = [];
    for (const batch of inBatches(placed)) {
      const told = batch.map(async ({ log, place }) => {
        const dated = { block: Number(log.blockNumber), blockHash: log.blockHash };
        return (await this.storiesOf(log, place, head)).map((story) => ({ ...story, ...dated }));
      });
      stories.push(...(await Promise.all(told)).flat());
    }
    return stories;
  }

  /** From view calls. Null if no build is pending, and undefined if the site's logic does not say. */
  async pending(address: string, block: number): Promise<Story | null | undefined> {
    const version = await probe(siteContract({ chain: { ...this.sites.chain, block }, address }).pendingVersion());
    if (!version) return version === undefined ? undefined : null;
    const site = await this.sites.at(address, block);
    const found = await probe(
      Promise.all([getBuild({ site, version: Number(version) }), siteContract(site).promotableAt()]),
    );
    return found && pendingStory(site, pendingNews(site.name, found[0], Number(found[1]), null));
  }

  async scheduledUpgrades(block: number): Promise<Story[]> {
    const { scheduled } = await getUpgrades({
      collection: { ...this.collection, chain: fixedAt(this.sites.chain, block) },
    });
    return scheduled.map((upgrade) => upgradeStory(this.collection, upgrade));
  }

  private async storiesOf(log: Log, place: string, head: number): Promise<Story[]> {
    const { sites, collection } = this;
    const source = getAddress(log.address);
    if (source === collection.beacon || this.timelocks.has(source)) return collectionStories(collection, log, place);
    const ofRouter = source === collection.router;
    const event = readLog(ofRouter ? ROUTER : SITE, log);
    const address = ofRouter ? event?.args.tokenId && sites.addressOf(event.args.tokenId) : source;
    if (!event || !sites.ids.has(address)) return [];
    const story = siteStory(await sites.at(address, head), event, place);
    return story ? [story] : [];
  }

  /** Whether the logs name a site or a timelock that was not known. */
  private learn(logs: Log[]): boolean {
    const { sites, timelocks, collection } = this;
    const before = sites.ids.size + timelocks.size;
    for (const log of logs) {
      const source = getAddress(log.address);
      const { name, args } =
        (source === collection.router && readLog(ROUTER, log)) ||
        (source === collection.beacon && readLog(BEACON, log)) ||
        {};
      if (args && name === "SiteMinted" && sites.followsAll) sites.add(args.site, Number(args.tokenId), args.label);
      if (args && name === "OwnershipTransferred") timelocks.add(args.previousOwner).add(args.newOwner);
    }
    return sites.ids.size + timelocks.size > before;
  }
}
