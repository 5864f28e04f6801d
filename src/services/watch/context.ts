import type { Storage } from "../../core/storage/storage";
import type { Outbox } from "./alerts/outbox";
import type { Sites } from "./chain/sites";
import type { Loops } from "./loops";
import type { Counters, WatchEvent } from "./reports";
import type { StateFile } from "./state-file";

/** What the parts of a watcher share. */
export interface Context {
  sites: Sites;
  storage: Storage;
  file: StateFile;
  outbox: Outbox;
  loops: Loops;
  counters: Counters;
  /** How often the node is asked for a new block. */
  pollMs: number;
  /** How often content, names, the DNSLink record and the balance are checked. */
  checkMs: number;
  tell(event: WatchEvent): void;
}
