import { BlockFiles } from "./block-files";
import type { BlockStore } from "../../core/ipfs/blocks";

/**
 * Opens the local block store, which keeps what was packed or published for good. Nothing is created until the first
 * block is put, and a block that another process puts can be read at once.
 * @example
 * ```ts
 * import { openStore, type Storage } from "sitemint";
 *
 * export const local: Storage = { store: await openStore({ directory: ".sitemint" }) };
 * ```
 */
export function openStore({ directory }: { directory: string }): Promise<BlockStore> {
  return BlockFiles.open(directory, "blocks");
}
