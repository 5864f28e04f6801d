import { performAs } from "../hardhat/deployment/send/authority";
import type { Target } from "../hardhat/deployment/target";
import { resolveAccount } from "../src/core/chain/ens/resolve";
import { describeShadow } from "../src/core/chain/ens/owner";
import { parseLabel } from "../src/core/chain/ens/names";
import { parseCommit } from "../src/core/chain/parse";
import { parseContenthash } from "../src/core/ipfs/contenthash";
import { operate } from "./operation";

type Field = "name" | "description" | "url" | "image" | "repository" | "content" | "commit";
type MintArguments = { label: string; to: string } & Partial<Record<Field, string>>;

export async function mint(target: Target, args: MintArguments): Promise<void> {
  const label = parseLabel(args.label);
  const content = args.content === undefined ? undefined : parseContenthash(args.content);
  const commit = `0x${parseCommit(args.commit ?? "")}`;
  const { name = label, description = "", url: externalURL = "", image = "", repository = "" } = args;
  const profile = { name, description, externalURL, image, repository };

  await operate(target, async (session) => {
    const owner = await resolveAccount({ chain: session.node.chain, account: args.to });
    const subname = `${label}.${await session.read<string>("SiteRouter", "parentName")}`;
    const shadow = await describeShadow(session.node.chain, subname);
    if (shadow) target.log(`Warning: ${shadow}`);
    const summary = `Mint ${subname} to ${owner}${content ? `, with ${content.text} as its first build` : ""}`;
    const call = session.call(summary, "SiteRouter", "mint", [owner, label, profile, content?.hex ?? "0x", commit]);
    if (await performAs(session, "minter", call)) {
      const id = await session.read<bigint>("SiteRouter", "tokenIdOf", [label]);
      target.log(`${subname} is token ${id}, and its contract is ${await session.read("SiteRouter", "siteOf", [id])}.`);
    }
    return `mint-${label}`;
  });
}
