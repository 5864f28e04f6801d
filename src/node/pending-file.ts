import { randomBytes } from "node:crypto";
import { closeSync, fsyncSync, openSync, renameSync, rmSync, statSync, write, writeFile, writeFileSync } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { SitemintError } from "../core/errors";
import { futureRealPath, toFsPath } from "./folder/disk-path";
import { fileError, systemCode } from "./fs-errors";
import type { Lock } from "./lock";
import { quote } from "../core/text/names";

const writeAt = promisify(write);
// The writeFile of fs/promises makes a FileHandle each time, which costs more than a small block does.
const writeWhole = promisify(writeFile);

/** The name of a file that is still being written, or that a killed process left. */
export const TEMPORARY_NAME = /^\.sitemint-[0-9a-f]+\.tmp$/;

interface AtomicWriteOptions {
  /** For a new file. One that exists keeps its own. */
  mode?: number;
  /** Checked just before the file is replaced. */
  lock?: Pick<Lock, "assertHeld">;
}

/** After a kill or a power cut at any moment, the file is as it was or is complete. */
export function writeFileAtomically(path: string, text: string, options: AtomicWriteOptions = {}): void {
  const file = new PendingFile(path, options.mode);
  try {
    file.writeDurably(text);
    options.lock?.assertHeld();
    file.commit();
  } catch (error) {
    file.discard();
    throw error;
  }
}

/**
 * The same for files that come by the thousand and are checked when read, such as blocks. It does not block the
 * thread or wait for the disk, and it makes the folder.
 */
export async function writeFileAtomicallyAsync(path: string, bytes: Uint8Array): Promise<void> {
  const temporary = temporaryBeside(path);
  try {
    await writeWhole(temporary, bytes).catch(async (error: unknown) => {
      if (systemCode(error) !== "ENOENT") throw error;
      await mkdir(dirname(path), { recursive: true });
      await writeWhole(temporary, bytes);
    });
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw fileError(error, "write", path);
  }
}

function temporaryBeside(path: string): string {
  return join(dirname(path), `.sitemint-${randomBytes(6).toString("hex")}.tmp`);
}

/** A file that is written beside its path and takes that path only when whole, so a failure destroys nothing. */
export class PendingFile {
  private readonly target: string | Buffer;
  private readonly temporary: string | Buffer;
  private readonly descriptor: number;
  private open = true;

  constructor(
    private readonly path: string,
    mode?: number,
  ) {
    const real = futureRealPath(path);
    this.target = toFsPath(real);
    this.temporary = toFsPath(temporaryBeside(real));
    try {
      const existing = statSync(path, { throwIfNoEntry: false });
      if (path === "" || /[/\\]$/.test(path) || (existing && !existing.isFile())) {
        throw new SitemintError("input", "FileUnwritable", `Cannot write ${quote(path)}: it is not a regular file.`, {
          remedy: "Give the path of a file.",
        });
      }
      this.descriptor = openSync(this.temporary, "wx", existing?.mode ?? mode);
    } catch (error) {
      throw fileError(error, "write", path);
    }
  }

  async write(bytes: Uint8Array, position: number): Promise<void> {
    try {
      for (let done = 0; done < bytes.length;) {
        done += (await writeAt(this.descriptor, bytes, done, bytes.length - done, position + done)).bytesWritten;
      }
    } catch (error) {
      throw fileError(error, "write", this.path);
    }
  }

  /** Appends, and returns once the disk has it. */
  writeDurably(text: string): void {
    try {
      writeFileSync(this.descriptor, text);
      fsyncSync(this.descriptor);
    } catch (error) {
      throw fileError(error, "write", this.path);
    }
  }

  commit(): void {
    try {
      this.close();
      renameSync(this.temporary, this.target);
    } catch (error) {
      throw fileError(error, "write", this.path);
    }
  }

  discard(): void {
    this.close();
    rmSync(this.temporary, { force: true });
  }

  private close(): void {
    if (!this.open) return;
    this.open = false;
    closeSync(this.descriptor);
  }
}
