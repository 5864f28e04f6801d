import type { Block } from "../ipfs/blocks";
import type { Cid } from "../ipfs/cid";

/** Keeps blocks that arrived before they were wanted, in memory, since a browser has no disk to put them on. */
export class Spool {
  /** Once it holds more, a download stops reading its CAR and asks block by block. */
  readonly maxBytes: number = 2 ** 25;
  size = 0;
  private readonly blocks = new Map<Cid, Uint8Array>();

  async add({ cid, bytes }: Block): Promise<void> {
    if (this.blocks.has(cid)) return;
    // A view would keep the whole chunk that the block arrived in.
    this.blocks.set(cid, new Uint8Array(bytes));
    this.size += bytes.length;
  }

  async get(cid: Cid): Promise<Uint8Array | undefined> {
    return this.blocks.get(cid);
  }

  async close(): Promise<void> {
    this.blocks.clear();
  }
}
