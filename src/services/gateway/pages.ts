import { STATUS_CODES } from "node:http";
import { nameToBytes, printable } from "../../core/text/names";
import { encodeSegment } from "../../core/redirects/url-path";

/** A page that the gateway writes itself. */
export interface Page {
  kind: "page";
  status: number;
  html: string;
  headers?: Record<string, string>;
}

const STYLE =
  ":root{color-scheme:light dark}" +
  "body{font:1.05rem/1.55 system-ui,sans-serif;max-width:40rem;margin:12vh auto;padding:0 1.5rem;overflow-wrap:anywhere}" +
  "h1{font-size:1.5rem}footer{margin-top:3rem;opacity:.6;font-size:.85rem}";

/** @param sentences Plain text, one paragraph each. */
export function notice(status: number, ...sentences: (string | undefined)[]): Page {
  const title = status === 200 ? "Sitemint gateway" : `${status} ${STATUS_CODES[status]}`;
  return page(status, title, sentences.map((text) => (text ? `<p>${escapeHtml(text)}</p>` : "")).join(""));
}

/** @param complete False if the folder has more entries than these. */
export function listing(path: string, names: string[], complete: boolean): Page {
  const items = names.map((name) => {
    return `<li><a href="./${escapeHtml(encodeSegment(nameToBytes(name)))}">${escapeHtml(printable(name))}</a></li>`;
  });
  const rest = complete ? "" : `<p>Only ${names.length} of its entries are shown.</p>`;
  return page(200, `Index of ${printable(path)}`, `<ul>${items.join("")}</ul>${rest}`);
}

function page(status: number, title: string, body: string): Page {
  const heading = escapeHtml(title);
  const html =
    `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">` +
    `<title>${heading}</title><style>${STYLE}</style><h1>${heading}</h1>${body}<footer>sitemint serve</footer></html>\n`;
  return { kind: "page", status, html };
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
