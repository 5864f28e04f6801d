import { SitemintError } from "../errors";
import type { BlockSource } from "../ipfs/blocks";
import type { Cid } from "../ipfs/cid";
import { withQuery } from "../redirects/match";
import { encodeAddress } from "../redirects/url-path";
import { printable } from "../text/names";
import { type Answer, notice, PREFLIGHT, redirect, textAnswer, withHeaders, WORKER_REMOVER } from "./answers";
import { type Encoders, Files, type HeaderOf } from "./files";
import { type Route, Routes } from "./routes";

/** What routing reads of a `Request`. */
export interface RouterRequest {
  method: string;
  host: string;
  /** The path and the query. */
  target: string;
  header: HeaderOf;
}

/** It never rejects. A streamed body can still throw, and the connection must then be cut. */
export type Router = (request: RouterRequest) => Promise<Answer>;

export interface GatewayEvent {
  /** A name has a new build, a name lost its build, or something failed. */
  type: "serving" | "offline" | "problem";
  name?: string;
  cid?: Cid;
  /** Safe to print. It is for the host: it can name endpoints and paths, which visitors are never shown. */
  message: string;
}

export type Report = (event: GatewayEvent) => void;

export interface RouterOptions {
  source: BlockSource;
  /** The build for a host, or the page to show in its place. */
  rootOf(host: string): Promise<Cid | Answer> | Cid | Answer;
  report: Report;
  /** Without them, nothing is compressed. */
  encoders?: Encoders;
}

const REPORT_INTERVAL_MS = 1000;

/** Answers requests for the files of builds, as an IPFS gateway does. It knows nothing of the chain. */
export function createRouter({ source, rootOf, report, encoders }: RouterOptions): Router {
  const files = new Files(source, encoders);
  const routes = new Routes(files);
  let reportedAt = -Infinity;

  function reportFailure(error: unknown): void {
    if (performance.now() - reportedAt < REPORT_INTERVAL_MS) return;
    reportedAt = performance.now();
    report({ type: "problem", message: `A request failed. ${describeFailure(error)}` });
  }

  async function* resume(first: Uint8Array, rest: AsyncGenerator<Uint8Array>): AsyncGenerator<Uint8Array> {
    try {
      yield first;
      yield* rest;
    } catch (error) {
      reportFailure(error);
      throw error;
    }
  }

  return async ({ method, host, target, header }) => {
    if (method === "OPTIONS") return PREFLIGHT;
    if (method !== "GET" && method !== "HEAD") {
      return withHeaders(notice(405, "Sites can only be read."), { Allow: "GET, HEAD, OPTIONS" });
    }
    if (!target.startsWith("/")) return notice(400, "The request is not for a path.");
    try {
      const root = await rootOf(host);
      const queryAt = target.includes("?") ? target.indexOf("?") : target.length;
      const route = typeof root === "string" ? await routes.find(root, target.slice(0, queryAt)) : root;
      if (asksForWorker(header) && lacksWorker(route)) return textAnswer(200, "text/javascript", WORKER_REMOVER);
      if (!("cid" in route)) {
        const { Location } = route.headers;
        return Location ? redirect(route.status, withQuery(Location, encodeAddress(target.slice(queryAt + 1)))) : route;
      }

      const answer = await files.answer(route, method, header);
      if (!answer.body || answer.body instanceof Uint8Array) return answer;
      // The answer waits for the first block, so that a failure to get it can still be an error page.
      const first = await answer.body.next();
      return { ...answer, body: first.done ? undefined : resume(first.value, answer.body) };
    } catch (error) {
      reportFailure(error);
      if (!(error instanceof SitemintError)) return notice(500);
      return notice(502, `This gateway cannot read that (${error.code}).`);
    }
  };
}

/** A router in the form that an edge worker or a service worker takes. */
export function toFetchHandler(router: Router): (request: Request) => Promise<Response> {
  return async ({ method, url, headers }) => {
    const { host, pathname, search } = new URL(url);
    const header: HeaderOf = (name) => headers.get(name) ?? undefined;
    const { body, ...init } = await router({ method, host, target: pathname + search, header });
    if (!body || method === "HEAD") return new Response(null, init);
    if (body instanceof Uint8Array) return new Response(body as Uint8Array<ArrayBuffer>, init);
    const stream = new ReadableStream<Uint8Array>({
      async pull(controller) {
        const next = await body.next();
        if (next.done) controller.close();
        else controller.enqueue(next.value);
      },
    });
    return new Response(stream, init);
  };
}

/** Browsers send this header when they install or update a service worker, and a page cannot keep them from it. */
export function asksForWorker(header: HeaderOf): boolean {
  return header("service-worker") === "script";
}

export function describeFailure(error: unknown): string {
  if (!(error instanceof SitemintError)) return printable(String(error));
  return error.remedy ? `${error.message} ${error.remedy}` : error.message;
}

/** Whether a route shows that the site has no worker there. The gateway's own failure does not. */
function lacksWorker(route: Route): boolean {
  if ("cid" in route) return route.status !== 200 || !route.type.startsWith("text/javascript");
  return route.status !== 502 && route.status !== 503;
}
