import type { RequestListener } from "node:http";
import { createServer, type Server } from "node:https";
import { throwAwayCertificate } from "../../../support/certificate";
import type { Files } from "../../../support/folders";
import { listenOnLoopback } from "../../../support/http";

export const certificate = throwAwayCertificate();
const servers: Server[] = [];

/** An HTTPS server on loopback, which counts the connections that it gets. */
export async function startMirror(listener: RequestListener) {
  const server = createServer(certificate, listener);
  servers.push(server);
  const port = await listenOnLoopback(server);
  const mirror = { port, url: `https://127.0.0.1:${port}`, connections: 0 };
  server.on("connection", () => mirror.connections++);
  return mirror;
}

/** A plain static host, which shares no code with the gateway. */
export function hosting(files: Files, prefix = "/"): RequestListener {
  return ({ url = "" }, response) => {
    const path = decodeURIComponent(url.replace(/\/$/, "/index.html"));
    const content = path.startsWith(prefix) ? files[path.slice(prefix.length)] : undefined;
    response.writeHead(content === undefined ? 404 : 200).end(content);
  };
}

export function closeMirrors() {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
}
