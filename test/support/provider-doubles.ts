// Doubles of the hosted providers, written from their documents. Each keeps its blocks in a real Kubo.
import { type Call, formOf, OTHER_CID, startServer } from "./storage-servers";
import { readCarBytes } from "./ipld";

export const TOKEN = "SECRET-token-of-the-provider";

interface Backing {
  /** The RPC API of a real Kubo, as a URL. */
  kubo: string;
}

const rpc = ({ kubo }: Backing, command: string, init?: RequestInit) =>
  fetch(`${kubo}/api/v0/${command}`, { method: "POST", ...init });

/** Gives the root, or undefined if the CAR does not hold all of its build. */
async function importCar(backing: Backing, car: Uint8Array) {
  const body = new FormData();
  body.append("file", new Blob([car as Uint8Array<ArrayBuffer>]));
  await (await rpc(backing, "dag/import?pin-roots=false", { body })).text();
  const { root } = await readCarBytes(car);
  return (await isWhole(backing, root)) ? root : undefined;
}

export async function isWhole(backing: Backing, root: string) {
  const reply = await rpc(backing, `dag/stat?arg=${root}&offline=true&progress=false`);
  await reply.text();
  return reply.ok;
}

/** Some services repeat the token that they refuse. */
const refused = ({ request }: Call) =>
  request.headers.authorization === `Bearer ${TOKEN}` ? undefined : `${request.headers.authorization} is not valid`;

/** Stands before a real Kubo as a proxy would, to ask for a token, count bytes and add faults. */
export async function startKuboFront(backing: Backing) {
  const traffic = { up: 0, down: 0 };
  const server = await startServer(async (call) => {
    const { request, url, body, faulty, send } = call;
    const importing = url.pathname.endsWith("dag/import");
    if (refused(call)) return send(401, refused(call)!);
    if (importing && faulty("no-funds")) return send(402, "the plan is used up");
    if (importing && faulty("swallow")) return send(200, "");
    const headers = { "content-type": request.headers["content-type"] ?? "" };
    if (importing && faulty("cut-upload")) {
      await (await rpc(backing, "dag/import?pin-roots=false", { headers, body: body.subarray(0, -1000) })).text();
      return void call.response.destroy();
    }
    const reply = await rpc(backing, url.href.split("/api/v0/")[1]!, { headers, body });
    let bytes = Buffer.from(await reply.arrayBuffer());
    traffic.up += body.length;
    traffic.down += bytes.length;
    if (importing && url.searchParams.get("pin-roots") === "true") {
      const text = bytes.toString();
      if (faulty("pin-error")) bytes = Buffer.from(text.replace('"PinErrorMsg":""', '"PinErrorMsg":"no space"'));
      if (faulty("other-cid")) bytes = Buffer.from(text.replace(/baf\w+/, OTHER_CID));
    }
    if (/block\/get|dag\/export/.test(url.pathname) && reply.ok && faulty("corrupt")) bytes[bytes.length - 1]! ^= 1;
    send(reply.status, bytes);
  });
  return Object.assign(server, { traffic });
}

export async function startFilebase(backing: Backing) {
  const pins = new Set<string>();
  const server = await startServer(async (call) => {
    const { request, url, faulty, send } = call;
    const fail = (status: number, Message: string) => send(status, { Message, Code: 0, Type: "error" });
    const cid = url.searchParams.get("arg")!;
    if (request.method !== "POST") return send(405, "405 - Method Not Allowed");
    if (refused(call)) return fail(401, refused(call)!);

    switch (url.pathname) {
      case "/api/v0/dag/import": {
        if (faulty("no-funds")) return fail(402, "storage quota exceeded");
        const { car } = await formOf(call);
        const root = faulty("pin-error") ? undefined : await importCar(backing, car);
        if (root && !faulty("swallow")) pins.add(root);
        const named = faulty("other-cid") ? OTHER_CID : (await readCarBytes(car)).root;
        return send(200, { Root: { Cid: { "/": named }, PinErrorMsg: root ? "" : "pinning failed" } });
      }
      case "/api/v0/pin/ls":
        if (!pins.has(cid) || faulty("late")) return fail(500, `path '${cid}' is not pinned`);
        return send(200, { Keys: { [cid]: { Type: "recursive" } } });
      case "/api/v0/pin/rm":
        return pins.delete(cid) ? send(200, { Pins: [cid] }) : fail(500, "not pinned or pinned indirectly");
      case "/api/v0/block/get": {
        if (cid.startsWith("bafk") && faulty("missing")) return fail(500, `ipld: could not find ${cid}`);
        const reply = await rpc(backing, `block/get?arg=${cid}&offline=true`);
        return send(reply.status, new Uint8Array(await reply.arrayBuffer()));
      }
      default:
        return send(404, "404 page not found");
    }
  });
  return Object.assign(server, { pins });
}

/** Both of Pinata's hosts. It answers an upload at once, and validates the CAR only when its files are next listed. */
export async function startPinata(backing: Backing) {
  const files = new Map<string, { id: string; cid: string; name: string }>();
  const waiting: { car: Uint8Array; name: string }[] = [];
  const tus = { length: 0, name: "", chunks: [] as Buffer[], offset: 0, received: 0, location: "/v3/files/upload-1" };

  async function accept({ faulty }: Call, car: Uint8Array, name: string) {
    if (!faulty("swallow")) waiting.push({ car, name });
    return faulty("other-cid") ? OTHER_CID : (await readCarBytes(car)).root;
  }

  async function resumable(call: Call) {
    const { request, response, body, faulty, send } = call;
    if (request.headers["tus-resumable"] !== "1.0.0") return send(412, "unsupported version");
    if (request.method === "PATCH") {
      if (request.headers["content-type"] !== "application/offset+octet-stream") return send(415, "wrong type");
      if (Number(request.headers["upload-offset"]) !== tus.offset) return send(409, "mismatched offset");
      if (body.length >= 50e6 || tus.offset + body.length > tus.length) return send(413, "too large");
      const cut = faulty("cut-upload");
      tus.received += body.length;
      tus.offset += tus.chunks[tus.chunks.push(cut ? body.subarray(0, -1000) : body) - 1]!.length;
      if (cut) return void response.destroy();
      if (tus.offset === tus.length)
        response.setHeader("upload-cid", await accept(call, Buffer.concat(tus.chunks), tus.name));
    }
    response.writeHead(request.method === "HEAD" ? 200 : 204, { "upload-offset": tus.offset }).end();
  }

  const server = await startServer(async (call) => {
    const { request, response, url, faulty, send } = call;
    const fail = (code: number, message: string) => send(code, { error: { code, message } });
    const route = `${request.method} ${url.pathname}`;
    if (refused(call)) return fail(401, refused(call)!);
    if (url.pathname === tus.location) return resumable(call);

    if (route === "POST /v3/files") {
      if (faulty("no-funds")) return fail(403, "PAID_FEATURE_ONLY: CAR uploads need a paid plan");
      if (faulty("pin-error")) return send(200, { error: { code: 500, message: "could not store the file" } });
      const metadata = request.headers["upload-metadata"] as string | undefined;
      const upload = metadata ? undefined : await formOf(call);
      const pairs = metadata?.split(",").map((pair) => pair.split(" ") as [string, string]);
      const fields = upload?.form ?? new Map(pairs!.map(([key, value]) => [key, atob(value)]));
      if (fields.get("car") !== "true" || fields.get("network") !== "public") return fail(400, "not a public CAR");
      if (upload)
        return send(200, { data: { id: "new", cid: await accept(call, upload.car, String(fields.get("name"))) } });
      Object.assign(tus, {
        length: Number(request.headers["upload-length"]),
        name: fields.get("filename"),
        chunks: [],
        offset: 0,
      });
      return void response.writeHead(201, { location: tus.location }).end();
    }
    if (route === "GET /v3/files/public") {
      for (const { car, name } of waiting.length > 0 && faulty("late") ? [] : waiting.splice(0)) {
        const cid = await importCar(backing, car);
        if (cid) files.set(`id-${cid}`, { id: `id-${cid}`, cid, name });
      }
      return send(200, {
        data: { files: [...files.values()].filter(({ cid }) => cid === url.searchParams.get("cid")) },
      });
    }
    const id = /^DELETE \/v3\/files\/public\/(.+)/.exec(route)?.[1];
    return id && files.delete(id) ? send(200, { data: null }) : fail(404, "not found");
  });
  return Object.assign(server, { files, tus });
}

/** A cluster of two peers, of which one pins. */
export async function startCluster(backing: Backing) {
  const pins = new Map<string, { status: string; error: string }>();
  const server = await startServer(async (call) => {
    const { request, url, faulty, send } = call;
    const fail = (code: number, message: string) => send(code, { code, message });
    if (refused(call)) return fail(401, refused(call)!);

    if (request.method === "POST" && url.pathname === "/add") {
      if (url.searchParams.get("format") !== "car") return fail(400, "not a CAR");
      if (faulty("no-funds")) return fail(402, "the plan is used up");
      const { car } = await formOf(call);
      const whole = !faulty("pin-error") && (await importCar(backing, car));
      const { root } = await readCarBytes(car);
      if (!faulty("swallow"))
        pins.set(root, whole ? { status: "pinned", error: "" } : { status: "pin_error", error: "no space" });
      const added = { name: "build.car", cid: faulty("other-cid") ? OTHER_CID : root };
      return send(200, JSON.stringify(url.searchParams.get("stream-channels") === "false" ? [added] : added));
    }
    const cid = /^\/pins\/(\w+)$/.exec(url.pathname)?.[1];
    if (!cid) return fail(404, "not found");
    if (request.method === "DELETE") return pins.delete(cid) ? send(200, { cid }) : fail(404, "not part of the pinset");
    const pin = pins.has(cid) && faulty("late") ? { status: "pin_queued" } : pins.get(cid);
    send(200, { cid, peer_map: { a: { status: pin ? "remote" : "unpinned" }, b: pin ?? { status: "unpinned" } } });
  });
  return Object.assign(server, { pins });
}
