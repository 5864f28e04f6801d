import type { Block, BlockSource } from "../ipfs/blocks";
import type { Cid } from "../ipfs/cid";
import { LIMITS } from "../ipfs/limits";
import { SitemintError } from "../errors";
import { hasStatus } from "../http/endpoint";
import { blockMissing, type Remote } from "./remote";
import { Spool } from "#spool";

/**
 * A source for one walk of one build. It reads the remote's CAR only as far as the walk has got, so a build that is
 * past a limit is refused without being downloaded, and asks singly for any block that the CAR left out.
 */
export class Download implements BlockSource {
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

/** Gateways cap the size of a CAR by cutting it, and some offer none. A remote that lies or is down gets no more. */
function singleBlocksMayWork(error: unknown): error is SitemintError {
  if (!(error instanceof SitemintError) || hasStatus(error, 401, 429)) return false;
  return ["InvalidCar", "EndpointFailed", "EndpointRefused"].includes(error.code);
}
