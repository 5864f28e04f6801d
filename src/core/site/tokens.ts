import { atBlock } from "../chain/rpc/blocks";
import { contractAt, probe, routerContract, siteContract } from "../chain/contracts";
import { resolveAccount } from "../chain/ens/resolve";
import { type Collection, describeSite } from "./find";
import { printable } from "../text/names";
import { decodeBase64, ZeroAddress } from "ethers";
import { parseObject } from "../http/replies";
import { bytesToUtf8 } from "../text/bytes";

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

export interface ListSitesOptions {
  collection: Collection;
  owner?: string;
  /** Only sites with a higher token id. */
  after?: number;
  /** All of them, unless given. */
  limit?: number;
}

/** Few enough requests at a time for a public node. */
const SITES_AT_ONCE = 8;
/** A site that is another's takes one request. */
const HOLDERS_AT_ONCE = 40;

/**
 * Every site ever minted, or those that one account holds, in order of id and from view calls alone.
 * @example
 * ```ts
 * import { listSites } from "sitemint/core";
 *
 * const mine = await listSites({ collection, owner: "lantern.eth" });
 * ```
 */
export async function listSites(options: ListSitesOptions): Promise<SiteSummary[]> {
  const collection = await atBlock(options.collection);
  const { chain } = collection;
  const router = contractAt(chain, "SiteRouter", collection.router);
  const owner = options.owner === undefined ? undefined : await resolveAccount({ chain, account: options.owner });
  const total = Number(await router.totalMinted());
  const held = owner === undefined ? total : Number(await router.balanceOf(owner));
  const wanted = Math.min(held, Math.floor(options.limit ?? Infinity));

  const sites: SiteSummary[] = [];
  const step = owner === undefined ? SITES_AT_ONCE : HOLDERS_AT_ONCE;
  for (
    let first = Math.floor(Math.max(options.after ?? 0, 0)) + 1;
    first <= total && sites.length < wanted;
    first += step
  ) {
    const ids = Array.from({ length: Math.min(step, total - first + 1) }, (_, index) => first + index);
    const tokens = await Promise.all(
      ids.map(async (id) => ({ id, holder: (await router.accessOf(id, ZeroAddress)).holder })),
    );
    const chosen = tokens
      .filter(({ holder }) => owner === undefined || holder === owner)
      .slice(0, wanted - sites.length);
    for (let start = 0; start < chosen.length; start += SITES_AT_ONCE) {
      const some = chosen.slice(start, start + SITES_AT_ONCE);
      sites.push(...(await Promise.all(some.map(({ id, holder }) => summarize(collection, id, holder)))));
    }
  }
  return sites;
}

async function summarize(collection: Collection, tokenId: number, holder: string): Promise<SiteSummary> {
  const { chain } = collection;
  const router = routerContract({ chain, collection });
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

/**
 * The `image` of a token's metadata: its card as a `data:` URI, or any URL that its owner chose. Undefined after a burn,
 * and for metadata that is not on chain.
 * @example
 * ```ts
 * import { getTokenImage } from "sitemint/core";
 *
 * export const image = await getTokenImage({ collection, tokenId: site.tokenId });
 * ```
 */
export async function getTokenImage(options: { collection: Collection; tokenId: number }): Promise<string | undefined> {
  const { collection, tokenId } = options;
  const uri = await probe(routerContract({ chain: collection.chain, collection }).tokenURI(tokenId));
  const encoded = /^data:application\/json;base64,([a-z0-9+/]*={0,2})$/i.exec(uri ?? "")?.[1];
  if (!encoded || encoded.length % 4 !== 0) return undefined;
  const image = parseObject(bytesToUtf8(decodeBase64(encoded)))?.image;
  return typeof image === "string" ? image : undefined;
}
