import { createServer, type ServerResponse } from "node:http";
import { json } from "node:stream/consumers";
import { network } from "hardhat";
import { listenOnLoopback } from "./http";

export interface NodeCall {
  method: string;
  response: ServerResponse;
  reply(body: object): void;
  /** Asks Hardhat's network, and gives the body that a node would answer with. */
  forward(): Promise<object>;
}

export type FaultyNode = Awaited<ReturnType<typeof startFaultyNode>>;

/** Hardhat's own network over HTTP. `intercept` may answer in any way, and returns true if it has dealt with a request. */
export async function startFaultyNode() {
  const server = createServer(async (request, response) => {
    const { id, method, params } = (await json(request)) as any;
    node.requests.push({ method, path: request.url!, authorization: request.headers.authorization });
    const reply = (body: object) => void response.end(JSON.stringify({ jsonrpc: "2.0", id, ...body }));
    const forward = () =>
      network.provider.request({ method, params }).then(
        (result) => ({ result }),
        ({ message, data }) => ({ error: { code: 3, message, data } }),
      );
    if (!(await node.intercept?.({ method, response, reply, forward }))) reply(await forward());
  });
  const node = {
    url: `http://127.0.0.1:${await listenOnLoopback(server)}`,
    requests: [] as { method: string; path: string; authorization?: string }[],
    intercept: undefined as ((call: NodeCall) => unknown) | undefined,
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
  return node;
}
