import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { buffer } from "node:stream/consumers";
import { listenOnLoopback } from "./http";
import { type Blocks, blocksBelow, readCarBytes, writeCarBytes } from "./ipld";

export type Fault =
  /** Kubo: HTTP 200 with a `PinErrorMsg`. Pinning service: the pin ends as `failed`. */
  | "pin-error"
  | "other-cid"
  /** The connection is dropped halfway through the answer. */
  | "cut"
  /** The last block sent has a bit flipped. */
  | "corrupt"
  /** Every raw block is left out, as if the server had lost it. */
  | "missing"
  | "429"
  | "500"
  | "silence"
  | "redirect"
  | "no-funds"
  /** It says that it took an upload, and keeps none of it. */
  | "swallow"
  /** It does not yet know of a pin that it has just taken. */
  | "late"
  /** The connection is dropped before the answer, and what had arrived is kept. */
  | "cut-upload"
  /** Asked what it holds, it gives an answer that no document describes. */
  | "unclear";

export interface StorageServer {
  url: string;
  blocks: Blocks;
  requests: { method: string; path: string; authorization?: string }[];
  /** How it misbehaves, in the next `faultCount` requests to which that applies. */
  fault: Fault | undefined;
  faultCount: number;
  /** The `Retry-After` header of a 429. */
  retryAfter: string;
  /** The `Location` header of a redirect. */
  redirectTo: string;
  /** Changes the list of blocks that goes into a CAR. */
  arrange(cids: string[]): string[];
  close(): Promise<void>;
}

export interface Call {
  server: StorageServer;
  request: IncomingMessage;
  response: ServerResponse;
  url: URL;
  body: Buffer;
  /** Whether to commit this fault now. */
  faulty(fault: Fault): boolean;
  send(status: number, body: string | Uint8Array | object): void;
}

export const OTHER_CID = "bafybeibj6lixxzqtsb45ysdjnupvqkufgdvzqbnvmhw2kf7cfkesy7r7d4";

const asksWhatIsHeld = (method: string, path: string) =>
  method === "GET" ? /^\/(pins\?|pins\/baf|v3\/files\/public)/.test(path) : /\/(pin\/ls|refs)\?/.test(path);

/** The fields of an upload's form, and the CAR in it. */
export async function formOf({ request, body }: Call) {
  const form = await new Response(body, { headers: { "content-type": request.headers["content-type"]! } }).formData();
  return { form, car: new Uint8Array(await (form.get("file") as Blob).arrayBuffer()) };
}

export async function startServer(
  handle: (call: Call) => Promise<void> | void,
  blocks: Blocks = new Map(),
): Promise<StorageServer> {
  const faulty = (fault: Fault) => server.fault === fault && server.faultCount-- > 0;

  async function answer(request: IncomingMessage, response: ServerResponse) {
    const { method = "", url: path = "", headers } = request;
    server.requests.push({ method, path, authorization: headers.authorization });
    const body = await buffer(request);
    const send: Call["send"] = (status, content) => {
      const bytes = Buffer.from(content.constructor === Object ? `${JSON.stringify(content)}\n` : (content as string));
      response.writeHead(status);
      if (faulty("cut")) response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
      else response.end(bytes);
    };
    if (faulty("silence")) return;
    if (faulty("429")) response.writeHead(429, { "retry-after": server.retryAfter }).end("slow down");
    else if (faulty("500")) send(500, { Message: "the datastore is on fire", Code: 0, Type: "error" });
    else if (asksWhatIsHeld(method, path) && faulty("unclear")) send(400, "<html>No such key</html>");
    else if (faulty("redirect")) response.writeHead(307, { location: server.redirectTo }).end();
    else await handle({ server, request, response, url: new URL(path, server.url), body, faulty, send });
  }

  const http = createServer((request, response) => void answer(request, response).catch(() => response.destroy()));
  const port = await listenOnLoopback(http);
  const server: StorageServer = {
    url: `http://127.0.0.1:${port}`,
    blocks,
    requests: [],
    fault: undefined,
    faultCount: Infinity,
    retryAfter: "0",
    // Another origin, yet still this server, where a request that followed it would be seen.
    redirectTo: `http://localhost:${port}/redirected`,
    arrange: (cids) => cids,
    close: () => new Promise((resolve) => http.close(() => resolve()).closeAllConnections()),
  };
  return server;
}

/** A block or a whole build as the server would send it, or undefined if it does not have the root. */
async function content({ server, faulty }: Call, root: string, format: "raw" | "car") {
  const lossy = faulty("missing");
  const has = (cid: string) => server.blocks.has(cid) && !(lossy && cid.startsWith("bafk"));
  if (!has(root)) return undefined;
  const cids = format === "car" ? server.arrange((await blocksBelow(server.blocks, root)).filter(has)) : [];
  const bytes = Buffer.from(
    format === "car" ? await writeCarBytes(root, cids, server.blocks) : server.blocks.get(root)!,
  );
  if (faulty("corrupt")) bytes[bytes.length - 1] ^= 1;
  return bytes;
}

export interface KuboOptions {
  /** The whole header that it demands. */
  authorization?: string;
  blocks?: Blocks;
  /** The commands that it allows, if not all. */
  allowed?: string[];
}

/** A double of Kubo's RPC API, built on the IPLD libraries and not on our own codecs. */
export function startKubo({ authorization, blocks = new Map(), allowed }: KuboOptions = {}) {
  return startServer(async (call) => {
    const { request, url, faulty, send } = call;
    const command = url.pathname.replace("/api/v0/", "");
    const given = request.headers.authorization;
    if (request.method !== "POST") return send(405, "405 - Method Not Allowed");
    if ((authorization && given !== authorization) || (allowed && !allowed.includes(command))) {
      return send(403, `Kubo RPC Access Denied: ${given}`);
    }
    if (command === "id") return send(200, { Addresses: ["/ip4/127.0.0.1/tcp/4001/p2p/12D3KooWDouble"] });

    if (command === "dag/import") {
      const car = await readCarBytes((await formOf(call)).car);
      for (const [cid, bytes] of car.blocks) blocks.set(cid, bytes);
      const whole = (await blocksBelow(blocks, car.root)).every((cid) => blocks.has(cid));
      const PinErrorMsg = whole && !faulty("pin-error") ? "" : "pin: block was not found locally (offline)";
      return send(200, { Root: { Cid: { "/": faulty("other-cid") ? OTHER_CID : car.root }, PinErrorMsg } });
    }

    if (command !== "dag/export" && command !== "block/get") return send(404, "404 page not found");
    const cid = url.searchParams.get("arg")!;
    const bytes = await content(call, cid, command === "dag/export" ? "car" : "raw");
    if (bytes) send(200, bytes);
    else send(500, { Message: `ipld: could not find ${cid}`, Code: 0, Type: "error" });
  }, blocks);
}

/** A double of a trustless gateway. Give it another server's `blocks`, or a memory store's, to serve those. */
export function startGateway({ blocks = new Map() }: { blocks?: Blocks } = {}) {
  return startServer(async (call) => {
    const cid = /^\/ipfs\/(\w+)$/.exec(call.url.pathname)?.[1];
    const format = call.url.searchParams.get("format");
    if (!cid || (format !== "car" && format !== "raw")) return call.send(400, "not a trustless request");
    const bytes = await content(call, cid, format);
    call.send(bytes ? 200 : 404, bytes ?? "not found");
  }, blocks);
}

/**
 * A double of a pinning service. A pin moves on by one status each time that it is looked at.
 * @param finds Whether IPFS has a build. Until it does, the pin stays under way.
 */
export async function startPinningService({ token, finds }: { token: string; finds?(cid: string): Promise<boolean> }) {
  const pins: { requestid: string; status: string; pin: any; info?: object }[] = [];
  const server = await startServer(async ({ request, url, body, faulty, send }) => {
    const refuse = (status: number, reason: string, details: string) => send(status, { error: { reason, details } });
    const given = request.headers.authorization;
    if (given !== `Bearer ${token}`) return refuse(401, "UNAUTHORIZED", `${given} is not valid`);

    if (url.pathname === "/pins" && request.method === "POST") {
      if (faulty("no-funds")) return refuse(409, "INSUFFICIENT_FUNDS", "Unable to process request");
      const pin = { ...JSON.parse(body.toString()), ...(faulty("other-cid") && { cid: OTHER_CID }) };
      pins.push({ requestid: `request-${pins.length}`, status: "queued", pin });
      return send(202, pins.at(-1)!);
    }
    if (url.pathname === "/pins") {
      const statuses = (url.searchParams.get("status") ?? "pinned").split(",");
      const results = pins.filter(
        ({ pin, status }) => pin.cid === url.searchParams.get("cid") && statuses.includes(status),
      );
      return send(200, { count: results.length, results });
    }
    const found = pins.find(({ requestid }) => url.pathname === `/pins/${requestid}`);
    if (!found || faulty("late")) return refuse(404, "NOT_FOUND", "No such pin");
    if (request.method === "DELETE") return (pins.splice(pins.indexOf(found), 1), send(202, ""));
    if (found.status === "queued") found.status = "pinning";
    else if (faulty("pin-error")) Object.assign(found, { status: "failed", info: { status_details: "no providers" } });
    else if (found.status === "pinning" && !faulty("swallow") && (await finds?.(found.pin.cid)) !== false)
      found.status = "pinned";
    send(200, found);
  });
  return Object.assign(server, { pins });
}
