import { ZeroAddress } from "ethers";
import { quote } from "../text/names";
import { decodeContenthash } from "../ipfs/contenthash";
import { SitemintError } from "../errors";
import { type Build, getBuild, getLiveBuild } from "./builds";
import { atBlock, chainTime } from "../chain/rpc/blocks";
import { early, routerContract, siteContract } from "../chain/contracts";
import { resolveLikely } from "../chain/ens/resolve";
import type { Site } from "./find";
import { SITE_ROLES, type SiteRole } from "../chain/parse";
import {
  type ApprovalSupport,
  type Obstacle,
  obstaclesTo,
  readReviewState,
  type ReviewerVote,
  reviewWarnings,
} from "./review-state";
import { getUpgrades, type Upgrades, upgradeWarning } from "./upgrades";
import type { Warning } from "../execute/types";

/** Users' text, which may hold anything. Bytes that are not UTF-8 read as U+FFFD. */
export interface Profile {
  name: string;
  description: string;
  externalURL: string;
  image: string;
  repository: string;
}

export interface PendingBuild extends Build {
  /** When its delay ends, in Unix seconds. */
  promotableAt: number;
  /** One for each Reviewer. */
  votes: ReviewerVote[];
  /** Empty if anyone may promote it now. */
  waitsFor: Obstacle[];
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
  pending: PendingBuild | undefined;
  /** The chain's time, in Unix seconds. */
  now: number;
  /** In seconds. */
  reviewDelay: number;
  approvalThreshold: number;
  approvalSupport: ApprovalSupport;
  autoUpgrade: boolean;
  /** The address of the logic that the site runs. */
  logic: string;
  /** The collection's, whether or not the site follows them. */
  upgrades: Upgrades;
  nameWriter: string;
  roles: Record<SiteRole, string[]>;
  /** `inSync` is whether the name resolves to the live build. */
  link: { name: string; resolver: string; inSync: boolean } | undefined;
  warnings: Warning[];
}

/**
 * All about a site at one block. Only `upgrades` needs logs, and a node that gives none leaves that unknown.
 * @example
 * ```ts
 * import { getStatus } from "sitemint/core";
 *
 * const { pending } = await getStatus({ site });
 * export const isPromotable = pending?.waitsFor.length === 0;
 * ```
 */
export async function getStatus(options: { site: Site }): Promise<SiteStatus> {
  // It takes the most round trips, so it does not wait for the block.
  const upgrading = early(getUpgrades({ collection: { ...options.site.collection, chain: options.site.chain } }));
  const site = await atBlock(options.site);
  const { chain, collection, name, label, address, tokenId } = site;
  const [contract, router] = [siteContract(site), routerContract(site)];
  const followed = early(
    Promise.all([
      serves(site, name, collection.resolver),
      getLink(site).then((link) => !link || serves(site, link.name, link.resolver)),
    ]),
  );
  const [
    owner,
    blocked,
    paused,
    profile,
    buildCount,
    live,
    pending,
    now,
    review,
    autoUpgrade,
    logic,
    nameWriter,
    roles,
    link,
  ] = await Promise.all([
    getOwner(site),
    router.isSiteBlocked(tokenId),
    router.paused(),
    contract.profile(),
    contract.buildCount(),
    getLiveBuild({ site }),
    getPending(site),
    chainTime(chain),
    readReviewState(site),
    contract.autoUpgrade(),
    contract.implementation(),
    contract.nameWriter(),
    getRoles({ site }),
    getLink(site),
  ]);

  const [[resolves, inSync], upgrades] = await Promise.all([followed, upgrading]);
  const served = resolves || !owner || blocked;
  const warnings = [...(served ? [] : [subnameWarning(site)]), ...(link && !inSync ? [linkWarning(link.name)] : [])];
  if (owner) {
    warnings.push(...mutableLiveWarnings(live), ...reviewWarnings(review, roles.reviewer.length, pending));
    if (autoUpgrade) warnings.push(...upgrades.scheduled.map((upgrade) => upgradeWarning(upgrade, logic)));
  }
  const halted: Obstacle[] = paused || blocked ? ["operator"] : [];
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
    pending: pending && {
      ...pending,
      promotableAt: review.promotableAt,
      votes: review.votes,
      waitsFor: [...obstaclesTo(pending, review, now), ...halted],
    },
    now,
    reviewDelay: review.delay,
    approvalThreshold: review.threshold,
    approvalSupport: review.support,
    autoUpgrade,
    logic,
    upgrades,
    nameWriter,
    roles,
    link: link && { ...link, inSync },
    warnings,
  };
}

/**
 * The members of each of a site's roles.
 * @example
 * ```ts
 * import { getRoles } from "sitemint/core";
 *
 * export const { reviewer: reviewers } = await getRoles({ site });
 * ```
 */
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

async function getPending(site: Site): Promise<Build | undefined> {
  const version = Number(await siteContract(site).pendingVersion());
  return version === 0 ? undefined : getBuild({ site, version });
}

export async function getLink(site: Site): Promise<{ name: string; resolver: string } | undefined> {
  const contract = siteContract(site);
  const [name, resolver] = await Promise.all([contract.linkedName(), contract.linkedResolver()]);
  return name === "" ? undefined : { name, resolver };
}

/** Whether a name resolves to exactly the live build's bytes, or to nothing if there is none. */
export async function serves(site: Site, name: string, likelyResolver: string | undefined): Promise<boolean> {
  const live = early(siteContract(site).liveContenthash());
  try {
    const { contenthash } = await resolveLikely(site.chain, name, likelyResolver);
    return contenthash?.hex === decodeContenthash(await live)?.hex;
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

/** No role and no transfer takes away the key to an IPNS name or a Swarm feed. */
export function mutableLiveWarnings(live: Build | undefined): Warning[] {
  if (!live?.contenthash.mutable) return [];
  const message = `v${live.version} is ${live.contenthash.text}, whose content can change with no transaction. While it is live, whoever holds its key decides what visitors get, with or without a role. Publish a CID in its place.`;
  return [{ code: "LiveContentMutable", message }];
}
