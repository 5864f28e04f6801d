import { Endpoint, hasStatus } from "../../http/endpoint";
import { asObject } from "../../http/replies";
import { checkCid, pinFailed, type Provider, type ProviderOptions } from "../provider";
import { carProvider } from "./car-provider";

const UNDER_WAY: unknown[] = ["pinning", "pin_queued", "queued"];
const SEE_STATUS = "See ipfs-cluster-ctl status.";

/** The REST API of an IPFS Cluster, which decides how many peers pin a build. It gives no blocks. */
export function cluster(options: ProviderOptions): Provider {
  const endpoint = new Endpoint("IPFS Cluster", /\/(add|pins)$/, options);
  return carProvider(endpoint, options, {
    remedy: SEE_STATUS,
    remove: (root, signal) => endpoint.delete(`/pins/${root}`, signal),

    async upload(car, { root, name = root, signal }) {
      // A streamed answer is 200 whatever happens, and has its error only in a trailer.
      const request = { path: "/add", query: { format: "car", "stream-channels": "false", name }, signal };
      const added = await endpoint.retrying(() => endpoint.json({ ...request, ...car.form() }), signal);
      const { cid } = asObject(Array.isArray(added) ? added.at(-1) : added) ?? {};
      checkCid(endpoint, root, asObject(cid)?.["/"] ?? cid);
    },

    async status(root, signal) {
      const isUnknown = (error: unknown): boolean => hasStatus(error, 404);
      const reply = await endpoint.find(() => endpoint.json({ path: `/pins/${root}`, signal }), isUnknown, signal);
      if (reply && !("peer_map" in reply)) throw endpoint.unexpected("something that is not the status of a pin");
      const peers = Object.values(asObject(reply?.peer_map) ?? {}).map(asObject);
      if (peers.some((peer) => peer?.status === "pinned")) return "pinned";
      if (peers.some((peer) => UNDER_WAY.includes(peer?.status))) return "pinning";
      const failed = peers.find((peer) => peer?.status === "pin_error");
      if (failed) throw pinFailed(endpoint, root, failed.error, SEE_STATUS);
      return "unpinned";
    },
  });
}
