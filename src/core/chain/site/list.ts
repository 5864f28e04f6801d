import { atBlock } from "../rpc/blocks";
import { contractAt, routerContract, siteContract } from "../contracts";
import { resolveAccount } from "../ens/resolve";
import { type Collection, describeSite } from "./find";
import { printable } from "../../text/names";
import { ZeroAddress } from "ethers";

export interface SiteSummary {
  tokenId: number;
  label: string;
  name: string;
  address: string;
  /** Undefined after a burn. */
  owner: string | undefined;
  burned: boolean;
  blocked: boolean;
  /** 0 for none. */
  liveVersion: number;
  pendingVersion: number;
  buildCount: number;
}

/** Few enough requests at a time for a public node. */
const SITES_AT_ONCE = 8;

/**
 * Every site ever minted, or those that one account holds, in order of id and from view calls alone.
 * @example
 * ```ts
 * import { listSites } from "sitemint/core";
 *
 * const mine = await listSites({ collection, owner: "lantern.eth" });
 * ```
 */
export async function listSites(options: { collection: Collection; owner?: string }): Promise<SiteSummary[]> {
  const collection = await atBlock(options.collection);
  const { chain } = collection;
  const router = contractAt(chain, "SiteRouter", collection.router);
  const owner = options.owner === undefined ? undefined : await resolveAccount({ chain, account: options.owner });
  const total = Number(await router.totalMinted());
  const wanted = owner === undefined ? total : Number(await router.balanceOf(owner));

  const sites: SiteSummary[] = [];
  for (let first = 1; first <= total && sites.length < wanted; first += SITES_AT_ONCE) {
    const ids = Array.from({ length: Math.min(SITES_AT_ONCE, total - first + 1) }, (_, index) => first + index);
    const found = await Promise.all(ids.map((id) => summarize(collection, id, owner)));
    sites.push(...found.filter((site) => site !== undefined));
  }
  return sites;
}

async function summarize(collection: Collection, tokenId: number, only?: string): Promise<SiteSummary | undefined> {
  const { chain } = collection;
  const router = routerContract({ chain, collection });
  const { holder } = await router.accessOf(tokenId, ZeroAddress);
  if (only !== undefined && holder !== only) return undefined;

  const address = await router.siteOf(tokenId);
  const contract = siteContract({ chain, address });
  const [stored, blocked, live, pending, count] = await Promise.all([
    contract.label(),
    router.isSiteBlocked(tokenId),
    contract.liveVersion(),
    contract.pendingVersion(),
    contract.buildCount(),
  ]);
  const { label, name } = describeSite(collection, address, BigInt(tokenId), printable(stored));
  const burned = holder === ZeroAddress;
  return {
    tokenId,
    label,
    name,
    address,
    owner: burned ? undefined : holder,
    burned,
    blocked,
    liveVersion: Number(live),
    pendingVersion: Number(pending),
    buildCount: Number(count),
  };
}
