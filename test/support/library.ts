import { loadFixture, setBalance } from "@nomicfoundation/hardhat-network-helpers";
import { id, parseEther, type Signer, Wallet } from "ethers";
import { ethers, network } from "hardhat";
import { connect } from "../../src/core/chain/rpc/connect";
import { findSite } from "../../src/core/site/find";
import type { WriteResult } from "../../src/core/execute/types";
import { deploySystem, hashOf, mintSite, SiteRole } from "./fixture";
import { forward } from "./forwarding";
import { callData } from "./scene";

/** Keys that the node does not hold, as a user's are. The Publisher has no ether. */
export const [owner, publisher, guardian, stranger] = ["owner", "publisher", "guardian", "stranger"].map(
  (name) => new Wallet(id(`library ${name}`)),
) as [Wallet, Wallet, Wallet, Wallet];

export const send = (signer: Signer) => ({ mode: "send", signer }) as const;

export const sign = (signer: Signer) => ({ mode: "sign", signer }) as const;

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

/** Two more keys, of which the second has no ether. */
export const [alice, bob] = ["alice", "bob"].map((name) => new Wallet(id(`library ${name}`))) as [Wallet, Wallet];

async function deployGatedSite() {
  const loaded = await deployWithSite();
  const { system, contract } = loaded;
  await fund(alice);
  await contract.setReviewDelay(3600);
  await contract.setApprovalThreshold(2);
  for (const reviewer of [alice, bob]) await contract.grantRole(SiteRole.Reviewer, reviewer);

  /** Makes a call to the site as any key, through the forwarder, and so with no help from the library. */
  const act = (signer: Signer, name: string, ...args: unknown[]) =>
    forward(system.forwarder, signer, { to: contract.target, data: callData(contract, name, ...args) });
  await act(publisher, "publish", hashOf(2), "0x");
  return { ...loaded, act };
}

/** As `loadSite`, with a delay of an hour, and build 2 pending until both `alice` and `bob` approve. */
export const loadGatedSite = () => loadFixture(deployGatedSite);
