import { routerContract } from "../chain/contracts";
import { atBlock } from "../chain/rpc/blocks";
import { type Build, getLiveBuild } from "../site/builds";
import type { Site } from "../site/find";
import { getOwner } from "../site/snapshot";
import { SitemintError, type Warning } from "../errors";
import { describePasted, trimPasted } from "../text/pasted";
import { asDomain } from "../ipfs/contenthash";

export interface TxtRecord {
  id: string;
  /** Without quotes. */
  text: string;
}

/** A service that holds a domain's records. Each `name` is a record's whole name, in Punycode. */
export interface DnsHost {
  /** Its origin, which holds no credentials. */
  readonly name: string;
  read(name: string, signal?: AbortSignal): Promise<TxtRecord[]>;
  /** Changes the record that has this `id`, or with none adds one. */
  write(name: string, record: { id?: string; text: string }, signal?: AbortSignal): Promise<void>;
  remove(name: string, id: string, signal?: AbortSignal): Promise<void>;
  /** Why resolvers may not see the records of this name. */
  warnings?(name: string, signal?: AbortSignal): Promise<Warning[]>;
}

export interface DnslinkOptions {
  site: Site;
  /** Such as `app.example.org`, or its URL. */
  domain: string;
  dns: DnsHost;
  /** Say what would change, and change nothing. */
  dryRun?: boolean;
  signal?: AbortSignal;
}

export interface DnslinkResult {
  domain: string;
  /** The record's name. */
  record: string;
  /** Such as `dnslink=/ipfs/bafy…`. Undefined if there is to be no record. */
  value: string | undefined;
  /** The live build's. Undefined while the site is offline. */
  version: number | undefined;
  /** The DNSLink values that were there before. */
  previous: string[];
  /** Whether those were anything but `value` alone. */
  changed: boolean;
  warnings: Warning[];
}

const PREFIX = "_dnslink.";

/**
 * Leaves a domain with one DNSLink record, for the site's live build, or with none if the site is offline, blocked or
 * burned. Other TXT records of that name stay.
 * @example
 * ```ts
 * import { cloudflareDns, syncDnslink } from "sitemint/core";
 *
 * export const follow = (token: string) => syncDnslink({ site, domain: "docs.example.org", dns: cloudflareDns({ token }) });
 * ```
 */
export async function syncDnslink({ site, dns, dryRun, signal, ...options }: DnslinkOptions): Promise<DnslinkResult> {
  const domain = parseDomain(options.domain);
  const record = PREFIX + domain;
  const read = async (): Promise<TxtRecord[]> =>
    (await dns.read(record, signal)).filter(({ text }) => /^dnslink=/i.test(text));
  const records = await read();
  // The chain is read last, so that the least time passes in which a rollback could be missed.
  const live = await servedBuild(site);
  const path = /^(ip[fn]s):\/\/(.+)/.exec(live?.contenthash.text ?? "");
  const value = path ? `dnslink=/${path[1]}/${path[2]}` : undefined;
  const isRight = (found: TxtRecord[]): boolean => found.length === (value ? 1 : 0) && found[0]?.text === value;
  const changed = !isRight(records);

  if (changed && !dryRun) {
    const kept = value ? (records.find(({ text }) => text === value) ?? records[0]) : undefined;
    if (value && kept?.text !== value) await dns.write(record, { id: kept?.id, text: value }, signal);
    for (const other of records) if (other !== kept) await dns.remove(record, other.id, signal);
    if (!isRight(await read())) {
      const message = `${dns.name} took the change to ${record}, and does not show it.`;
      throw new SitemintError("network", "DnslinkNotSet", message);
    }
  }
  const warnings = [...((await dns.warnings?.(record, signal)) ?? [])];
  const message = `DNSLink cannot name ${live?.contenthash.text}, so ${domain} has no record.`;
  if (live && !value) warnings.push({ code: "DnslinkUnsupported", message });
  const previous = records.map(({ text }) => text);
  return { domain, record, value, version: live?.version, previous, changed, warnings };
}

async function servedBuild(unpinned: Site): Promise<Build | undefined> {
  const site = await atBlock(unpinned);
  const blocked = routerContract(site).isSiteBlocked(site.tokenId);
  const [live, owner, isBlocked] = await Promise.all([getLiveBuild({ site }), getOwner(site), blocked]);
  return owner && !isBlocked ? live : undefined;
}

export function parseDomain(text: string): string {
  const domain = asDomain(
    trimPasted(text)
      .replace(/^https?:\/\//i, "")
      .replace(/^_dnslink\./i, "")
      .replace(/\/$/, ""),
  );
  if (domain && !domain.endsWith(".eth") && PREFIX.length + domain.length <= 253) return domain;
  throw new SitemintError("input", "InvalidDomain", `${describePasted(text)} is not a DNS domain.`);
}
