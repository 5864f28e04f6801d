import { type Contenthash, decodeContenthash } from "../ipfs/contenthash";
import { SitemintError } from "../errors";
import type { BuildStructOutput } from "../generated/Site";
import { atBlock } from "../chain/rpc/blocks";
import { siteContract } from "../chain/contracts";
import { BUILD_STATUSES } from "../chain/error-sentences";
import type { Site } from "./find";
import { parseVersion, type VersionRef } from "../chain/parse";

export interface Build {
  version: number;
  status: "pending" | "released" | "lapsed" | "revoked";
  live: boolean;
  contenthash: Contenthash;
  /** As git prints it, or empty. */
  commit: string;
  repository: string;
  /** In Unix seconds. */
  publishedAt: number;
  verified: boolean;
}

export interface HistoryOptions {
  site: Site;
  /** All of them, unless given. */
  limit?: number;
  /** Only builds older than this version. */
  before?: number;
}

export interface History {
  total: number;
  /** Newest first. */
  builds: Build[];
}

/** Builds with the longest values still fit the gas that public nodes allow one call. */
const PAGE = 100;
const PAGES_AT_ONCE = 20;

/**
 * One build. It fails if there is no such build.
 * @example
 * ```ts
 * import { getBuild } from "sitemint/core";
 *
 * const { contenthash, commit } = await getBuild({ site, version: "pending" });
 * ```
 */
export async function getBuild(options: { site: Site; version: VersionRef }): Promise<Build> {
  const site = await atBlock(options.site);
  const contract = siteContract(site);
  const wanted = parseVersion(String(options.version));
  const number = wanted === "live" ? contract.liveVersion() : wanted === "pending" ? contract.pendingVersion() : wanted;
  const [live, [version, stored]] = await Promise.all([
    contract.liveVersion().then(Number),
    Promise.resolve(number).then(async (found) => [Number(found), await contract.getBuild(found)] as const),
  ]);
  if (stored.status !== 0n) return toBuild(stored, version, live);
  throw noSuchBuild(site.name, wanted, Number(await contract.buildCount()));
}

/**
 * Undefined if the site is offline.
 * @example
 * ```ts
 * import { getLiveBuild } from "sitemint/core";
 *
 * const cid = (await getLiveBuild({ site }))?.contenthash.cid;
 * ```
 */
export async function getLiveBuild(options: { site: Site }): Promise<Build | undefined> {
  const contract = siteContract(await atBlock(options.site));
  const version = Number(await contract.liveVersion());
  return version === 0 ? undefined : toBuild(await contract.getBuild(version), version, version);
}

/**
 * Newest first, from view calls alone.
 * @example
 * ```ts
 * import { getHistory } from "sitemint/core";
 *
 * const { total, builds } = await getHistory({ site, limit: 10 });
 * ```
 */
export async function getHistory(options: HistoryOptions): Promise<History> {
  const { limit = Infinity, before = Infinity } = options;
  const contract = siteContract(await atBlock(options.site));
  const [total = 0, live = 0] = (await Promise.all([contract.buildCount(), contract.liveVersion()])).map(Number);
  const newest = Math.min(total, Math.floor(before) - 1);
  const skipped = Math.max(0, newest - Math.floor(limit));

  const builds: Build[] = [];
  for (let start = skipped; start < newest; start += PAGE * PAGES_AT_ONCE) {
    const count = Math.min(PAGES_AT_ONCE, Math.ceil((newest - start) / PAGE));
    const offsets = Array.from({ length: count }, (_, index) => start + index * PAGE);
    const pages = await Promise.all(
      offsets.map((offset) => contract.getBuilds(offset, Math.min(PAGE, newest - offset))),
    );
    builds.push(...pages.flatMap((page) => [...page]).map((stored, index) => toBuild(stored, start + index + 1, live)));
  }
  return { total, builds: builds.reverse() };
}

export function noSuchBuild(site: string, wanted: VersionRef, count: number): SitemintError {
  const remedy = count === 0 ? "Publish a build first." : `Give a version from v1 to v${count}.`;
  const code = typeof wanted === "number" ? "UnknownBuild" : wanted === "live" ? "NoLiveBuild" : "NoPendingBuild";
  const what = typeof wanted === "number" ? `v${wanted}` : `${wanted} build`;
  return new SitemintError("input", code, `${site} has no ${what}.`, { remedy });
}

export function toBuild(stored: BuildStructOutput, version: number, liveVersion: number): Build {
  return {
    version,
    status: BUILD_STATUSES[Number(stored.status)] as Build["status"],
    live: version === liveVersion,
    // The site refuses an empty one.
    contenthash: decodeContenthash(stored.contenthash) as Contenthash,
    commit: stored.commit.slice(2),
    repository: stored.repository,
    publishedAt: Number(stored.publishedAt),
    verified: stored.verified,
  };
}
