import { parseEther } from "ethers";
import { ethers } from "hardhat";
import { CollectionRole, type System } from "./fixture";
import { UNIVERSAL_RESOLVER } from "./universal-resolver";

export const FEE = parseEther("0.01");

/** The minter behind its proxy, with the Minter role, a fee of `FEE`, and `www` reserved. It acts as the admin. */
export async function addMinter({ router, timelock, ens }: Pick<System, "router" | "timelock" | "ens">) {
  const logic: any = await ethers.deployContract("SiteMinter", [router, timelock, ens, UNIVERSAL_RESOLVER]);
  const initialization = logic.interface.encodeFunctionData("initialize", [FEE, ["www"]]);
  const proxy = await ethers.deployContract("SiteMinterProxy", [logic, initialization]);
  await router.grantRole!(CollectionRole.Minter, proxy);
  return { minter: logic.attach(proxy.target), logic, proxy };
}
