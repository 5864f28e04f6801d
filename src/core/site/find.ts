import { getAddress, isAddress, ZeroAddress } from "ethers";
import { SitemintError } from "../errors";
import type { Chain } from "../chain/rpc/connect";
import { contractAt, prefetch, probe, routerContract, siteContract } from "../chain/contracts";
import { findText } from "../chain/ens/resolve";
import { looksLikeAddress, parseAddress, parseLabel, parseName } from "../chain/ens/names";

/** One operator's router, and the ENS name that its sites go under. */
export interface Collection {
  readonly chain: Chain;
  readonly router: string;
  readonly parent: string;
  /** Whether ENS names this router for the parent. If not, no subname serves its site. */
  readonly wired: boolean;
  /** The resolver that answered for the parent when the collection was found. */
  readonly resolver?: string;
  /** The router's beacon, which never changes. Knowing it spares a status a round trip. */
  readonly beacon?: string;
}

/** A contract that its router vouches for. */
export interface Site {
  readonly chain: Chain;
  readonly collection: Collection;
  readonly address: string;
  readonly tokenId: number;
  readonly label: string;
  /** The subname. */
  readonly name: string;
}

export interface FindSiteOptions {
  chain: Chain;
  /** A subname or a contract's address. With `parent`, a label is enough. */
  site: string;
  /** The parent name or the router's address that the site must belong to. */
  parent?: string;
}

/** Any site can claim a name as its link, so no search of the sites could be trusted either. */
const LINKED = "A linked name will not do, since ENS does not record which site it follows.";

/** Told of a router before it has been checked, so that other questions to it share that round trip. */
type OnRouter = (router: string) => void;

/**
 * Finds an operator's router.
 * @param options.parent The parent name, or the router's address, which is taken on trust.
 * @example
 * ```ts
 * import { findCollection } from "sitemint/core";
 *
 * const { router } = await findCollection({ chain, parent: "sites.eth" });
 * ```
 */
export function findCollection({ chain, parent }: { chain: Chain; parent: string }): Promise<Collection> {
  return requireCollection(chain, parent);
}

async function requireCollection(chain: Chain, parent: string, onRouter?: OnRouter): Promise<Collection> {
  const byAddress = looksLikeAddress(parent);
  const given = byAddress ? parseAddress(parent) : parseName(parent);
  const collection = await (byAddress ? collectionAt(chain, given, onRouter) : collectionUnder(chain, given, onRouter));
  if (collection) return collection;
  const message = `${given} is no Sitemint ${byAddress ? "router" : "parent name"} on chain ${chain.chainId}.`;
  throw new SitemintError("input", "CollectionNotFound", message);
}

/**
 * Finds burned and blocked sites too, and refuses a contract that only looks like a site.
 * @example
 * ```ts
 * import { findSite } from "sitemint/core";
 *
 * const { address } = await findSite({ chain, site: "docs.sites.eth" });
 * ```
 */
export async function findSite({ chain, site, parent }: FindSiteOptions): Promise<Site> {
  if (looksLikeAddress(site)) return siteAt(chain, parseAddress(site), parent);
  const name = parseName(site);
  const [label = "", ...rest] = name.split(".");
  const under = rest.join(".");
  if (parent === undefined && under === "") throw notFound(`${name} is only a label, with no parent name.`);

  let entry: Promise<[bigint, { site: string }]> | undefined;
  const onRouter: OnRouter = (address) => {
    const router = contractAt(chain, "SiteRouter", address);
    entry = prefetch(Promise.all([router.tokenIdOf(label), router.lookup(label)]));
  };
  // The parent is asked and not the subname, which is empty for a blocked site and which can be shadowed.
  const collection = await (parent === undefined
    ? collectionUnder(chain, under, onRouter)
    : requireCollection(chain, parent, onRouter));
  if (!collection || !entry) {
    const why = rest.length === 1 ? "" : `: ${under} is no Sitemint parent name on chain ${chain.chainId}`;
    throw notFound(`${name} is not the subname of a site${why}. ${LINKED}`);
  }
  if (under !== "" && under !== collection.parent)
    throw notFound(`${name} is not under ${collection.parent}. ${LINKED}`);
  const [tokenId, { site: served }] = await entry;
  if (tokenId === 0n) throw notFound(`No site has been minted as ${label}.${collection.parent}.`);
  const address = served === ZeroAddress ? await routerContract({ chain, collection }).siteOf(tokenId) : served;
  return describeSite(collection, address, tokenId, label);
}

export function describeSite(collection: Collection, address: string, tokenId: bigint, label: string): Site {
  const { chain, parent } = collection;
  return { chain, collection, address, tokenId: Number(tokenId), label, name: `${label}.${parent}` };
}

/** The address in one of the parent's `sitemint.` text records. */
export async function contractRecord(chain: Chain, parent: string, key: string): Promise<string | undefined> {
  return (await readRecord(chain, parent, key)).address;
}

async function readRecord(chain: Chain, parent: string, key: string): Promise<{ address?: string; resolver?: string }> {
  const { value = "", resolver } = (await probe(findText(chain, parent, `sitemint.${key}`))) ?? {};
  return {
    address: value.startsWith("0x") && isAddress(value) && value !== ZeroAddress ? getAddress(value) : undefined,
    resolver,
  };
}

/**
 * Anyone can deploy a router that vouches for a look-alike, so one is refused if its parent name has another.
 * Undefined if the contract is no router.
 */
export async function findTrustedCollection(chain: Chain, router: string): Promise<Collection | undefined> {
  const collection = await collectionAt(chain, router);
  if (!collection || collection.wired || !(await contractRecord(chain, collection.parent, "router"))) return collection;
  throw new SitemintError(
    "mismatch",
    "NotASite",
    `${router} claims to be the router of ${collection.parent}, and is not.`,
    {
      remedy: "Use the site's subname. If you trust this router, give its address as the parent.",
    },
  );
}

async function siteAt(chain: Chain, address: string, parent: string | undefined): Promise<Site> {
  const contract = siteContract({ chain, address });
  const [expected, code, claimed, tokenId = 0n, label = ""] = await Promise.all([
    parent === undefined ? undefined : findCollection({ chain, parent }),
    chain.provider.getCode(address),
    probe(contract.router()),
    probe(contract.tokenId()),
    probe(contract.label()),
  ]);
  if (code === "0x") throw notFound(`There is no contract at ${address} on chain ${chain.chainId}.`);
  const routerAddress = expected?.router ?? claimed;
  const router = routerAddress ? contractAt(chain, "SiteRouter", routerAddress) : undefined;
  const [collection, listed, labelled] = await Promise.all([
    expected ?? (claimed ? findTrustedCollection(chain, claimed) : undefined),
    router && probe(router.siteOf(tokenId)),
    // The label comes from upgradeable logic, so the router confirms it too.
    router && probe(router.tokenIdOf(label)),
  ]);
  if (collection && tokenId && listed === address && labelled === tokenId) {
    return describeSite(collection, address, tokenId, parseLabel(label));
  }
  const message = `The contract at ${address} is not a site${collection ? ` of ${collection.parent}` : ""}.`;
  throw new SitemintError("mismatch", "NotASite", message);
}

async function collectionUnder(chain: Chain, parent: string, onRouter?: OnRouter): Promise<Collection | undefined> {
  const { address: router, resolver } = await readRecord(chain, parent, "router");
  if (!router) return undefined;
  onRouter?.(router);
  // Every subname has the record too.
  const [claimed, beacon] = await Promise.all([parentOf(chain, router), beaconOf(chain, router)]);
  return claimed === parent ? { chain, router, parent, wired: true, resolver, beacon } : undefined;
}

async function collectionAt(chain: Chain, router: string, onRouter?: OnRouter): Promise<Collection | undefined> {
  onRouter?.(router);
  const [parent, beacon] = await Promise.all([parentOf(chain, router), beaconOf(chain, router)]);
  if (parent === undefined) return undefined;
  const { address, resolver } = await readRecord(chain, parent, "router");
  return { chain, router, parent, wired: address === router, resolver, beacon };
}

function beaconOf(chain: Chain, router: string): Promise<string | undefined> {
  return probe(contractAt(chain, "SiteRouter", router).beacon());
}

/** Only a normalised name is taken, which makes it safe to print. */
async function parentOf(chain: Chain, router: string): Promise<string | undefined> {
  const parent = await probe(contractAt(chain, "SiteRouter", router).parentName());
  try {
    return parent && parseName(parent) === parent ? parent : undefined;
  } catch {
    return undefined;
  }
}

function notFound(message: string): SitemintError {
  return new SitemintError("input", "SiteNotFound", message);
}
