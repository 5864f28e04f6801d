import { contractAt, probe, routerContract } from "../chain/contracts";
import { COLLECTION_ROLES } from "../chain/parse";
import { atBlock } from "../chain/rpc/blocks";
import type { Collection } from "./find";

/** The contract that sells a collection's labels to anyone. */
export interface Minter {
  address: string;
  /** The price of a site now, in wei. */
  fee: string;
}

export const MINTER_ROLE = COLLECTION_ROLES.indexOf("minter");
/** That of `ISiteMinter`. */
export const MINTER_INTERFACE = "0xbdcb6d7e";

/**
 * Undefined unless the operator has opened minting to anyone.
 * @example
 * ```ts
 * import { findMinter } from "sitemint/core";
 *
 * const wei = (await findMinter({ collection }))?.fee;
 * ```
 */
export async function findMinter(options: { collection: Collection }): Promise<Minter | undefined> {
  const collection = await atBlock(options.collection);
  const { chain } = collection;
  const members = await routerContract({ chain, collection }).roleMembers(MINTER_ROLE);
  const found = await Promise.all(
    [...members].map(async (address) => {
      const minter = contractAt(chain, "SiteMinter", address);
      const [sells, router, fee] = await Promise.all([
        probe(minter.supportsInterface(MINTER_INTERFACE)),
        probe(minter.router()),
        probe(minter.fee()),
      ]);
      return sells && router === collection.router && fee !== undefined ? { address, fee: String(fee) } : undefined;
    }),
  );
  return found.find(Boolean);
}
