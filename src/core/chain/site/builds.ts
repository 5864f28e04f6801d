import { type Contenthash, decodeContenthash } from "../../ipfs/contenthash";
import { SitemintError } from "../../errors";
import type { BuildStructOutput } from "../../generated/Site";
import { atBlock } from "../rpc/connect";
import { siteContract } from "../contracts";
import { BUILD_STATUSES } from "../error-sentences";
import type { Site } from "./find";
import { parseVersion, type VersionRef } from "../parse";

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

/** Builds with the longest values still fit the gas that public nodes allow one call. */
const PAGE = 100;

export async function getBuild(options: { site: Site; version: VersionRef }): Promise<Build> {
  const site = await atBlock(options.site);
  const contract = siteContract(site);
  const wanted = parseVersion(String(options.version));
  const live = Number(await contract.liveVersion());
  const version = wanted === "live" ? live : wanted === "pending" ? Number(await contract.pendingVersion()) : wanted;
  const stored = await contract.getBuild(version);
  if (stored.status !== 0n) return toBuild(stored, version, live);

  const count = await contract.buildCount();
  const remedy = count === 0n ? "Publish a build first." : `Give a version from v1 to v${count}.`;
  const code = typeof wanted === "number" ? "UnknownBuild" : wanted === "live" ? "NoLiveBuild" : "NoPendingBuild";
  const what = typeof wanted === "number" ? `v${wanted}` : `${wanted} build`;
  throw new SitemintError("input", code, `${site.name} has no ${what}.`, { remedy });
}

export async function getLiveBuild(options: { site: Site }): Promise<Build | undefined> {
  const contract = siteContract(await atBlock(options.site));
  const version = Number(await contract.liveVersion());
  return version === 0 ? undefined : toBuild(await contract.getBuild(version), version, version);
}

/** Newest first, from view calls alone. */
export async function getHistory(options: HistoryOptions): Promise<{ total: number; builds: Build[] }> {
  const { limit = Infinity, before = Infinity } = options;
  const contract = siteContract(await atBlock(options.site));
  const [total = 0, live = 0] = (await Promise.all([contract.buildCount(), contract.liveVersion()])).map(Number);
  const newest = Math.min(total, Math.floor(before) - 1);
  const skipped = Math.max(0, newest - Math.floor(limit));

  const builds: Build[] = [];
  for (let offset = skipped; offset < newest; offset += PAGE) {
    const page = await contract.getBuilds(offset, Math.min(PAGE, newest - offset));
    builds.push(...page.map((stored, index) => toBuild(stored, offset + index + 1, live)));
  }
  return { total, builds: builds.reverse() };
}

function toBuild(stored: BuildStructOutput, version: number, liveVersion: number): Build {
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
