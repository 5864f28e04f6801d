import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { fileError } from "../node/fs-errors";
import { quote } from "../core/text/names";
import { PendingFile } from "../node/pending-file";
import { inputError } from "./failure";
import { size } from "./format";

/** How each kind of file that the command writes begins. */
const OUTPUTS = {
  car: /^.{1,9}\xa2(eroots|gversion)/s,
  json: /"format": "sitemint-request"|"version": "1.0",\s+"chainId"/,
};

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
export function checkOutput(path: string, kind: keyof typeof OUTPUTS): void {
  if (path === "-") throw inputError("FileUnwritable", "This cannot go to standard output.", "Give a file's path.");
  new PendingFile(path).discard();
  const start = existsSync(path) ? readStart(path, 256, "the output").toString("latin1") : "";
  if (start === "" || OUTPUTS[kind].test(start)) return;
  throw inputError("FileExists", `${quote(path)} holds something else, which would be lost.`, "Choose another file.");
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
