import { SitemintError } from "../errors";
import type { BlockSource, BlockStore } from "../ipfs/blocks";
import type { Provider } from "./provider";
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
  /** Others that keep builds: see `storageProvider`. */
  providers?: Provider[];
  /** Only read from. */
  gateways?: Remote[];
}

/** Where builds are kept and fetched from. */
export interface Storage extends Sources {
  store: BlockStore;
}

/** The endpoints that can give blocks. */
export function remotesOf({ kubo = [], providers = [], gateways = [] }: Sources): Remote[] {
  return [...kubo, ...providers.flatMap(({ remote }) => remote ?? []), ...gateways];
}

/** The endpoints that keep builds, which is all but the gateways. */
export function providersOf({ kubo = [], providers = [], pinning = [] }: Sources): Provider[] {
  return [
    ...kubo.map((node): Provider => {
      const store: Provider["store"] = async (options) => void (await node.upload(options));
      const addresses = (): Promise<string[]> => node.addresses();
      return node.provider ?? { ...opaque(node.name), takes: "car", store, remote: node, addresses };
    }),
    ...providers,
    ...pinning.map((service): Provider => {
      const store: Provider["store"] = async (options) => void (await service.pin(options));
      return service.provider ?? { ...opaque(service.name), takes: "cid", store };
    }),
  ];
}

/** A `KuboNode` or `PinningService` of the caller's own making cannot be asked what it holds, or to remove it. */
function opaque(name: string): Pick<Provider, "name" | "holds" | "remove"> {
  return {
    name,
    holds: async () => undefined,
    remove: () => Promise.reject(new SitemintError("input", "CannotUnpin", `The client for ${name} cannot unpin.`)),
  };
}

/** Reads from the local store, and then from each endpoint. */
export function sourceOf(storage: Sources): BlockSource {
  return withRemotes({ local: storage.store ? [storage.store] : [], remotes: remotesOf(storage) });
}
