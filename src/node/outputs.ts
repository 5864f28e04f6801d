import { closeSync, constants, openSync, readSync } from "node:fs";

export type OutputKind = "car" | "json";

const START_BYTES = 256;
/** The second form is version 2 of CAR, which only other tools write. */
const CAR_START = /^.{1,9}\xa2(eroots|gversion)|^\n\xa1gversion/s;
const JSON_START = /"format": "sitemint-request"|"version": "1.0",\s+"chainId"/;

/** Reads at most `maxBytes` from the start of a file or a pipe. */
export function readStart(path: string, maxBytes: number, flags: number = constants.O_RDONLY): Buffer {
  const buffer = Buffer.alloc(maxBytes);
  const descriptor = openSync(path, flags);
  try {
    let length = 0;
    for (let read = 1; read > 0 && length < maxBytes; length += read) {
      read = readSync(descriptor, buffer, length, maxBytes - length, null);
    }
    return buffer.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

/** Whether a file is a CAR, or a request or Safe batch. Undefined also for whatever cannot be read. */
export function outputKindAt(path: string): OutputKind | undefined {
  try {
    const start = readStart(path, START_BYTES, constants.O_RDONLY | constants.O_NONBLOCK).toString("latin1");
    return CAR_START.test(start) ? "car" : JSON_START.test(start) ? "json" : undefined;
  } catch {
    return undefined;
  }
}
