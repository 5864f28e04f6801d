import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { SitemintError } from "../../../src/core/errors";

/** The version of every file that a deployment keeps. */
export const FORMAT_VERSION = 1;

/** After a kill or a power cut at any moment, the file is as it was or is complete. */
export function writeDurably(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  // hardhat-deploy takes any other name for a record.
  const draft = join(dirname(path), `.${basename(path)}.tmp`);
  writeFileSync(draft, text, { flush: true });
  renameSync(draft, path);
}

export function writeJson(path: string, value: unknown): void {
  writeDurably(path, `${JSON.stringify(value, null, 2)}\n`);
}

export function readJson<T>(path: string, versionOf: (value: T) => unknown): T {
  const text = readFileSync(path, "utf8");
  let value: T;
  let version: unknown;
  try {
    value = JSON.parse(text) as T;
    version = versionOf(value);
  } catch {
    throw damaged(path);
  }
  if (version === FORMAT_VERSION) return value;
  if (typeof version !== "number") throw damaged(path);
  throw new SitemintError("input", "UnsupportedRecord", `${path} has format ${version}, which is unknown here.`, {
    remedy: "Use the release of Sitemint that wrote it, or a later one.",
  });
}

export function damaged(path: string): SitemintError {
  return new SitemintError("input", "DamagedRecord", `${path} is not as a deployment wrote it.`, {
    remedy: "Restore it from version control. If it is a contract of your own, give that another name.",
  });
}

/** One value beside the records, which lives in memory when they do. */
export class StateFile<T extends object> {
  private value: T | undefined;

  constructor(private readonly path: string | undefined) {}

  read(): T | undefined {
    if (!this.path) return this.value;
    if (!existsSync(this.path)) return undefined;
    return readJson<T & { formatVersion?: number }>(this.path, ({ formatVersion }) => formatVersion);
  }

  write(value: T): void {
    if (this.path) writeJson(this.path, { formatVersion: FORMAT_VERSION, ...value });
    else this.value = value;
  }

  clear(): void {
    if (this.path) rmSync(this.path, { force: true });
    this.value = undefined;
  }
}
