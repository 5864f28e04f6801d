import { closeSync, existsSync, openSync, readSync, realpathSync, rmSync } from "node:fs";
import { fileError } from "../../node/fs-errors";
import { quote } from "../../core/text/names";
import { OUTPUT_START_BYTES, type OutputKind, outputKind, outputKindAt } from "../../node/outputs";
import { PendingFile } from "../../node/pending-file";
import { inputError } from "../failure";
import { SAFE_FILE } from "../flags";
import { size } from "../print/format";

/** Reads a file or a pipe, and stops as soon as it is too long to be `what`. */
export function readSmallFile(path: string, maxBytes: number, what: string): Buffer {
  const bytes = readStart(path, maxBytes + 1, what);
  if (bytes.length <= maxBytes) return bytes;
  const remedy = `Give one of at most ${size(maxBytes)}.`;
  throw inputError("LimitExceeded", `${quote(path)} is too large for ${what}.`, remedy);
}

function readStart(path: string, maxBytes: number, what: string): Buffer {
  const buffer = Buffer.alloc(maxBytes);
  let length = 0;
  try {
    const descriptor = openSync(path, "r");
    try {
      for (let read = 1; read > 0 && length < maxBytes; length += read) {
        read = readSync(descriptor, buffer, length, buffer.length - length, null);
      }
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw fileError(error, "read", path);
    throw inputError("FileUnreadable", `The file ${quote(path)} does not exist.`, `Give the path of ${what}.`);
  }
  return buffer.subarray(0, length);
}

/**
 * Fails now, and not after an upload, if the file cannot be written. Only an earlier output may be replaced, since a
 * slip of the hand could otherwise destroy a keystore or `.env`.
 */
export function checkOutput(path: string, kind: OutputKind): void {
  if (path === "-") throw inputError("FileUnwritable", "This cannot go to standard output.", "Give a file's path.");
  new PendingFile(path).discard();
  const start = existsSync(path) ? readStart(path, OUTPUT_START_BYTES, "the output") : undefined;
  if (!start?.length || outputKind(start) === kind) return;
  throw inputError("FileExists", `${quote(path)} holds something else, which would be lost.`, "Choose another file.");
}

/**
 * Removes the request or batch that an earlier run left where this one would write. However this run then ends, the
 * next step cannot send the old one in the belief that it is new.
 */
export function removeStaleOutput(input: {
  signOnly?: string;
  safe?: string;
  safeFile?: string;
  dryRun?: boolean;
  file?: string;
}): void {
  const path = input.safe ? (input.safeFile ?? SAFE_FILE) : input.signOnly;
  if (!path || input.dryRun || outputKindAt(path) !== "json") return;
  try {
    const real = realpathSync(path);
    // `relay` reads a request, which is no output of this run.
    if (!input.file || !existsSync(input.file) || realpathSync(input.file) !== real) rmSync(real);
  } catch (error) {
    throw fileError(error, "write", path);
  }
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
