import { AbiCoder, getBytes, ZeroAddress } from "ethers";
import { stringsAsBytes } from "../chain/abi-codec";
import { prefetch, probe, routerContract, SITE, siteContract } from "../chain/contracts";
import { SITE_ROLES, type SiteRole, type VersionRef } from "../chain/parse";
import { atBlock, callAt, chainTime } from "../chain/rpc/blocks";
import { type Build, getHistory, toBuild } from "./builds";
import type { Site } from "./find";
import { readSettings } from "./operations/settings";
import { findObstacles, MAX_REVIEW_DELAY, PROFILE_FIELDS, type SiteSnapshot, type SiteState, VOTES } from "./state";

/** Which builds a snapshot holds, besides the live and the pending one. */
export interface SnapshotOptions {
  /** These are read in the first round trip. So naming the live and the pending build saves the second. */
  versions?: (VersionRef | undefined)[];
  /** The first few builds after this version, also in the first round trip. */
  newerThan?: number;
  /** Every build. With `optional`, a history that cannot be read is left out, so that it cannot stop a recovery. */
  history?: "required" | "optional";
  /** The chain's time, if it is known already. */
  now?: number;
}

const NEWER_BUILDS = 10;

/** Reads a site at one block, in at most two round trips. At a fixed block, a second read costs none. */
export async function readSnapshot(target: Site, options: SnapshotOptions = {}): Promise<SiteSnapshot> {
  const site = await atBlock(target);
  const { chain, collection, name, label, address, tokenId } = site;
  const [contract, router] = [siteContract(site), routerContract(site)];
  const time = prefetch(Promise.resolve(options.now ?? chainTime(chain)));
  const [facts, { builds, pendingVersion }, promotableAt, threshold, votes = []] = await Promise.all([
    awaitAll({
      owner: getOwner(site),
      blocked: router.isSiteBlocked(tokenId),
      paused: router.paused(),
      buildCount: contract.buildCount().then(Number),
      logic: contract.implementation(),
      nameWriter: contract.nameWriter(),
      roles: getRoles({ site }),
      link: getLink(site),
      profileBytes: readProfileBytes(site),
      ...readSettings(contract),
    }),
    readBuilds(site, options),
    contract.promotableAt().then(Number),
    probe(contract.approvalThreshold()),
    probe(contract.pendingVotes()),
  ]);

  const oldLogic = facts.reviewDelay > MAX_REVIEW_DELAY ? "suspended" : "unavailable";
  const state: Omit<SiteSnapshot, "pending"> = {
    ...{ name, label, address, tokenId, router: collection.router, chainId: chain.chainId },
    ...facts,
    burned: !facts.owner,
    now: await time,
    approvalSupport: threshold === undefined ? oldLogic : "available",
    live: builds.find((build) => build.live),
    builds,
  };
  const build = builds.find(({ version }) => version === pendingVersion);
  const pending = build && {
    ...build,
    promotableAt,
    votes: [...votes].map(({ reviewer, vote }) => ({ reviewer, vote: VOTES[Number(vote)] ?? "ineligible" })),
  };
  return { ...state, pending: pending && { ...pending, waitsFor: findObstacles(state, pending) } };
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

export async function getLink(site: Pick<Site, "chain" | "address">): Promise<SiteState["link"]> {
  const contract = siteContract(site);
  const [name, resolver] = await Promise.all([contract.linkedName(), contract.linkedResolver()]);
  return name === "" ? undefined : { name, resolver };
}

async function readBuilds(
  site: Site,
  { versions = [], newerThan, history }: SnapshotOptions,
): Promise<{ builds: Build[]; pendingVersion: number }> {
  const contract = siteContract(site);
  const named = versions.filter((version) => typeof version === "number");
  for (const version of named) prefetch(contract.getBuild(version));
  const all = history && prefetch(getHistory({ site }));
  const [live, pendingVersion, newer] = await Promise.all([
    contract.liveVersion().then(Number),
    contract.pendingVersion().then(Number),
    newerThan === undefined ? [] : contract.getBuilds(newerThan, NEWER_BUILDS),
  ]);
  const whole = await (history === "optional" ? all?.catch(() => undefined) : all);
  if (whole) return { builds: whole.builds, pendingVersion };

  const builds = [...newer].map((stored, index) => toBuild(stored, (newerThan ?? 0) + index + 1, live));
  const lacking = [...new Set([live, pendingVersion, ...named])].filter(
    (version) => version > 0 && !builds.some((build) => build.version === version),
  );
  const read = await Promise.all(lacking.map((version) => contract.getBuild(version)));
  for (const [index, stored] of read.entries()) {
    if (stored.status !== 0n) builds.push(toBuild(stored, lacking[index] as number, live));
  }
  return { builds: builds.sort((a, b) => b.version - a.version), pendingVersion };
}

async function readProfileBytes({ chain, address }: Site): Promise<SiteSnapshot["profileBytes"]> {
  const { selector, outputs } = SITE.getFunction("profile");
  // The typed call goes first, to fail as every other read does if the reply is no profile.
  await siteContract({ chain, address }).profile();
  const reply = await callAt(chain, { to: address, data: selector });
  const [fields] = AbiCoder.defaultAbiCoder().decode(stringsAsBytes(outputs), reply);
  return Object.fromEntries(PROFILE_FIELDS.map((field, index) => [field, getBytes(fields[index])])) as never;
}

/** `Promise.all` for an object's values. */
async function awaitAll<Reads extends object>(reads: Reads): Promise<{ [Key in keyof Reads]: Awaited<Reads[Key]> }> {
  const entries = Object.entries(reads).map(async ([key, read]) => [key, await read]);
  return Object.fromEntries(await Promise.all(entries));
}
