import { createServer } from "node:http";
import type { Chain } from "../../core/chain/rpc/connect";
import { resolveName } from "../../core/chain/ens/resolve";
import { findCollection, findSite } from "../../core/site/find";
import { looksLikeAddress } from "../../core/chain/ens/names";
import { createRouter, type GatewayEvent } from "../../core/gateway/router";
import { ServedNames } from "../../core/gateway/served-names";
import type { Storage } from "../../core/storage/storage";
import { DiskBuilds } from "./builds";
import { Hosts, type Naming } from "./hosts";
import { DEFAULT_HOST, DEFAULT_PORT, listen, parsePort } from "./listen";
import { ENCODERS, toListener } from "./node-server";

export interface ServeOptions {
  chain: Chain;
  /** The name that `<label>.localhost` goes under. That of `site` unless set. */
  parent?: string;
  /** A site's subname, label or address, or any ENS name. It alone is served, on whatever domain leads here. */
  site?: string;
  /** Builds are read from the store, and fetched from the Kubo nodes and gateways. */
  storage: Storage;
  /** The disk space for fetched blocks. 1 GiB unless set. */
  cacheBytes?: number;
  /** The address to listen on. Loopback unless set. */
  host?: string;
  /** 8080 unless set, and 0 for any free one. */
  port?: number;
  onEvent?(event: GatewayEvent): void;
}

export interface Gateway {
  host: string;
  port: number;
  /** Where to open it on this machine: the site's address if it serves one site, or else its own. */
  url: string;
  /** Stops listening and drops every connection. The chain stays open. */
  close(): Promise<void>;
}

const DEFAULT_CACHE_BYTES = 2 ** 30;
const MAX_CONNECTIONS = 2048;
const IDLE_MS = 60_000;
const REFRESH_INTERVAL_MS = 5000;

/**
 * Starts an HTTP server that resolves each request's host through ENS and serves that build.
 *
 * @example
 * ```ts
 * import { openStore, serve } from "sitemint";
 *
 * const store = await openStore({ directory: "blocks" });
 * const gateway = await serve({ chain, storage: { store }, site: "docs.sites.eth" });
 * console.log(gateway.url);
 * await gateway.close();
 * ```
 */
export async function serve(options: ServeOptions): Promise<Gateway> {
  const { chain, host = DEFAULT_HOST, onEvent: report = () => undefined } = options;
  const wantedPort = parsePort(options.port ?? DEFAULT_PORT);
  const naming = await findNaming(options);
  const builds = await DiskBuilds.open(options.storage, options.cacheBytes ?? DEFAULT_CACHE_BYTES);

  const hosts = new Hosts(naming);
  const names = new ServedNames(chain, builds, report);
  const router = createRouter({
    source: builds.source,
    encoders: ENCODERS,
    rootOf(header) {
      const name = hosts.nameOf(header);
      return typeof name === "string" ? names.rootOf(name) : name;
    },
    report,
  });
  const server = createServer(toListener(router)).setTimeout(IDLE_MS);
  server.maxConnections = MAX_CONNECTIONS;
  const port = await listen(server, host, wantedPort);

  // A host's site is fetched before its first visitor comes, and a revocation is seen even if nobody does.
  const { only } = naming;
  const refresh = (): void => void (only && names.rootOf(only));
  const timer = setInterval(refresh, REFRESH_INTERVAL_MS).unref();
  refresh();

  return {
    host,
    port,
    url: `http://${reachableAs(host, naming)}:${port}`,
    close() {
      clearInterval(timer);
      names.close();
      return new Promise((resolve) => server.close(() => resolve()).closeAllConnections());
    },
  };
}

async function findNaming({ chain, parent, site }: ServeOptions): Promise<Naming> {
  const parentName = parent && (await findCollection({ chain, parent })).parent;
  if (!site) return { parent: parentName };
  try {
    const found = await findSite({ chain, site, parent });
    return { parent: found.collection.parent, only: found.name };
  } catch (error) {
    // A name that is no site's subname will do if it has content, such as a linked name or one version of a site.
    if (looksLikeAddress(site) || !site.includes(".")) throw error;
    const { name, contenthash } = await resolveName({ chain, name: site });
    if (!contenthash) throw error;
    return { parent: parentName, only: name };
  }
}

function reachableAs(host: string, { parent, only }: Naming): string {
  const bare = host.trim().replace(/^\[(.*)\]$/, "$1");
  if (!["", DEFAULT_HOST, "localhost", "::1", "0.0.0.0", "::"].includes(bare)) {
    return bare.includes(":") ? `[${bare}]` : bare;
  }
  if (!only) return "localhost";
  return `${parent && only.endsWith(`.${parent}`) ? only.slice(0, -parent.length - 1) : only}.localhost`;
}
