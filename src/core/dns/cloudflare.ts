import { SitemintError } from "../errors";
import { asObject, explanationIn } from "../http/replies";
import { Endpoint, EndpointError, type EndpointOptions, type EndpointRequest } from "../storage/endpoint";
import { pathSegment, removeAt } from "../storage/provider";
import { utf8ToBytes } from "../text/bytes";
import type { DnsHost, TxtRecord } from "./dnslink";

const API = "https://api.cloudflare.com";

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
  const zones = new Map<string, string>();

  /** One try. */
  async function call(request: EndpointRequest): Promise<unknown> {
    const reply = await endpoint.json(request);
    if (reply.success === true) return reply.result;
    const said = endpoint.credentials.clean(explanationIn(JSON.stringify(reply)));
    const message = `${endpoint.subject} did not carry out the request${said && `: ${said}`}.`;
    throw new EndpointError("EndpointRefused", message, "Check the token, and what it is allowed to do.");
  }

  async function list(request: EndpointRequest): Promise<Record<string, unknown>[]> {
    const result = await endpoint.retrying(() => call(request), request.signal);
    if (!Array.isArray(result)) throw endpoint.unexpected("something that is not a list");
    return result.map(asObject).filter((item) => item !== undefined);
  }

  /** A subdomain can be a zone of its own, so the longest name that is one wins. */
  async function recordsPath(name: string, signal?: AbortSignal): Promise<string> {
    for (const labels = name.split(".").slice(1); !zones.has(name) && labels.length > 1; labels.shift()) {
      const candidate = labels.join(".");
      const [zone] = await list({ path: "/client/v4/zones", query: { name: candidate }, signal });
      if (zone) zones.set(name, `/client/v4/zones/${pathSegment(String(zone.id))}/dns_records`);
    }
    const path = zones.get(name);
    if (path) return path;
    throw new SitemintError("input", "ZoneNotFound", `The Cloudflare token reaches no zone that holds ${name}.`);
  }

  async function read(name: string, signal?: AbortSignal): Promise<TxtRecord[]> {
    const query = { type: "TXT", "name.exact": name, per_page: String(MAX_RECORDS) };
    const records = await list({ path: await recordsPath(name, signal), query, signal });
    return records
      .filter((record) => record.type === "TXT" && String(record.name).toLowerCase() === name)
      .map(({ id, content }) => ({ id: String(id), text: unquote(String(content)) }));
  }

  return {
    name: endpoint.name,
    read,

    async write(name, { id, text }, signal) {
      const records = await recordsPath(name, signal);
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
      await removeAt(endpoint, `${await recordsPath(name, signal)}/${pathSegment(id)}`, signal);
    },
  };
}

/** A record is one or more strings in quotes, or has none if it was typed without. */
function unquote(content: string): string {
  return /^\s*"(.*)"\s*$/s.exec(content)?.[1]?.replace(/"\s+"/g, "") ?? content.trim();
}
