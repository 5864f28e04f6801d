import { join } from "node:path";
import { id } from "ethers";
import { readBlock } from "../../core/chain/rpc/blocks";
import { SitemintError } from "../../core/errors";
import type { Clock } from "../../core/retry";
import { Outbox } from "./alerts/outbox";
import { Announcer } from "./chain/announcer";
import { Follower } from "./chain/follower";
import { Reader } from "./chain/reader";
import { Sites } from "./chain/sites";
import { type Context, readEpoch } from "./context";
import { contentDuty } from "./duties/content";
import { dnslinkDuty } from "./duties/dnslink";
import { namesDuty } from "./duties/names";
import { promoteDuty } from "./duties/promoter";
import type { WatchSettings } from "./options";
import { Counters, createReporter, reasonOf } from "./reports";
import { reviewDuty } from "./review/reviews";
import { type Duty, Scheduler } from "./scheduler";
import { Payer } from "./spending/payer";
import { StateFile } from "./state-file";

/** A watcher without its loop and its servers. It does nothing until it is run. */
export interface Pass {
  context: Context;
  announcer: Announcer;
  follower: Follower;
  payer: Payer | undefined;
  /** Does all that the state and the clock call for now. True if nothing failed. */
  run(): Promise<boolean>;
  close(): Promise<void>;
}

/** What matters is saved at once. This keeps the rest, such as the last quiet block, and tries a failed disk again. */
const SAVE_MS = 10_000;

/** Opens the state, and lists every duty of the watcher. */
export async function openPass(settings: WatchSettings, clock: Clock): Promise<Pass> {
  const { storage, pollMs, checkMs, keep, promote, dnslink, spending } = settings;
  const sites = await Sites.open(settings.chain, settings.sites, settings.parent);
  const [reader, epochs] = await Promise.all([Reader.open(sites), spending || keep ? readEpochs(sites) : []]);
  const file = await openState(sites, settings);
  // A start that spends nothing on a site forgets its epoch, which is how a new owner is accepted.
  file.state.epochs = Object.fromEntries(epochs.map(([site, epoch]) => [site, file.state.epochs[site] ?? epoch]));
  if (!dnslink) file.state.dnslink = undefined;
  file.save();

  const report = createReporter(settings.onEvent, clock);
  const scheduler = new Scheduler(file, clock, (error) => report({ type: "problem", message: reasonOf(error) }));
  const shared = { sites, file, clock, scheduler, counters: new Counters(), report };
  const outbox = new Outbox(settings.targets, shared);
  const context: Context = { ...shared, outbox, storage, pollMs, checkMs };
  const announcer = new Announcer(context, settings.reviewWaitMs);
  const follower = new Follower(context, reader, announcer);
  const payer = spending && new Payer(context, spending);

  announcer.onChange((address) => scheduler.wake(address));
  scheduler.add(follower.duty, outbox.duty, saveDuty(context), reviewDuty(context), namesDuty(context, announcer));
  if (payer) scheduler.add(payer.duty);
  if (!dnslink) outbox.forget("dnslink ", []);
  for (const site of sites.named) {
    scheduler.add(contentDuty(context, site, keep));
    if (promote && payer) scheduler.add(promoteDuty(context, site, payer, follower));
    if (dnslink) scheduler.add(dnslinkDuty(context, site, dnslink));
  }

  async function close(): Promise<void> {
    await scheduler.stop();
    file.close();
  }
  return { context, announcer, follower, payer, run: () => scheduler.pass(), close };
}

function readEpochs({ named }: Sites): Promise<(readonly [address: string, epoch: number])[]> {
  return Promise.all(named.map(async (site) => [site.address, await readEpoch(site)] as const));
}

async function openState({ chain, collection }: Sites, { state, storage }: WatchSettings): Promise<StateFile> {
  // A local chain that is started again has the same id and the same addresses.
  const genesis = chain.local ? [(await readBlock(chain, 0))?.hash] : [];
  const scope = [chain.chainId, collection.router, ...genesis].join(" ");
  const { directory } = storage.store;
  const path = state ?? (directory && join(directory, `watch-${id(scope).slice(2, 10)}.json`));
  if (path) return StateFile.open(path, scope);
  throw new SitemintError("input", "InvalidState", "The block store has no folder for the watcher's state.", {
    remedy: "Give a file as `state`.",
  });
}

function saveDuty({ file, outbox, pollMs }: Context): Duty {
  async function alertOfFailure(): Promise<void> {
    const { failure } = file;
    outbox.condition("state", failure && { type: "watcher.state_unsaved", data: { reason: failure.message } });
  }
  return () => [
    { key: "save", everyMs: SAVE_MS, run: async () => file.save() },
    { key: "save failure", everyMs: pollMs, run: alertOfFailure },
  ];
}
