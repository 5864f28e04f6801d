import { SitemintError } from "../errors";
import { bytesToUtf8, utf8ToBytes } from "../text/bytes";
import { interfaceOf, routerContract, siteContract } from "../chain/contracts";
import { parseLabel, parseName } from "../chain/ens/names";
import { resolveAccount } from "../chain/ens/resolve";
import { parseCommit } from "../chain/parse";
import { encodeWithBytes, ROUTER } from "../execute/calls";
import type { Call } from "../tx/gas";
import type { WriteOptions, WriteResult } from "../execute/types";
import type { Write } from "../execute/write";
import { type Collection, describeSite, type Site } from "./find";
import { confirmLive } from "./go-live";
import { findMinter, MINTER_ROLE } from "./minter";
import { profileBytes } from "./profile";
import { Purchase, type PurchaseOptions } from "./purchase";
import type { Profile } from "./status";
import { type Content, SOME_CONTENTHASH, type Stored, type Supply } from "./supply";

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
export async function mintSupplied<Storage>(
  write: Write,
  options: MintRules & FirstBuild<Storage>,
  supplyOf: (given: { source: string; storage: Storage }) => Supply,
): Promise<MintResult> {
  // A purchase that is retried may find its first try still waiting for a block.
  if (write.hasEarlier) await write.lookAgain();
  const { source, storage } = options;
  const collection = write.at(options.collection);
  const { chain, router, parent } = collection;
  const label = labelUnder(parent, options.label);
  const name = `${label}.${parent}`;
  checkSource(options);
  const owner = await resolveAccount({ chain, account: options.to ?? write.from });
  const profile = profileBytes({ ...options.profile, name: options.profile?.name ?? label });
  const callWith = (contenthash: string, commit: string): Call => ({
    to: router,
    data: encodeWithBytes(ROUTER.getFunction("mint"), [owner, utf8ToBytes(label), profile, contenthash, `0x${commit}`]),
  });

  const lasting = { ...collection, chain: { ...chain, block: undefined } };
  const resultOf = (result: WriteResult, site: Site | undefined, build?: Content & Partial<Stored>): MintResult => {
    return {
      ...result,
      commit: "",
      storedAt: [],
      ...build,
      name,
      owner,
      site,
      tokenId: site?.tokenId,
      address: site?.address,
    };
  };
  const supply = source !== undefined && storage ? supplyOf({ source, storage }) : undefined;

  write.progress("check", `Checking that ${write.from} may mint ${name}`);
  const contract = routerContract({ chain, collection });
  const minter = (await contract.hasRole(MINTER_ROLE, write.from)) ? undefined : await findMinter({ collection });
  const [tokenId, { site: address, holder }] = minter
    ? await Promise.all([contract.tokenIdOf(label), contract.lookup(label)])
    : [0n, {}];
  if (address && holder === owner) {
    const [content, first] = [(await supply?.(write))?.content, await siteContract({ chain, address }).getBuild(1)];
    if (!content || content.contenthash.hex === first.contenthash) {
      return resultOf(
        write.unchanged(`${name} already belongs to ${owner}.`),
        describeSite(lasting, address, tokenId, label),
        content,
      );
    }
  }
  const purchase = minter && new Purchase(write, collection, minter, options);
  const trial = callWith(supply ? SOME_CONTENTHASH : "0x", "");
  await (purchase
    ? purchase.check({ to: owner, label }, trial)
    : Promise.all([write.tryCall(trial), supply && write.requireFunds(trial)]));

  let build: (Content & Stored) | undefined;
  if (supply) {
    const { content, store } = await supply(write);
    build = { ...content, ...(await store({ name })) };
    await write.lookAgain();
  }
  const [contenthash, commit] = [build?.contenthash.hex ?? "0x", build?.commit ?? ""];
  const call = callWith(contenthash, commit);
  const order = { to: owner, label, profile: profile.map(bytesToUtf8), contenthash, commit: `0x${commit}` };
  const { steps = [call], effects = [] } = (await purchase?.plan(order, call)) ?? {};
  const result = await write.submit({
    summary: `Mint ${name} for ${owner}`,
    effects: [build ? `It serves ${build.contenthash.text} as v1.` : "It has no build yet.", ...effects],
    steps,
  });

  const minted = write.event(ROUTER, router, "SiteMinted");
  const site = minted && describeSite(lasting, minted.site, minted.tokenId, label);
  const paid = minter && write.event(interfaceOf("SiteMinter"), minter.address, "SiteSold")?.fee;
  if (site) await confirmLive(write, site, true);
  return { ...resultOf(result, site, build), price: minter && String(paid ?? minter.fee) };
}

function labelUnder(parent: string, text: string): string {
  const name = text.includes(".") ? parseName(text) : text;
  return parseLabel(name.endsWith(`.${parent}`) ? name.slice(0, -parent.length - 1) : name);
}

function checkSource({ source, storage, commit }: FirstBuild<unknown>): void {
  if (source !== undefined && !storage) {
    throw new SitemintError("input", "StorageRequired", "A first build needs storage.", {
      remedy: "Give a block store.",
    });
  }
  if (source === undefined && parseCommit(commit ?? "") !== "") {
    throw new SitemintError("input", "EmptyContenthash", "A commit was given with no first build.", {
      remedy: "Give the folder too, or leave the commit out.",
    });
  }
}
