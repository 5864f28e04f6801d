import { SitemintError } from "../errors";
import { asObject, explanationIn } from "../http/replies";
import { Endpoint, EndpointError, type EndpointOptions, type EndpointRequest, pathSegment } from "../http/endpoint";
import { utf8ToBytes } from "../text/bytes";
import type { DnsHost, TxtRecord } from "./dnslink";

interface Zone {
  domain: string;
  status: string;
  /** The path of its records. */
  records: string;
}

const API = "https://api.cloudflare.com";
const ZONES = "/client/v4/zones";

/** The least that Cloudflare allows. A rollback reaches visitors only when the old record has expired. */
const TTL_SECONDS = 60;
const MAX_RECORDS = 100;

/**
 * The zones of a Cloudflare account, with a token that may read a zone and edit its DNS.
 * @example
 * ```ts
 * import { cloudflareDns, type DnsHost } from "sitemint/core";
 *
 * export const dnsFor = (token: string): DnsHost => cloudflareDns({ token });
 * ```
 */
export function cloudflareDns(options: Partial<EndpointOptions> & { token: string }): DnsHost {
  const endpoint = new Endpoint("Cloudflare API", /\/client\/v4$/, { ...options, url: options.url ?? API });
  const knownZones = new Map<string, Zone>();

  /** One try. */
  async function call(request: EndpointRequest): Promise<unknown> {
    const reply = await endpoint.json(request);
    if (reply.success === true) return reply.result;
    const said = endpoint.clean(explanationIn(JSON.stringify(reply)));
    const message = `${endpoint.subject} did not carry out the request${said && `: ${said}`}.`;
    throw new EndpointError("EndpointRefused", message, "Check the token, and what it is allowed to do.");
  }

  async function list(request: EndpointRequest): Promise<Record<string, unknown>[]> {
    const result = await endpoint.retrying(() => call(request), request.signal);
    if (!Array.isArray(result)) throw endpoint.unexpected("something that is not a list");
    return result.map(asObject).filter((item) => item !== undefined);
  }

  /**
   * A subdomain can be a zone of its own, so the longest name that is an active zone wins. Resolvers do not see the
   * records of any other, such as a zone whose name servers are not yet set, so that is the last resort.
   */
  async function findZone(name: string, signal?: AbortSignal): Promise<Zone> {
    const known = knownZones.get(name);
    if (known) return known;
    const found: Zone[] = [];
    for (const labels = name.split(".").slice(1); !found.some(isActive) && labels.length > 1; labels.shift()) {
      const domain = labels.join(".");
      const zones = await list({ path: ZONES, query: { name: domain }, signal });
      for (const { id, status = "active" } of zones) {
        found.push({ domain, status: String(status), records: `${ZONES}/${pathSegment(String(id))}/dns_records` });
      }
    }
    const zone = found.find(isActive) ?? found[0];
    if (!zone)
      throw new SitemintError("input", "ZoneNotFound", `The Cloudflare token reaches no zone that holds ${name}.`);
    // A zone that is not active yet may be by the next request.
    if (found.every(isActive)) knownZones.set(name, zone);
    return zone;
  }

  async function read(name: string, signal?: AbortSignal): Promise<TxtRecord[]> {
    const query = { type: "TXT", "name.exact": name, per_page: String(MAX_RECORDS) };
    const records = await list({ path: (await findZone(name, signal)).records, query, signal });
    return records
      .filter((record) => record.type === "TXT" && String(record.name).toLowerCase() === name)
      .map(({ id, content }) => ({ id: String(id), text: unquote(String(content)) }));
  }

  return {
    name: endpoint.name,
    read,

    async write(name, { id, text }, signal) {
      const { records } = await findZone(name, signal);
      const body = utf8ToBytes(JSON.stringify({ type: "TXT", name, content: `"${text}"`, ttl: TTL_SECONDS }));
      const request = { headers: { "content-type": "application/json" }, body, signal };
      let tried = false;
      await endpoint.retrying(async () => {
        if (id !== undefined) return call({ ...request, method: "PATCH", path: `${records}/${pathSegment(id)}` });
        // The last try may have arrived with its answer lost, and Cloudflare refuses a record that is already there.
        if (tried && (await read(name, signal)).some((record) => record.text === text)) return undefined;
        tried = true;
        return call({ ...request, method: "POST", path: records });
      }, signal);
    },

    async remove(name, id, signal) {
      await endpoint.delete(`${(await findZone(name, signal)).records}/${pathSegment(id)}`, signal);
    },

    async warnings(name, signal) {
      const zone = await findZone(name, signal);
      const message = `Cloudflare has the zone ${zone.domain} as ${endpoint.clean(zone.status)}, so resolvers do not see ${name}. Check the domain's name servers.`;
      return isActive(zone) ? [] : [{ code: "ZoneNotActive", message }];
    },
  };
}

function isActive({ status }: Zone): boolean {
  return status === "active";
}

/** A record is one or more strings in quotes, or has none if it was typed without. */
function unquote(content: string): string {
  return /^\s*"(.*)"\s*$/s.exec(content)?.[1]?.replace(/"\s+"/g, "") ?? content.trim();
}
