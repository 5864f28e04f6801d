import { ZeroAddress } from "ethers";
import { quote } from "../../text/names";
import { SitemintError } from "../../errors";
import { type Build, getBuild, getLiveBuild } from "./builds";
import { atBlock, type Chain, chainTime } from "../rpc/connect";
import { routerContract, siteContract } from "../contracts";
import { resolveName } from "../ens/resolve";
import type { Site } from "./find";
import { SITE_ROLES, type SiteRole } from "../parse";
import type { Warning } from "../write/types";

/** Users' text, which may hold anything. Bytes that are not UTF-8 read as U+FFFD. */
export interface Profile {
  name: string;
  description: string;
  externalURL: string;
  image: string;
  repository: string;
}

export interface SiteStatus {
  name: string;
  label: string;
  address: string;
  tokenId: number;
  router: string;
  chainId: number;
  /** Undefined after a burn. */
  owner: string | undefined;
  burned: boolean;
  blocked: boolean;
  paused: boolean;
  profile: Profile;
  buildCount: number;
  live: Build | undefined;
  pending: (Build & { promotableAt: number }) | undefined;
  /** The chain's time, in Unix seconds. */
  now: number;
  /** In seconds. */
  reviewDelay: number;
  autoUpgrade: boolean;
  nameWriter: string;
  roles: Record<SiteRole, string[]>;
  /** `inSync` is whether the name resolves to the live build. */
  link: { name: string; resolver: string; inSync: boolean } | undefined;
  warnings: Warning[];
}

/** All about a site at one block, from view calls alone. */
export async function getStatus(options: { site: Site }): Promise<SiteStatus> {
  const site = await atBlock(options.site);
  const { chain, collection, name, label, address, tokenId } = site;
  const [contract, router] = [siteContract(site), routerContract(site)];
  const [owner, blocked, paused, profile, buildCount, live, pending, now, delay, autoUpgrade, nameWriter, roles, link] =
    await Promise.all([
      getOwner(site),
      router.isSiteBlocked(tokenId),
      router.paused(),
      contract.profile(),
      contract.buildCount(),
      getLiveBuild({ site }),
      getPending(site),
      chainTime(chain),
      contract.reviewDelay(),
      contract.autoUpgrade(),
      contract.nameWriter(),
      getRoles({ site }),
      getLink(site),
    ]);

  const hash = live?.contenthash.hex;
  const [served, inSync] = await Promise.all([
    !owner || blocked || serves(chain, name, hash),
    !link || serves(chain, link.name, hash),
  ]);
  const warnings = [...(served ? [] : [subnameWarning(site)]), ...(link && !inSync ? [linkWarning(link.name)] : [])];
  return {
    name,
    label,
    address,
    tokenId,
    router: collection.router,
    chainId: chain.chainId,
    owner,
    burned: !owner,
    blocked,
    paused,
    profile: (profile as unknown as { toObject(): Profile }).toObject(),
    buildCount: Number(buildCount),
    live,
    pending,
    now,
    reviewDelay: Number(delay),
    autoUpgrade,
    nameWriter,
    roles,
    link: link && { ...link, inSync },
    warnings,
  };
}

export async function getRoles(options: { site: Site }): Promise<Record<SiteRole, string[]>> {
  const contract = siteContract(await atBlock(options.site));
  const entries = SITE_ROLES.map(async (role, index) => [role, [...(await contract.roleMembers(index))]]);
  return Object.fromEntries(await Promise.all(entries));
}

/** From the router, so that it holds whatever the site's logic does. Undefined after a burn. */
export async function getOwner(site: Site): Promise<string | undefined> {
  const { holder } = await routerContract(site).accessOf(site.tokenId, ZeroAddress);
  return holder === ZeroAddress ? undefined : holder;
}

async function getPending(unpinned: Site): Promise<SiteStatus["pending"]> {
  const site = await atBlock(unpinned);
  const promotableAt = Number(await siteContract(site).promotableAt());
  return promotableAt === 0 ? undefined : { ...(await getBuild({ site, version: "pending" })), promotableAt };
}

export async function getLink(site: Site): Promise<{ name: string; resolver: string } | undefined> {
  const contract = siteContract(site);
  const [name, resolver] = await Promise.all([contract.linkedName(), contract.linkedResolver()]);
  return name === "" ? undefined : { name, resolver };
}

/** Whether a name resolves to exactly these bytes, or to nothing if there are none. */
export async function serves(chain: Chain, name: string, contenthash: string | undefined): Promise<boolean> {
  try {
    return (await resolveName({ chain, name })).contenthash?.hex === contenthash;
  } catch (error) {
    if (error instanceof SitemintError && error.kind !== "network") return false;
    throw error;
  }
}

export function subnameWarning({ name, collection }: Site): Warning {
  const cause = collection.wired
    ? "a subname of its own may shadow the site"
    : `${collection.parent} does not point at this site's router, and may have expired`;
  return { code: "NotResolved", message: `${name} does not resolve to the live build: ${cause}.` };
}

export function linkWarning(name: string): Warning {
  const message = `The linked name ${quote(name)} does not resolve to the live build. Sync it, or link it again if its resolver or owner changed.`;
  return { code: "NameOutOfSync", message };
}
