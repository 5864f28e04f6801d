import { type Block, type BlockSource, type BlockStore, inlineBlock } from "../ipfs/blocks";
import type { Cid } from "../ipfs/cid";
import { type BuildSummary, verifyBuild } from "../ipfs/verify";
import { SitemintError } from "../errors";
import { blockMissing, failover, mapConcurrently, type Remote } from "./remote";
import { LIMITS } from "../ipfs/limits";
import { hasStatus } from "../http/endpoint";
import { Spool } from "#spool";

export interface FetchProgress {
  blocks: number;
  bytes: number;
}

interface WalkOptions {
  root: Cid;
  signal?: AbortSignal;
  onProgress?(progress: FetchProgress): void;
}

/**
 * A source for one walk of one build. It reads the remote's CAR only as far as the walk has got, so a build that is
 * past a limit is refused without being downloaded, and asks singly for any block that the CAR left out.
 */
class Download implements BlockSource {
  private car: AsyncGenerator<Block> | undefined;
  private carFailure: SitemintError | undefined;
  private readonly spool = new Spool();
  /** The blocks that the walk has had. */
  private readonly seen = new Set<Cid>();
  private readonly outOfOrder = { blocks: 0, bytes: 0 };
  private readonly stop = new AbortController();
  private readonly signal: AbortSignal;
  private lastRead: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly remote: Remote,
    root: Cid,
    signal?: AbortSignal,
  ) {
    this.signal = signal ? AbortSignal.any([signal, this.stop.signal]) : this.stop.signal;
    this.car = remote.blocksOf(root, this.signal);
  }

  /** Tells it of a block that came from elsewhere, which it then need not keep. */
  skip(cid: Cid): void {
    this.seen.add(cid);
  }

  /** It waits for the read before, which is still under way if another remote gave that block first. */
  get(cid: Cid, abandoned?: AbortSignal): Promise<Uint8Array> {
    const read = this.lastRead.then(async () => {
      abandoned?.throwIfAborted();
      const bytes = (await this.spool.get(cid)) ?? (await this.readUntil(cid)) ?? (await this.fetchSingle(cid));
      this.seen.add(cid);
      return bytes;
    });
    this.lastRead = read.catch(() => undefined);
    return read;
  }

  async close(): Promise<void> {
    this.stop.abort();
    await this.lastRead;
    await this.closeCar();
    await this.spool.close();
  }

  private async readUntil(cid: Cid): Promise<Uint8Array | undefined> {
    if (this.seen.has(cid)) return undefined;
    try {
      for (let next; (next = await this.car?.next()) && !next.done;) {
        const block = next.value;
        if (block.cid === cid) return block.bytes;
        if (!this.seen.has(block.cid)) await this.spool.add(block);
        this.outOfOrder.bytes += block.bytes.length;
        const endless = ++this.outOfOrder.blocks > LIMITS.entries || this.outOfOrder.bytes > LIMITS.bytes;
        if (endless || this.spool.size > this.spool.maxBytes) break;
      }
    } catch (error) {
      if (!singleBlocksMayWork(error)) throw error;
      this.carFailure = error;
    }
    await this.closeCar();
    return undefined;
  }

  private async fetchSingle(cid: Cid): Promise<Uint8Array> {
    const bytes = await this.remote.get(cid, this.signal).catch((error: unknown) => {
      throw error instanceof SitemintError ? (this.carFailure ?? error) : error;
    });
    if (bytes) return bytes;
    if (this.carFailure && !hasStatus(this.carFailure, 404, 410, 500)) throw this.carFailure;
    throw blockMissing(this.remote, cid);
  }

  private async closeCar(): Promise<void> {
    await this.car?.return(undefined);
    this.car = undefined;
  }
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

/** Gateways cap the size of a CAR by cutting it, and some offer none. A remote that lies or is down gets no more. */
function singleBlocksMayWork(error: unknown): error is SitemintError {
  if (!(error instanceof SitemintError) || hasStatus(error, 401, 429)) return false;
  return ["InvalidCar", "EndpointFailed", "EndpointRefused"].includes(error.code);
}
