import { SitemintError } from "../../core/errors";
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
