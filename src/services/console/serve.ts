import { createServer, type IncomingMessage } from "node:http";
import { extname } from "node:path";
import { findRevertData } from "../../core/chain/contract-errors";
import { httpTransport } from "../../core/chain/rpc/http-transport";
import type { Transport } from "../../core/chain/rpc/transport";
import type { Collection } from "../../core/site/find";
import { SitemintError } from "../../core/errors";
import { asObject, parseObject, readUpTo } from "../../core/http/replies";
import type { Cid } from "../../core/ipfs/cid";
import { tryParseCid } from "../../core/ipfs/cid-input";
import { checkPins, type Copy } from "../../core/storage/pins";
import { sourceOf, type Sources } from "../../core/storage/storage";
import { bytesToUtf8 } from "../../core/text/bytes";
import { DEFAULT_HOST, listen } from "../gateway/listen";
import { consoleFiles, contentSecurityPolicy } from "./files";
import type { ConsoleSettings } from "./settings";

export interface ConsoleOptions extends Pick<ConsoleSettings, "demoAccounts" | "siteUrl"> {
  collection: Collection;
  rpcUrl: string;
  storage: Sources;
  port: number;
  /** The built files, in place of the package's. */
  directory?: string;
  /** Gets what the page is not told: why the node or the storage failed. */
  onProblem?(message: string): void;
}

type Reply = [status: number, body: string | Uint8Array, type?: string];

const MAX_REQUEST_BYTES = 2 ** 21;
const MAX_BATCH = 100;
/** The node may hold keys or have an admin API, so the page may call only these. */
const READS = new Set([
  "eth_blockNumber",
  "eth_call",
  "eth_chainId",
  "eth_estimateGas",
  "eth_gasPrice",
  "eth_getBalance",
  "eth_getBlockByNumber",
  "eth_getCode",
  "eth_getLogs",
  "eth_getStorageAt",
  "eth_getTransactionByHash",
  "eth_getTransactionBySenderAndNonce",
  "eth_getTransactionCount",
  "eth_getTransactionReceipt",
  "eth_maxPriorityFeePerGas",
  "eth_simulateV1",
  "web3_clientVersion",
]);
const NO_SUCH_METHOD = -32601;
const JSON_TYPE = "application/json";
const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".json": JSON_TYPE,
};
/** The Safe's own page reads these to list an app. */
const PUBLIC = ["/manifest.json", "/icon.svg"];
const SAFE_HOSTS = "https://app.safe.global http://localhost:* http://127.0.0.1:*";

/** Serves the console on loopback. The page reads the chain and blocks through it, and so never learns a URL or a token. */
export async function serveConsole(options: ConsoleOptions): Promise<{ url: string; close(): Promise<void> }> {
  const { collection, storage } = options;
  const { chainId, local } = collection.chain;
  const demoAccounts = (local && options.demoAccounts) || [];
  const settings = {
    chainId,
    router: collection.router,
    rpcUrl: "rpc",
    gateways: ["."],
    copiesUrl: "copies/",
    siteUrl: options.siteUrl,
    demoAccounts,
  };
  const files = consoleFiles(settings, options.directory);
  const [node, source] = [httpTransport({ rpcUrl: options.rpcUrl }), sourceOf(storage)];

  async function forwardRpc(request: IncomingMessage): Promise<Reply> {
    const bytes = await readUpTo(request, MAX_REQUEST_BYTES + 1);
    const body: unknown = bytes.length > MAX_REQUEST_BYTES ? undefined : parseObject(bytesToUtf8(bytes));
    const calls = [body].flat();
    if (!body || calls.length > MAX_BATCH) return [400, "That is not JSON-RPC, or too much of it."];
    const replies = await Promise.all(calls.map((call) => forwardCall(node, call, demoAccounts)));
    return [200, JSON.stringify(Array.isArray(body) ? replies : replies[0]), JSON_TYPE];
  }

  async function copiesOf(cid: Cid): Promise<Pick<Copy, "name" | "state">[]> {
    const copies = await checkPins({ storage, cid, fetchBack: "root" });
    // Visitors to a live chain cannot reach the block store.
    if (copies.length > 0 || !local) return copies.map(({ name, state }) => ({ name, state }));
    return [{ name: "the block store", state: (await source.get(cid)) ? "held" : "missing" }];
  }

  async function answer(request: IncomingMessage): Promise<Reply> {
    // Any other host name is DNS rebinding.
    if (![`${DEFAULT_HOST}:${port}`, `localhost:${port}`].includes(request.headers.host ?? "")) {
      return [403, "Open the address that was printed."];
    }
    const [path = "", query] = (request.url ?? "").split("?");
    const name = path.slice(1) || "index.html";
    const file = files.get(name);
    if (file) return [200, file, TYPES[extname(name)]];

    if (!isOwnPage(request)) return [403, "Only the console's own page may ask this."];
    if (path === "/rpc" && request.method === "POST") return forwardRpc(request);
    const [, route, written = ""] = /^\/(ipfs|copies)\/(\w+)$/.exec(path) ?? [];
    const cid = route && tryParseCid(written);
    if (cid && route === "copies") return [200, JSON.stringify(await copiesOf(cid)), JSON_TYPE];
    const block = cid && query === "format=raw" && (await source.get(cid));
    return block ? [200, block, "application/vnd.ipld.raw"] : [404, "Not found."];
  }

  let lastProblem = "";
  function failed(error: unknown): Reply {
    const message = error instanceof SitemintError ? error.message : "A request failed.";
    if (message !== lastProblem) options.onProblem?.((lastProblem = message));
    return [502, "The node or the storage failed. The terminal says why."];
  }

  const server = createServer(async (request, response) => {
    const [status, body, type = "text/plain; charset=utf-8"] = await answer(request).catch(failed);
    response.writeHead(status, {
      "Content-Type": type,
      "Cache-Control": "no-store",
      "Content-Security-Policy": `${contentSecurityPolicy(settings)}; frame-ancestors ${SAFE_HOSTS}`,
      "X-Content-Type-Options": "nosniff",
      ...(PUBLIC.includes(request.url ?? "") && { "Access-Control-Allow-Origin": "*" }),
    });
    response.end(body);
  });
  const port = await listen(server, DEFAULT_HOST, options.port);
  return {
    url: `http://${DEFAULT_HOST}:${port}/`,
    close() {
      node.close();
      return new Promise((resolve) => server.close(() => resolve()).closeAllConnections());
    },
  };
}

/** A browser sets both headers itself. To it, another port of this machine is `same-site`. */
function isOwnPage({ headers }: IncomingMessage): boolean {
  const { origin, host, "sec-fetch-site": from } = headers;
  return origin === undefined ? from === "same-origin" : origin === `http://${host}`;
}

/** Passes one JSON-RPC call to the node. An error comes back with nothing of the node's URL in it. */
async function forwardCall(node: Transport, call: unknown, demoAccounts: { address: string }[]): Promise<object> {
  const { id = null, method, params = [] } = asObject(call) ?? {};
  const answer = (part: object): object => ({ jsonrpc: "2.0", id, ...part });
  const signer = String(signerOf(method, params)).toLowerCase();
  if (!READS.has(method as string) && !demoAccounts.some(({ address }) => address.toLowerCase() === signer)) {
    return answer({ error: { code: NO_SUCH_METHOD, message: "The console only reads" } });
  }
  const reply = await node.request(method as string, params);
  if ("result" in reply) return answer(reply);
  const { code, message } = reply.error;
  return answer({ error: { code: Number(code), message: node.clean(message), data: findRevertData(reply.error) } });
}

function signerOf(method: unknown, params: unknown): unknown {
  const [first] = Array.isArray(params) ? params : [];
  if (method === "eth_sendTransaction") return asObject(first)?.from;
  return method === "eth_signTypedData_v4" ? first : undefined;
}
