import type { Cid } from "../../ipfs/cid";
import { decodeCid } from "../../ipfs/cid-input";
import { SitemintError } from "../../errors";
import { bytesToUtf8, utf8ToBytes } from "../../text/bytes";
import { Endpoint, EndpointError, type EndpointOptions } from "../endpoint";
import { asObject } from "../../http/replies";

const STATUSES = ["queued", "pinning", "pinned", "failed"] as const;
export type PinStatus = (typeof STATUSES)[number];

export interface PinningOptions extends EndpointOptions {
  /** The first wait between two looks at a pin. It grows to ten times that. Half a second unless set. */
  pollMs?: number;
  /** How long a pin may take. 10 minutes unless set. */
  waitMs?: number;
}

export interface PinOptions {
  root: Cid;
  /** What the service's own lists call it. */
  name?: string;
  /** Multiaddrs of nodes that have the build. */
  origins?: string[];
  onStatus?(status: PinStatus): void;
}

export interface PinningService {
  /** Its origin, which holds no credentials. */
  readonly name: string;
  /** Has the service fetch a build that something already serves, and waits until it has. */
  pin(options: PinOptions): Promise<void>;
}

interface PinRequest {
  id: string;
  status: PinStatus;
  cid: string;
  details: string;
}

// The specification's bounds.
const MAX_NAME_LENGTH = 255;
const MAX_ORIGINS = 20;

/** A service that follows the IPFS Pinning Service API. The address may end in `/pins`. */
export function pinningService(options: PinningOptions): PinningService {
  const { pollMs = 500, waitMs = 600_000 } = options;
  const endpoint = new Endpoint("pinning service", /\/pins$/, options);

  function parseRequest(value: unknown): PinRequest {
    const { requestid: id, status: given, pin, info } = asObject(value) ?? {};
    const status = STATUSES.find((known) => known === given);
    if (typeof id !== "string" || !status) throw endpoint.unexpected("something that is not the status of a pin");
    const details = String(asObject(info)?.status_details ?? "");
    return { id: bytesToUtf8(utf8ToBytes(id)), status, cid: String(asObject(pin)?.cid), details };
  }

  /** Posting twice makes two requests, so every try looks first: the last one may have arrived with its answer lost. */
  async function findOrCreate({ root, name, origins = [] }: PinOptions): Promise<PinRequest> {
    const { results } = await endpoint.json({ path: "/pins", query: { cid: root, status: "queued,pinning,pinned" } });
    const ours = (Array.isArray(results) ? results : [])
      .map(parseRequest)
      .filter(({ cid, status }) => decodeCid(cid) === root && status !== "failed");
    const existing = ours.find(({ status }) => status === "pinned") ?? ours[0];
    if (existing) return existing;

    const pin = {
      cid: root,
      name: name && [...name].slice(0, MAX_NAME_LENGTH).join(""),
      origins: origins.length > 0 ? [...new Set(origins)].slice(0, MAX_ORIGINS) : undefined,
    };
    const [headers, body] = [{ "content-type": "application/json" }, utf8ToBytes(JSON.stringify(pin))];
    return parseRequest(await endpoint.json({ method: "POST", path: "/pins", headers, body }));
  }

  async function pin(pinOptions: PinOptions): Promise<void> {
    const { root, onStatus } = pinOptions;
    const deadline = performance.now() + waitMs;
    let request = await endpoint.retrying(() => findOrCreate(pinOptions));
    const path = `/pins/${encodeURIComponent(request.id)}`;

    for (let looks = 1, reported: PinStatus | undefined; ; looks++) {
      if (decodeCid(request.cid) !== root) {
        const message = `${endpoint.subject} is pinning ${endpoint.credentials.clean(request.cid)} and not ${root}.`;
        throw new SitemintError("mismatch", "WrongCid", message, { remedy: "Use another service." });
      }
      if (request.status !== reported) onStatus?.((reported = request.status));
      if (request.status === "pinned") return;
      if (request.status === "failed") {
        const details = request.details && `: ${endpoint.credentials.clean(request.details)}`;
        throw new EndpointError("PinFailed", `${endpoint.subject} could not pin ${root}${details}.`, NEEDS_A_SOURCE);
      }
      if (performance.now() >= deadline) {
        const message = `${endpoint.subject} still has ${root} as ${request.status} after ${waitMs / 1000} s.`;
        throw new EndpointError("EndpointTimeout", message, `Run this again to go on waiting. ${NEEDS_A_SOURCE}`);
      }
      await endpoint.pause(pollMs * Math.min(looks, 10));
      request = parseRequest(await endpoint.retrying(() => endpoint.json({ path })));
    }
  }

  return { name: endpoint.name, pin };
}

const NEEDS_A_SOURCE = "The service takes no upload, so check that a node it can reach has the build.";
