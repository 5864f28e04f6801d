import type { BlockSource, BlockStore } from "../ipfs/blocks";
import type { KuboNode } from "./providers/kubo";
import type { PinningService } from "./providers/pinning";
import { type Remote, withRemotes } from "./remote";

/** Where builds can be read from. A reader needs no block store. */
export interface Sources {
  store?: BlockStore;
  /** Each is given the build, and must give it back. */
  kubo?: KuboNode[];
  /** Each is asked to pin the build. They take no uploads and give nothing back. */
  pinning?: PinningService[];
  /** Only read from. */
  gateways?: Remote[];
}

/** Where builds are kept and fetched from. */
export interface Storage extends Sources {
  store: BlockStore;
}

/** The endpoints that can give blocks. */
export function remotesOf({ kubo = [], gateways = [] }: Sources): Remote[] {
  return [...kubo, ...gateways];
}

/** Reads from the local store, and then from each endpoint. */
export function sourceOf(storage: Sources): BlockSource {
  return withRemotes({ local: storage.store ? [storage.store] : [], remotes: remotesOf(storage) });
}
