import { startServer } from "./storage-servers";

export const CLOUDFLARE_TOKEN = "SECRET-token-of-cloudflare";

export interface DnsRecord {
  id: string;
  zone: string;
  type: string;
  name: string;
  content: string;
  ttl: number;
}

/** A double of Cloudflare's zones and DNS records, written from its API's documents. A zone's id is its name. */
export async function startCloudflare(zones = ["example.org"]) {
  const records: DnsRecord[] = [];
  const pending = new Set<string>();
  let created = 0;
  const server = await startServer(({ request, response, url, body, faulty, send }) => {
    const fail = (status: number, code: number, message: string) =>
      send(status, { success: false, errors: [{ code, message }], result: null });
    const ok = (result: unknown) => send(200, { success: true, errors: [], result });
    const { method, headers } = request;
    const query = url.searchParams;
    if (headers.authorization !== `Bearer ${CLOUDFLARE_TOKEN}`) {
      return fail(403, 10000, `Authentication error: ${headers.authorization}`);
    }
    if (url.pathname === "/client/v4/zones") {
      return ok(
        zones
          .filter((name) => name === query.get("name"))
          .map((name) => ({ id: name, name, status: pending.has(name) ? "pending" : "active" })),
      );
    }
    const [, zone = "", id] = /^\/client\/v4\/zones\/([^/]+)\/dns_records(?:\/(.+))?$/.exec(url.pathname) ?? [];
    if (!zones.includes(zone)) return fail(404, 7003, "Could not route to that address");
    if (method === "GET") {
      const wanted = [zone, query.get("type"), query.get("name.exact")].join();
      return ok(records.filter((record) => [record.zone, record.type, record.name].join() === wanted));
    }

    if (faulty("pin-error")) return fail(200, 1004, "DNS Validation Error");
    if (faulty("swallow")) return ok({});
    const index = records.findIndex((record) => record.id === id && record.zone === zone);
    if (method !== "POST" && index < 0) return fail(404, 81044, "Record does not exist.");
    if (method === "DELETE") return ok({ id: records.splice(index, 1)[0]!.id });
    const given = JSON.parse(body.toString());
    const valid =
      given.name.endsWith(`.${zone}`) && /^[\w.-]+$/.test(given.name) && (given.ttl === 1 || given.ttl >= 60);
    if (!valid || headers["content-type"] !== "application/json") return fail(400, 1004, "DNS Validation Error");
    if (
      records.some((record) => record.zone === zone && record.name === given.name && record.content === given.content)
    ) {
      return fail(400, 81058, "An identical record already exists.");
    }
    if (method === "PATCH") return ok(Object.assign(records[index]!, given));
    records.push({ ...given, zone, id: `new-${++created}` });
    if (faulty("cut-upload")) response.destroy();
    else ok(records.at(-1));
  });
  return Object.assign(server, { records, pending });
}
