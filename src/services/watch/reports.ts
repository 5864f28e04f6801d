import { LRUCache } from "lru-cache";
import { SitemintError } from "../../core/errors";
import type { Clock } from "../../core/retry";
import { printable } from "../../core/text/names";
import type { Alert } from "./alerts/alert";

/** What a watcher tells its caller. Each `message` is safe to print. */
export type WatchEvent =
  /** An alert is ready for its targets. It is told again after a restart if one of them still lacks it. */
  | { type: "alert"; message: string; lines: string[]; alert: Alert }
  /** It sent a transaction, or put content or a record back. */
  | { type: "action"; message: string }
  /** Something failed, and will be tried again. */
  | { type: "problem"; message: string };

export type Reporter = (event: WatchEvent) => void;

/** A problem that lasts is reported again this often. */
const REPEAT_MS = 600_000;

/** Passes events on to the caller's listener, without the repeats of a problem. */
export function createReporter(listener: Reporter | undefined, clock: Clock): Reporter {
  const reportedAt = new LRUCache<string, number>({ max: 100 });
  return (event) => {
    if (event.type === "problem") {
      if (clock.now() - (reportedAt.get(event.message) ?? 0) < REPEAT_MS) return;
      reportedAt.set(event.message, clock.now());
    }
    try {
      listener?.(event);
    } catch {
      // A listener's fault must not lose an alert or a transaction's record.
    }
  };
}

/** For the metrics. They start from zero with the process. */
export class Counters {
  alertsDelivered = 0;
  alertsDropped = 0;
  deliveryFailures = 0;
  transactions = 0;
  /** By HTTP status. */
  readonly relayAnswers = new Map<number, number>();
}

export function reasonOf(error: unknown): string {
  if (error instanceof SitemintError) return error.message;
  return `Unexpected: ${printable(error instanceof Error ? error.message : String(error))}`;
}
