import { ZeroAddress } from "ethers";
import { routerContract } from "../../core/chain/contracts";
import type { Clock } from "../../core/retry";
import type { Site } from "../../core/site/find";
import type { Storage } from "../../core/storage/storage";
import type { Outbox } from "./alerts/outbox";
import type { Sites } from "./chain/sites";
import type { Counters, Reporter } from "./reports";
import type { Scheduler } from "./scheduler";
import type { StateFile } from "./state-file";

/** What the parts of a watcher share. */
export interface Context {
  sites: Sites;
  storage: Storage;
  file: StateFile;
  clock: Clock;
  outbox: Outbox;
  scheduler: Scheduler;
  counters: Counters;
  /** How often the node is asked for a new block. */
  pollMs: number;
  /** How often content, names, the DNSLink record and the balance are checked. */
  checkMs: number;
  report: Reporter;
}

/** The router counts a token's transfers, so this changes even if the token comes back. */
export async function readEpoch(site: Site): Promise<number> {
  return Number((await routerContract(site).accessOf(site.tokenId, ZeroAddress)).epoch);
}

/** Whether a site's token has moved since the watcher began to spend on it. If so it alerts, once. */
export async function hasTokenMoved({ file, outbox }: Context, site: Site): Promise<boolean> {
  const first = file.state.epochs[site.address];
  const moved = first !== undefined && (await readEpoch(site)) > first;
  outbox.condition(`moved ${site.address}`, moved && { type: "watcher.spending_stopped", data: { site: site.name } });
  return moved;
}
