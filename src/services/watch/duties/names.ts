import { probe, routerContract } from "../../../core/chain/contracts";
import { readExpiry } from "../../../core/chain/ens/expiry";
import { chainTime, headNumber } from "../../../core/chain/rpc/blocks";
import type { Chain } from "../../../core/chain/rpc/connect";
import type { Site } from "../../../core/site/find";
import { checkSite } from "../../../core/site/checks";
import { readNames } from "../../../core/site/names";
import { getLink, getOwner } from "../../../core/site/snapshot";
import { ignoreUnlessNetwork } from "../../../core/errors";
import type { Announcer } from "../chain/announcer";
import type { Context } from "../context";
import type { Duty } from "../scheduler";

/** The days before a name expires at which it gets an alert. */
const NOTICE_DAYS = [30, 7, 1];
const SITES_IN_A_ROUND = 8;

/** Checks that names resolve to the live build and are not about to expire: in rounds, and when a site changes. */
export function namesDuty(context: Context, announcer: Announcer): Duty {
  const { sites, file, checkMs } = context;
  const due = new Set<string>();
  announcer.onChange((address) => due.add(address));

  async function startRound(): Promise<void> {
    for (const address of sites.nextRound(file.state, "names", SITES_IN_A_ROUND)) due.add(address);
    await checkExpiry(context, sites.chain, "parent ", sites.collection.parent);
  }
  async function checkNext(): Promise<void> {
    const [address = ""] = due;
    due.delete(address);
    await checkNames(context, await sites.at(address, await headNumber(sites.chain)));
  }
  return () => [
    { key: "names round", everyMs: checkMs, run: startRound },
    ...(due.size > 0 ? [{ key: "names", run: checkNext }] : []),
  ];
}

async function checkNames(context: Context, site: Site): Promise<void> {
  const { outbox } = context;
  const [owner, blocked, link] = await Promise.all([
    getOwner(site),
    routerContract(site).isSiteBlocked(site.tokenId),
    probe(getLink(site)),
  ]);
  // The names of a burned or blocked site are meant to resolve to nothing.
  const findings = owner && !blocked && site.label ? checkSite({ names: await readNames(site, link) }) : [];
  const prefix = `name ${site.address} `;
  const unresolved = findings.flatMap(({ name }) => name ?? []);
  for (const name of unresolved)
    outbox.condition(prefix + name, { type: "name.unresolved", data: { site: site.name, name } });
  outbox.forget(
    prefix,
    unresolved.map((name) => prefix + name),
  );
  await checkExpiry(context, site.chain, `expiry ${site.address} `, owner && link?.name);
}

async function checkExpiry({ outbox }: Context, chain: Chain, prefix: string, name: string | undefined): Promise<void> {
  const [expiry, now] = name
    ? await Promise.all([readExpiry(chain, name).catch(ignoreUnlessNetwork), chainTime(chain)])
    : [];
  const expiresAt = Number(expiry);
  const notice = NOTICE_DAYS.findLast((days) => expiresAt - (now ?? 0) < days * 86_400);
  const key = prefix + (expiry === "unknown" ? `${name} unknown` : `${expiresAt} ${notice}`);
  if (name && expiry === "unknown") outbox.condition(key, { type: "name.expiry_unknown", data: { name } });
  if (name && notice) outbox.condition(key, { type: "name.expiring", data: { name, expiresAt } });
  outbox.forget(prefix, [key]);
}
