import { hash } from "node:crypto";
import { setImmediate } from "node:timers/promises";
import type { BlockStore } from "../../core/ipfs/blocks";
import { encodeCarHeader } from "../../core/ipfs/car";
import { type Cid, cidFromBytes, DAG_PB, RAW, SHA2_256 } from "../../core/ipfs/cid";
import { PendingFile } from "../pending-file";
import { type Binary, CHUNK_BYTES } from "./unixfs-encode";
import { varintLength, writeVarint } from "../../core/ipfs/varint";

const CID_BYTES = 36;
const RAW_PREFIX = String.fromCharCode(1, RAW, SHA2_256, 32);
const NODE_PREFIX = String.fromCharCode(1, DAG_PB, SHA2_256, 32);

/** A batch is due once it has seen this many bytes or blocks. The second also paces progress over tiny files. */
const BATCH_BYTES = CHUNK_BYTES;
const BATCH_BLOCKS = 512;
const PARALLEL_PUTS = 8;

export function cidFromBinary(cid: Binary): Cid {
  return cidFromBytes(Buffer.from(cid, "latin1"));
}

/**
 * Hashes blocks and sends each once to a CAR, a store, both or neither.
 *
 * Files are read straight into a batch that is already laid out as a CAR, so no byte is copied, and one batch is
 * written out while the next is filled. Call `flush` whenever `due` is true.
 */
export class BlockWriter {
  private readonly car: PendingFile | undefined;
  private readonly store: BlockStore | undefined;
  private readonly seen = new Set<Binary>();
  private batch = Buffer.allocUnsafeSlow(BATCH_BYTES + CHUNK_BYTES + 2 * CID_BYTES);
  private spare = Buffer.allocUnsafeSlow(this.batch.length);
  private length = 0;
  private offeredBytes = 0;
  private offeredBlocks = 0;
  private unstored: { cid: Binary; bytes: Buffer }[] = [];
  private writing: Promise<PromiseSettledResult<void>[]> = Promise.resolve([]);
  /** The header names the root, which is known last, but its length is always the same. */
  private position = encodeCarHeader(Buffer.alloc(CID_BYTES)).length;

  constructor({ car, store }: { car?: string; store?: BlockStore }) {
    this.car = car === undefined ? undefined : new PendingFile(car);
    this.store = store;
  }

  get blocks(): number {
    return this.seen.size;
  }

  get due(): boolean {
    return this.offeredBytes >= BATCH_BYTES || this.offeredBlocks >= BATCH_BLOCKS;
  }

  /** Room for the next block, of at most one chunk. Fill it and pass it to `add`. */
  reserve(size: number): Buffer {
    const start = this.length + varintLength(CID_BYTES + size) + CID_BYTES;
    return this.batch.subarray(start, start + size);
  }

  add(bytes: Buffer, codec: typeof RAW | typeof DAG_PB): Binary {
    const cid = (codec === RAW ? RAW_PREFIX : NODE_PREFIX) + hash("sha256", bytes, "binary");
    const framed = varintLength(CID_BYTES + bytes.length) + CID_BYTES + bytes.length;
    this.offeredBytes += framed;
    this.offeredBlocks++;
    if (this.seen.size === this.seen.add(cid).size) return cid;
    this.batch.write(cid, writeVarint(this.batch, this.length, CID_BYTES + bytes.length), "latin1");
    this.length += framed;
    if (this.store) this.unstored.push({ cid, bytes });
    return cid;
  }

  async flush(): Promise<void> {
    await this.settle();
    const { batch, length, unstored, store } = this;
    const jobs = this.car ? [this.car.write(batch.subarray(0, length), this.position)] : [];
    const putAll = async (into: BlockStore): Promise<void> => {
      for (let block; (block = unstored.pop());) await into.put(cidFromBinary(block.cid), block.bytes);
    };
    if (store) jobs.push(...Array.from({ length: PARALLEL_PUTS }, () => putAll(store)));
    this.writing = Promise.allSettled(jobs);
    this.position += length;
    [this.batch, this.spare] = [this.spare, batch];
    this.length = this.offeredBytes = this.offeredBlocks = 0;
    this.unstored = [];
    // Files are read synchronously, so this is where signals and timers get their turn.
    if (!this.car) await setImmediate();
  }

  async finish(root: Binary): Promise<void> {
    await this.flush();
    await this.settle();
    await this.car?.write(encodeCarHeader(Buffer.from(root, "latin1")), 0);
    this.car?.commit();
  }

  async discard(): Promise<void> {
    await this.writing;
    this.car?.discard();
  }

  private async settle(): Promise<void> {
    for (const result of await this.writing) if (result.status === "rejected") throw result.reason;
  }
}
