import { Endpoint, hasStatus, ignoreUnclearReply, pathSegment } from "../../http/endpoint";
import { asObject } from "../../http/replies";
import type { Cid } from "../../ipfs/cid";
import { decodeCid } from "../../ipfs/cid-input";
import { utf8ToBytes } from "../../text/bytes";
import { checkCid, pinFailed, type Provider, type ProviderOptions, untilPinned } from "../provider";

const STATUSES = ["queued", "pinning", "pinned", "failed"] as const;
export type PinStatus = (typeof STATUSES)[number];

export interface PinOptions {
  root: Cid;
  /** What the service's own lists call it. */
  name?: string;
  /** Multiaddrs of nodes that have the build. */
  origins?: string[];
  onStatus?(status: PinStatus): void;
  signal?: AbortSignal;
}

export interface PinningService {
  /** Its origin, which holds no credentials. */
  readonly name: string;
  /** Has the service fetch a build that something already serves, and waits until it has. */
  pin(options: PinOptions): Promise<void>;
  /** The same service, as it is published to, checked and unpinned from. */
  readonly provider?: Provider;
}

interface PinRequest {
  path: string;
  status: PinStatus;
  cid: string;
  details: string;
}

// The specification's bounds.
const MAX_NAME_LENGTH = 255;
const MAX_ORIGINS = 20;
const MAX_RESULTS = 1000;

/** How often a service may answer that it knows of no such pin, as some do for a new one. It comes to 48 seconds. */
const MAX_UNKNOWN = 11;

/**
 * A service that follows the IPFS Pinning Service API. The address may end in `/pins`.
 * @example
 * ```ts
 * import { pinningService, type Sources } from "sitemint/core";
 *
 * export const sourcesFor = (token: string): Sources => ({
 *   pinning: [pinningService({ url: "https://pins.example.org", token })],
 * });
 * ```
 */
export function pinningService(options: ProviderOptions): PinningService {
  const { pollMs, waitMs = 600_000 } = options;
  const endpoint = new Endpoint("pinning service", /\/pins$/, options);

  function parseRequest(value: unknown): PinRequest {
    const { requestid: id, status: given, pin, info } = asObject(value) ?? {};
    const status = STATUSES.find((known) => known === given);
    if (typeof id !== "string" || !status) throw endpoint.unexpected("something that is not the status of a pin");
    const details = String(asObject(info)?.status_details ?? "");
    return { path: `/pins/${pathSegment(id)}`, status, cid: String(asObject(pin)?.cid), details };
  }

  async function requestsFor(root: Cid, statuses: readonly PinStatus[], signal?: AbortSignal): Promise<PinRequest[]> {
    const query = { cid: root, status: statuses.join(), limit: String(MAX_RESULTS) };
    const { results } = await endpoint.get({ path: "/pins", query, signal });
    return (Array.isArray(results) ? results : [])
      .map(parseRequest)
      .filter(({ cid, status }) => decodeCid(cid) === root && statuses.includes(status));
  }

  /** Posting twice makes two requests, so every try lists them first: the last one may have arrived with its answer lost. */
  async function findOrCreate({ root, name, origins = [], signal }: PinOptions): Promise<PinRequest> {
    const ours = (await requestsFor(root, ["queued", "pinning", "pinned"], signal).catch(ignoreUnclearReply)) ?? [];
    const existing = ours.find(({ status }) => status === "pinned") ?? ours[0];
    if (existing) return existing;

    const pin = {
      cid: root,
      name: name && [...name].slice(0, MAX_NAME_LENGTH).join(""),
      origins: origins.length > 0 ? [...new Set(origins)].slice(0, MAX_ORIGINS) : undefined,
    };
    const [headers, body] = [{ "content-type": "application/json" }, utf8ToBytes(JSON.stringify(pin))];
    return parseRequest(await endpoint.json({ method: "POST", path: "/pins", headers, body, signal }));
  }

  async function pin(pinOptions: PinOptions): Promise<undefined> {
    const { root, onStatus, signal } = pinOptions;
    let request = await endpoint.retrying(() => findOrCreate(pinOptions), signal);
    const { path } = request;
    let unknown = 0;
    let reported: PinStatus | undefined;

    const remedy = `Run this again to go on waiting. ${NEEDS_A_SOURCE}`;
    await untilPinned(endpoint, { root, pollMs, waitMs, remedy, signal }, async () => {
      try {
        if (reported) request = parseRequest(await endpoint.get({ path, signal }));
      } catch (error) {
        if (!hasStatus(error, 404)) throw error;
        if (++unknown > MAX_UNKNOWN) throw pinFailed(endpoint, root, "it has lost the request", "Run this again.");
      }
      checkCid(endpoint, root, request.cid);
      if (request.status !== reported) onStatus?.(request.status);
      if (request.status === "failed") throw pinFailed(endpoint, root, request.details, NEEDS_A_SOURCE);
      return (reported = request.status);
    });
  }

  const provider: Provider = {
    name: endpoint.name,
    takes: "cid",
    secrets: endpoint.secrets,
    store: pin,
    holds: async (root, signal) => (await requestsFor(root, ["pinned"], signal)).length > 0,
    async remove(root, signal) {
      const requests = await requestsFor(root, STATUSES, signal);
      for (const { path } of requests) await endpoint.delete(path, signal);
      return requests.length > 0;
    },
  };
  return { name: endpoint.name, pin, provider };
}

const NEEDS_A_SOURCE = "The service takes no upload, so check that a node it can reach has the build.";
