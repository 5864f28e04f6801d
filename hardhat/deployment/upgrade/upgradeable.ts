import { dataSlice, getAddress } from "ethers";
import { type ContractName, ENS_ARGUMENTS } from "../catalog";
import type { Call, Session } from "../session";

/** Logic that stands behind a proxy, and that the timelock can replace. */
export interface Upgradeable {
  /** The name of its records. */
  name: "Site" | "SiteMinterLogic";
  /** For messages: what runs this logic, in the plural. */
  runner: string;
  /** For messages: the contract that holds its address. */
  pointer: string;
  holdFile: string;
  running(session: Session): Promise<string>;
  upgradeCall(session: Session, logic: string): Call;
  arguments(session: Session): string[];
  /** Every version must have these contracts' addresses in its code, for this reason. */
  bound: { to: ContractName[]; why: string };
  /** Every version must keep these functions. */
  permanent: string[];
}

/** ERC-1967. */
const IMPLEMENTATION_SLOT = "0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc";

export const SITE: Upgradeable = {
  name: "Site",
  runner: "Sites",
  pointer: "The beacon",
  holdFile: ".upgrade-hold.json",
  running: (session) => session.read("SiteBeacon", "implementation"),
  upgradeCall: (session, logic) =>
    session.call(`Move every site that has not opted out to the logic at ${logic}`, "SiteBeacon", "upgradeTo", [logic]),
  arguments: (session) => [session.address("Forwarder"), session.address("NameWriter")],
  bound: { to: ["Forwarder", "NameWriter"], why: "to which users' signatures and grants are bound" },
  // The router calls `initialize`, and an opted-out site's clone calls `implementation`. Neither caller can be upgraded.
  permanent: ["initialize", "implementation"],
};

export const MINTER: Upgradeable = {
  name: "SiteMinterLogic",
  runner: "Public mints",
  pointer: "The minter",
  holdFile: ".minter-hold.json",
  async running(session) {
    const slot = [session.address("SiteMinter"), IMPLEMENTATION_SLOT, session.node.tag];
    return getAddress(dataSlice(await session.node.request<string>("eth_getStorageAt", slot), 12));
  },
  upgradeCall: (session, logic) =>
    session.call(`Move the minter to the logic at ${logic}`, "SiteMinter", "upgradeToAndCall", [logic, "0x"]),
  arguments: (session) => [session.address("SiteRouter"), session.address("Timelock"), ...ENS_ARGUMENTS],
  bound: { to: ["SiteRouter", "Timelock"], why: "which decides who may withdraw and upgrade" },
  permanent: ["upgradeToAndCall"],
};

/** The upgradeable contracts that this deployment has. */
export function upgradeablesOf({ records }: Session): Upgradeable[] {
  return records.find("SiteMinter") ? [SITE, MINTER] : [SITE];
}
