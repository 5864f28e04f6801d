import { SitemintError } from "../../errors";
import { utf8ToBytes } from "../../text/bytes";
import { parseLabel, parseName } from "../ens/names";
import { resolveAccount } from "../ens/resolve";
import { parseCommit } from "../parse";
import { encodeWithBytes, ROUTER } from "../write/calls";
import type { Call } from "../write/gas";
import type { WriteOptions, WriteResult } from "../write/types";
import type { Write } from "../write/write";
import { type Collection, describeSite, type Site } from "./find";
import { confirmLive } from "./go-live";
import { profileBytes } from "./profile";
import type { Profile } from "./status";
import { type Content, SOME_CONTENTHASH, type Stored, type Supply } from "./supply";

export interface MintRules extends WriteOptions {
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
    /** As the other functions take it. */
    site?: Site;
  };

/** The first build, if there is one. */
interface FirstBuild<Storage> {
  source?: string;
  storage?: Storage;
  commit?: string;
}

/** Creates a site. With `source` it starts with a live build, which is stored and checked as a publish's is. */
export async function mintSupplied<Storage>(
  write: Write,
  options: MintRules & FirstBuild<Storage>,
  supplyOf: (given: { source: string; storage: Storage }) => Supply,
): Promise<MintResult> {
  const { collection, source, storage } = options;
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

  let build: (Content & Stored) | undefined;
  if (source !== undefined && storage) {
    write.progress("check", `Checking that ${write.from} may mint ${name}`);
    await write.tryCall(callWith(SOME_CONTENTHASH, ""));
    const { content, store } = await supplyOf({ source, storage })(write);
    await write.requireFunds(callWith(content.contenthash.hex, content.commit));
    build = { ...content, ...(await store({ name })) };
    await write.lookAgain();
  }

  const result = await write.submit({
    summary: `Mint ${name} for ${owner}`,
    effects: [build ? `It serves ${build.contenthash.text} as v1.` : "It has no build yet."],
    steps: [callWith(build?.contenthash.hex ?? "0x", build?.commit ?? "")],
  });
  const minted = write.event(ROUTER, router, "SiteMinted");
  const site =
    minted &&
    describeSite({ ...collection, chain: { ...chain, block: undefined } }, minted.site, minted.tokenId, label);
  if (site) await confirmLive(write, site, true);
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
