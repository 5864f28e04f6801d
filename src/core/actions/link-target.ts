// What a link would write to, and who else writes there.
import { dataSlice, getAddress } from "ethers";
import { contractAt, probe, routerContract, siteContract } from "../chain/contracts";
import { canWrite, findGrantees, findRealResolver, type NameTarget } from "../chain/ens/grant";
import { findExpiry } from "../chain/ens/expiry";
import { registryResolver, type Resolution, resolveAccount, resolveName } from "../chain/ens/resolve";
import { formatTime } from "../chain/parse";
import type { Chain } from "../chain/rpc/connect";
import { SitemintError, type Warning } from "../errors";
import { contractRecord, type Site } from "../site/find";
import { listSites, type SiteSummary } from "../site/tokens";
import { getLink } from "../site/snapshot";
import type { PlanInput } from "./site-write";

/** Another site that is linked to the same name, and whose name writer the resolver obeys. */
export interface RivalLink {
  name: string;
  address: string;
  /** Whether the sender owns it, by the word of our own router. */
  isOwn: boolean;
  writer: string;
}

/** Anyone can record a grant that the resolver then ignores, so only this many are looked into. */
const MAX_GRANTEES = 200;
/** A name writer's code ends with its router (20 bytes), its token id (8) and its epoch (8). */
const WRITER_ARGUMENT_BYTES = 36;

/** The name as it is now, and the resolver that a link would write to. */
export async function findLinkTarget(
  { site, snapshot: { nameWriter: writer, now } }: PlanInput,
  options: { name: string; resolver?: string },
): Promise<{ target: NameTarget; before: Resolution; warnings: Warning[] }> {
  const { chain } = site;
  const before = await resolveName({ chain, name: options.name });
  const { name } = before;
  if (name === site.name) {
    throw new SitemintError("input", "InvalidName", `${site.name} is the site's own subname, which needs no link.`, {
      remedy: "Give an ENS name of your own.",
    });
  }
  await refuseSitemintName(chain, name, site.collection.parent, options.resolver);
  const resolver = await (options.resolver === undefined
    ? findRealResolver(chain, before, writer)
    : resolveAccount({ chain, account: options.resolver }));
  const [expiry, listed] = await Promise.all([findExpiry(chain, name), registryResolver(chain, name)]);
  const warnings: Warning[] = [];
  // After a move to ENSv2 the first registrar's date is stale.
  if (expiry !== undefined && expiry <= now && listed === resolver) {
    const message = `${name} expired at ${formatTime(expiry)}. Renew it: whoever registers it next decides what it serves.`;
    warnings.push({ code: "NameExpired", message });
  }
  return { target: { chain, name, resolver, writer }, before, warnings };
}

/**
 * The other sites whose next release would take the name back. ENS does not record them, so they are looked for among
 * the resolver's logs of grants, which a node may limit, and among the sites that `sender` owns.
 */
export async function findRivalLinks(site: Site, target: NameTarget, sender: string): Promise<RivalLink[]> {
  const { chain } = target;
  const [grantees, count] = await Promise.all([findGrantees(target), routerContract(site).balanceOf(sender)]);
  // Listing reads the whole collection, which an owner of this one site is spared.
  const owned = count > 1n ? await listSites({ collection: { ...site.collection, chain }, owner: sender }) : [];
  const candidates = await Promise.all([
    ...grantees.slice(0, MAX_GRANTEES).map(async (writer) => ({ writer, own: undefined })),
    ...owned.map(async (own) => ({ writer: await siteContract({ chain, ...own }).nameWriter(), own })),
  ]);
  const byWriter = new Map(candidates.map(({ writer, own }) => [writer, own]));
  byWriter.delete(target.writer);
  const rivals = await Promise.all([...byWriter].map(([writer, own]) => probe(readRival(target, writer, own))));
  return rivals.flatMap((rival) => rival ?? []);
}

async function siteOfWriter(chain: Chain, writer: string): Promise<string | undefined> {
  const code = await chain.provider.getCode(writer);
  if (code.length < 2 + 2 * WRITER_ARGUMENT_BYTES) return undefined;
  const args = dataSlice(code, -WRITER_ARGUMENT_BYTES);
  const router = contractAt(chain, "SiteRouter", getAddress(dataSlice(args, 0, 20)));
  return probe(router.siteOf(BigInt(dataSlice(args, 20, 28))));
}

/** Anyone can record a grant, so nothing that a grantee's code says is read unless the resolver obeys that grantee. */
async function readRival(target: NameTarget, writer: string, own?: SiteSummary): Promise<RivalLink | undefined> {
  const { chain } = target;
  const address = (await canWrite(target, writer)) && (own?.address ?? (await siteOfWriter(chain, writer)));
  if (!address) return undefined;
  const contract = siteContract({ chain, address });
  const [link, itsWriter] = await Promise.all([getLink({ chain, address }), contract.nameWriter()]);
  if (itsWriter !== writer || link?.name !== target.name || link.resolver !== target.resolver) return undefined;
  const router = contractAt(chain, "SiteRouter", await contract.router());
  const name = (await Promise.all([contract.label(), router.parentName()])).join(".");
  // Another operator's contract can claim any label, and this goes into a command to copy.
  return { name: /^[a-z0-9.-]+$/.test(name) ? name : address, address, isOwn: own !== undefined, writer };
}

/** The usual remedy, to give the name another resolver, would cut sites off from their subnames. */
async function refuseSitemintName(
  chain: Chain,
  name: string,
  ownParent: string,
  given: string | undefined,
): Promise<void> {
  const remedy = "Give an ENS name of your own.";
  const router = name === ownParent ? undefined : await contractRecord(chain, name, "router");
  const parent = router ? await probe(contractAt(chain, "SiteRouter", router).parentName()) : ownParent;
  if (name === parent) {
    const message = `${name} is the parent of many sites. Linking it takes another resolver, which would take every one of them offline.`;
    throw new SitemintError("input", "InvalidName", message, { remedy });
  }
  if (!router || given !== undefined) return;
  const message = `${name} is another site's subname, which serves that site.`;
  throw new SitemintError("refused", "ResolverUnsupported", message);
}
