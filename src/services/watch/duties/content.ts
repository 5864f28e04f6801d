import { atBlock } from "../../../core/chain/rpc/blocks";
import { type Build, getHistory, getLiveBuild } from "../../../core/site/builds";
import type { Site } from "../../../core/site/find";
import type { Cid } from "../../../core/ipfs/cid";
import { placesOf } from "../../../core/storage/copies";
import { checkPins, pinContent } from "../../../core/storage/pins";
import type { Context } from "../context";
import { reasonOf } from "../reports";
import { cappedStores } from "./caps";

/** Besides the live one. */
const RELEASES_KEPT = 3;
const BUILDS_SEARCHED = 100;

/** Checks that a site's builds can be fetched and, with `keep`, first puts back what has been lost. */
export function startContentChecks(context: Context, site: Site, keep: boolean): () => void {
  const { storage, outbox, loops, checkMs, tell } = context;
  const { signal } = loops;
  const storeFor = cappedStores(storage.store);

  /** Gives the reason if it failed. */
  async function keepBuild({ version, status }: Build, cid: Cid): Promise<string | undefined> {
    const capped = { ...storage, store: storeFor(status === "pending") };
    try {
      const { copies } = await pinContent({ storage: capped, cid, name: site.name, keepLocally: true, signal });
      for (const { name, state } of copies) {
        if (state === "stored") tell({ type: "action", message: `Copied v${version} of ${site.name} to ${name}` });
      }
      return undefined;
    } catch (error) {
      signal.throwIfAborted();
      return reasonOf(error);
    }
  }

  return loops.every(checkMs, async () => {
    const prefix = `content ${site.address} `;
    const checked: string[] = [];
    for (const build of await buildsToKeep(site)) {
      const {
        version,
        contenthash: { cid },
      } = build;
      const isCurrent = build.live || build.status === "pending";
      if (!cid || !(keep || isCurrent)) continue;
      const [unkept, missing] = [`${prefix}${version} unkept`, `${prefix}${version} missing`];
      checked.push(unkept, missing);
      const data = { site: site.name, version, cid };
      const reason = keep ? await keepBuild(build, cid) : undefined;
      const asks = placesOf(storage).length > 0 && (!keep || reason !== undefined);
      const lost =
        asks && !(await checkPins({ storage, cid, fetchBack: "root", signal })).some(({ state }) => state === "held");
      signal.throwIfAborted();
      outbox.condition(missing, lost && { type: "content.missing", data });
      outbox.condition(unkept, !lost && reason !== undefined && { type: "content.unkept", data: { ...data, reason } });
    }
    outbox.forget(prefix, checked);
  });
}

/** The live build first, so that a pending one that is slow to fetch does not keep it waiting. */
async function buildsToKeep(unpinned: Site): Promise<Build[]> {
  const site = await atBlock(unpinned);
  const [live, { builds }] = await Promise.all([getLiveBuild({ site }), getHistory({ site, limit: BUILDS_SEARCHED })]);
  const released = builds.filter((build) => build.status === "released" && !build.live).slice(0, RELEASES_KEPT);
  return [...(live ? [live] : []), ...builds.filter(({ status }) => status === "pending"), ...released];
}
