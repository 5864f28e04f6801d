import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import type { AddressInfo, Server } from "node:net";
import { buffer } from "node:stream/consumers";

export interface GetOptions {
  method?: string;
  headers?: Record<string, string>;
}

/** Asks a loopback port for a host, as Node cannot look up `*.localhost`. The path is sent exactly as it is given. */
export async function get(port: number, host: string, path = "/", { method, headers }: GetOptions = {}) {
  const sent = request({ host: "127.0.0.1", port, path, method, agent: false, headers: { host, ...headers } }).end();
  const [response] = (await once(sent, "response")) as [IncomingMessage];
  const body = await buffer(response);
  return { status: response.statusCode!, headers: response.headers, body, text: body.toString() };
}

/** Starts a server on a free loopback port, and gives the port. */
export async function listenOnLoopback(server: Server): Promise<number> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

/** Repeats an assertion until it holds, for what happens in the background. */
export async function eventually(assertion: () => unknown, timeoutMs = 30_000) {
  for (const deadline = Date.now() + timeoutMs; ; await new Promise((resolve) => setTimeout(resolve, 50))) {
    try {
      return await assertion();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}
