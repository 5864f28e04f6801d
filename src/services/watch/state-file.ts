import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { SitemintError } from "../../core/errors";
import { parseObject } from "../../core/http/replies";
import { quote } from "../../core/text/names";
import { decodeText } from "../../core/text/text";
import { futureRealPath } from "../../node/folder/disk-path";
import { fileError, systemCode } from "../../node/fs-errors";
import { damagedPart, emptyState, type State } from "./state";

const MAX_STATE_BYTES = 64 * 2 ** 20;
const TOUCH_MS = 10_000;
/** A lock that has not been touched for this long is a dead watcher's, whoever has its process id now. */
const STALE_MS = 60_000;

const held = new Set<string>();

/** The watcher's state, in a file that one watcher has at a time, and that is whole whenever it is killed. */
export class StateFile {
  readonly state: State;
  /** Why the last save failed. */
  failure: string | undefined;
  private readonly real: string;
  private readonly lock: string;
  private readonly timer: NodeJS.Timeout;
  private closed = false;

  constructor(
    readonly path: string,
    scope: string,
  ) {
    this.real = futureRealPath(path);
    this.lock = `${this.real}.lock`;
    this.takeLock();
    this.timer = setInterval(() => this.touch(), TOUCH_MS).unref();
    try {
      this.state = parseState(readState(path), path, scope);
      this.saveOrThrow();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** A full disk must not stop alerts, so a failure only shows in the watcher's health. */
  save(): void {
    try {
      this.saveOrThrow();
    } catch (error) {
      if (!(error instanceof SitemintError)) throw error;
    }
  }

  /** It is on the disk when this returns. Nothing else runs meanwhile, so no two saves can cross. */
  saveOrThrow(): void {
    if (this.closed) throw new SitemintError("input", "Cancelled", "The watcher has stopped.");
    const temporary = `${this.real}.tmp`;
    try {
      const descriptor = openSync(temporary, "w", 0o600);
      try {
        writeFileSync(descriptor, `${JSON.stringify(this.state)}\n`);
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
      renameSync(temporary, this.real);
      this.failure = undefined;
    } catch (cause) {
      const error = fileError(cause, "write", this.path);
      this.failure = (error as Error).message;
      throw error;
    }
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    clearInterval(this.timer);
    held.delete(this.lock);
    rmSync(this.lock, { force: true });
  }

  private takeLock(): void {
    try {
      mkdirSync(dirname(this.real), { recursive: true });
      if (!held.has(this.lock) && !isLive(this.lock)) rmSync(this.lock, { force: true });
      writeFileSync(this.lock, `${process.pid}\n`, { flag: "wx" });
      held.add(this.lock);
    } catch (error) {
      if (systemCode(error) !== "EEXIST" || Object(error).syscall !== "open")
        throw fileError(error, "write", this.path);
      throw new SitemintError("input", "StateInUse", `Another watcher is using ${quote(this.path)}.`, {
        remedy: "Stop it, or give this one another file with --state.",
      });
    }
  }

  private touch(): void {
    try {
      utimesSync(this.lock, new Date(), new Date());
    } catch {
      // The next save reports what is wrong with the disk.
    }
    if (this.failure) this.save();
  }
}

function isLive(lock: string): boolean {
  const stats = statSync(lock, { throwIfNoEntry: false });
  const pid = stats && Date.now() - stats.mtimeMs < STALE_MS ? Number(readFileSync(lock, "utf8")) : 0;
  try {
    // In a container, the process before a restart had our own id. Signal 0 only asks.
    return pid > 0 && pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}

const ANOTHER = "Give another file with --state.";

function invalidState(path: string, problem: string, remedy: string): SitemintError {
  return new SitemintError("input", "InvalidState", `${quote(path)} ${problem}.`, { remedy });
}

function readState(path: string): Uint8Array {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && (!stats.isFile() || stats.size > MAX_STATE_BYTES))
      throw invalidState(path, "is not a watcher's state", ANOTHER);
    return stats ? readFileSync(path) : new Uint8Array();
  } catch (error) {
    throw fileError(error, "read", path);
  }
}

/** A file that cannot be understood is refused and left alone: to start afresh would forget the day's spending. */
export function parseState(bytes: Uint8Array, path: string, scope: string): State {
  const invalid = (problem: string, remedy: string): SitemintError => invalidState(path, problem, remedy);
  const text = decodeText(bytes).trim();
  if (text === "") return emptyState(scope);

  const json = parseObject(text);
  const afresh = "Restore it, or remove it to start from the newest block with no spending counted.";
  if (json?.format !== "sitemint-watch")
    throw invalid(
      "is not a watcher's state, or was cut short",
      `${ANOTHER} ${afresh.replace("Restore", "Or restore")}`,
    );
  if (json.version !== 1) throw invalid("is in a format that this Sitemint does not read", "Update Sitemint.");
  const damaged = damagedPart(json);
  if (damaged) throw invalid(`has a damaged ${quote(damaged)}`, afresh);
  if (json.scope !== scope) throw invalid("belongs to another chain or parent", ANOTHER);
  return json as unknown as State;
}
