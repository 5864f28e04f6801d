import { quote } from "../../text/names";
import { SitemintError } from "../../errors";
import { getLiveBuild } from "./builds";
import { atBlock } from "../rpc/connect";
import { routerContract, siteContract } from "../contracts";
import type { Site } from "./find";
import { getLink, linkWarning, serves, subnameWarning } from "./status";
import type { Write } from "../write/write";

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
 * @param strict Fail, and not only warn, if the subname should serve the live build and does not.
 */
export async function confirmLive(write: Write, unpinned: Site, strict = false): Promise<void> {
  if (!write.receipt) return;
  const site = await atBlock(unpinned, write.receipt.blockNumber);
  write.progress("confirm", `Resolving ${site.name}`);
  const found = await unlessNodeFails(write, async () => {
    const [live, link, blocked] = await Promise.all([
      getLiveBuild({ site }),
      getLink(site),
      routerContract(site).isSiteBlocked(site.tokenId),
    ]);
    const hash = live?.contenthash.hex;
    const behind = link && !(await serves(site.chain, link.name, hash)) ? link.name : undefined;
    return { served: blocked || (await serves(site.chain, site.name, hash)), behind };
  });

  if (found?.behind && !write.warned("NameSyncFailed")) write.warn(linkWarning(found.behind));
  if (!found || found.served) return;
  const { code, message } = subnameWarning(site);
  if (!strict || !site.collection.wired) return write.warn({ code, message });
  throw new SitemintError("mismatch", code, `Transaction ${write.receipt.hash} succeeded, but ${message}`, {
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
