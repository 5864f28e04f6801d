import { loadFixture, setBalance } from "@nomicfoundation/hardhat-network-helpers";
import { id, parseEther, type Signer, Wallet } from "ethers";
import { ethers, network } from "hardhat";
import { connect } from "../../src/core/chain/rpc/connect";
import { findSite } from "../../src/core/chain/site/find";
import type { WriteResult } from "../../src/core/chain/write/types";
import { deploySystem, mintSite, SiteRole } from "./fixture";

/** Keys that the node does not hold, as a user's are. The Publisher has no ether. */
export const [owner, publisher, guardian, stranger] = ["owner", "publisher", "guardian", "stranger"].map(
  (name) => new Wallet(id(`library ${name}`)),
) as [Wallet, Wallet, Wallet, Wallet];

export const send = (signer: Signer) => ({ mode: "send", signer }) as const;

export const warningCodes = (result: Pick<WriteResult, "warnings">) => result.warnings.map(({ code }) => code);

export const fund = (account: { address: string }) => setBalance(account.address, parseEther("10"));

async function deployWithSite() {
  const system = await deploySystem();
  for (const account of [owner, guardian, stranger]) await fund(account);
  const contract: any = await mintSite(system, { owner: owner.connect(ethers.provider) });
  await contract.grantRole(SiteRole.Publisher, publisher);
  await contract.grantRole(SiteRole.Guardian, guardian);
  const chain = await connect({ provider: network.provider });
  const site = await findSite({ chain, site: "docs.sites.eth" });
  return { system: system as any, chain, site, contract };
}

/** `docs.sites.eth` with one build, as the library sees it (`site`) and as its owner's plain `contract`. */
export const loadSite = () => loadFixture(deployWithSite);

/** Asserts that the work mines no block, and gives its result. */
export async function untouched<T>(work: () => Promise<T>): Promise<T> {
  const before = await ethers.provider.getBlockNumber();
  const result = await work();
  if ((await ethers.provider.getBlockNumber()) !== before) throw new Error("The chain was changed");
  return result;
}
