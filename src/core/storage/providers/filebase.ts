import { Endpoint } from "../../http/endpoint";
import { type Block, inlineBlock } from "../../ipfs/blocks";
import { type Cid, isRawCid } from "../../ipfs/cid";
import { decodeNode } from "../../ipfs/unixfs";
import { linksOf } from "../upload";
import { KuboRpc } from "../kubo-rpc";
import type { Provider, ProviderOptions } from "../provider";
import { mapConcurrently } from "../remote";
import { carProvider } from "./car-provider";

/** Filebase's RPC API, with the token of one bucket. It can be asked neither for a CAR nor which blocks it has. */
export function filebase(options: ProviderOptions): Provider {
  const endpoint = new Endpoint("Filebase API", /\/api\/v0$/, options);
  const rpc = new KuboRpc(endpoint);

  /** In the order of a CAR, but block by block, with the next few on their way. */
  async function* walk(cids: Iterable<Cid>, asked: Set<Cid>, signal?: AbortSignal): AsyncGenerator<Block> {
    const fetchNew = async (cid: Cid): Promise<Block | undefined> => {
      if (asked.has(cid)) return undefined;
      asked.add(cid);
      const bytes = inlineBlock(cid) ?? (await rpc.getBlock(cid, signal));
      return bytes && { cid, bytes };
    };
    for await (const block of mapConcurrently(cids, fetchNew)) {
      if (!block) continue;
      yield block;
      if (isRawCid(block.cid)) continue;
      yield* walk(linksOf(block.cid, decodeNode(block.cid, block.bytes)).values(), asked, signal);
    }
  }

  return carProvider(endpoint, options, {
    upload: (car, { root, signal }) => endpoint.retrying(() => rpc.importAndPin(car, root, { signal }), signal),
    status: async (root, signal) => ((await rpc.isPinned(root, signal)) ? "pinned" : "unlisted"),
    remedy: "It took the upload and does not list it. Look at the bucket, and at the plan's quota.",
    remove: (root, signal) => rpc.unpin(root, signal),
    remote: {
      name: endpoint.name,
      get: (cid, signal) => rpc.getBlock(cid, signal),
      blocksOf: (root, signal) => walk([root], new Set(), signal),
    },
  });
}
