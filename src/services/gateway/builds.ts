import type { BlockStore } from "../../core/ipfs/blocks";
import { type BlockCache, onDisk } from "../../node/store/cache";
import type { Cid } from "../../core/ipfs/cid";
import { SitemintError } from "../../core/errors";
import { fetchBuild } from "../../core/storage/fetch";
import type { Remote } from "../../core/storage/remote";
import { Turns } from "./waiting";

/** A build of which every block was checked and is on disk. */
export interface HeldBuild {
  readonly cid: Cid;
  /** False once the cache may evict its blocks. */
  readonly held: boolean;
  usedAt: number;
  release(): void;
}

export interface Shelves {
  store: BlockStore;
  /** There is one whenever there are remotes. */
  cache: BlockCache | undefined;
  remotes: Remote[];
}

const CONCURRENT_LOADS = 8;

/** Gets whole builds onto the disk and keeps them there, so that serving one needs no network. */
export class Builds {
  /** Those that take room in the cache. */
  private readonly cached = new Set<HeldBuild>();
  private readonly turns = new Turns(CONCURRENT_LOADS);
  private count = 0;

  constructor(private readonly shelves: Shelves) {}

  get fetches(): boolean {
    return this.shelves.remotes.length > 0;
  }

  load(root: Cid, signal: AbortSignal): Promise<HeldBuild> {
    return this.turns.take(async () => {
      const { store, cache, remotes } = this.shelves;
      const key = String(this.count++);
      const walk = (into: BlockStore): Promise<unknown> => fetchBuild({ root, remotes, local: store, into, signal });
      let inCache = false;
      if (cache) {
        // Nothing in use is given up for a build until that build is known to be whole and to fit.
        const tally = { bytes: 0, overflowed: false };
        await cache.hold(key, (into) => walk(measuring(into, tally, cache.maxBytes)));
        if (tally.overflowed) {
          await cache
            .hold(key, (into) => walk(this.evicting(into)))
            .catch((error: unknown) => {
              cache.release(key);
              throw error;
            });
        }
        inCache = tally.bytes > 0;
      } else {
        await walk(store);
      }

      const build = {
        cid: root,
        held: true,
        usedAt: performance.now(),
        release: (): void => {
          build.held = false;
          this.cached.delete(build);
          cache?.release(key);
        },
      };
      if (inCache) this.cached.add(build);
      return build;
    });
  }

  /** Makes room for each block by releasing the builds that were asked for longest ago. */
  private evicting(into: BlockStore): BlockStore {
    return {
      get: (cid) => into.get(cid),
      put: async (cid, bytes) => {
        while (!(await fitted(into.put(cid, bytes)))) {
          const [idlest] = [...this.cached].sort((a, b) => a.usedAt - b.usedAt);
          if (!idlest) throw new SitemintError("network", "GatewayBusy", "Other downloads have filled the cache.");
          idlest.release();
        }
      },
    };
  }
}

/** Keeps the blocks for which there is room, and adds up the room that all of them need. */
function measuring(into: BlockStore, tally: { bytes: number; overflowed: boolean }, maxBytes: number): BlockStore {
  const counted = new Set<Cid>();
  function count(cid: Cid, { length }: Uint8Array): void {
    if (!counted.has(cid)) tally.bytes += onDisk(length);
    counted.add(cid);
    if (tally.bytes <= maxBytes) return;
    throw new SitemintError("input", "CacheFull", `The build needs more than the cache's ${maxBytes} bytes.`, {
      remedy: "Allow a larger cache.",
    });
  }
  return {
    async get(cid) {
      const bytes = await into.get(cid);
      if (bytes) count(cid, bytes);
      return bytes;
    },
    async put(cid, bytes) {
      count(cid, bytes);
      if (!(await fitted(into.put(cid, bytes)))) tally.overflowed = true;
    },
  };
}

async function fitted(put: Promise<void>): Promise<boolean> {
  try {
    await put;
    return true;
  } catch (error) {
    if (error instanceof SitemintError && error.code === "CacheFull") return false;
    throw error;
  }
}
