import type { Server } from "node:http";
import { join } from "node:path";
import { id } from "ethers";
import { readBlock } from "../../core/chain/rpc/blocks";
import { SitemintError } from "../../core/errors";
import { DEFAULT_HOST, listen } from "../gateway/listen";
import { Lru } from "../gateway/lru";
import { Outbox } from "./alerts/outbox";
import { Announcer } from "./chain/announcer";
import { Follower } from "./chain/follower";
import { Reader } from "./chain/reader";
import { Sites } from "./chain/sites";
import type { Context } from "./context";
import { startContentChecks } from "./duties/content";
import { startDnslink } from "./duties/dnslink";
import { startNameChecks } from "./duties/names";
import { startPromoter } from "./duties/promoter";
import { Loops } from "./loops";
import { type Health, Monitor } from "./monitor";
import { readOptions, type Settings, type WatchOptions } from "./options";
import { Desk } from "./relay/desk";
import { createRelayServer } from "./relay/server";
import { Counters, reasonOf, type WatchEvent } from "./reports";
import { startReviews } from "./review/reviews";
import { Payer } from "./spending/payer";
import { StateFile } from "./state-file";

export interface Watcher {
  parent: string;
  /** The subnames of the sites that were named. */
  sites: string[];
  /** The state file's path. */
  state: string;
  /** The account that pays. Undefined if it sends nothing. */
  account: string | undefined;
  /** The base address of `/healthz` and `/metrics`. */
  url: string | undefined;
  /** The base address of the relay, as a write's `url` takes it. */
  relayUrl: string | undefined;
  health(): Health;
  /** Stops it. The chain stays open. */
  close(): Promise<void>;
}

/** A problem that lasts is told again this often. */
const REPEAT_MS = 600_000;

/**
 * Follows sites and sends alerts until it is closed. It can also relay, promote, and keep content and a DNSLink record.
 * @example
 * ```ts
 * import { watch } from "sitemint";
 *
 * const watcher = await watch({ chain, storage, signer, sites: ["docs.sites.eth"], promote: true, state: "watch.json" });
 * console.log(watcher.health().problems);
 * await watcher.close();
 * ```
 */
export async function watch(options: WatchOptions): Promise<Watcher> {
  const settings = await readOptions(options);
  const sites = await Sites.open(options.chain, options.sites ?? [], options.parent);
  const reader = await Reader.open(sites);
  const file = await openState(sites, options);

  const tell = teller(options.onEvent);
  const loops = new Loops((error) => tell({ type: "problem", message: reasonOf(error) }));
  const counters = new Counters();
  const outbox = new Outbox(file, settings.targets, { loops, counters, tell });
  const { pollMs, checkMs, key } = settings;
  const context: Context = { sites, storage: options.storage, file, outbox, loops, counters, pollMs, checkMs, tell };
  const announcer = new Announcer(context, settings.reviewWaitMs);
  const follower = new Follower(context, reader, announcer);
  const payer = key && new Payer(context, key, settings.budget, settings.feeCap);
  const monitor = new Monitor(context, follower, payer);
  loops.every(pollMs, () => follower.poll());
  announcer.onChange(startReviews(context));
  announcer.onChange(startNameChecks(context));
  startDuties(context, { ...options, ...settings }, announcer, follower, payer);
  if (payer) loops.every(checkMs, () => checkBalance(context, payer, monitor));

  const servers: Server[] = [];
  async function open(server: Server, given: string | undefined, port: number, flag?: string): Promise<string> {
    const host = given?.trim().replace(/^\[(.*)\]$/, "$1") || DEFAULT_HOST;
    servers.push(server);
    return `http://${host.includes(":") ? `[${host}]` : host}:${await listen(server, host, port, flag)}`;
  }
  async function close(): Promise<void> {
    const closed = servers.map((server) => new Promise((resolve) => server.close(resolve).closeAllConnections()));
    await Promise.all([...closed, loops.stop()]);
    file.close();
  }

  try {
    const url =
      settings.port === undefined ? undefined : await open(monitor.createServer(), options.host, settings.port);
    let relayUrl: string | undefined;
    if (payer && settings.relayPort !== undefined) {
      const desk = new Desk(context, payer);
      announcer.onChange((address) => desk.changed(address));
      relayUrl = await open(createRelayServer(desk, context), options.relayHost, settings.relayPort, "--relay-port");
    }
    loops.start();
    const about = { parent: sites.collection.parent, sites: sites.named.map(({ name }) => name), state: file.path };
    return { ...about, account: key?.address, url, relayUrl, health: () => monitor.health(), close };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Each named site has its own, so that one site's slow provider or stuck build holds up no other. */
function startDuties(
  context: Context,
  { promote, keep = false, dnslink }: Pick<WatchOptions, "promote" | "keep"> & Pick<Settings, "dnslink">,
  announcer: Announcer,
  follower: Follower,
  payer: Payer | undefined,
): void {
  const { file, outbox, sites } = context;
  if (!dnslink) {
    file.state.dnslink = undefined;
    outbox.forget("dnslink ", []);
  }
  for (const site of sites.named) {
    const wakes = [
      startContentChecks(context, site, keep),
      promote && payer ? startPromoter(context, site, payer, follower) : undefined,
      dnslink && startDnslink(context, site, dnslink),
    ];
    announcer.onChange((address) => address === site.address && wakes.forEach((wake) => wake?.()));
  }
}

async function checkBalance({ sites, outbox }: Context, { key, budget }: Payer, monitor: Monitor): Promise<void> {
  const balance = (monitor.balance = await sites.chain.provider.getBalance(key.address));
  const data = { account: key.address, balance: `${balance}`, budget: `${budget}` };
  outbox.condition("balance", balance < budget && { type: "watcher.balance_low", data });
}

async function openState({ chain, collection }: Sites, { state, storage }: WatchOptions): Promise<StateFile> {
  // A local chain that is started again has the same id and the same addresses.
  const genesis = chain.local ? [(await readBlock(chain, 0))?.hash] : [];
  const scope = [chain.chainId, collection.router, ...genesis].join(" ");
  const { directory } = storage.store;
  const path = state ?? (directory && join(directory, `watch-${id(scope).slice(2, 10)}.json`));
  if (path) return new StateFile(path, scope);
  throw new SitemintError("input", "InvalidState", "The block store has no folder for the watcher's state.", {
    remedy: "Give a file as `state`.",
  });
}

function teller(onEvent: WatchOptions["onEvent"]): (event: WatchEvent) => void {
  const told = new Lru<number>(100);
  return (event) => {
    if (event.type === "problem") {
      if (Date.now() - (told.get(event.message) ?? 0) < REPEAT_MS) return;
      told.set(event.message, Date.now());
    }
    try {
      onEvent?.(event);
    } catch {
      // A listener's fault must not lose an alert or a transaction's record.
    }
  };
}
