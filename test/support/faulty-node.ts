import { createServer, type ServerResponse } from "node:http";
import { json } from "node:stream/consumers";
import { network } from "hardhat";
import { listenOnLoopback } from "./http";

export interface NodeCall {
  method: string;
  params: any[];
  response: ServerResponse;
  reply(body: object): void;
  /** Asks Hardhat's network, and gives the body that a node would answer with. */
  forward(params?: unknown[]): Promise<object>;
}

export type FaultyNode = Awaited<ReturnType<typeof startFaultyNode>>;

/** Hardhat's own network over HTTP. `intercept` may answer in any way, and returns true if it has dealt with a request. */
export async function startFaultyNode() {
  const server = createServer(async (request, response) => {
    const body = (await json(request)) as any;
    if (node.onBody?.(body, response)) return;
    const replies: object[] = [];
    const calls = [body].flat();
    for (const { id, method, params } of calls) {
      node.requests.push({ method, path: request.url!, authorization: request.headers.authorization });
      const reply = (answer: object) => {
        if (replies.push({ jsonrpc: "2.0", id, ...answer }) < calls.length || response.writableEnded) return;
        response.end(JSON.stringify(Array.isArray(body) ? replies : replies[0]));
      };
      const forward = (given = params) =>
        network.provider.request({ method, params: given }).then(
          (result) => ({ result }),
          ({ message, data }) => ({ error: { code: data?.data ? 3 : -32000, message, data } }),
        );
      if (!(await node.intercept?.({ method, params, response, reply, forward }))) reply(await forward());
      if (response.writableEnded) return;
    }
  });
  const node = {
    url: `http://127.0.0.1:${await listenOnLoopback(server)}`,
    requests: [] as { method: string; path: string; authorization?: string }[],
    intercept: undefined as ((call: NodeCall) => unknown) | undefined,
    /** Sees each HTTP request, which may be a batch, and returns true if it has answered. */
    onBody: undefined as ((body: any, response: ServerResponse) => unknown) | undefined,
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
  return node;
}
