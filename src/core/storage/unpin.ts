import { type Build, getBuild, getHistory } from "../site/builds";
import { atBlock } from "../chain/rpc/blocks";
import { describeSite, type Site } from "../site/find";
import { listSites } from "../site/tokens";
import { getOwner } from "../site/snapshot";
import type { VersionRef } from "../chain/parse";
import { SitemintError, type Warning } from "../errors";
import type { Cid } from "../ipfs/cid";
import { cidToPin, noProvider } from "./pins";
import { allFailed, collectInto } from "./remote";
import { providersOf, type Sources } from "./storage";

export interface UnpinOptions {
  site: Site;
  storage: Sources;
  version: VersionRef;
  signal?: AbortSignal;
}

export interface UnpinResult {
  version: number;
  cid: Cid;
  /** The providers that had a pin to remove. */
  removedFrom: string[];
  warnings: Warning[];
}

/**
 * Removes a build's pin from every provider. It refuses content that is live or pending under any version, on this
 * site or on another of its owner's. The block store keeps its copy.
 * @example
 * ```ts
 * import { unpinBuild } from "sitemint/core";
 *
 * export const { removedFrom } = await unpinBuild({ site, storage, version: 3 });
 * ```
 */
export async function unpinBuild({ storage, signal, ...options }: UnpinOptions): Promise<UnpinResult> {
  const providers = providersOf(storage);
  if (providers.length === 0) throw noProvider("unpin a build from");
  const site = await atBlock(options.site);
  const [build, { builds }] = await Promise.all([getBuild({ site, version: options.version }), getHistory({ site })]);
  const { version } = build;
  const cid = cidToPin(build);
  const same = builds.filter(({ contenthash }) => contenthash.cid === cid);
  refuseInUse(version, site, same);
  for (const [other, theirs] of await inUseElsewhere(site)) {
    refuseInUse(version, other, theirs.contenthash.cid === cid ? [theirs] : []);
  }

  const failures: SitemintError[] = [];
  const removed = await Promise.all(
    providers.map((provider) => provider.remove(cid, signal).catch(collectInto(failures))),
  );
  if (failures.length > 0) throw allFailed(failures);

  const released = same.filter(({ status }) => status === "released").map((each) => `v${each.version}`);
  const message = `${released.join(", ")} can still be rolled back to, and may then serve nothing. Pin it again first.`;
  return {
    version,
    cid,
    removedFrom: providers.filter((_, index) => removed[index]).map(({ name }) => name),
    warnings: released.length > 0 ? [{ code: "ReleasedBuildUnpinned", message }] : [],
  };
}

function refuseInUse(version: number, site: Site, builds: Build[]): void {
  const used = builds.find(({ live, status }) => live || status === "pending");
  if (!used) return;
  const message = `The content of v${version} is ${used.live ? "live" : "pending"} as v${used.version} of ${site.name}.`;
  throw new SitemintError("refused", "ContentInUse", message);
}

/** A team's staging and production sites often share both a build and a provider, which has one pin for the two. */
async function inUseElsewhere(site: Site): Promise<[Site, Build][]> {
  const { collection } = site;
  const owner = await getOwner(site);
  const others = owner ? await listSites({ collection, owner }) : [];
  const reads = others
    .filter(({ address }) => address !== site.address)
    .flatMap(({ address, tokenId, label, liveVersion, pendingVersion }) => {
      const other = describeSite(collection, address, BigInt(tokenId), label);
      return [liveVersion, pendingVersion]
        .filter((version) => version > 0)
        .map(async (version): Promise<[Site, Build]> => [other, await getBuild({ site: other, version })]);
    });
  return Promise.all(reads);
}
