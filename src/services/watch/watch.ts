import type { Server } from "node:http";
import { SYSTEM_CLOCK } from "../../core/retry";
import { DEFAULT_HOST, listen } from "../gateway/listen";
import { createMonitorServer, type Health, healthOf } from "./monitor";
import { readOptions, type WatchOptions } from "./options";
import { openPass } from "./pass";
import { RelayHandler } from "./relay/handler";
import { createRelayServer } from "./relay/server";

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

/** How often the loop looks for a task that has become due. */
const TICK_MS = 250;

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
  const pass = await openPass(settings, SYSTEM_CLOCK);
  const { context, announcer, payer } = pass;
  const { sites, file, scheduler } = context;

  const servers: Server[] = [];
  async function open(server: Server, given: string | undefined, port: number, flag?: string): Promise<string> {
    const host = given?.trim().replace(/^\[(.*)\]$/, "$1") || DEFAULT_HOST;
    servers.push(server);
    return `http://${host.includes(":") ? `[${host}]` : host}:${await listen(server, host, port, flag)}`;
  }
  async function close(): Promise<void> {
    const closed = servers.map((server) => new Promise((resolve) => server.close(resolve).closeAllConnections()));
    await Promise.all([...closed, pass.close()]);
  }

  try {
    const { port, relayPort } = settings;
    const url = port === undefined ? undefined : await open(createMonitorServer(pass), options.host, port);
    let relayUrl: string | undefined;
    if (payer && relayPort !== undefined) {
      const server = createRelayServer(new RelayHandler(context, payer, announcer), context);
      relayUrl = await open(server, options.relayHost, relayPort, "--relay-port");
    }
    void scheduler.loop(Math.min(settings.pollMs, TICK_MS));
    const about = { parent: sites.collection.parent, sites: sites.named.map(({ name }) => name), state: file.path };
    return { ...about, account: payer?.address, url, relayUrl, health: () => healthOf(pass), close };
  } catch (error) {
    await close();
    throw error;
  }
}
