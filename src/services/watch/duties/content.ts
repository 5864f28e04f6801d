import { atBlock } from "../../../core/chain/rpc/blocks";
import { type Build, getHistory, getLiveBuild } from "../../../core/site/builds";
import type { Site } from "../../../core/site/find";
import { SitemintError } from "../../../core/errors";
import type { BlockStore } from "../../../core/ipfs/blocks";
import type { Cid } from "../../../core/ipfs/cid";
import { backendsOf } from "../../../core/storage/storage";
import { checkPins, pinContent } from "../../../core/storage/pins";
import { type Context, hasTokenMoved } from "../context";
import { reasonOf } from "../reports";
import type { Duty } from "../scheduler";
import { DAY_MS } from "../spending/budget";

const GIB = 2 ** 30;

/** What the watcher keeps of one site, in bytes. */
export const CAPS = {
  build: GIB,
  /** A stolen Publisher key can queue one build after another. */
  pendingInADay: 2 * GIB,
};

/** Besides the live one. */
const RELEASES_KEPT = 3;
const BUILDS_SEARCHED = 100;

/** Checks that a site's builds can be fetched and, with `mayKeep`, first puts back what has been lost. */
export function contentDuty(context: Context, site: Site, mayKeep: boolean): Duty {
  const { storage, outbox, scheduler, checkMs, report } = context;
  const { signal } = scheduler;

  /** Gives the reason if it failed. */
  async function keepBuild({ version, status }: Build, cid: Cid): Promise<string | undefined> {
    const capped = { ...storage, store: cappedStore(context, site, status === "pending") };
    try {
      const { copies } = await pinContent({ storage: capped, cid, name: site.name, keepLocally: true, signal });
      for (const { name, state } of copies) {
        if (state === "stored") report({ type: "action", message: `Copied v${version} of ${site.name} to ${name}` });
      }
      return undefined;
    } catch (error) {
      signal.throwIfAborted();
      return reasonOf(error);
    }
  }

  async function run(): Promise<void> {
    const keep = !(await hasTokenMoved(context, site)) && mayKeep;
    const prefix = `content ${site.address} `;
    const checked: string[] = [];
    for (const build of await buildsToKeep(site)) {
      const [{ version }, { cid }] = [build, build.contenthash];
      const isCurrent = build.live || build.status === "pending";
      if (!cid || !(keep || isCurrent)) continue;
      const [unkept, missing] = [`${prefix}${version} unkept`, `${prefix}${version} missing`];
      checked.push(unkept, missing);
      const data = { site: site.name, version, cid };
      const reason = keep ? await keepBuild(build, cid) : undefined;
      const asks = backendsOf(storage).length > 0 && (!keep || reason !== undefined);
      const lost =
        asks && !(await checkPins({ storage, cid, fetchBack: "root", signal })).some(({ state }) => state === "held");
      signal.throwIfAborted();
      outbox.condition(missing, lost && { type: "content.missing", data });
      outbox.condition(unkept, !lost && reason !== undefined && { type: "content.unkept", data: { ...data, reason } });
    }
    outbox.forget(prefix, checked);
  }
  return () => [{ key: `${site.address} content`, everyMs: checkMs, run }];
}

/** The live build first, so that a pending one that is slow to fetch does not keep it waiting. */
async function buildsToKeep(unpinned: Site): Promise<Build[]> {
  const site = await atBlock(unpinned);
  const [live, { builds }] = await Promise.all([getLiveBuild({ site }), getHistory({ site, limit: BUILDS_SEARCHED })]);
  const released = builds.filter((build) => build.status === "released" && !build.live).slice(0, RELEASES_KEPT);
  return [...(live ? [live] : []), ...builds.filter(({ status }) => status === "pending"), ...released];
}

/** A view of the block store for one build, which refuses what is past a cap. */
function cappedStore({ storage: { store }, file, clock }: Context, site: Site, isPending: boolean): BlockStore {
  // A block is read again for each provider, and counts once.
  const counted = new Set<Cid>();
  let size = 0;
  function countForBuild(cid: Cid, bytes: Uint8Array): void {
    if (!counted.has(cid) && (size += bytes.length) > CAPS.build) throw tooLarge("The build has", CAPS.build);
    counted.add(cid);
  }
  function countForDay(bytes: Uint8Array): void {
    const { fetched } = file.state;
    let day = fetched[site.address];
    if (!day || clock.now() - day.since > DAY_MS) fetched[site.address] = day = { since: clock.now(), bytes: 0 };
    if ((day.bytes += bytes.length) > CAPS.pendingInADay)
      throw tooLarge("The site's pending builds of one day have", CAPS.pendingInADay);
  }
  return {
    directory: store.directory,
    async get(cid) {
      const bytes = await store.get(cid);
      if (bytes) countForBuild(cid, bytes);
      return bytes;
    },
    async put(cid, bytes) {
      countForBuild(cid, bytes);
      if (isPending) countForDay(bytes);
      await store.put(cid, bytes);
    },
  };
}

function tooLarge(subject: string, cap: number): SitemintError {
  const message = `${subject} over ${cap / GIB} GiB, which is more than the watcher keeps.`;
  return new SitemintError("input", "LimitExceeded", message);
}
