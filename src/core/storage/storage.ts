import { SitemintError } from "../errors";
import type { BlockSource, BlockStore } from "../ipfs/blocks";
import type { Provider, StoreOptions } from "./provider";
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

/** Any endpoint of `Sources`, in the shape of a provider. A gateway is one that takes nothing. */
export interface Backend extends Omit<Provider, "takes"> {
  readonly takes: Provider["takes"] | "nothing";
}

/** The one place that reads the four lists of `Sources`. Gateways come last. */
export function backendsOf({ kubo = [], providers = [], pinning = [], gateways = [] }: Sources): Backend[] {
  return [
    ...kubo.map((node) => {
      const addresses = (): Promise<string[]> => node.addresses();
      return node.provider ?? { ...minimal(node.name, "car", (job) => node.upload(job)), remote: node, addresses };
    }),
    ...providers,
    ...pinning.map((service) => service.provider ?? minimal(service.name, "cid", (job) => service.pin(job))),
    ...gateways.map((remote) => ({
      ...minimal(remote.name, "nothing"),
      remote,
      secrets: () => remote.secrets?.() ?? [],
    })),
  ];
}

/** The endpoints that keep builds, which is all but the gateways. */
export function providersOf(storage: Sources): Backend[] {
  return backendsOf(storage).filter((backend) => !isGateway(backend));
}

/** The endpoints that can give blocks. */
export function remotesOf(storage: Sources): Remote[] {
  return backendsOf(storage).flatMap(({ remote }) => remote ?? []);
}

/** Reads from the local store, and then from each endpoint. */
export function sourceOf(storage: Sources): BlockSource {
  return withRemotes({ local: storage.store ? [storage.store] : [], remotes: remotesOf(storage) });
}

export function isGateway({ takes }: Backend): boolean {
  return takes === "nothing";
}

export function takesUploads({ takes }: Backend): boolean {
  return takes === "blocks" || takes === "car";
}

/** A gateway, or a `KuboNode` or `PinningService` that the caller wrote, cannot be asked what it holds or to unpin. */
function minimal(name: string, takes: Backend["takes"], store?: (job: StoreOptions) => Promise<void>): Backend {
  return {
    name,
    takes,
    store: async (job) => void (await store?.(job)),
    holds: async () => undefined,
    remove: () => Promise.reject(new SitemintError("input", "CannotUnpin", `The client for ${name} cannot unpin.`)),
  };
}
