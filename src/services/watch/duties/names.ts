import { probe, routerContract } from "../../../core/chain/contracts";
import { findExpiry } from "../../../core/chain/ens/owner";
import { chainTime, headNumber } from "../../../core/chain/rpc/blocks";
import type { Chain } from "../../../core/chain/rpc/connect";
import type { Site } from "../../../core/site/find";
import { getLink, getOwner } from "../../../core/site/snapshot";
import { resolvesToLive } from "../../../core/site/names";
import { SitemintError } from "../../../core/errors";
import type { Context } from "../context";

/** Each has its own alert, in days. */
const NOTICES = [30, 7, 1];
/** Of the sites that were not named, so that the cost does not grow with their number. */
const OTHERS_EACH_TIME = 8;

/** Checks that names resolve to the live build, and are not about to expire. It gives a way to have one checked now. */
export function startNameChecks(context: Context): (address: string) => void {
  const { sites, loops, checkMs } = context;
  const due = new Set<string>();
  let [next, checkedAt] = [0, 0];

  const wake = loops.every(checkMs, async () => {
    const isRound = Date.now() - checkedAt >= checkMs / 2;
    if (isRound) {
      const all = [...sites.ids.keys()];
      const others = all.slice(next, (next += OTHERS_EACH_TIME));
      if (next >= all.length) next = 0;
      for (const address of [...sites.named.map((site) => site.address), ...others]) due.add(address);
      checkedAt = Date.now();
      await checkExpiry(context, sites.chain, "parent ", sites.collection.parent);
    }
    let failure: unknown;
    for (const address of [...due]) {
      loops.signal.throwIfAborted();
      due.delete(address);
      await checkSite(context, await sites.at(address, await headNumber(sites.chain))).catch(
        (error: unknown) => (failure = error),
      );
    }
    if (failure) throw failure;
  });
  return (address) => (due.add(address), wake());
}

async function checkSite(context: Context, site: Site): Promise<void> {
  const { outbox } = context;
  const [owner, blocked, link] = await Promise.all([
    getOwner(site),
    routerContract(site).isSiteBlocked(site.tokenId),
    probe(getLink(site)),
  ]);
  const names =
    owner && !blocked && site.label
      ? [{ name: site.name, resolver: site.collection.resolver }, ...(link ? [link] : [])]
      : [];
  const keys = names.map(({ name }) => `name ${site.address} ${name}`);
  const results = await Promise.all(names.map(({ name, resolver }) => resolvesToLive(site, name, resolver)));
  names.forEach(({ name }, index) =>
    outbox.condition(
      keys[index] ?? "",
      !results[index] && { type: "name.unresolved", data: { site: site.name, name } },
    ),
  );
  outbox.forget(`name ${site.address} `, keys);
  await checkExpiry(context, site.chain, `expiry ${site.address} `, owner && link?.name);
}

async function checkExpiry({ outbox }: Context, chain: Chain, prefix: string, name: string | undefined): Promise<void> {
  const [expiry, now] = name ? await Promise.all([findExpiry(chain, name).catch(unlessNoName), chainTime(chain)]) : [];
  const expiresAt = Number(expiry);
  const notice = NOTICES.findLast((days) => expiresAt - (now ?? 0) < days * 86_400);
  const key = `${prefix}${expiresAt} ${notice}`;
  if (name && notice) outbox.condition(key, { type: "name.expiring", data: { name, expiresAt } });
  outbox.forget(prefix, [key]);
}

/** An owner can link any bytes as a name. */
function unlessNoName(error: unknown): undefined {
  if (error instanceof SitemintError && error.kind === "network") throw error;
  return undefined;
}
