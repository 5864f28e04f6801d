import { readdirSync, rmSync, statSync, utimesSync } from "node:fs";
import { basename, join } from "node:path";
import { SitemintError } from "../../core/errors";
import { BlockFiles, blockKey } from "./store";
import { type BlockStore, inlineBlock } from "../../core/ipfs/blocks";
import type { Cid } from "../../core/ipfs/cid";
import { fileError, systemCode } from "../fs-errors";
import { TEMPORARY_NAME } from "../pending-file";

export interface BlockCache extends BlockStore {
  /** The disk space that its blocks take. */
  readonly size: number;
  readonly maxBytes: number;
  /**
   * Runs `fill` with a view of the cache that keeps every block put in it or read from it from being evicted. On
   * success those blocks replace what `name` held before, and on failure the earlier ones stay held.
   */
  hold<T>(name: string, fill: (store: BlockStore) => Promise<T>): Promise<T>;
  release(name: string): void;
}

/** A file takes whole disk blocks. Counting them keeps a flood of tiny files within the size too. */
const DISK_BLOCK = 4096;
const ABANDONED_AFTER_MS = 3_600_000;
/** As releases up to 1.1.0 named a block that was being written. */
const FORMER_TEMPORARY_NAME = /^[0-9a-f]{64}\.[0-9a-f]+\.tmp$/;

/**
 * Opens the part of a store that keeps fetched blocks, and evicts the least recently used to stay within `maxBytes`.
 * What was published is in another part, which it never touches.
 */
export async function openCache(options: { directory: string; maxBytes: number }): Promise<BlockCache> {
  const { directory, maxBytes } = options;
  if (!(maxBytes >= 0)) throw new SitemintError("input", "InvalidCacheSize", `${maxBytes} is not a size in bytes.`);
  return new Cache(await BlockFiles.open(directory, "cache"), maxBytes);
}

class Cache implements BlockCache {
  size = 0;
  /** The blocks that may be evicted with their sizes, least recently used first. */
  private readonly loose = new Map<string, number>();
  private readonly held = new Map<string, { size: number; holders: number }>();
  private heldSize = 0;
  private readonly holds = new Map<string, Set<string>>();

  constructor(
    private readonly files: BlockFiles,
    readonly maxBytes: number,
  ) {
    for (const { key, size } of listOldestFirst(files.area)) {
      this.loose.set(key, onDisk(size));
      this.size += onDisk(size);
    }
    this.evict();
  }

  get directory(): string {
    return this.files.directory;
  }

  get(cid: Cid): Promise<Uint8Array | undefined> {
    return this.briefly((keys) => this.read(cid, keys, false));
  }

  /** A block for which there is no room is not kept. */
  put(cid: Cid, bytes: Uint8Array): Promise<void> {
    return this.briefly((keys) => this.write(cid, bytes, keys, false));
  }

  async hold<T>(name: string, fill: (store: BlockStore) => Promise<T>): Promise<T> {
    return this.briefly(async (keys) => {
      const result = await fill({
        get: (cid) => this.read(cid, keys, true),
        put: (cid, bytes) => this.write(cid, bytes, keys, true),
      });
      this.release(name);
      this.holds.set(name, new Set(keys));
      keys.clear();
      return result;
    });
  }

  release(name: string): void {
    this.letGo(this.holds.get(name) ?? []);
    this.holds.delete(name);
  }

  /** A block is held even during a plain put, or it could be evicted before its file appears and never be counted. */
  private async briefly<T>(work: (keys: Set<string>) => Promise<T>): Promise<T> {
    const keys = new Set<string>();
    try {
      return await work(keys);
    } finally {
      this.letGo(keys);
    }
  }

  private async read(cid: Cid, keys: Set<string>, lasting: boolean): Promise<Uint8Array | undefined> {
    if (inlineBlock(cid)) return inlineBlock(cid);
    const key = blockKey(cid);
    // The hold comes before the read, so that the block cannot be evicted in between.
    const known = this.loose.get(key) ?? this.held.get(key)?.size;
    if (known !== undefined) this.take(key, known, keys, lasting);
    const bytes = await this.files.get(cid).catch((error: unknown) => {
      // A damaged block counts as missing. It is fetched again, and that put repairs it.
      if (error instanceof SitemintError && error.code === "CorruptBlock") return undefined;
      throw error;
    });
    if (bytes && this.take(key, onDisk(bytes.length), keys, lasting) && lasting) touch(this.files.pathOf(key));
    return bytes;
  }

  private async write(cid: Cid, bytes: Uint8Array, keys: Set<string>, lasting: boolean): Promise<void> {
    if (inlineBlock(cid)) return;
    if (this.take(blockKey(cid), onDisk(bytes.length), keys, lasting)) await this.files.put(cid, bytes);
  }

  /** Holds a block and makes room for it. If there can be none, a lasting hold fails and a brief one gives false. */
  private take(key: string, size: number, keys: Set<string>, lasting: boolean): boolean {
    const entry = this.held.get(key) ?? { size: 0, holders: 0 };
    if (this.heldSize - entry.size + size > this.maxBytes) {
      if (!lasting) return false;
      const message = `The builds being served need more than the cache's ${this.maxBytes} bytes.`;
      throw new SitemintError("input", "CacheFull", message, { remedy: "Allow a larger cache." });
    }
    this.size += size - entry.size - (this.loose.get(key) ?? 0);
    this.heldSize += size - entry.size;
    this.loose.delete(key);
    this.held.set(key, { size, holders: entry.holders + (keys.has(key) ? 0 : 1) });
    keys.add(key);
    this.evict();
    return true;
  }

  private letGo(keys: Iterable<string>): void {
    for (const key of keys) {
      const entry = this.held.get(key);
      if (!entry || --entry.holders > 0) continue;
      this.held.delete(key);
      this.heldSize -= entry.size;
      this.loose.set(key, entry.size);
    }
  }

  /** Synchronous, so that a removal cannot overtake a new put of the same block. */
  private evict(): void {
    if (this.size <= this.maxBytes) return;
    for (const [key, size] of this.loose) {
      try {
        rmSync(this.files.pathOf(key), { force: true });
      } catch (error) {
        throw fileError(error, "write", this.files.pathOf(key));
      }
      this.loose.delete(key);
      if ((this.size -= size) <= this.maxBytes) return;
    }
  }
}

/** The room that a block of this size takes in the cache. */
export function onDisk(size: number): number {
  return Math.max(Math.ceil(size / DISK_BLOCK), 1) * DISK_BLOCK;
}

/** After a restart, only a file's modification time tells when its block was last used. */
function touch(path: string): void {
  try {
    utimesSync(path, new Date(), new Date());
  } catch {
    // Only the order of eviction suffers.
  }
}

/** Also removes what a killed process was writing. Any file that we did not name is left alone. */
function listOldestFirst(area: string): { key: string; size: number }[] {
  const found: { key: string; size: number; time: number }[] = [];
  try {
    for (const name of readdirSync(area, { recursive: true, encoding: "utf8" })) {
      const key = basename(name);
      const temporary = TEMPORARY_NAME.test(key) || FORMER_TEMPORARY_NAME.test(key);
      const stats = (temporary || /^[0-9a-f]{64}$/.test(key)) && statSync(join(area, name), { throwIfNoEntry: false });
      if (!stats) continue;
      if (!temporary) found.push({ key, size: stats.size, time: stats.mtimeMs });
      else if (Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) rmSync(join(area, name), { force: true });
    }
  } catch (error) {
    if (systemCode(error) !== "ENOENT") throw fileError(error, "read", area);
  }
  return found.sort((a, b) => a.time - b.time);
}
