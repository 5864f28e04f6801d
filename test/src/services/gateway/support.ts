import { createServer, type Server } from "node:http";
import { createRouter } from "../../../../src/core/gateway/router";
import { ENCODERS, toListener } from "../../../../src/services/gateway/node-server";
import { type Files, packFiles } from "../../../support/folders";
import { get, type GetOptions, listenOnLoopback } from "../../../support/http";

const servers: Server[] = [];

/** Serves one build on every host, with no chain. */
export async function serveFiles(files: Files) {
  const { cid, store } = await packFiles(files);
  const problems: string[] = [];
  const report = ({ message }: { message: string }) => problems.push(message);
  const router = createRouter({ source: store, rootOf: () => cid, report, encoders: ENCODERS });
  const server = createServer(toListener(router));
  servers.push(server);
  const port = await listenOnLoopback(server);
  const getPath = (path: string, options?: GetOptions) => get(port, "docs.localhost", path, options);
  return { cid, store, router, port, problems, get: getPath };
}

export function closeServers() {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
}
