import { SitemintError } from "../../core/errors";
import type { BuildLoader, LoadedBuild } from "../../core/gateway/served-name";
import { JobQueue } from "../../core/gateway/tasks";
import type { BlockSource, BlockStore } from "../../core/ipfs/blocks";
import type { Cid } from "../../core/ipfs/cid";
import { fetchBuild } from "../../core/storage/fetch";
import { type Remote, withRemotes } from "../../core/storage/remote";
import { remotesOf, type Storage } from "../../core/storage/storage";
import { type BlockCache, onDisk, openCache } from "../../node/store/cache";

const CONCURRENT_LOADS = 8;
/** Sites that do not fit in the cache together would otherwise evict each other at every visit. */
const RELOAD_AFTER_MS = 300_000;

/**
 * Fetches and checks whole builds, and keeps them on disk, so that serving one needs no network. A build that has lost
 * its room in the cache is still served, and its blocks are then fetched as they are asked for.
 */
export class DiskBuilds implements BuildLoader {
  readonly source: BlockSource;
  readonly fetches: boolean;
  /** The builds that the cache may not evict, with the room that each needs. */
  private readonly sizes = new Map<LoadedBuild, number>();
  private readonly loads = new JobQueue(CONCURRENT_LOADS);
  private count = 0;

  private constructor(
    private readonly store: BlockStore,
    private readonly remotes: Remote[],
    private readonly cache: BlockCache | undefined,
  ) {
    this.source = withRemotes({ local: [store], cache, remotes });
    this.fetches = remotes.length > 0;
  }

  static async open(storage: Storage, maxBytes: number): Promise<DiskBuilds> {
    const { directory } = storage.store;
    const remotes = remotesOf(storage);
    if (!directory && remotes.length > 0) {
      throw new SitemintError("input", "UnsupportedStore", "Fetched blocks are kept on disk, and this store is not.", {
        remedy: "Use a store from openStore.",
      });
    }
    return new DiskBuilds(storage.store, remotes, directory ? await openCache({ directory, maxBytes }) : undefined);
  }

  load(root: Cid, signal: AbortSignal): Promise<LoadedBuild> {
    const { store, remotes, cache } = this;
    const key = String(this.count++);
    const fetchInto = (into: BlockStore): Promise<unknown> => fetchBuild({ root, remotes, local: store, into, signal });
    const build: LoadedBuild = {
      cid: root,
      usedAt: performance.now(),
      reloadAt: Infinity,
      release: () => {
        build.reloadAt = performance.now() + RELOAD_AFTER_MS;
        this.sizes.delete(build);
        cache?.release(key);
      },
    };

    return this.loads.run(async () => {
      if (!cache) return fetchInto(store).then(() => build);
      // No other build is evicted until this one is known to be whole, and no larger than the cache.
      let usage = await holdWhatFits(cache, key, fetchInto);
      if (usage.overflowed && this.makeRoom(cache.maxBytes - usage.bytes)) {
        cache.release(key);
        usage = await holdWhatFits(cache, key, fetchInto);
      }
      if (usage.overflowed) build.release();
      else if (usage.bytes > 0) this.sizes.set(build, usage.bytes);
      return build;
    });
  }

  /** Releases the least recently visited builds until the rest take at most `maxBytes`. False if it released none. */
  private makeRoom(maxBytes: number): boolean {
    const builds = [...this.sizes].sort(([a], [b]) => b.usedAt - a.usedAt);
    let total = 0;
    for (const [build, size] of builds) if ((total += size) > maxBytes) build.release();
    return total > maxBytes;
  }
}

/** Holds the blocks of a build for which the cache has room, and adds up the room that all of them need. */
async function holdWhatFits(
  cache: BlockCache,
  key: string,
  fetchInto: (into: BlockStore) => Promise<unknown>,
): Promise<{ bytes: number; overflowed: boolean }> {
  const usage = { bytes: 0, overflowed: false };
  const counted = new Set<Cid>();
  function count(cid: Cid, { length }: Uint8Array): void {
    if (!counted.has(cid)) usage.bytes += onDisk(length);
    counted.add(cid);
    if (usage.bytes <= cache.maxBytes) return;
    throw new SitemintError("input", "CacheFull", `The build needs more than the cache's ${cache.maxBytes} bytes.`, {
      remedy: "Allow a larger cache.",
    });
  }
  function noteOverflow(error: unknown): undefined {
    if (!(error instanceof SitemintError) || error.code !== "CacheFull") throw error;
    usage.overflowed = true;
  }
  await cache.hold(key, (held) =>
    fetchInto({
      async get(cid) {
        const bytes = await held.get(cid).catch(noteOverflow);
        if (bytes) count(cid, bytes);
        return bytes;
      },
      async put(cid, bytes) {
        count(cid, bytes);
        await held.put(cid, bytes).catch(noteOverflow);
      },
    }),
  );
  return usage;
}
