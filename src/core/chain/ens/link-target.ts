import { SitemintError } from "../../errors";
import { contractAt, probe, siteContract } from "../contracts";
import { formatTime } from "../parse";
import { chainTime } from "../rpc/blocks";
import type { Chain } from "../rpc/connect";
import { contractRecord, type Site } from "../../site/find";
import type { Write } from "../../execute/write";
import { findRealResolver, type NameTarget } from "./grant";
import { findExpiry } from "./owner";
import { registryResolver, type Resolution, resolveAccount, resolveName } from "./resolve";

/** The name as it is now, and the resolver that a link would write to. */
export async function findTarget(
  write: Write,
  options: { site: Site; name: string; resolver?: string },
): Promise<{ target: NameTarget; before: Resolution }> {
  const { site } = options;
  const { chain } = site;
  const [before, writer, now] = await Promise.all([
    resolveName({ chain, name: options.name }),
    siteContract(site).nameWriter(),
    chainTime(chain),
  ]);
  if (before.name === site.name) {
    throw new SitemintError("input", "InvalidName", `${site.name} is the site's own subname, which needs no link.`, {
      remedy: "Give an ENS name of your own.",
    });
  }
  await refuseSitemintName(chain, before.name, site.collection.parent, options.resolver);
  const resolver = await (options.resolver === undefined
    ? findRealResolver(chain, before, writer)
    : resolveAccount({ chain, account: options.resolver }));
  const [expiry, listed] = await Promise.all([findExpiry(chain, before.name), registryResolver(chain, before.name)]);
  // After a move to ENSv2 the first registrar's date is stale.
  if (expiry !== undefined && expiry <= now && listed === resolver) {
    const message = `${before.name} expired at ${formatTime(expiry)}. Renew it: whoever registers it next decides what it serves.`;
    write.warn({ code: "NameExpired", message });
  }
  return { target: { chain, name: before.name, resolver, writer }, before };
}

/** The usual remedy, to give the name another resolver, would cut sites off from their subnames. */
async function refuseSitemintName(
  chain: Chain,
  name: string,
  ownParent: string,
  given: string | undefined,
): Promise<void> {
  const router = name === ownParent ? undefined : await contractRecord(chain, name, "router");
  const parent = router ? await probe(contractAt(chain, "SiteRouter", router).parentName()) : ownParent;
  if (name === parent) {
    const message = `${name} is the parent of many sites. Linking it takes another resolver, which would take every one of them offline.`;
    throw new SitemintError("input", "InvalidName", message, { remedy: "Give an ENS name of your own." });
  }
  if (!router || given !== undefined) return;
  throw new SitemintError(
    "refused",
    "ResolverUnsupported",
    `${name} is another site's subname, which serves that site.`,
    {
      remedy: "Give an ENS name of your own.",
    },
  );
}
