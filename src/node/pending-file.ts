import { randomBytes } from "node:crypto";
import { closeSync, openSync, renameSync, rmSync, statSync, write } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { SitemintError } from "../core/errors";
import { futureRealPath, toFsPath } from "./folder/disk-path";
import { fileError } from "./fs-errors";
import { quote } from "../core/text/names";

const writeAt = promisify(write);

/** A file that is written beside its path and takes that path only when whole, so a failure destroys nothing. */
export class PendingFile {
  private readonly target: string | Buffer;
  private readonly temporary: string | Buffer;
  private readonly descriptor: number;
  private open = true;

  constructor(private readonly path: string) {
    const real = futureRealPath(path);
    this.target = toFsPath(real);
    this.temporary = toFsPath(join(dirname(real), `.sitemint-${randomBytes(6).toString("hex")}.tmp`));
    try {
      const existing = statSync(path, { throwIfNoEntry: false });
      if (path === "" || /[/\\]$/.test(path) || (existing && !existing.isFile())) {
        throw new SitemintError("input", "FileUnwritable", `Cannot write ${quote(path)}: it is not a regular file.`, {
          remedy: "Give the path of a file.",
        });
      }
      this.descriptor = openSync(this.temporary, "wx", existing?.mode);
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
