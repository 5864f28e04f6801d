import { contractAt, probe, routerContract, siteContract } from "../../../core/chain/contracts";
import { fixedAt, headNumber } from "../../../core/chain/rpc/blocks";
import type { Chain } from "../../../core/chain/rpc/connect";
import { type Collection, describeSite, findCollection, findSite, type Site } from "../../../core/site/find";
import { SitemintError } from "../../../core/errors";
import type { State } from "../state";

/** How many sites are read at a time. */
export const SITES_AT_ONCE = 40;

/** The sites that a watcher follows: those that it was given, and with a parent all the others under it. */
export class Sites {
  /** Each one's token id, by its address. */
  readonly ids = new Map<string, number>();
  private readonly addresses = new Map<number, string>();
  private readonly labels = new Map<string, string>();

  private constructor(
    readonly chain: Chain,
    readonly collection: Collection,
    /** Only these get ether and storage. */
    readonly named: Site[],
    readonly followsAll: boolean,
  ) {
    for (const { address, tokenId } of named) this.add(address, tokenId);
  }

  static async open(given: Chain, names: string[], parent: string | undefined): Promise<Sites> {
    const chain = { ...given, block: undefined };
    const named = new Map<string, Site>();
    let collection = parent === undefined ? undefined : await findCollection({ chain, parent });
    for (const name of names) {
      const site = await findSite({ chain, site: name, parent: collection?.router });
      named.set(site.address, site);
      collection ??= site.collection;
    }
    if (!collection) {
      throw new SitemintError("input", "MissingSite", "No site is given to watch.", {
        remedy: "Name one or more with --site, or all under a name with --parent.",
      });
    }
    const sites = new Sites(chain, collection, [...named.values()], parent !== undefined);
    if (sites.followsAll) await sites.list(await headNumber(chain));
    return sites;
  }

  /** Adds the sites that were minted up to a block. */
  async list(block: number): Promise<void> {
    const router = contractAt({ ...this.chain, block }, "SiteRouter", this.collection.router);
    const ids = Array.from({ length: Number(await router.totalMinted()) }, (_, index) => index + 1);
    for (const batch of inBatches(ids.filter((id) => !this.addresses.has(id)))) {
      await Promise.all(batch.map(async (id) => this.add(await router.siteOf(id), id)));
    }
  }

  add(address: string, tokenId: number, label?: string): void {
    this.ids.set(address, tokenId);
    this.addresses.set(tokenId, address);
    if (label !== undefined) this.labels.set(address, label);
  }

  addressOf(tokenId: bigint): string | undefined {
    return this.addresses.get(Number(tokenId));
  }

  findNamed(address: string): Site | undefined {
    return this.named.find((site) => site.address === address);
  }

  /** The named sites, and the next few of all. So a check costs the same however many sites there are. */
  nextRound({ rounds }: State, check: string, size: number): string[] {
    const round = rounds[check] ?? 0;
    rounds[check] = round + 1;
    const start = (round % Math.ceil(this.ids.size / size)) * size;
    return [...this.named.map(({ address }) => address), ...[...this.ids.keys()].slice(start, start + size)];
  }

  /** A site as of a block. One whose logic gives no label that the router confirms goes by its address. */
  async at(address: string, block: number): Promise<Site> {
    const chain = fixedAt(this.chain, block);
    const tokenId = BigInt(this.ids.get(address) ?? 0);
    let label = this.findNamed(address)?.label ?? this.labels.get(address);
    if (label === undefined) {
      const claimed = (await probe(siteContract({ chain, address }).label())) ?? "";
      const confirmed = (await routerContract({ chain, collection: this.collection }).tokenIdOf(claimed)) === tokenId;
      if (confirmed) this.labels.set(address, (label = claimed));
    }
    const site = describeSite({ ...this.collection, chain }, address, tokenId, label ?? "");
    return label === undefined ? { ...site, name: address } : site;
  }
}

export function* inBatches<Item>(items: Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += SITES_AT_ONCE) yield items.slice(start, start + SITES_AT_ONCE);
}
