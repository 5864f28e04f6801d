import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import type { BlockSource } from "../../core/ipfs/blocks";
import type { Cid } from "../../core/ipfs/cid";
import { SitemintError } from "../../core/errors";
import { Compressor } from "./compress";
import { describeFailure, type Report } from "./events";
import { HotBlocks } from "./hot-blocks";
import { notice, type Page } from "./pages";
import { withQuery } from "../../core/redirects/match";
import { sendFile, sendPage, sendPreflight, sendRedirect, sendScript } from "./respond";
import { type Route, Routes } from "./routes";
import { encodeAddress } from "../../core/redirects/url-path";
import { asksForWorker, lacksWorker, WORKER_REMOVER } from "./worker-remover";

export interface HandlerOptions {
  source: BlockSource;
  /** The build for a Host header, or the page to show in its place. */
  rootOf(host: string | undefined): Promise<Cid | Page> | Page;
  report: Report;
  /** Can put another answer in the place of the build's. */
  screen?(route: Route): Route;
}

/** A client can send any number of requests down one connection without waiting, and each holds some memory. */
const MAX_OPEN_REQUESTS = 4096;
const MAX_OPEN_ON_CONNECTION = 16;
const REPORT_INTERVAL_MS = 1000;

/** Answers requests for the files of builds, as an IPFS gateway does. It knows nothing of the chain. */
export function createHandler({ source, rootOf, report, screen }: HandlerOptions): RequestListener {
  const blocks = new HotBlocks(source);
  const routes = new Routes(blocks);
  const compressor = new Compressor(blocks);
  const openOn = new WeakMap<object, number>();
  let open = 0;
  let reportedAt = -Infinity;

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { method, url = "", headers } = request;
    if (method === "OPTIONS") return sendPreflight(response);
    if (method !== "GET" && method !== "HEAD") {
      return sendPage(response, {
        ...notice(405, "Sites can only be read."),
        headers: { Allow: "GET, HEAD, OPTIONS" },
      });
    }
    if (!url.startsWith("/")) return sendPage(response, notice(400, "The request is not for a path."));

    const root = await rootOf(headers.host);
    const queryAt = url.includes("?") ? url.indexOf("?") : url.length;
    const found = typeof root === "string" ? await routes.find(root, url.slice(0, queryAt)) : root;
    const route = screen?.(found) ?? found;
    if (asksForWorker(request) && lacksWorker(route)) return sendScript(response, WORKER_REMOVER);
    if (route.kind === "file") return sendFile(request, response, route, blocks, compressor);
    if (route.kind === "page") return sendPage(response, route);
    sendRedirect(response, route.status, withQuery(route.location, encodeAddress(url.slice(queryAt + 1))));
  }

  function fail(response: ServerResponse, error: unknown): void {
    if (performance.now() - reportedAt > REPORT_INTERVAL_MS) {
      reportedAt = performance.now();
      report({ type: "problem", message: `A request failed. ${describeFailure(error)}` });
    }
    // Only a cut connection tells the client that what it has is not the whole file.
    if (response.headersSent) return void response.destroy();
    const expected = error instanceof SitemintError;
    sendPage(response, expected ? notice(502, `This gateway cannot read that (${error.code}).`) : notice(500));
  }

  return async (request, response) => {
    const { socket } = request;
    const pipelined = openOn.get(socket) ?? 0;
    if (open >= MAX_OPEN_REQUESTS || pipelined >= MAX_OPEN_ON_CONNECTION) {
      return sendPage(response, notice(503, "This gateway is busy."));
    }
    open++;
    openOn.set(socket, pipelined + 1);
    try {
      await answer(request, response);
    } catch (error) {
      fail(response, error);
    }
    open--;
    openOn.set(socket, (openOn.get(socket) ?? 1) - 1);
  };
}
