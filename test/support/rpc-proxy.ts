import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { listenOnLoopback } from "./http";

export interface RpcRequest {
  method: string;
  params: any[];
}

/** Gives the reply to a request, or `"cut"` to drop the connection. `forward` asks the real node. */
export type Interceptor = (
  request: RpcRequest,
  forward: () => Promise<object>,
) => Promise<object | "cut"> | object | "cut";

const HEADERS = { "content-type": "application/json" };

export type RpcProxy = Awaited<ReturnType<typeof startRpcProxy>>;

/** Stands between a client and a node on loopback. Its URL holds a secret, as a provider's does. */
export async function startRpcProxy(nodeUrl: string) {
  async function answer(request: RpcRequest & { id: number }) {
    const forward = async () =>
      (await fetch(nodeUrl, { method: "POST", headers: HEADERS, body: JSON.stringify(request) })).json() as object;
    const reply = await (proxy.intercept ? proxy.intercept(request, forward) : forward());
    return reply === "cut" ? reply : { jsonrpc: "2.0", id: request.id, ...reply };
  }

  const server = createServer(async (incoming, response) => {
    try {
      const body = await json(incoming);
      const replies = await Promise.all([body].flat().map((request) => answer(request as RpcRequest & { id: number })));
      if (replies.includes("cut")) response.destroy();
      else response.writeHead(200, HEADERS).end(JSON.stringify(Array.isArray(body) ? replies : replies[0]));
    } catch {
      // The client was killed in the middle of its request.
      response.destroy();
    }
  });
  const secret = "s3cr3t-provider-token";
  const proxy = {
    url: `http://127.0.0.1:${await listenOnLoopback(server)}/v2/${secret}`,
    secret,
    intercept: undefined as Interceptor | undefined,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
  return proxy;
}
