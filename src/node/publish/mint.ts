import { encodeWithBytes, ROUTER } from "../../core/chain/write/calls";
import { resolveAccount } from "../../core/chain/ens/resolve";
import { type Collection, describeSite } from "../../core/chain/site/find";
import { confirmLive } from "../../core/chain/site/go-live";
import { parseCommit } from "../../core/chain/parse";
import { parseLabel, parseName } from "../../core/chain/ens/names";
import { profileBytes } from "../../core/chain/site/profile";
import type { Profile } from "../../core/chain/site/status";
import type { Call } from "../../core/chain/write/gas";
import { Write } from "../../core/chain/write/write";
import type { WriteOptions, WriteResult } from "../../core/chain/write/types";
import { SitemintError } from "../../core/errors";
import { type Content, readSource, SOME_CONTENTHASH, type SourceOptions } from "./source";
import { type Stored, storeBuild } from "./upload";

export interface MintOptions extends WriteOptions, Partial<SourceOptions> {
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
    /** Known once it is sent. */
    tokenId?: number;
    address?: string;
  };

/** Creates a site. With `source` it starts with a live build, which is stored and checked as `publish` does. */
export async function mint(options: MintOptions): Promise<MintResult> {
  const { collection, source, storage } = options;
  const { chain, router, parent } = collection;
  const label = labelUnder(parent, options.label);
  const name = `${label}.${parent}`;
  checkSource(options);
  const write = await Write.start(collection, options);
  const owner = await resolveAccount({ chain, account: options.to ?? write.from });
  const profile = profileBytes({ ...options.profile, name: options.profile?.name ?? label });
  const callWith = (contenthash: string, commit: string): Call => ({
    to: router,
    data: encodeWithBytes(ROUTER.getFunction("mint"), [owner, Buffer.from(label), profile, contenthash, `0x${commit}`]),
  });

  let build: (Content & Stored) | undefined;
  if (source !== undefined && storage) {
    write.progress("check", `Checking that ${write.from} may mint ${name}`);
    await write.tryCall(callWith(SOME_CONTENTHASH, ""));
    const { packed, ...content } = await readSource(write, { ...options, source, storage });
    await write.requireFunds(callWith(content.contenthash.hex, content.commit));
    build = { ...content, ...(await storeBuild(write, storage, { ...content, packed }, name)) };
  }

  const result = await write.submit({
    summary: `Mint ${name} for ${owner}`,
    effects: [build ? `It serves ${build.contenthash.text} as v1.` : "It has no build yet."],
    steps: [callWith(build?.contenthash.hex ?? "0x", build?.commit ?? "")],
  });
  const minted = write.event(ROUTER, router, "SiteMinted");
  const site = minted && describeSite(collection, minted.site, minted.tokenId, label);
  if (site) await confirmLive(write, site, true);
  return { ...result, commit: "", storedAt: [], ...build, name, owner, tokenId: site?.tokenId, address: site?.address };
}

function labelUnder(parent: string, text: string): string {
  const name = text.includes(".") ? parseName(text) : text;
  return parseLabel(name.endsWith(`.${parent}`) ? name.slice(0, -parent.length - 1) : name);
}

function checkSource({ source, storage, commit }: MintOptions): void {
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
