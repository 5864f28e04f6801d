import { existsSync, realpathSync, rmSync, statSync } from "node:fs";
import type { SignedRequest } from "../../core/execute/request";
import type { SafeBatch } from "../../core/execute/safe-batch";
import { quote } from "../../core/text/names";
import { fileError } from "../../node/fs-errors";
import { type OutputKind, outputKindAt, readStart } from "../../node/outputs";
import { PendingFile } from "../../node/pending-file";
import { inputError } from "../failure";
import { SAFE_FILE } from "../flags";
import { count, date, size } from "../print/format";
import type { Output } from "../print/output";

const MAX_DESCRIBED_BYTES = 4 * 1024 * 1024;

/** What to do about a file that was replaced before it was used. */
const KEEP_BOTH = {
  batch:
    "If the Safe does not have that batch yet, run its command again. To keep both, give each its own --safe-file.",
  request: "If that is not relayed yet, sign it again. To keep both, give each its own file.",
};

/** Reads a file or a pipe, and stops as soon as it is too long to be `what`. */
export function readSmallFile(path: string, maxBytes: number, what: string): Buffer {
  let bytes: Buffer;
  try {
    bytes = readStart(path, maxBytes + 1);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw fileError(error, "read", path);
    throw inputError("FileUnreadable", `The file ${quote(path)} does not exist.`, `Give the path of ${what}.`);
  }
  if (bytes.length <= maxBytes) return bytes;
  const remedy = `Give one of at most ${size(maxBytes)}.`;
  throw inputError("LimitExceeded", `${quote(path)} is too large for ${what}.`, remedy);
}

/**
 * Fails now, and not after an upload, if the file cannot be written. Only an earlier output may be replaced, since a
 * mistyped path could otherwise destroy a keystore or `.env`.
 */
export function checkOutput(path: string, kind: OutputKind): void {
  if (path === "-") throw inputError("FileUnwritable", "This cannot go to standard output.", "Give a file's path.");
  new PendingFile(path).discard();
  if (!statSync(path, { throwIfNoEntry: false })?.size || outputKindAt(path) === kind) return;
  throw inputError("FileExists", `${quote(path)} holds something else, which would be lost.`);
}

/**
 * Removes the request or batch that an earlier run left where this one would write, and says what it held. However this
 * run then ends, the next step cannot send the old file in the belief that it is new.
 */
export function removeStaleOutput(
  input: { signOnly?: string; safe?: string; safeFile?: string; dryRun?: boolean; file?: string },
  output: Output,
): void {
  const path = input.safe ? (input.safeFile ?? SAFE_FILE) : input.signOnly;
  if (!path || input.dryRun || outputKindAt(path) !== "json") return;
  try {
    const real = realpathSync(path);
    // `relay` and `cancel` read a request, which must stay until they have.
    const isInput = input.file !== undefined && existsSync(input.file) && realpathSync(input.file) === real;
    const held = describeOutput(real);
    if (!isInput) rmSync(real);
    const advice = input.safe ? KEEP_BOTH.batch : KEEP_BOTH.request;
    output.warn({ code: "OutputReplaced", message: `This run replaces ${quote(path)}, which held ${held}. ${advice}` });
  } catch (error) {
    throw fileError(error, "write", path);
  }
}

function describeOutput(path: string): string {
  const written = `written ${date(statSync(path).mtimeMs / 1000)} UTC`;
  try {
    const file = JSON.parse(readStart(path, MAX_DESCRIBED_BYTES).toString()) as SafeBatch | SignedRequest;
    if ("format" in file) return `a request that ${file.from} signed with nonce ${file.nonce}, ${written}`;
    return `the Safe batch ${quote(file.meta.name)} (${count(file.transactions.length, "call")}, ${written})`;
  } catch {
    return `a request or Safe batch that cannot be read, ${written}`;
  }
}
