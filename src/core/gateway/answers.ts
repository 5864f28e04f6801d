import { encodeSegment } from "../redirects/url-path";
import { utf8ToBytes } from "../text/bytes";
import { nameToBytes, printable } from "../text/names";

/** A `Response` as plain data. In Node, making a real one takes longer than all the rest of serving a file. */
export interface Answer {
  status: number;
  headers: Record<string, string>;
  body?: Uint8Array | AsyncGenerator<Uint8Array>;
}

export const COMMON_HEADERS = {
  // `no-cache` is not enough: Back and Forward use a stored answer without asking, even that of a vetoed build.
  "Cache-Control": "no-store",
  // A build is public, so any page may read it, as from any IPFS gateway.
  "Access-Control-Allow-Origin": "*",
};

export const PREFLIGHT: Answer = {
  status: 204,
  headers: {
    ...COMMON_HEADERS,
    "Access-Control-Allow-Methods": "GET, HEAD, OPTIONS",
    "Access-Control-Allow-Headers": "Content-Type, Range, User-Agent, X-Requested-With",
  },
};

/**
 * A browser keeps a service worker whose script is gone, and the worker goes on answering in the site's place. This one
 * takes over from it, empties its caches, leaves, and reloads the tabs that it had. docs/hosting.md has the same text.
 */
export const WORKER_REMOVER = `if (self.registration.active?.scriptURL !== self.location.href) {
  throw new Error("This site has no service worker here.");
}

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(leave()));

async function leave() {
  for (const name of await caches.keys()) await caches.delete(name);
  await self.registration.unregister();
  for (const tab of await self.clients.matchAll({ type: "window" })) tab.navigate(tab.url);
}
`;

const TITLES: Record<number, string> = {
  200: "Sitemint gateway",
  400: "400 Bad Request",
  403: "403 Forbidden",
  404: "404 Not Found",
  405: "405 Method Not Allowed",
  410: "410 Gone",
  414: "414 URI Too Long",
  451: "451 Unavailable For Legal Reasons",
  500: "500 Internal Server Error",
  501: "501 Not Implemented",
  502: "502 Bad Gateway",
  503: "503 Service Unavailable",
};

const STYLE =
  ":root{color-scheme:light dark}" +
  "body{font:1.05rem/1.55 system-ui,sans-serif;max-width:40rem;margin:12vh auto;padding:0 1.5rem;overflow-wrap:anywhere}" +
  "h1{font-size:1.5rem}footer{margin-top:3rem;opacity:.6;font-size:.85rem}";

/** A page of the gateway's own, with one paragraph for each plain sentence. */
export function notice(status: number, ...sentences: (string | undefined)[]): Answer {
  const paragraphs = sentences.map((text) => (text ? `<p>${escapeHtml(text)}</p>` : ""));
  return page(status, TITLES[status] ?? `Status ${status}`, paragraphs.join(""));
}

/** @param complete False if the folder has more entries than these. */
export function listing(path: string, names: string[], complete: boolean): Answer {
  const items = names.map((name) => {
    return `<li><a href="./${escapeHtml(encodeSegment(nameToBytes(name)))}">${escapeHtml(printable(name))}</a></li>`;
  });
  const rest = complete ? "" : `<p>Only ${names.length} of its entries are shown.</p>`;
  return page(200, `Index of ${printable(path)}`, `<ul>${items.join("")}</ul>${rest}`);
}

export function redirect(status: number, location: string): Answer {
  return { status, headers: { ...COMMON_HEADERS, Location: location, "Content-Length": "0" } };
}

export function textAnswer(status: number, type: string, text: string): Answer {
  const body = utf8ToBytes(text);
  const headers = { "Content-Type": `${type}; charset=utf-8`, "Content-Length": String(body.length) };
  return { status, headers: { ...COMMON_HEADERS, ...headers, "X-Content-Type-Options": "nosniff" }, body };
}

export function withHeaders(answer: Answer, headers: Answer["headers"]): Answer {
  return { ...answer, headers: { ...answer.headers, ...headers } };
}

function page(status: number, title: string, body: string): Answer {
  const heading = escapeHtml(title);
  const html =
    `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">` +
    `<title>${heading}</title><style>${STYLE}</style><h1>${heading}</h1>${body}<footer>sitemint serve</footer></html>\n`;
  const policy = "default-src 'none'; style-src 'unsafe-inline'";
  return withHeaders(textAnswer(status, "text/html", html), { "Content-Security-Policy": policy });
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
