import { Endpoint, EndpointError, type EndpointOptions, hasStatus, ignoreUnclearReply } from "../../http/endpoint";
import type { BlockSource } from "../../ipfs/blocks";
import type { Cid } from "../../ipfs/cid";
import { Car, listBlocks } from "../upload";
import { CIDS_AT_ONCE, isNotFound, KuboRpc } from "../kubo-rpc";
import { pinFailed, type Provider, type Receipt, type StoreOptions } from "../provider";
import { fetchCar, mapConcurrently, type Remote } from "../remote";

export interface UploadOptions {
  source: BlockSource;
  root: Cid;
  /** The bytes of the CAR that have been sent. A retry starts again from 0. */
  onProgress?(progress: { bytes: number }): void;
}

export interface KuboNode extends Remote {
  /** Imports all of a build and has the node pin it. */
  upload(options: UploadOptions): Promise<void>;
  /** The multiaddrs at which a pinning service can fetch from it. None, if it will not say. */
  addresses(): Promise<string[]>;
  /** The same node, as it is published to, checked and unpinned from. */
  readonly provider?: Provider;
}

/** One round for what changed, one for what the node has lost, and one for what it collected meanwhile. */
const ROUNDS = 3;

/**
 * A Kubo node's RPC API. The address may end in `/api/v0`, or be a multiaddr as Kubo prints it.
 * @example
 * ```ts
 * import { kuboNode, type Sources } from "sitemint/core";
 *
 * export const sources: Sources = { kubo: [kuboNode({ url: "http://127.0.0.1:5001" })] };
 * ```
 */
export function kuboNode(options: EndpointOptions): KuboNode {
  const endpoint = new Endpoint("Kubo node", /\/api\/v0$/, { ...options, url: fromMultiaddr(options.url) });
  const rpc = new KuboRpc(endpoint);
  const { name, secrets } = endpoint;

  const remote: Remote = {
    name,
    blocksOf: (root, signal) => fetchCar(endpoint, rpc.request("dag/export", { arg: root }, signal)),
    async get(cid, signal) {
      const allowed = await ifAllowed(async () => ({ bytes: await rpc.getBlock(cid, signal) }));
      if (allowed) return allowed.bytes;
      try {
        // An export's first block is its root.
        for await (const block of remote.blocksOf(cid, signal)) return block.cid === cid ? block.bytes : undefined;
      } catch (error) {
        if (!isNotFound(error)) throw error;
      }
      return undefined;
    },
  };

  async function upload(upload: StoreOptions): Promise<undefined> {
    const { root, signal } = upload;
    const car = await Car.of(upload);
    await endpoint.retrying(() => rpc.importAndPin(car, root, { signal }), signal);
  }

  async function addresses(): Promise<string[]> {
    const { Addresses } = await endpoint.json(rpc.request("id", {})).catch((error: unknown) => {
      if (error instanceof EndpointError) return { Addresses: [] };
      throw error;
    });
    return Array.isArray(Addresses) ? Addresses.filter((address) => typeof address === "string") : [];
  }

  async function holds(root: Cid, signal?: AbortSignal): Promise<boolean | undefined> {
    const pinned = await rpc.isPinned(root, signal);
    return (await rpc.isWhole(root, signal)) && (pinned || rpc.isPinnedIndirectly(root, signal));
  }

  const provider: Provider = {
    name,
    takes: "blocks",
    store: async (store) => (store.force ? undefined : await sendMissing(rpc, store)) ?? upload(store),
    holds: (root, signal) => ifAllowed(() => holds(root, signal)),
    remove: (root, signal) => rpc.unpin(root, signal),
    remote,
    addresses,
    secrets,
  };
  return { ...remote, upload, addresses, provider };
}

/** Undefined if the node will not say what it has. */
async function sendMissing(rpc: KuboRpc, options: StoreOptions): Promise<Receipt | undefined> {
  const { source, root, base, signal } = options;
  const { endpoint } = rpc;
  const probe = (): Promise<boolean> => rpc.findMissing([root], signal).then(() => rpc.isWhole(root, signal));
  // If it is the token that is wrong, the upload says so.
  let whole = await probe().catch(ignoreUnclearReply);
  if (whole === undefined) return undefined;

  const baseSource = { get: async (cid: Cid) => (await source.get(cid)) ?? rpc.getBlock(cid, signal, true) };
  const every = await listBlocks(source, root);
  const fresh = base ? await listBlocks(source, root, { source: baseSource, root: base }) : every;
  const fetchBack = new Set([root, ...fresh]);

  // Each try asks afresh, so one that follows a cut connection sends only the rest.
  async function send(candidates: Cid[]): Promise<void> {
    const missing: Cid[] = [];
    for await (const some of mapConcurrently(batches(candidates), (cids) => rpc.findMissing(cids, signal)))
      missing.push(...some);
    for (const cid of missing) fetchBack.add(cid);
    if (missing.length > 0) await rpc.importBlocks(await Car.of(options, missing), signal);
  }

  await endpoint.retrying(async () => {
    // A pin of a tree with a gap would search the network for it, and not fail.
    for (let round = 0; !whole; round++) {
      if (round === ROUNDS)
        throw pinFailed(endpoint, root, "it does not keep what it is sent", "Check its free space.");
      await send(round === 0 ? fresh : every);
      whole = await rpc.isWhole(root, signal);
    }
    // If the pin fails, the next try looks for a gap again.
    whole = false;
    // A CAR with no blocks pins its root, and needs no right but the one to import.
    await rpc.importAndPin(await Car.of(options, []), root, { signal, slow: true });
  }, signal);
  return { fetchBack: fetchBack.size === every.length ? "all" : [...fetchBack] };
}

function* batches(cids: Cid[]): Generator<Cid[]> {
  for (let start = 0; start < cids.length; start += CIDS_AT_ONCE) yield cids.slice(start, start + CIDS_AT_ONCE);
}

/** A node, or a proxy in front of it, may be set to allow only import and export. */
async function ifAllowed<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (hasStatus(error, 403, 404, 405, 501)) return undefined;
    throw error;
  }
}

function fromMultiaddr(address: string): string {
  const match = /^\/(ip4|ip6|dns[46]?)\/([^/]+)\/tcp\/(\d+)(\/https|\/tls\/http|\/tls|\/http)?\/?$/.exec(
    address.trim(),
  );
  if (!match) return address;
  const [, kind, host, port, scheme = "/http"] = match;
  return `${scheme === "/http" ? "http" : "https"}://${kind === "ip6" ? `[${host}]` : host}:${port}`;
}
