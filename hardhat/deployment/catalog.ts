import type { JsonFragment } from "ethers";
import { ENS_REGISTRY, UNIVERSAL_RESOLVER } from "../../src/core/chain/ens/abi";

/** Every contract of the system, in the order of deployment. */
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

export type ContractName = (typeof CONTRACTS)[number];

/** Those that can be deployed again, because one pointer says which version is in use. */
const REPLACEABLE: readonly ContractName[] = ["Site", "SiteRenderer", "SiteResolver"];

export const IMMUTABLE: readonly ContractName[] = CONTRACTS.filter((name) => !REPLACEABLE.includes(name));

/** ENS has these at the same addresses on every network. */
export const RENDERER_ARGUMENTS = [ENS_REGISTRY, UNIVERSAL_RESOLVER];

/** What the compiler makes of a contract. */
export interface Build {
  abi: JsonFragment[];
  bytecode: string;
  deployedBytecode: string;
}
