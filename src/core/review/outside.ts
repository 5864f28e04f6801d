import type { BlockSource } from "../ipfs/blocks";
import { decodeCid } from "../ipfs/cid-input";
import { type Entry, readFile } from "../ipfs/reader";
import { type Reference, References, type Via } from "./references";
import { decodeText } from "../text/text";
import type { Difference } from "./tree-diff";

export interface OutsideLoad {
  /** The page, script or `_redirects` file that names it. */
  path: string;
  url: string;
  via: Via;
}

const MAX_SCANNED_BYTES = 2 ** 24;
const MAX_BASES = 16;
const MAX_URL_LENGTH = 2048;

// Stand-ins for where the build is served. `https:x.org` is a path on an HTTPS site and a host on an HTTP one.
const HOST = "build.invalid";
const HOMES = ["https", "http"].map((scheme) => `${scheme}://${HOST}/ipfs/build/`);

/** What a file loads from outside the build that it did not load before. `complete` is false if it may hide more. */
export async function newOutsideLoads(
  source: BlockSource,
  { change: { path }, before, after }: Difference,
): Promise<{ loads: OutsideLoad[]; complete: boolean }> {
  const { loads, complete } = await outsideLoads(source, path, after);
  if (loads.size > 0) for (const key of (await outsideLoads(source, path, before)).loads.keys()) loads.delete(key);
  return { loads: [...loads.values()], complete };
}

/** Keyed so that an address whose integrity check changed or went, or that more paths lead to, counts as new. */
async function outsideLoads(
  source: BlockSource,
  path: string,
  entry: Entry | undefined,
): Promise<{ loads: Map<string, OutsideLoad>; complete: boolean }> {
  const loads = new Map<string, OutsideLoad>();
  const kind = entry?.type === "file" ? await kindOf(source, path, entry) : undefined;
  if (!entry || !kind) return { loads, complete: true };
  if (entry.size > MAX_SCANNED_BYTES) return { loads, complete: false };

  const text = decodeText(await readFile({ source, cid: entry.cid }));
  const references = new References();
  if (kind === "html") references.scanHtml(text);
  else if (kind === "xml") references.scanXml(text);
  else if (kind === "script") references.scanScript(text);
  const found: (Reference & { from?: string })[] = kind === "redirects" ? redirectTargets(text) : references.found;

  const pages = HOMES.map((home) => home + path.replace(/[^/]+/g, "_"));
  const declared = [...references.bases].slice(0, MAX_BASES);
  const bases = [...declared.flatMap((href) => pages.flatMap((page) => resolve(href, page)?.href ?? [])), ...pages];
  for (const { url: written, via, integrity = "", from = "" } of found) {
    const url = outsideUrl(written, bases);
    // A data URI counts as outside: it is in the build, but no patch makes it readable.
    if (url === undefined || /^(about|javascript|node):/.test(url)) continue;
    loads.set(JSON.stringify([url, via, integrity, from]), { path, url: url.slice(0, MAX_URL_LENGTH), via });
  }
  return { loads, complete: references.complete && references.bases.size <= MAX_BASES && !hasEscapes(kind, text) };
}

/** In ISO-2022-JP, an escape sequence can sit unseen in the middle of a tag. */
function hasEscapes(kind: string, text: string): boolean {
  return kind !== "script" && (text.includes("\x1b(") || text.includes("\x1b$"));
}

async function kindOf(
  source: BlockSource,
  path: string,
  { cid }: Entry,
): Promise<"html" | "xml" | "script" | "redirects" | undefined> {
  if (path === "_redirects") return "redirects";
  if (/\.s?html?$/i.test(path)) return "html";
  if (/\.(svg|xht|xhtml|xml|xslt?)$/i.test(path)) return "xml";
  if (/\.[cm]?js$/i.test(path)) return "script";
  // Gateways judge a file by its first bytes when its name tells them nothing.
  const start = decodeText(await readFile({ source, cid, maxBytes: 4096 }));
  if (/^\s*<(\?xml|svg)/i.test(start)) return "xml";
  return /^\s*</.test(start) ? "html" : undefined;
}

function redirectTargets(text: string): (Reference & { from: string })[] {
  return text.split(/[\r\n]/).flatMap((line) => {
    const [from, url] = line.trim().split(/\s+/);
    return from && url && !from.startsWith("#") ? [{ from, url, via: "redirect" as const }] : [];
  });
}

function resolve(written: string, base: string): URL | undefined {
  return URL.canParse(written, base) ? new URL(written, base) : undefined;
}

/** Where an address leads if that is outside the build under any of the bases. */
function outsideUrl(written: string, bases: string[]): string | undefined {
  for (const base of bases) {
    const url = resolve(written, base);
    // The start of an address that a script completes, such as `https://`.
    if (!url && /^\s*(https?:)?[/\\]{2}/i.test(written)) return written.trim();
    if (!url) continue;
    if (url.host !== HOST) return url.href;
    // A gateway serves other people's content on the site's own host.
    const [, namespace, name = ""] = url.pathname.split("/");
    if ((namespace === "ipns" && name) || (namespace === "ipfs" && decodeCid(name))) return url.pathname + url.search;
  }
  return undefined;
}
