import type { BlockSource } from "../../core/ipfs/blocks";
import type { Cid } from "../../core/ipfs/cid";
import { Lru } from "./lru";

const MAX_BYTES = 64 * 2 ** 20;
/** Roughly what an entry costs beside its bytes. */
const OVERHEAD_BYTES = 512;

/** Keeps the blocks that are in demand in memory, so that each is read and hashed once and not for every request. */
export class HotBlocks implements BlockSource {
  private readonly blocks = new Lru<Uint8Array>(MAX_BYTES);
  private readonly loading = new Map<Cid, Promise<Uint8Array | undefined>>();

  constructor(private readonly source: BlockSource) {}

  peek(cid: Cid): Uint8Array | undefined {
    return this.blocks.get(cid);
  }

  async get(cid: Cid): Promise<Uint8Array | undefined> {
    return this.peek(cid) ?? this.loading.get(cid) ?? this.load(cid);
  }

  private async load(cid: Cid): Promise<Uint8Array | undefined> {
    const loading = this.source.get(cid);
    this.loading.set(cid, loading);
    const bytes = await loading.finally(() => this.loading.delete(cid));
    if (bytes) this.blocks.set(cid, bytes, bytes.buffer.byteLength + OVERHEAD_BYTES);
    return bytes;
  }
}
