import { closeSync, constants, fstatSync, openSync, readSync, readvSync } from "node:fs";
import { SitemintError } from "../../core/errors";
import { toFsPath, toText } from "./disk-path";
import { fileError, systemCode } from "../fs-errors";
import { quote } from "../../core/text/names";
import type { ScannedFile } from "./scan";

// If a pipe or a link took the file's place since the scan, opening it must neither hang nor follow it.
const FLAGS = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOFOLLOW;

/** A file this small is read in an instant, and a second look at it would cost a fifth of the whole pack. */
const SMALL_BYTES = 2 ** 15;
const EXTRA_BYTE = Buffer.alloc(1);

/**
 * Reads a scanned file in order, and at its end refuses it unless it stayed what the scan saw.
 * The calls are synchronous because a trip to the thread pool costs more than reading a small file.
 */
export class OpenFile {
  private readonly descriptor: number;

  constructor(
    readonly file: ScannedFile,
    public offset = 0,
  ) {
    try {
      this.descriptor = openSync(toFsPath(file.path), FLAGS);
    } catch (error) {
      throw this.explain(error);
    }
  }

  get remaining(): number {
    return this.file.size - this.offset;
  }

  /** Fills `target`, which is no longer than what remains. */
  read(target: Buffer): void {
    try {
      if (target.length === this.file.size && target.length <= SMALL_BYTES && this.readSmall(target)) return;
      for (let filled = 0; filled < target.length;) {
        const count = readSync(this.descriptor, target, filled, target.length - filled, this.offset + filled);
        if (count === 0) throw this.changed();
        filled += count;
      }
      this.offset += target.length;
      if (this.remaining > 0) return;
      const { size, ino, mtimeMs } = fstatSync(this.descriptor);
      if (size !== this.file.size || ino !== this.file.inode || mtimeMs !== this.file.modified) throw this.changed();
    } catch (error) {
      throw this.explain(error);
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }

  /** Asking for one byte more shows in one call that the file is whole and has kept its size. */
  private readSmall(target: Buffer): boolean {
    if (readvSync(this.descriptor, [target, EXTRA_BYTE], 0) !== target.length) return false;
    this.offset = target.length;
    return true;
  }

  private explain(error: unknown): unknown {
    const replaced = ["ENOENT", "ENOTDIR", "ELOOP", "EISDIR", "ESPIPE"].includes(systemCode(error) ?? "");
    return replaced ? this.changed() : fileError(error, "read", toText(this.file.path));
  }

  private changed(): SitemintError {
    const message = `${quote(toText(this.file.path))} changed while the folder was being read.`;
    return new SitemintError("input", "FileChanged", message);
  }
}

export function readPart(file: ScannedFile, offset: number, size: number): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  const opened = new OpenFile(file, offset);
  try {
    opened.read(bytes);
  } finally {
    opened.close();
  }
  return bytes;
}
