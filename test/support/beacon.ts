import { time } from "@nomicfoundation/hardhat-network-helpers";
import { type Contract, ContractFactory, toBeHex, ZeroHash } from "ethers";
import { ethers } from "hardhat";
import { readRelease } from "../../scripts/release/release";
import { type System, UPGRADE_DELAY } from "./fixture";

/** Points the beacon at `logic` as an operator must: through the timelock, a whole delay later. */
export async function upgradeBeacon(
  { beacon, timelock }: Pick<System, "beacon" | "timelock">,
  logic: Contract | string,
) {
  const data = beacon.interface.encodeFunctionData("upgradeTo", [await ethers.resolveAddress(logic)]);
  const operation = [beacon.target, 0, data, ZeroHash, toBeHex(await time.latestBlock(), 32)];
  await timelock.schedule!(...operation, UPGRADE_DELAY);
  await time.increase(UPGRADE_DELAY);
  await timelock.execute!(...operation);
}

/** Points the beacon at the `Site` that a release froze, and returns that logic's address. */
export async function restoreRelease(
  system: Pick<System, "beacon" | "timelock" | "forwarder" | "nameWriter" | "admin">,
  version: string,
) {
  const { abi, bytecode } = readRelease(version).contracts.Site;
  const { target } = await new ContractFactory(abi, bytecode, system.admin).deploy(system.forwarder, system.nameWriter);
  await upgradeBeacon(system, target as string);
  return target as string;
}

/** Upgrades to the `BrokenSite` or `HostileSite` double, and returns it. */
export async function upgradeToDouble(system: Pick<System, "beacon" | "timelock">, name: "BrokenSite" | "HostileSite") {
  const logic = await ethers.deployContract(name);
  await upgradeBeacon(system, logic);
  return logic;
}
