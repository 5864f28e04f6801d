import { atBlock } from "../../../core/chain/rpc/blocks";
import { type Build, getHistory, getLiveBuild } from "../../../core/chain/site/builds";
import type { Site } from "../../../core/chain/site/find";
import { SitemintError } from "../../../core/errors";
import type { BlockStore } from "../../../core/ipfs/blocks";
import type { Cid } from "../../../core/ipfs/cid";
import { placesOf } from "../../../core/storage/copies";
import { checkPins, pinContent } from "../../../core/storage/pins";
import type { Context } from "../context";
import { reasonOf } from "../reports";
import { DAY_MS } from "../spending/budget";

/** Besides the live one. */
const RELEASES_KEPT = 3;
const BUILDS_SEARCHED = 100;
const MAX_BUILD_BYTES = 2 ** 30;
/** A stolen Publisher key can queue one build after another. */
const MAX_PENDING_BYTES_A_DAY = 2 * 2 ** 30;

/** Checks that a site's builds can be fetched and, with `keep`, first puts back what has been lost. */
export function startContentChecks(context: Context, site: Site, keep: boolean): () => void {
  const { storage, outbox, loops, checkMs, tell } = context;
  const { signal } = loops;
  let day = { since: Date.now(), bytes: 0 };

  const rationed: BlockStore = {
    directory: storage.store.directory,
    get: (cid) => storage.store.get(cid),
    async put(cid, bytes) {
      if (Date.now() - day.since > DAY_MS) day = { since: Date.now(), bytes: 0 };
      if ((day.bytes += bytes.length) > MAX_PENDING_BYTES_A_DAY)
        throw tooLarge("The site's pending builds of one day have over 2 GiB");
      await storage.store.put(cid, bytes);
    },
  };

  /** Gives the reason if it failed. */
  async function keepBuild({ version, status }: Build, cid: Cid): Promise<string | undefined> {
    const limit = new AbortController();
    const done = new AbortController();
    signal.addEventListener("abort", () => limit.abort(signal.reason), { signal: done.signal });
    try {
      const { copies } = await pinContent({
        storage: status === "pending" ? { ...storage, store: rationed } : storage,
        cid,
        name: site.name,
        keepLocally: true,
        signal: limit.signal,
        onProgress: ({ step, done = 0 }) =>
          step === "fetch" && done > MAX_BUILD_BYTES && limit.abort(tooLarge("The build has over 1 GiB")),
      });
      for (const { name, state } of copies) {
        if (state === "stored") tell({ type: "action", message: `Copied v${version} of ${site.name} to ${name}` });
      }
      return undefined;
    } catch (error) {
      signal.throwIfAborted();
      return reasonOf(limit.signal.reason ?? error);
    } finally {
      done.abort();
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

function tooLarge(what: string): SitemintError {
  return new SitemintError("input", "LimitExceeded", `${what}, which is more than the watcher keeps.`);
}
