import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { SitemintError } from "../../../core/errors";
import type { Context } from "../context";
import { reasonOf } from "../reports";
import type { RelayHandler } from "./handler";

/** Room for the largest profile. */
const MAX_BODY_BYTES = 64 * 1024;
const MAX_CONNECTIONS = 1024;
const REQUEST_MS = 10_000;

const STATUSES: Record<string, number> = {
  BudgetSpent: 402,
  InsufficientFunds: 402,
  NotRelayed: 403,
  RequestForged: 403,
  RequestUsed: 409,
  TooManyRequests: 429,
  RelayBusy: 503,
};

const STATE_FAILURES = ["FileUnwritable", "LockLost"];

export function createRelayServer(handler: RelayHandler, { counters, report }: Context): Server {
  function answer(response: ServerResponse, status: number, json: object, headers?: Record<string, string>): void {
    counters.relayAnswers.set(status, (counters.relayAnswers.get(status) ?? 0) + 1);
    const type = { "content-type": "application/json", "x-content-type-options": "nosniff" };
    response.writeHead(status, { ...type, ...headers }).end(JSON.stringify(json));
  }

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const refuse = (status: number, code: string, message: string, headers?: Record<string, string>): void =>
      answer(response, status, { ok: false, error: { code, message } }, headers);
    const closing = { connection: "close" };
    if (request.url?.split("?")[0] !== "/relay")
      return refuse(404, "InvalidRequest", "There is only POST /relay.", closing);
    if (request.method !== "POST")
      return refuse(405, "InvalidRequest", "There is only POST /relay.", { ...closing, allow: "POST" });
    const body = await readBody(request);
    if (!body) return refuse(413, "LimitExceeded", `A request has at most ${MAX_BODY_BYTES} bytes.`, closing);
    try {
      const { socket } = request;
      const transaction = await handler.handle(body, { network: networkOf(socket.remoteAddress ?? ""), socket });
      answer(response, 202, { ok: true, transaction: transaction ?? null });
    } catch (error) {
      const known = error instanceof SitemintError ? error : undefined;
      const isOurs = !known || known.kind === "network" || STATE_FAILURES.includes(known.code);
      const status = STATUSES[known?.code ?? ""] ?? (isOurs ? 502 : known.kind === "input" ? 400 : 422);
      if (known && status !== 502)
        return refuse(status, known.code, known.message, status >= 429 ? { "retry-after": "1" } : undefined);
      // The error may name the watcher's node or its files.
      report({ type: "problem", message: `A request was not relayed. ${reasonOf(error)}` });
      refuse(status, "RelayFailed", "The relay cannot send now.");
    }
  }

  const timeouts = { requestTimeout: REQUEST_MS, headersTimeout: REQUEST_MS, connectionsCheckingInterval: 1000 };
  const server = createServer(
    timeouts,
    (request, response) => void handle(request, response).catch(() => response.destroy()),
  );
  server.maxConnections = MAX_CONNECTIONS;
  return server;
}

/** Undefined as soon as the body is known to be too large. */
function readBody(request: IncomingMessage): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    request.on("error", reject);
    if (Number(request.headers["content-length"]) > MAX_BODY_BYTES) return resolve(undefined);
    const chunks: Buffer[] = [];
    let length = 0;
    request.on("data", (chunk: Buffer) =>
      (length += chunk.length) > MAX_BODY_BYTES ? resolve(undefined) : chunks.push(chunk),
    );
    request.on("end", () => resolve(Buffer.concat(chunks)));
  });
}

/** An IPv6 address counts as its /64, since one customer has all of that. */
function networkOf(address: string): string {
  if (address.includes(".")) return address;
  const [head = [], tail = []] = address.split("::").map((half) => half.split(":").filter(Boolean));
  return [...head, ...Array<string>(Math.max(8 - head.length - tail.length, 0)).fill("0"), ...tail]
    .slice(0, 4)
    .join(":");
}
