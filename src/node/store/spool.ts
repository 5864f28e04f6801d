import { randomBytes } from "node:crypto";
import { type FileHandle, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Block } from "../../core/ipfs/blocks";
import type { Cid } from "../../core/ipfs/cid";
import { fileError } from "../fs-errors";

/** A temporary file for the blocks of a CAR that arrive out of order. They can be all of a build but its root. */
export class Spool {
  /** Once it holds more, a download stops reading its CAR and asks block by block. */
  readonly maxBytes: number = 2 ** 28;
  size = 0;
  private readonly path = join(tmpdir(), `sitemint-${randomBytes(8).toString("hex")}.spool`);
  private readonly places = new Map<Cid, { position: number; length: number }>();
  private file: FileHandle | undefined;

  async add({ cid, bytes }: Block): Promise<void> {
    if (this.places.has(cid)) return;
    try {
      if (!this.file) {
        this.file = await open(this.path, "ax+", 0o600);
        // An open file with no name is freed when the process ends, even by a kill.
        await rm(this.path);
      }
      await this.file.appendFile(bytes);
    } catch (error) {
      throw fileError(error, "write", this.path);
    }
    this.places.set(cid, { position: this.size, length: bytes.length });
    this.size += bytes.length;
  }

  async get(cid: Cid): Promise<Uint8Array | undefined> {
    const place = this.places.get(cid);
    if (!place || !this.file) return undefined;
    return (await this.file.read(Buffer.alloc(place.length), 0, place.length, place.position)).buffer;
  }

  async close(): Promise<void> {
    await this.file?.close();
  }
}
