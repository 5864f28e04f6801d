import { randomBytes } from "node:crypto";
import { createServer, type IncomingMessage } from "node:http";
import type { BlockSource } from "../../core/ipfs/blocks";
import type { Cid } from "../../core/ipfs/cid";
import { statEntry } from "../../core/ipfs/reader";
import { type Answer, notice } from "../../core/gateway/answers";
import { asksForWorker, createRouter, type Report } from "../../core/gateway/router";
import { asObject, parseObject, readUpTo } from "../../core/http/replies";
import { bytesToLatin1, bytesToUtf8, concatBytes, utf8ToBytes } from "../../core/text/bytes";
import { DEFAULT_HOST, listen } from "./listen";
import { toListener } from "./node-server";

/** Something that the build tried. Its text is the build's. */
export interface Blocked {
  /** Such as `connect`, `script`, `img`, `redirect`, `window` or `service worker`. */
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
const MAX_PAGE_BYTES = 2 ** 24;
/** A byte-order mark, and the doctype with any comments before it. */
const PAGE_START = /^(?:\xef\xbb\xbf)?(?:\s*(?:<!--(?:(?!-->)[^])*-->\s*)*<!doctype[^>]*>)?/i;
const DIRECTIVE = /^(?:script|style|img|font|media|connect|frame|worker|object|manifest|form|window|default)\b/;

/** Serves one build on a loopback origin that nothing has used before, and keeps its pages from reaching any other. */
export async function preview({ source, root, onBlocked, report }: PreviewOptions): Promise<Preview> {
  // A build that cannot be had fails here, and not as a blank page.
  await statEntry({ source, cid: root });
  // Cookies ignore ports, so the name must be new too.
  const name = `${randomBytes(12).toString("hex")}.localhost`;
  const reportPath = `/.sitemint-${randomBytes(12).toString("hex")}`;

  const reported = new Map<string, Set<string>>();
  function reportBlocked(what: string, url: string): void {
    const urls = reported.get(what) ?? new Set();
    if (urls.has(url) || urls.size > MAX_OF_A_KIND || (urls.size === 0 && reported.size === MAX_KINDS)) return;
    reported.set(what, urls.add(url));
    onBlocked({ what, url: urls.size > MAX_OF_A_KIND ? "and more, which are not shown" : url });
  }

  const router = createRouter({ source, rootOf: () => root, report });
  const listener = toListener(async (request) => {
    if (request.host !== `${name}:${port}`) return notice(404, "Open the address that was printed.");
    if (asksForWorker(request.header)) {
      reportBlocked("service worker", request.target);
      return notice(403, "A preview installs no service worker.");
    }
    const answer = await router(request);
    const { Location } = answer.headers;
    const isPage = /^(document|i?frame)$/.test(request.header("sec-fetch-dest") ?? "");
    if (!Location) return isPage ? withScript(answer, windowReporter(reportPath)) : answer;
    if (/^\/(?!\/)/.test(Location)) return answer;
    reportBlocked("redirect", Location);
    return notice(403, `The build sends this path to ${Location}, which a preview does not follow.`);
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
    response.setHeader("Content-Security-Policy", policy);
    // Where a browser knows this header, it also stops the tab from leaving, and WebRTC.
    response.setHeader("Connection-Allowlist", "(response-origin)");
    response.setHeader("X-DNS-Prefetch-Control", "off");
    if (request.method !== "POST" || request.url !== reportPath) return listener(request, response);
    void readViolation(request).then((blocked) => {
      if (blocked) reportBlocked(blocked.what, blocked.url);
      response.writeHead(204).end();
    });
  });
  const port = await listen(server, DEFAULT_HOST, 0);
  return {
    url: `http://${name}:${port}/`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}

/**
 * A browser blocks a new window without sending a report, so this script sends one of the same form. A page can get
 * around it and so go unreported, but the sandbox blocks the window all the same.
 */
function windowReporter(reportPath: string): string {
  return `{
    const { open } = window;
    const report = (url) => {
      const violation = { "effective-directive": "window", "blocked-uri": URL.parse(url, document.baseURI)?.href ?? String(url) };
      navigator.sendBeacon(origin + "${reportPath}", JSON.stringify({ "csp-report": violation }));
    };
    const staysInPage = (target) => /^(_self|_top|_parent)?$/i.test(target) || Object.hasOwn(window, target) && window[target]?.window;
    window.open = (...given) => {
      const opened = open(...given);
      if (!opened) report(given[0] || "about:blank");
      return opened;
    };
    addEventListener("click", (event) => {
      const link = event.composedPath().find((node) => node instanceof HTMLAnchorElement || node instanceof HTMLAreaElement);
      if (link?.href && !staysInPage(link.target || document.querySelector("base[target]")?.target || "")) report(link.href);
    }, true);
    document.currentScript.remove();
  }`;
}

/** Puts a script first in a page of HTML, though after the doctype, which must come first. */
async function withScript(answer: Answer, script: string): Promise<Answer> {
  const { status, headers, body } = answer;
  const isSmall = Number(headers["Content-Length"]) <= MAX_PAGE_BYTES;
  if (!body || !isSmall || status === 206 || !headers["Content-Type"]?.startsWith("text/html")) return answer;
  const pieces: Uint8Array[] = [];
  for await (const piece of body instanceof Uint8Array ? [body] : body) pieces.push(piece);
  const page = concatBytes(pieces);
  const start = bytesToLatin1(page.subarray(0, 4096));
  // A page in UTF-16 is left as it is.
  if (/^(\xff\xfe|\xfe\xff)/.test(start)) return { ...answer, body: page };
  const at = PAGE_START.exec(start)?.[0].length ?? 0;
  const changed = concatBytes([page.subarray(0, at), utf8ToBytes(`<script>${script}</script>`), page.subarray(at)]);
  return { status, headers: { ...headers, "Content-Length": String(changed.length) }, body: changed };
}

/** Undefined for anything but a browser's report, since the page can post here too. */
async function readViolation(request: IncomingMessage): Promise<Blocked | undefined> {
  const body = await readUpTo(request, MAX_REPORT_BYTES).then(bytesToUtf8, () => "");
  const { "effective-directive": directive, "blocked-uri": url } = asObject(parseObject(body)?.["csp-report"]) ?? {};
  const what = typeof directive === "string" ? DIRECTIVE.exec(directive)?.[0] : undefined;
  return typeof url === "string" ? { what: what ?? "request", url } : undefined;
}
