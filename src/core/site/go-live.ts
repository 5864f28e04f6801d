import { quote } from "../text/names";
import { SitemintError } from "../errors";
import { early, routerContract, siteContract } from "../chain/contracts";
import type { Site } from "./find";
import { getLink, linkWarning, serves, subnameWarning } from "./status";
import { isCanonical } from "../tx/status";
import { undoneError } from "../tx/transaction";
import type { Write } from "../execute/write";

/** Says that the pending build lapses, if there is one. */
export async function lapseEffects(site: Site): Promise<string[]> {
  const pending = await siteContract(site).pendingVersion();
  return pending === 0n ? [] : [`The pending build, v${pending}, lapses.`];
}

/** Says that the linked name follows a change of the live build, if there is one. */
export async function linkEffects(site: Site): Promise<string[]> {
  const link = await getLink(site);
  return link ? [`The site passes the change on to its linked name, ${quote(link.name)}.`] : [];
}

/**
 * Resolves the site's names at the block of the write, as a visitor's client would.
 * @param before The site as the write read it.
 * @param strict Fail, and not only warn, if the subname should serve the live build and does not.
 */
export async function confirmLive(write: Write, before: Site, strict = false): Promise<void> {
  const { receipt } = write;
  if (!receipt) return;
  const site = write.at(before);
  write.progress("confirm", `Resolving ${site.name}`);
  const found = await unlessNodeFails(write, async () => {
    // The link has most likely not changed, and is known without asking.
    early(getLink(before).then((link) => link && serves(site, link.name, link.resolver)));
    const [standing, link, blocked, served] = await Promise.all([
      isCanonical(site.chain, receipt),
      getLink(site),
      routerContract(site).isSiteBlocked(site.tokenId),
      serves(site, site.name, site.collection.resolver),
    ]);
    const behind = link && !(await serves(site, link.name, link.resolver)) ? link.name : undefined;
    return { standing, served: blocked || served, behind };
  });

  if (found?.standing === false) throw undoneError(receipt.hash);
  if (found?.behind && !write.warned("NameSyncFailed")) write.warn(linkWarning(found.behind));
  if (!found || found.served) return;
  const { code, message } = subnameWarning(site);
  if (!strict || !site.collection.wired) return write.warn({ code, message });
  throw new SitemintError("mismatch", code, `Transaction ${receipt.hash} succeeded, but ${message}`, {
    remedy: `Ask whoever owns ${site.collection.parent} to remove that subname.`,
  });
}

/** Once a transaction has succeeded, a node that fails must not make it look as if it had not. */
export async function unlessNodeFails<T>(write: Write, check: () => Promise<T>): Promise<T | undefined> {
  try {
    return await check();
  } catch (error) {
    if (!(error instanceof SitemintError) || error.kind !== "network") throw error;
    write.warn({
      code: "Unconfirmed",
      message: `The transaction succeeded, but could not be checked. ${error.message}`,
    });
    return undefined;
  }
}
