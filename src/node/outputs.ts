import { closeSync, constants, openSync, readSync } from "node:fs";

/** How each kind of file that the command writes begins. */
const STARTS = {
  car: /^.{1,9}\xa2(eroots|gversion)/s,
  json: /"format": "sitemint-request"|"version": "1.0",\s+"chainId"/,
};
/** Version 2 of CAR, which only other tools write. */
const CAR_V2 = /^\n\xa1gversion/;

export type OutputKind = keyof typeof STARTS;

export const OUTPUT_START_BYTES = 256;

export function outputKind(start: Buffer): OutputKind | undefined {
  const text = start.toString("latin1");
  return STARTS.car.test(text) || CAR_V2.test(text) ? "car" : STARTS.json.test(text) ? "json" : undefined;
}

/** Whether a file is a CAR, or a request or Safe batch. Undefined also for whatever cannot be read. */
export function outputKindAt(path: string): OutputKind | undefined {
  const start = Buffer.alloc(OUTPUT_START_BYTES);
  try {
    const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    try {
      return outputKind(start.subarray(0, readSync(descriptor, start, 0, start.length, 0)));
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return undefined;
  }
}
