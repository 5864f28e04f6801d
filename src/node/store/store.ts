import { readFile as readWithCallback } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { SitemintError } from "../../core/errors";
import { type BlockStore, checkBlock, inlineBlock } from "../../core/ipfs/blocks";
import { type Cid, cidParts } from "../../core/ipfs/cid";
import { fileError, systemCode } from "../fs-errors";
import { writeFileAtomicallyAsync } from "../pending-file";
import { checkLimit } from "../../core/ipfs/limits";
import { quote } from "../../core/text/names";
import { bytesToHex } from "../../core/text/bytes";

// The readFile of fs/promises makes a FileHandle each time, which costs more than a small block does.
const readFile = promisify(readWithCallback);

const MARKER = "sitemint-store.json";
const VERSION = 1;

/** A block's file is named by its SHA-256 alone, so CIDs that differ only in codec share it. */
export function blockKey(cid: Cid): string {
  return bytesToHex(cidParts(cid).digest);
}

/**
 * One area of a store directory, with a file for each block. A file appears by renaming and its name fixes its
 * content, so any number of processes can share it with no lock.
 */
export class BlockFiles implements BlockStore {
  readonly directory: string;
  readonly area: string;
  private marked = false;

  private constructor(directory: string, area: string) {
    this.directory = resolve(directory);
    this.area = join(this.directory, area);
  }

  static async open(directory: string, area: "blocks" | "cache"): Promise<BlockFiles> {
    const files = new BlockFiles(directory, area);
    await files.checkMarker();
    return files;
  }

  pathOf(key: string): string {
    return join(this.area, key.slice(0, 2), key);
  }

  async get(cid: Cid): Promise<Uint8Array | undefined> {
    const inline = inlineBlock(cid);
    if (inline) return inline;
    const path = this.pathOf(blockKey(cid));
    const bytes = await readIfPresent(path);
    if (!bytes) return undefined;
    if (!this.marked) await this.checkMarker();
    const remedy = `Pack or fetch the build again, which repairs ${quote(path)}.`;
    checkBlock({ cid, bytes }, `The block store ${quote(this.directory)}`, remedy);
    return bytes;
  }

  async put(cid: Cid, bytes: Uint8Array): Promise<void> {
    checkLimit("blockBytes", bytes.length);
    checkBlock({ cid, bytes }, "The content to be stored");
    if (inlineBlock(cid)) return;
    if (!this.marked && !(await this.checkMarker())) {
      await writeFileAtomicallyAsync(
        join(this.directory, MARKER),
        Buffer.from(`${JSON.stringify({ version: VERSION })}\n`),
      );
      this.marked = true;
    }
    const path = this.pathOf(blockKey(cid));
    // The bytes are compared, so that a put repairs a damaged block.
    if (!(await readIfPresent(path))?.equals(bytes)) await writeFileAtomicallyAsync(path, bytes);
  }

  /** False if the store has not been written to yet. */
  private async checkMarker(): Promise<boolean> {
    const marker = await readIfPresent(join(this.directory, MARKER));
    if (!marker) return false;
    if (versionOf(marker) === VERSION) return (this.marked = true);
    const message = `The block store ${quote(this.directory)} is not in format ${VERSION}, which this release reads.`;
    throw new SitemintError("input", "UnsupportedStore", message);
  }
}

function versionOf(marker: Buffer): unknown {
  try {
    return (JSON.parse(marker.toString()) as { version?: unknown }).version;
  } catch {
    return undefined;
  }
}

async function readIfPresent(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (error) {
    if (systemCode(error) === "ENOENT") return undefined;
    throw fileError(error, "read", path);
  }
}

/**
 * Opens the local block store, which keeps what was packed or published for good. Nothing is created until the first
 * block is put, and a block that another process puts can be read at once.
 * @example
 * ```ts
 * import { openStore, type Storage } from "sitemint";
 *
 * export const local: Storage = { store: await openStore({ directory: ".sitemint" }) };
 * ```
 */
export function openStore({ directory }: { directory: string }): Promise<BlockStore> {
  return BlockFiles.open(directory, "blocks");
}
