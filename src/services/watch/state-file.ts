import { readFileSync, statSync } from "node:fs";
import { safeParse } from "valibot";
import { SitemintError } from "../../core/errors";
import { parseObject } from "../../core/http/replies";
import { quote } from "../../core/text/names";
import { decodeText } from "../../core/text/text";
import { futureRealPath } from "../../node/folder/disk-path";
import { fileError } from "../../node/fs-errors";
import { Lock } from "../../node/lock";
import { writeFileAtomically } from "../../node/pending-file";
import { emptyState, STATE, type State } from "./state";

const MAX_STATE_BYTES = 64 * 2 ** 20;
const GIVE_ANOTHER = "Give another file with --state.";
const RESTORE = "Restore it, or remove it to start from the newest block with no spending counted.";

/** The watcher's state, in a file that one watcher has at a time, and that is whole whenever it is killed. */
export class StateFile {
  /** Why the last save failed. */
  failure: SitemintError | undefined;
  private closed = false;

  private constructor(
    readonly path: string,
    readonly state: State,
    private readonly lock: Lock,
  ) {}

  static async open(path: string, scope: string): Promise<StateFile> {
    const lock = await Lock.acquire(`${futureRealPath(path)}.lock`);
    if (!lock) {
      throw new SitemintError("input", "StateInUse", `Another watcher is using ${quote(path)}.`);
    }
    try {
      const bytes = readIfPresent(path);
      const file = new StateFile(path, bytes ? parseState(bytes, path, scope) : emptyState(scope), lock);
      file.save();
      if (file.failure) throw file.failure;
      return file;
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  /** It blocks, so no two saves can cross. A full disk must not stop alerts, so a failure only sets `failure`. */
  save(): void {
    try {
      if (this.closed) throw new SitemintError("input", "Cancelled", "The watcher has stopped.");
      writeFileAtomically(this.path, `${JSON.stringify(this.state)}\n`, { mode: 0o600, lock: this.lock });
      this.failure = undefined;
    } catch (error) {
      if (!(error instanceof SitemintError)) throw error;
      this.failure = error;
    }
  }

  close(): void {
    this.save();
    this.closed = true;
    this.lock.release();
  }
}

/** A file that cannot be understood is refused and left alone: to start afresh would forget the day's spending. */
export function parseState(bytes: Uint8Array, path: string, scope: string): State {
  const text = decodeText(bytes).trim();
  if (text === "") throw invalidState(path, "is empty, and so is damaged or was never a watcher's state", RESTORE);
  const json = parseObject(text);
  if (json?.format !== "sitemint-watch")
    throw invalidState(path, "is not a watcher's state, or was cut short", `${RESTORE} Or give another with --state.`);
  if (json.version !== 1)
    throw invalidState(path, "is in a format that this Sitemint does not read", "Update Sitemint.");
  const { success, output, issues } = safeParse(STATE, json, { abortEarly: true });
  if (!success) throw invalidState(path, `has a damaged ${quote(String(issues[0].path?.[0].key))}`, RESTORE);
  if (output.scope !== scope) throw invalidState(path, "belongs to another chain or parent", GIVE_ANOTHER);
  return output;
}

function readIfPresent(path: string): Uint8Array | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && (!stats.isFile() || stats.size > MAX_STATE_BYTES))
      throw invalidState(path, "is not a watcher's state", GIVE_ANOTHER);
    return stats && readFileSync(path);
  } catch (error) {
    throw fileError(error, "read", path);
  }
}

function invalidState(path: string, problem: string, remedy: string): SitemintError {
  return new SitemintError("input", "InvalidState", `${quote(path)} ${problem}.`, { remedy });
}
