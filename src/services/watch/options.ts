import { parseEther } from "../../core/chain/parse";
import type { Chain } from "../../core/chain/rpc/connect";
import { type AnySigner, openAccount } from "../../core/tx/account";
import { parseFeeCap } from "../../core/tx/fees";
import { type DnsHost, parseDomain } from "../../core/dns/dnslink";
import { SitemintError } from "../../core/errors";
import { backendsOf, type Storage } from "../../core/storage/storage";
import { noProvider } from "../../core/storage/pins";
import { parsePort } from "../gateway/listen";
import { type NotifyOptions, openTargets, type AlertTarget } from "./alerts/targets";
import type { WatchEvent } from "./reports";
import { DAY_MS } from "./spending/budget";
import type { SpendingSettings } from "./spending/payer";

export interface WatchOptions extends NotifyOptions {
  chain: Chain;
  /** Where builds are read from, and with `keep` where they are kept. */
  storage: Storage;
  /** Subnames or addresses, under one parent. Only these get ether and storage. */
  sites?: string[];
  /** Also follow every other site under this name. */
  parent?: string;
  /** The file for its place, unsent alerts and spending. Unless given, one in the block store's folder. */
  state?: string;
  /** Pays for `promote` and the relay. It must sign by itself, and needs no role. */
  signer?: AnySigner;
  /** The most ether to spend in any 24 hours: 0.05 unless given. */
  budget?: string | number;
  /** The most to offer for a unit of gas: 100 unless given. */
  maxFeeGwei?: string | number;
  promote?: boolean;
  keep?: boolean;
  /** For the one site in `sites`. */
  dnslink?: { domain: string; dns: DnsHost };
  /** For `/healthz` and `/metrics`. 0 takes any free port. */
  port?: number | string;
  /** Loopback unless given. */
  host?: string;
  /** For `POST /relay`. 0 takes any free port. */
  relayPort?: number | string;
  /** Loopback unless given. */
  relayHost?: string;
  /** How often to ask for a new block: every 12 seconds unless given, and every second on a local chain. */
  pollMs?: number;
  /** How often to check content, names, the DNSLink record and the balance: every 10 minutes unless given. */
  checkMs?: number;
  /** How long the alert of a pending build waits for its review: 30 seconds unless given. */
  reviewWaitMs?: number;
  onEvent?(event: WatchEvent): void;
}

export interface WatchSettings extends Pick<
  WatchOptions,
  "chain" | "storage" | "parent" | "state" | "dnslink" | "onEvent"
> {
  sites: string[];
  targets: AlertTarget[];
  promote: boolean;
  keep: boolean;
  /** Undefined if it sends nothing. */
  spending: SpendingSettings | undefined;
  port: number | undefined;
  relayPort: number | undefined;
  pollMs: number;
  checkMs: number;
  reviewWaitMs: number;
}

/** Checks all that can be checked with no node. */
export async function readOptions(options: WatchOptions): Promise<WatchSettings> {
  const { chain, storage, sites = [], promote = false, keep = false, dnslink, signer } = options;
  const [port, relayPort] = [options.port, options.relayPort].map((given) =>
    given === undefined ? undefined : parsePort(given),
  );
  const sends = promote || relayPort !== undefined;
  if ((sends || keep) && sites.length === 0) {
    const message = "The watcher spends ether and storage only on sites that are named.";
    throw new SitemintError("input", "MissingSite", message, { remedy: "Name each with --site." });
  }
  if (dnslink && sites.length !== 1) {
    throw new SitemintError("input", "InvalidUsage", "A DNSLink record follows one site.", {
      remedy: "Give exactly one --site.",
    });
  }
  if (promote && !chain.local && backendsOf(storage).length === 0)
    throw noProvider("find a build at before it is promoted");
  const limits = { budget: parseEther(options.budget ?? "0.05"), feeCap: parseFeeCap(options.maxFeeGwei ?? 100) };
  return {
    ...options,
    sites,
    promote,
    keep,
    spending: sends ? { ...(await openKey(signer)), ...limits } : undefined,
    targets: openTargets(options),
    dnslink: dnslink && { ...dnslink, domain: parseDomain(dnslink.domain) },
    port,
    relayPort,
    pollMs: interval(options.pollMs ?? (chain.local ? 1000 : 12_000), 1),
    checkMs: interval(options.checkMs ?? 600_000, 1),
    reviewWaitMs: interval(options.reviewWaitMs ?? 30_000, 0),
  };
}

async function openKey(signer: AnySigner | undefined): Promise<Pick<SpendingSettings, "signer" | "key">> {
  const key = signer && (await openAccount(signer));
  if (signer && key && "sign" in key) return { signer, key };
  throw new SitemintError("input", "InvalidSigner", "Promoting and relaying need a key that signs by itself.", {
    remedy: "Give an ethers wallet or a viem account that holds ether.",
  });
}

function interval(milliseconds: number, least: number): number {
  if (milliseconds >= least && milliseconds <= DAY_MS) return Math.ceil(milliseconds);
  const message = `The watcher cannot wait ${milliseconds / 1000} seconds at a time.`;
  throw new SitemintError("input", "InvalidDuration", message, {
    remedy: "Choose a time above zero, and of at most a day.",
  });
}
