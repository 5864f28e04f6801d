import { createServer, type Server } from "node:http";
import type { BlockSource } from "../../../../src/core/ipfs/blocks";
import { createHandler } from "../../../../src/services/gateway/handler";
import { type Files, packFiles } from "../../../support/folders";
import { get, type GetOptions, listenOnLoopback } from "../../../support/http";

const servers: Server[] = [];

/** Serves one build on every host, with no chain. */
async function serveBuild(root: string, source: BlockSource) {
  const problems: string[] = [];
  const report = ({ message }: { message: string }) => problems.push(message);
  const server = createServer(createHandler({ source, rootOf: () => root, report }));
  servers.push(server);
  const port = await listenOnLoopback(server);
  return { port, problems, get: (path: string, options?: GetOptions) => get(port, "docs.localhost", path, options) };
}

export async function serveFiles(files: Files) {
  const { cid, store } = await packFiles(files);
  return { cid, store, ...(await serveBuild(cid, store)) };
}

export function closeServers() {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
}
