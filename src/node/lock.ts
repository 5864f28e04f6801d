import { randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, readlinkSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { dirname } from "node:path";
import { SitemintError } from "../core/errors";
import { sleep } from "../core/retry";
import { quote } from "../core/text/names";
import { fileError, systemCode } from "./fs-errors";

const HEARTBEAT_MS = 1000;
/** A lock that has had no heartbeat for this long is abandoned, whoever has its process id now. */
const LEASE_MS = 20_000;
const POLL_MS = 100;

/** The text of each lock file that this process holds. */
const held = new Set<string>();

/**
 * A lock file, which holds between processes, containers and machines that share a folder. A holder that is paused
 * for longer than the lease can lose it, so call `assertHeld` before each write.
 */
export class Lock {
  private readonly heartbeat = setInterval(() => this.touch(), HEARTBEAT_MS).unref();

  private constructor(
    readonly path: string,
    private readonly text: string,
  ) {
    held.add(text);
  }

  /**
   * Undefined if a living process holds it. If the holder is in another container or on another machine, this waits
   * for its next heartbeat, or for the end of its lease.
   */
  static async acquire(path: string): Promise<Lock | undefined> {
    const text = `${process.pid} ${pidNamespace()} ${randomUUID()}\n`;
    try {
      mkdirSync(dirname(path), { recursive: true });
      if (!create(path, text) && !((await removeIfAbandoned(path)) && create(path, text))) return undefined;
      return new Lock(path, text);
    } catch (error) {
      throw fileError(error, "write", path);
    }
  }

  assertHeld(): void {
    if (this.isHeld()) return;
    throw new SitemintError("refused", "LockLost", `The lock ${quote(this.path)} was removed or taken over.`);
  }

  release(): void {
    clearInterval(this.heartbeat);
    if (this.isHeld()) rmSync(this.path, { force: true });
    held.delete(this.text);
  }

  private isHeld(): boolean {
    return attempt(() => readFileSync(this.path, "utf8")) === this.text;
  }

  private touch(): void {
    if (this.isHeld()) attempt(() => utimesSync(this.path, new Date(), new Date()));
  }
}

/** False if the file exists. */
function create(path: string, text: string): boolean {
  try {
    writeFileSync(path, text, { flag: "wx" });
    return true;
  } catch (error) {
    if (systemCode(error) === "EEXIST") return false;
    throw error;
  }
}

/** False if its holder is alive. */
async function removeIfAbandoned(path: string): Promise<boolean> {
  const touchedAt = (): number | undefined => statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  const first = touchedAt();
  if (first === undefined) return true;
  // The holder's clock may be ahead of ours.
  const leaseEnd = Math.min(first, Date.now()) + LEASE_MS;
  const running = Date.now() < leaseEnd && isRunning(attempt(() => readFileSync(path, "utf8")) ?? "");
  if (running) return false;
  while (running === undefined && Date.now() < leaseEnd && touchedAt() === first) await sleep(POLL_MS);
  const last = touchedAt();
  if (last === first) rmSync(path, { force: true });
  return last === first || last === undefined;
}

/** Whether the process that wrote a lock file runs. Undefined if its id means nothing in this namespace. */
function isRunning(text: string): boolean | undefined {
  const [id, namespace] = text.trim().split(" ");
  const pid = Number(id);
  // Releases up to 1.1.0 wrote the id alone.
  const isLocal = namespace === undefined ? pid !== process.pid : namespace === pidNamespace();
  if (!isLocal || !(pid > 0)) return undefined;
  if (pid === process.pid) return held.has(text);
  try {
    // Signal 0 only asks.
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}

/** Names the set of process ids that this process can see. On Linux each container has its own. */
function pidNamespace(): string {
  const boot = attempt(() => readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim());
  const namespace = attempt(() => readlinkSync("/proc/self/ns/pid"));
  // A Linux that hides them may be any container, so its name must match no other.
  if (process.platform === "linux" && !(boot && namespace)) return randomUUID();
  return [encodeURIComponent(hostname()), boot, namespace].join("/");
}

/** Undefined if the operating system refuses. */
function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (systemCode(error) === undefined) throw error;
    return undefined;
  }
}
