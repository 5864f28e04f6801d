import { randomBytes } from "node:crypto";
import { createServer, type IncomingMessage } from "node:http";
import type { BlockSource } from "../../core/ipfs/blocks";
import type { Cid } from "../../core/ipfs/cid";
import { statEntry } from "../../core/ipfs/reader";
import type { Report } from "./events";
import { createHandler } from "./handler";
import { DEFAULT_HOST, listen } from "./listen";
import { notice } from "./pages";
import { sendPage } from "./respond";
import { asksForWorker } from "./worker-remover";

/** Something that the build tried. Its text is the build's. */
export interface Blocked {
  /** Such as `connect`, `script`, `img`, `redirect` or `service worker`. */
  what: string;
  url: string;
}

export interface PreviewOptions {
  source: BlockSource;
  root: Cid;
  /** Gets each distinct attempt once. */
  onBlocked(blocked: Blocked): void;
  report: Report;
}

export interface Preview {
  url: string;
  close(): Promise<void>;
}

const MAX_REPORT_BYTES = 2 ** 16;
const MAX_OF_A_KIND = 100;
const MAX_KINDS = 32;

/** Serves one build on a loopback origin that nothing has used before, and keeps its pages from reaching any other. */
export async function preview({ source, root, onBlocked, report }: PreviewOptions): Promise<Preview> {
  // A build that cannot be had fails here, and not as a blank page.
  await statEntry({ source, cid: root });
  // Cookies ignore ports, so the name must be new too.
  const name = `${randomBytes(12).toString("hex")}.localhost`;
  const reportPath = `/.sitemint-${randomBytes(12).toString("hex")}`;

  const told = new Map<string, Set<string>>();
  function tell(what: string, url: string): void {
    const urls = told.get(what) ?? new Set();
    if (urls.has(url) || urls.size > MAX_OF_A_KIND || (urls.size === 0 && told.size === MAX_KINDS)) return;
    told.set(what, urls.add(url));
    onBlocked({ what, url: urls.size > MAX_OF_A_KIND ? "and more, which are not shown" : url });
  }

  const handler = createHandler({
    source,
    rootOf: async () => root,
    report,
    screen(route) {
      if (route.kind !== "redirect" || /^\/(?!\/)/.test(route.location)) return route;
      tell("redirect", route.location);
      return notice(403, `The build sends this path to ${route.location}, which a preview does not follow.`);
    },
  });
  const policy = [
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:",
    "form-action 'self'",
    "frame-ancestors 'self'",
    // This leaves out new windows and downloads.
    "sandbox allow-scripts allow-same-origin allow-forms allow-modals",
    `report-uri ${reportPath}`,
  ].join("; ");

  const server = createServer((request, response) => {
    if (request.headers.host !== `${name}:${port}`)
      return sendPage(response, notice(404, "Open the address that was printed."));
    response.setHeader("Content-Security-Policy", policy);
    // Where a browser knows this header, it also stops the tab from leaving, and WebRTC.
    response.setHeader("Connection-Allowlist", "(response-origin)");
    response.setHeader("X-DNS-Prefetch-Control", "off");
    if (asksForWorker(request)) {
      tell("service worker", request.url ?? "");
      sendPage(response, notice(403, "A preview installs no service worker."));
    } else if (request.method === "POST" && request.url === reportPath) {
      void readViolation(request).then((blocked) => {
        if (blocked) tell(blocked.what, blocked.url);
        response.writeHead(204).end();
      });
    } else {
      handler(request, response);
    }
  });
  const port = await listen(server, DEFAULT_HOST, 0);
  return {
    url: `http://${name}:${port}/`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}

/** Undefined for anything but a browser's report, since the page can post here too. */
async function readViolation(request: IncomingMessage): Promise<Blocked | undefined> {
  try {
    let body = "";
    for await (const chunk of request.setEncoding("utf8"))
      if ((body += chunk).length > MAX_REPORT_BYTES) return undefined;
    const { "effective-directive": directive, "blocked-uri": url } = JSON.parse(body)["csp-report"];
    const what = /^(?:script|style|img|font|media|connect|frame|worker|object|manifest|form|default)\b/.exec(
      directive,
    )?.[0];
    return typeof url === "string" ? { what: what ?? "request", url } : undefined;
  } catch {
    return undefined;
  }
}
