import { time } from "@nomicfoundation/hardhat-network-helpers";
import { id, Wallet } from "ethers";
import { ethers } from "hardhat";
import { CollectionRole, deploySystem, hashOf, mintSite, registerName, SiteRole } from "../../support/fixture";
import { forward } from "../../support/forwarding";
import { callData, DAY, OWN_NAME, OWN_NODE } from "../../support/scene";

export const CALLERS = [
  "holder",
  "operator",
  "approved",
  "controller",
  "publisher",
  "guardian",
  "reviewer",
  "admin",
  "minter",
  "moderator",
  "verifier",
  "host",
  "formerHolder",
  "formerMember",
  "stranger",
] as const;
export type Caller = (typeof CALLERS)[number];

/** One key for each kind of caller. Each has its one power and no other, and never any ether. */
export const wallets = Object.fromEntries(CALLERS.map((name) => [name, new Wallet(id(name))])) as Record<
  Caller,
  Wallet
>;

/** An account that only ever appears as an argument. */
export const BYSTANDER = new Wallet(id("bystander")).address;

/**
 * Token 1, `site`, is under review: builds 1 and 2 are released, and 3 is pending with its delay over and the one
 * approval that it needs. It has a linked name and mirror 1. Two more sites have the same holder and members. Token 2,
 * `openSite`, has no review delay. On token 3, `waitingSite`, build 2 has served its delay and lacks its approval.
 */
export async function deployCast() {
  const system: any = await deploySystem();
  const { router, mirrors, forwarder, publicResolver } = system;
  const { holder, formerHolder, formerMember } = wallets;
  const send = (signer, contract, name, ...args) =>
    forward(forwarder, signer, { to: contract.target, data: callData(contract, name, ...args) });

  for (const [name, role] of Object.entries(CollectionRole)) await router.grantRole(role, wallets[name.toLowerCase()]);

  const site: any = (await mintSite(system, { owner: formerHolder })).connect(ethers.provider);
  const openSite = (await mintSite(system, { owner: holder, label: "open" })).connect(ethers.provider);
  const waitingSite = (await mintSite(system, { owner: holder, label: "waiting" })).connect(ethers.provider);
  for (const role of Object.values(SiteRole)) await send(formerHolder, site, "grantRole", role, formerMember.address);
  await send(formerHolder, router, "transferFrom", formerHolder.address, holder.address, 1);
  for (const [name, role] of Object.entries(SiteRole)) {
    for (const each of [site, openSite, waitingSite])
      await send(holder, each, "grantRole", role, wallets[name.toLowerCase()].address);
  }
  await send(holder, router, "setApprovalForAll", wallets.operator.address, true);
  await send(holder, router, "approve", wallets.approved.address, 1);

  await registerName(system, "lantern", system.admin);
  await publicResolver.setAuthorisation(OWN_NODE, await site.nameWriter(), true);
  await send(holder, site, "linkName", OWN_NAME, publicResolver.target);
  await send(wallets.host, mirrors, "addMirror", 1, "https://mirror.example", "0x");

  await send(holder, site, "publish", hashOf(2), "0x");
  for (const each of [site, waitingSite]) {
    await send(holder, each, "setReviewDelay", DAY);
    await send(holder, each, "setApprovalThreshold", 1);
    await send(wallets.publisher, each, "publish", hashOf(3), "0x");
  }
  const approver = new Wallet(id("approver"));
  await send(holder, site, "grantRole", SiteRole.Reviewer, approver.address);
  await send(approver, site, "approveBuild", 3, hashOf(3));
  await time.increase(DAY);

  return { ...system, site, openSite, waitingSite, writer: system.nameWriter.attach(await site.nameWriter()) };
}
