import { closeSync, openSync, readSync } from "node:fs";
import { fileError } from "../content/fs-errors";
import { quote } from "../content/names";
import { PendingFile } from "../content/pending-file";
import { inputError } from "./failure";
import { size } from "./format";

/** Reads a file or a pipe, and stops as soon as it is too long to be `what`. */
export function readSmallFile(path: string, maxBytes: number, what: string): Buffer {
  const buffer = Buffer.alloc(maxBytes + 1);
  let length = 0;
  try {
    const descriptor = openSync(path, "r");
    try {
      for (let read = 1; read > 0 && length <= maxBytes; length += read) {
        read = readSync(descriptor, buffer, length, buffer.length - length, null);
      }
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw fileError(error, "read", path);
    throw inputError("FileUnreadable", `The file ${quote(path)} does not exist.`, `Give the path of ${what}.`);
  }
  if (length <= maxBytes) return buffer.subarray(0, length);
  throw inputError(
    "LimitExceeded",
    `${quote(path)} is too large for ${what}.`,
    `Give one of at most ${size(maxBytes)}.`,
  );
}

/** Fails now, and not after an upload, if the file cannot be written. */
export function checkWritable(path: string): void {
  new PendingFile(path).discard();
}

export async function writeJsonFile(path: string, value: unknown): Promise<void> {
  const file = new PendingFile(path);
  try {
    await file.write(Buffer.from(`${JSON.stringify(value, null, 2)}\n`), 0);
    file.commit();
  } catch (error) {
    file.discard();
    throw error;
  }
}
