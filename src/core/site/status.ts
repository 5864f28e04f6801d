import { prefetch } from "../chain/contracts";
import { atBlock } from "../chain/rpc/blocks";
import type { Warning } from "../errors";
import { checkSite, type SiteFinding, toWarnings } from "./checks";
import type { Site } from "./find";
import { hasOutdatedForwarder } from "./forwarder";
import { readLinkExpiry, readNames } from "./names";
import { getLink, getOwner, readSnapshot } from "./snapshot";
import type { SiteState } from "./state";
import { getUpgrades, type Upgrades } from "./upgrades";

export interface SiteStatus extends SiteState {
  /** The collection's, whether or not the site follows them. */
  upgrades: Upgrades;
  /** `inSync` is whether the name resolves to the live build. */
  link: { name: string; resolver: string; inSync: boolean } | undefined;
  /** What is wrong with the site, and which protections it lacks. */
  findings: SiteFinding[];
  /** The findings that are faults. */
  warnings: Warning[];
}

/**
 * All about a site at one block. Only `upgrades` needs logs, and a node that gives none leaves that unknown.
 * @example
 * ```ts
 * import { getStatus } from "sitemint/core";
 *
 * const { pending } = await getStatus({ site });
 * export const isPromotable = pending?.waitsFor.length === 0;
 * ```
 */
export async function getStatus(options: { site: Site }): Promise<SiteStatus> {
  // The search for upgrades takes the most round trips, so it does not wait for the block.
  const upgrading = prefetch(getUpgrades({ collection: { ...options.site.collection, chain: options.site.chain } }));
  const site = await atBlock(options.site);
  const linking = getLink(site);
  const [snapshot, upgrades, names, expiresAt, ownerCode, isOutdated] = await Promise.all([
    readSnapshot(site),
    upgrading,
    linking.then((link) => readNames(site, link)),
    linking.then((link) => link && readLinkExpiry(site, link.name)),
    getOwner(site).then((owner) => owner && site.chain.provider.getCode(owner, site.chain.block)),
    hasOutdatedForwarder(site),
  ]);

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Only a plan needs these two.
  const { builds, profileBytes, ...state } = snapshot;
  const findings = checkSite({
    state,
    names: { ...names, link: names.link && { ...names.link, expiresAt } },
    upgrades,
    ownerCode,
    hasOutdatedForwarder: isOutdated,
  });
  const link = state.link && { ...state.link, inSync: names.link?.resolves === true };
  return { ...state, link, upgrades, findings, warnings: toWarnings(findings) };
}
