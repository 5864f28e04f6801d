import { asObject } from "../../http/replies";
import type { Cid } from "../../ipfs/cid";
import { Endpoint } from "../endpoint";
import { checkCid, pinFailed, type Provider, type ProviderOptions, removeAt, untilPinned } from "../provider";
import { hasStatus } from "../remote";
import { Car } from "../upload";

const UNDER_WAY = ["pinning", "pin_queued", "queued"];
const SEE_STATUS = "See ipfs-cluster-ctl status.";

/** The REST API of an IPFS Cluster, which decides how many peers pin a build. It gives no blocks. */
export function cluster(options: ProviderOptions): Provider {
  const endpoint = new Endpoint("IPFS Cluster", /\/(add|pins)$/, options);

  async function peers(root: Cid, signal?: AbortSignal): Promise<{ status: string; error: unknown }[]> {
    try {
      const reply = await endpoint.retrying(() => endpoint.json({ path: `/pins/${root}`, signal }), signal);
      if (!("peer_map" in reply)) throw endpoint.unexpected("something that is not the status of a pin");
      return Object.values(asObject(reply.peer_map) ?? {})
        .map(asObject)
        .map((peer) => ({ status: String(peer?.status), error: peer?.error }));
    } catch (error) {
      if (hasStatus(error, 404)) return [];
      throw error;
    }
  }

  return {
    name: endpoint.name,
    takes: "car",
    secrets: endpoint.credentials.secrets,

    async store(store): Promise<undefined> {
      const { root, name = root, signal } = store;
      const car = await Car.of(store);
      // A streamed answer is 200 whatever happens, and has its error only in a trailer.
      const query = { format: "car", "stream-channels": "false", name };
      const added = await endpoint.retrying(
        () => endpoint.json({ path: "/add", query, signal, ...car.form() }),
        signal,
      );
      const { cid } = asObject(Array.isArray(added) ? added.at(-1) : added) ?? {};
      checkCid(endpoint, root, asObject(cid)?.["/"] ?? cid);

      await untilPinned(endpoint, { ...options, root, bytes: car.length, remedy: SEE_STATUS, signal }, async () => {
        const all = await peers(root, signal);
        if (all.some(({ status }) => status === "pinned")) return "pinned";
        if (all.some(({ status }) => UNDER_WAY.includes(status))) return "pinning";
        const failed = all.find(({ status }) => status === "pin_error");
        if (failed) throw pinFailed(endpoint, root, failed.error, SEE_STATUS);
        return "unpinned";
      });
    },

    holds: async (root, signal) => (await peers(root, signal)).some(({ status }) => status === "pinned"),
    remove: (root, signal) => removeAt(endpoint, `/pins/${root}`, signal),
  };
}
