import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { SitemintError } from "../../../src/core/errors";
import { writeFileAtomically } from "../../../src/node/pending-file";
import { lockOver } from "./lock";

/** The version of every file that a deployment keeps. */
export const FORMAT_VERSION = 1;

/** An atomic write, which fails if this run has lost the lock on the file's folder. */
export function writeDurably(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileAtomically(path, text, { lock: lockOver(path) });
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
    this.value = undefined;
    if (!this.path) return;
    lockOver(this.path)?.assertHeld();
    rmSync(this.path, { force: true });
  }
}
