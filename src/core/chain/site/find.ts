import { getAddress, isAddress, ZeroAddress } from "ethers";
import { SitemintError } from "../../errors";
import type { Chain } from "../rpc/connect";
import { contractAt, probe, routerContract, siteContract } from "../contracts";
import { resolveText } from "../ens/resolve";
import { looksLikeAddress, parseAddress, parseLabel, parseName } from "../ens/names";

/** One operator's router, and the ENS name that its sites go under. */
export interface Collection {
  readonly chain: Chain;
  readonly router: string;
  readonly parent: string;
  /** Whether ENS names this router for the parent. If not, no subname serves its site. */
  readonly wired: boolean;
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

/** @param options.parent The parent name, or the router's address, which is taken on trust. */
export async function findCollection({ chain, parent }: { chain: Chain; parent: string }): Promise<Collection> {
  const byAddress = looksLikeAddress(parent);
  const given = byAddress ? parseAddress(parent) : parseName(parent);
  const collection = await (byAddress ? collectionAt(chain, given) : collectionUnder(chain, given));
  if (collection) return collection;
  const message = `${given} is no Sitemint ${byAddress ? "router" : "parent name"} on chain ${chain.chainId}.`;
  throw new SitemintError("input", "CollectionNotFound", message, {
    remedy: "Give the name that the sites go under, such as sites.eth, and check that the node is on the right chain.",
  });
}

/** Finds burned and blocked sites too, and refuses a contract that only looks like a site. */
export async function findSite({ chain, site, parent }: FindSiteOptions): Promise<Site> {
  const expected = parent === undefined ? undefined : await findCollection({ chain, parent });
  if (looksLikeAddress(site)) return siteAt(chain, parseAddress(site), expected);

  const name = parseName(site);
  const [label = "", ...rest] = name.split(".");
  const under = rest.join(".");
  if (expected && under !== "" && under !== expected.parent) throw notFound(`${name} is not under ${expected.parent}.`);
  if (!expected && under === "") throw notFound(`${name} is only a label, with no parent name.`);

  // The parent is asked and not the subname, which is empty for a blocked site and which can be shadowed.
  const collection = expected ?? (await collectionUnder(chain, under));
  if (!collection)
    throw notFound(`${name} is not a site: ${under} is no Sitemint parent name on chain ${chain.chainId}.`);
  const router = routerContract({ chain, collection });
  const tokenId = await router.tokenIdOf(label);
  if (tokenId === 0n) throw notFound(`No site has been minted as ${label}.${collection.parent}.`);
  return describeSite(collection, await router.siteOf(tokenId), tokenId, label);
}

export function describeSite(collection: Collection, address: string, tokenId: bigint, label: string): Site {
  const { chain, parent } = collection;
  return { chain, collection, address, tokenId: Number(tokenId), label, name: `${label}.${parent}` };
}

/** The address in one of the parent's `sitemint.` text records. */
export async function contractRecord(chain: Chain, parent: string, key: string): Promise<string | undefined> {
  const text = await probe(resolveText({ chain, name: parent, key: `sitemint.${key}` }));
  return text?.startsWith("0x") && isAddress(text) && text !== ZeroAddress ? getAddress(text) : undefined;
}

/**
 * Anyone can deploy a router that vouches for a look-alike, so one is refused if its parent name has another.
 * Undefined if the contract is no router.
 */
export async function vouchedCollection(chain: Chain, router: string): Promise<Collection | undefined> {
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

async function siteAt(chain: Chain, address: string, expected: Collection | undefined): Promise<Site> {
  if ((await chain.provider.getCode(address)) === "0x") {
    throw notFound(`There is no contract at ${address} on chain ${chain.chainId}.`);
  }
  const contract = siteContract({ chain, address });
  const [router, tokenId] = await Promise.all([probe(contract.router()), probe(contract.tokenId())]);
  const collection = expected ?? (router ? await vouchedCollection(chain, router) : undefined);
  if (collection && tokenId && (await probe(routerContract({ chain, collection }).siteOf(tokenId))) === address) {
    // The label comes from upgradeable logic, so the router confirms it too.
    const label = parseLabel(await contract.label());
    const labelled = await routerContract({ chain, collection }).tokenIdOf(label);
    if (labelled === tokenId) return describeSite(collection, address, tokenId, label);
  }
  const message = `The contract at ${address} is not a site${collection ? ` of ${collection.parent}` : ""}.`;
  throw new SitemintError("mismatch", "NotASite", message, { remedy: "Do not trust it. Use the site's subname." });
}

async function collectionUnder(chain: Chain, parent: string): Promise<Collection | undefined> {
  const router = await contractRecord(chain, parent, "router");
  // Every subname has the record too.
  return router && (await parentOf(chain, router)) === parent ? { chain, router, parent, wired: true } : undefined;
}

async function collectionAt(chain: Chain, router: string): Promise<Collection | undefined> {
  const parent = await parentOf(chain, router);
  if (parent === undefined) return undefined;
  return { chain, router, parent, wired: (await contractRecord(chain, parent, "router")) === router };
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
  return new SitemintError("input", "SiteNotFound", message, {
    remedy: "Give the site's subname, such as docs.sites.eth, or its contract's address, and check the node's chain.",
  });
}
