import { type BlockSource, type BlockStore, inlineBlock } from "../ipfs/blocks";
import type { Cid } from "../ipfs/cid";
import { type BuildSummary, verifyBuild } from "../ipfs/verify";
import { SitemintError } from "../errors";
import { Download } from "./download";
import { blockMissing, failover, mapConcurrently, type Remote } from "./remote";

export interface FetchProgress {
  blocks: number;
  bytes: number;
}

interface WalkOptions {
  root: Cid;
  signal?: AbortSignal;
  onProgress?(progress: FetchProgress): void;
}

/** Fetches every block of a build from one remote, and from nowhere else, and checks it. Nothing is kept. */
export async function verifyRemote({ remote, ...options }: WalkOptions & { remote: Remote }): Promise<BuildSummary> {
  const download = new Download(remote, options.root, options.signal);
  try {
    return await walk(download, options);
  } finally {
    await download.close();
  }
}

/** Fetches these blocks from one remote, each checked against its CID. Nothing is kept. */
export async function fetchBlocks(options: Omit<WalkOptions, "root"> & { remote: Remote; cids: Cid[] }): Promise<void> {
  const { remote, cids, signal, onProgress } = options;
  const done = { blocks: 0, bytes: 0 };
  async function sizeOf(cid: Cid): Promise<number> {
    const bytes = inlineBlock(cid) ?? (await remote.get(cid, signal));
    if (!bytes) throw blockMissing(remote, cid);
    return bytes.length;
  }
  for await (const size of mapConcurrently(cids, sizeOf)) {
    done.blocks++;
    done.bytes += size;
    onProgress?.({ ...done });
  }
}

export interface FetchOptions extends WalkOptions {
  /** Tried in order. Each goes on from where the last one failed or stalled. */
  remotes: Remote[];
  into: BlockStore;
  /** A block that is here is not copied. */
  local?: BlockSource;
}

/** Makes a whole build readable from `local` and `into`. No remote is asked if it already is. */
export async function fetchBuild({ remotes, into, local, ...options }: FetchOptions): Promise<BuildSummary> {
  const downloads = remotes.map((remote) => new Download(remote, options.root, options.signal));
  const fetchMissing = failover(downloads);

  /** A damaged copy counts as none when there is somewhere to get another. */
  const intact = (source: BlockSource | undefined, cid: Cid): Promise<Uint8Array | undefined> | undefined =>
    source?.get(cid).catch((error: unknown) => {
      if (error instanceof SitemintError && error.code === "CorruptBlock" && remotes.length > 0) return undefined;
      throw error;
    });

  async function get(cid: Cid): Promise<Uint8Array | undefined> {
    const present = (await intact(local, cid)) ?? (await intact(into, cid));
    const bytes = present ?? (await fetchMissing(cid));
    if (bytes && !present) await into.put(cid, bytes);
    for (const download of downloads) download.skip(cid);
    return bytes;
  }

  try {
    return await walk({ get }, options);
  } finally {
    await Promise.all(downloads.map((download) => download.close()));
  }
}

function walk(source: BlockSource, { root, signal, onProgress }: WalkOptions): Promise<BuildSummary> {
  const done = { blocks: 0, bytes: 0 };
  const onBlock = (_: Cid, { length }: Uint8Array): void =>
    onProgress?.({ blocks: ++done.blocks, bytes: (done.bytes += length) });
  return verifyBuild({ source, root, signal, onBlock });
}
