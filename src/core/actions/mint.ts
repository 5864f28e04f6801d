import { findEvent, interfaceOf, ROUTER, routerContract, siteContract } from "../chain/contracts";
import { parseLabel, parseName } from "../chain/ens/names";
import { describeShadow } from "../chain/ens/owner";
import { resolveAccount } from "../chain/ens/resolve";
import { parseCommit } from "../chain/parse";
import { fixedAt } from "../chain/rpc/blocks";
import { SitemintError } from "../errors";
import { hasPendingTransaction, readChainSnapshot, refreshSnapshot, type WriteContext } from "../execute/context";
import { nothingToDo, type WritePlan } from "../execute/plan";
import { retryIfBehind, runPlan, tryCall, unlessNodeFails } from "../execute/run";
import { requireFundsFor } from "../execute/send";
import type { WriteOptions, WriteResult } from "../execute/types";
import { bytesToUtf8, utf8ToBytes } from "../text/bytes";
import type { Call } from "../tx/gas";
import { type Content, type ContentSource, SOME_CONTENTHASH, type Stored } from "./content-source";
import { type Collection, describeSite, type Site } from "../site/find";
import { findMinter, MINTER_ROLE } from "../site/minter";
import { readNames } from "../site/names";
import { encodeOperations } from "../site/operations";
import { type Order, Purchase, type PurchaseOptions } from "./purchase";
import { type Profile, PROFILE_FIELDS } from "../site/state";
import { reportNames } from "./site-write";

export interface MintRules extends WriteOptions, PurchaseOptions {
  collection: Collection;
  /** The label, or the whole subname. */
  label: string;
  /** The first owner. The sender, unless given. */
  to?: string;
  /** The name is the label, unless given. */
  profile?: Partial<Profile>;
}

export type MintResult = WriteResult &
  Partial<Content> &
  Stored & {
    name: string;
    owner: string;
    commit: string;
    /** In wei, for a site that is bought from the minter. */
    price?: string;
    /** Known once it is sent. */
    tokenId?: number;
    address?: string;
    /** As the other functions take it. */
    site?: Site;
  };

/** The first build, if there is one. */
interface FirstBuild<Storage> {
  source?: string;
  storage?: Storage;
  commit?: string;
}

/**
 * Creates a site. With `source` it starts with a live build, which is stored and checked as a publish's is. A sender
 * with no Minter role buys it from the operator's minter, if there is one.
 */
export async function mintFrom<Storage>(
  write: WriteContext,
  options: MintRules & FirstBuild<Storage>,
  sourceOf: (given: { source: string; storage: Storage }) => ContentSource,
): Promise<MintResult> {
  const { source, storage } = options;
  const { router, parent } = options.collection;
  const label = labelUnder(parent, options.label);
  const name = `${label}.${parent}`;
  checkSource(options);
  const contentSource = source !== undefined && storage ? sourceOf({ source, storage }) : undefined;
  let reading: ReturnType<ContentSource> | undefined;
  const readContent = (): ReturnType<ContentSource> | undefined => (reading ??= contentSource?.(write));

  let start = await readChainSnapshot(write);
  // A purchase that is retried may find its first try still waiting for a block.
  if (hasPendingTransaction(start)) start = await refreshSnapshot(write, start);
  write.progress("check", `Checking that ${write.from} may mint ${name}`);
  const checked = await retryIfBehind(write, start, async ({ chain }) => {
    const collection = { ...options.collection, chain };
    const to = await resolveAccount({ chain, account: options.to ?? write.from });
    const order: Order = { to, label, profile: fullProfile(label, options.profile), contenthash: "0x", commit: "0x" };
    const isMinter = await routerContract({ chain, collection }).hasRole(MINTER_ROLE, write.from);
    const minter = isMinter ? undefined : await findMinter({ collection });
    const bought = minter && (await findBought(collection, order, async () => (await readContent())?.content));
    if (bought) return { order, bought };

    const trial = mintCall(router, contentSource ? { ...order, contenthash: SOME_CONTENTHASH } : order);
    const purchase = minter && new Purchase(write, collection, minter, options);
    await (purchase
      ? purchase.check(chain, order, trial)
      : Promise.all([tryCall(write, chain, trial), contentSource && requireFundsFor(write, chain, trial)]));
    const shadow = await describeShadow(chain, name);
    // The minter of 1.1.0 would take the buyer's ether for it.
    if (shadow && purchase) throw new SitemintError("refused", "LabelShadowed", shadow);
    if (shadow) write.warn({ code: "SubnameShadowed", message: shadow });
    return { order, purchase, minter };
  });
  const { bought, purchase, minter } = checked;
  const owner = checked.order.to;
  const resultOf = (result: WriteResult, site: Site | undefined, build?: Content & Partial<Stored>): MintResult => {
    const found = { site, tokenId: site?.tokenId, address: site?.address };
    return { ...result, commit: "", storedAt: [], ...build, name, owner, ...found };
  };
  if (bought) {
    const { result } = await runPlan(write, () => nothingToDo(`${name} already belongs to ${owner}.`), checked);
    return resultOf(result, unfixed(bought), (await reading)?.content);
  }
  await purchase?.acceptPrice();

  const packed = await readContent();
  const build = packed && { ...packed.content, ...(await packed.store({ name })) };
  const head = build ? await refreshSnapshot(write, checked.head) : checked.head;
  const order = { ...checked.order, contenthash: build?.contenthash.hex ?? "0x", commit: `0x${build?.commit ?? ""}` };
  const call = mintCall(router, order);
  const { result, receipt } = await runPlan(
    write,
    async (at): Promise<WritePlan> => {
      const { steps = [call], effects = [] } = (await purchase?.plan(at, order, call)) ?? {};
      const serves = build ? `It serves ${build.contenthash.text} as v1.` : "It has no build yet.";
      return { summary: `Mint ${name} for ${owner}`, effects: [serves, ...effects], warnings: [], steps, router };
    },
    { head, waitUntilDue: purchase && ((step, at) => purchase.waitToReveal(step, at)) },
  );

  const minted = findEvent(receipt, [ROUTER, router], "SiteMinted");
  const site = minted && unfixed(describeSite(options.collection, minted.site, minted.tokenId, label));
  if (site && receipt) {
    write.progress("confirm", `Resolving ${name}`);
    const chain = fixedAt(site.chain, receipt.blockNumber);
    const names = await unlessNodeFails(write, readNames({ ...site, chain }, undefined));
    if (names) await reportNames(write, site, receipt, names, true);
  }
  const paid = minter && findEvent(receipt, [interfaceOf("SiteMinter"), minter.address], "SiteSold")?.fee;
  return { ...resultOf(result, site, build), price: minter && String(paid ?? minter.fee) };
}

function mintCall(router: string, order: Order): Call {
  return { to: router, data: encodeOperations("SiteRouter", [{ type: "mint", ...order }]) };
}

function fullProfile(label: string, given: Partial<Profile> = {}): Profile {
  const fields = PROFILE_FIELDS.map((field) => {
    // As it will be stored: half of a surrogate pair becomes U+FFFD.
    return [field, bytesToUtf8(utf8ToBytes(given[field] ?? (field === "name" ? label : "")))];
  });
  return Object.fromEntries(fields);
}

/** The site that an earlier try bought: one with this label, this owner and this first build. */
async function findBought(
  collection: Collection,
  { label, to }: Order,
  readContent: () => Promise<Content | undefined>,
): Promise<Site | undefined> {
  const router = routerContract({ chain: collection.chain, collection });
  const [tokenId, { site: address, holder }] = await Promise.all([router.tokenIdOf(label), router.lookup(label)]);
  if (holder !== to) return undefined;
  const site = describeSite(collection, address, tokenId, label);
  const [content, first] = [await readContent(), await siteContract(site).getBuild(1)];
  return !content || content.contenthash.hex === first.contenthash ? site : undefined;
}

/** The caller goes on to use the site, and must then read the latest block. */
function unfixed(site: Site): Site {
  const chain = { ...site.chain, block: undefined };
  return { ...site, chain, collection: { ...site.collection, chain } };
}

function labelUnder(parent: string, text: string): string {
  const name = text.includes(".") ? parseName(text) : text;
  return parseLabel(name.endsWith(`.${parent}`) ? name.slice(0, -parent.length - 1) : name);
}

function checkSource({ source, storage, commit }: FirstBuild<unknown>): void {
  if (source !== undefined && !storage) {
    throw new SitemintError("input", "StorageRequired", "A first build needs storage.");
  }
  if (source === undefined && parseCommit(commit ?? "") !== "") {
    throw new SitemintError("input", "EmptyContenthash", "A commit was given with no first build.", {
      remedy: "Give the folder too, or leave the commit out.",
    });
  }
}
