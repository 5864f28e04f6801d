import { Endpoint, type EndpointOptions, hasStatus } from "../../http/endpoint";
import { fetchBlock, fetchCar, type Remote } from "../remote";

// Blocks in the order of our walk, each once, can be checked as they arrive. A gateway is free to ignore this.
const CAR = "application/vnd.ipld.car; version=1; order=dfs; dups=n";
const RAW = "application/vnd.ipld.raw";

/**
 * A gateway that follows the trustless gateway specification. The address may end in `/ipfs`.
 * @example
 * ```ts
 * import { type Sources, trustlessGateway } from "sitemint/core";
 *
 * export const sources: Sources = { gateways: [trustlessGateway({ url: "https://ipfs.example.org" })] };
 * ```
 */
export function trustlessGateway(options: EndpointOptions): Remote {
  const endpoint = new Endpoint("gateway", /\/ipfs$/, options);
  return {
    name: endpoint.name,
    secrets: endpoint.secrets,

    get(cid, signal) {
      const request = { path: `/ipfs/${cid}`, query: { format: "raw" }, headers: { accept: RAW }, signal };
      return fetchBlock(endpoint, cid, request, (error) => hasStatus(error, 404, 410));
    },

    blocksOf(root, signal) {
      return fetchCar(endpoint, { path: `/ipfs/${root}`, query: { format: "car" }, headers: { accept: CAR }, signal });
    },
  };
}
