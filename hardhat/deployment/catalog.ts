import type { JsonFragment } from "ethers";
import { ENS_REGISTRY, UNIVERSAL_RESOLVER } from "../../src/core/chain/ens/abi";

/** Every contract that a deployment must have, in the order of deployment. */
export const CONTRACTS = [
  "Forwarder",
  "Timelock",
  "NameWriter",
  "Site",
  "SiteBeacon",
  "SiteFactory",
  "SiteRenderer",
  "SiteRouter",
  "MirrorRegistry",
  "SiteResolver",
] as const;

/** What public minting adds. `SiteMinter` is the proxy, with the logic's functions in its record. */
const MINTER_CONTRACTS = ["SiteMinterLogic", "SiteMinter"] as const;

export const ALL_CONTRACTS = [...CONTRACTS, ...MINTER_CONTRACTS];

export type ContractName = (typeof ALL_CONTRACTS)[number];

/** The contract's name in the source, which for all but the minter's two is that of its record. */
export function sourceNameOf(name: ContractName): string {
  return name === "SiteMinter" ? "SiteMinterProxy" : name === "SiteMinterLogic" ? "SiteMinter" : name;
}

/** Those that can be deployed again, because one pointer says which version is in use. */
const REPLACEABLE: readonly ContractName[] = ["Site", "SiteRenderer", "SiteResolver"];

export const IMMUTABLE: readonly ContractName[] = CONTRACTS.filter((name) => !REPLACEABLE.includes(name));

/** ENS has these at the same addresses on every network. */
export const ENS_ARGUMENTS = [ENS_REGISTRY, UNIVERSAL_RESOLVER];

/** What the compiler makes of a contract. */
export interface Build {
  abi: JsonFragment[];
  bytecode: string;
  deployedBytecode: string;
}
