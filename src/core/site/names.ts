import { prefetch, siteContract } from "../chain/contracts";
import { findExpiry } from "../chain/ens/expiry";
import { resolveLikely } from "../chain/ens/resolve";
import { ignoreUnlessNetwork, SitemintError } from "../errors";
import { decodeContenthash } from "../ipfs/contenthash";
import type { Site } from "./find";
import type { SiteState } from "./state";

/** What visitors get from ENS. A name resolves if it gives exactly the live build's bytes, or nothing if there is none. */
export interface NameFacts {
  subname: { name: string; resolves: boolean; parent: string; wired: boolean };
  /** `expiresAt` is in Unix seconds. */
  link?: { name: string; resolves: boolean; expiresAt?: number };
}

/** Resolves the site's subname and its linked name at the site's block, as a visitor's client would. */
export async function readNames(site: Site, link: SiteState["link"]): Promise<NameFacts> {
  const { parent, wired, resolver } = site.collection;
  const [subname, linked] = await Promise.all([
    resolvesToLive(site, site.name, resolver),
    link && resolvesToLive(site, link.name, link.resolver),
  ]);
  return {
    subname: { name: site.name, resolves: subname, parent, wired },
    link: link && { name: link.name, resolves: linked === true },
  };
}

/** In Unix seconds. Undefined if the name has no such date, or is no valid name: an owner can link any bytes. */
export async function readLinkExpiry({ chain }: Site, name: string): Promise<number | undefined> {
  const expiry = await findExpiry(chain, name).catch(ignoreUnlessNetwork);
  return expiry === undefined ? undefined : Number(expiry);
}

export async function resolvesToLive(site: Site, name: string, likelyResolver: string | undefined): Promise<boolean> {
  const live = prefetch(siteContract(site).liveContenthash());
  try {
    const { contenthash } = await resolveLikely(site.chain, name, likelyResolver);
    return contenthash?.hex === decodeContenthash(await live)?.hex;
  } catch (error) {
    if (error instanceof SitemintError && error.kind !== "network") return false;
    throw error;
  }
}
