// The types of `sitemint/testing`. Its code is the deploy scripts, which the build bundles around hardhat/testing.ts.

export interface InstallOptions {
  /** A local anvil or Hardhat node. Any other is refused. */
  rpcUrl: string;
  /** In ether. If given, anyone may buy a site for this. */
  mintFee?: string | number;
}

/** All but `chainId` and `parent` are addresses. */
export interface InstalledSitemint {
  chainId: number;
  /** The node's first account. It holds every collection role, and owns ENS's root, `eth` and the parent. */
  admin: string;
  /** `sites.eth`. */
  parent: string;
  router: string;
  factory: string;
  beacon: string;
  timelock: string;
  forwarder: string;
  resolver: string;
  renderer: string;
  mirrors: string;
  /** Undefined without `mintFee`. */
  minter: string | undefined;
  ensRegistry: string;
  publicResolver: string;
}

/**
 * Puts the whole system, with ENS and `sites.eth`, on a local node.
 * @example
 * ```ts
 * import { installSitemint } from "sitemint/testing";
 *
 * const { router, admin } = await installSitemint({ rpcUrl: "http://127.0.0.1:8545" });
 * ```
 */
export function installSitemint(options: InstallOptions): Promise<InstalledSitemint>;
