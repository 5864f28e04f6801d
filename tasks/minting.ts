import { formatEther, id } from "ethers";
import { labelsToChange, reserveCall } from "../hardhat/deployment/minter";
import { runWriteTask } from "../hardhat/deployment/run";
import { adminOf, sendOrPropose } from "../hardhat/deployment/send/roles";
import type { Session } from "../hardhat/deployment/session";
import { parseLabels } from "../hardhat/deployment/settings";
import type { DeployTarget } from "../hardhat/deployment/target";
import { parseLabel } from "../src/core/chain/ens/names";
import { describeShadow } from "../src/core/chain/ens/owner";
import { parseCommit, parseEther } from "../src/core/chain/parse";
import { SitemintError } from "../src/core/errors";
import { parseContenthash } from "../src/core/ipfs/contenthash";

type Field = "name" | "description" | "url" | "image" | "repository" | "content" | "commit";
type MintArguments = { label: string; to: string } & Partial<Record<Field, string>>;

export async function mint(target: DeployTarget, args: MintArguments): Promise<void> {
  const label = parseLabel(args.label);
  const content = args.content === undefined ? undefined : parseContenthash(args.content);
  const commit = `0x${parseCommit(args.commit ?? "")}`;
  const { name = label, description = "", url: externalURL = "", image = "", repository = "" } = args;
  const profile = { name, description, externalURL, image, repository };

  await runWriteTask(target, async (session) => {
    const owner = await session.node.resolveAccount(args.to);
    const subname = `${label}.${await session.read<string>("SiteRouter", "parentName")}`;
    const shadow = await describeShadow(session.node.chain, subname);
    if (shadow) target.log(`Warning: ${shadow}`);
    const summary = `Mint ${subname} to ${owner}${content ? `, with ${content.text} as its first build` : ""}`;
    const call = session.call(summary, "SiteRouter", "mint", [owner, label, profile, content?.hex ?? "0x", commit]);
    if (await sendOrPropose(session, "minter", call)) {
      const id = await session.read<bigint>("SiteRouter", "tokenIdOf", [label]);
      target.log(`${subname} is token ${id}, and its contract is ${await session.read("SiteRouter", "siteOf", [id])}.`);
    }
    return `mint-${label}`;
  });
}

export async function setFee(target: DeployTarget, args: { fee: string }): Promise<void> {
  const fee = parseEther(args.fee);
  const amount = `${formatEther(fee)} ETH`;
  await runMinterTask(target, async (session) => {
    const call = session.call(`Sell each site for ${amount}`, "SiteMinter", "setFee", [fee]);
    if ((await session.read<bigint>("SiteMinter", "fee")) === fee) target.log(`The fee is ${amount} already.`);
    else await sendOrPropose(session, "admin", call);
    return "minter-fee";
  });
}

export async function setReserved(target: DeployTarget, args: { labels: string }, reserved: boolean): Promise<void> {
  const given = parseLabels(args.labels);
  await runMinterTask(target, async (session) => {
    for (const label of reserved ? given : []) {
      const tokenId = await session.read<bigint>("SiteRouter", "tokenIdOf", [label]);
      if (tokenId !== 0n)
        target.log(`Warning: ${label} is token ${tokenId} already, and reserving it takes nothing back.`);
    }
    const labels = await labelsToChange(session, given, reserved);
    if (labels.length === 0) target.log(`Those labels are ${reserved ? "reserved" : "on sale"} already.`);
    else await sendOrPropose(session, "admin", reserveCall(session, labels, reserved));
    return `minter-${reserved ? "reserve" : "release"}-${id(given.join()).slice(2, 10)}`;
  });
}

export function withdrawFees(target: DeployTarget, { to }: { to?: string }): Promise<void> {
  return runMinterTask(target, async (session) => {
    const { node } = session;
    const account = to === undefined ? await adminOf(session) : await node.resolveAccount(to);
    const balance = await node.balance(session.address("SiteMinter"));
    const summary = `Send the minter's fees, now ${formatEther(balance)} ETH, to ${account}`;
    if (balance === 0n) target.log("The minter holds no fees.");
    else await sendOrPropose(session, "admin", session.call(summary, "SiteMinter", "withdraw", [account]));
    return "minter-withdraw";
  });
}

export function requireMinter({ records }: Session): void {
  if (records.find("SiteMinter")) return;
  throw new SitemintError("input", "NotDeployed", "This deployment has no minter.", {
    remedy: "Set MINT_FEE and run `hardhat deploy`.",
  });
}

function runMinterTask(target: DeployTarget, work: (session: Session) => Promise<string>): Promise<void> {
  return runWriteTask(target, (session) => {
    requireMinter(session);
    return work(session);
  });
}
