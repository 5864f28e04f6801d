// A parser would cost more than packing does, and a warning can do with what a build tool writes.

export interface Addresses {
  /** What the page needs in order to show. */
  loads: string[];
  links: string[];
  /** The scripts and style sheets among the loads, each with its `integrity`. */
  code: { address: string; integrity: string }[];
  base?: string;
}

/** A comment, an element whose content is not markup or does not load, or a start tag. Each also ends with the text. */
const TOKEN =
  /<!--.*?(?:-->|$)|<(script|style|textarea|template|title|xmp)(?=[\s>])((?:=\s*"[^"]*"|=\s*'[^']*'|[^>])*)>?.*?(?:<\/\1|$)|<([a-z][\w-]*)((?:=\s*"[^"]*"|=\s*'[^']*'|[^>])*)>?/gis;
const ATTRIBUTE = /([^\s"'=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;
/** A comment or string, which is skipped, or an address. */
const STYLE_TOKEN =
  /\/\*.*?(?:\*\/|$)|(?:@import\s*|url\(\s*)(?:"([^"\n]*)"|'([^'\n]*)')|url\(\s*([^\s"'()]+)|"[^"\n]*"?|'[^'\n]*'?/gis;

const WITH_SOURCE = new Set(["script", "img", "source", "video", "audio", "track", "iframe", "embed"]);
const NEEDED_LINK = /(^|\s)(stylesheet|modulepreload|preload|icon|manifest)(\s|$)/i;
const CODE_LINK = /(^|\s)(stylesheet|modulepreload)(\s|$)/i;
const ENTITIES: Record<string, string> = { amp: "&", quot: '"', apos: "'", lt: "<", gt: ">" };

export function addressesInPage(html: string): Addresses {
  const found: Addresses = { loads: [], links: [], code: [] };
  for (const [, rawTag, rawText, plainTag, plainText] of html.matchAll(TOKEN)) {
    const tag = (rawTag ?? plainTag ?? "").toLowerCase();
    if (!WITH_SOURCE.has(tag) && tag !== "a" && tag !== "link" && tag !== "base") continue;
    const attributes = attributesIn(rawText ?? plainText ?? "");
    const href = attributes.get("href") ?? "";
    if (tag === "a") found.links.push(href);
    else if (tag === "base") found.base ??= href || undefined;
    else if (tag !== "link") found.loads.push(attributes.get("src") ?? "", attributes.get("poster") ?? "");
    else if (NEEDED_LINK.test(attributes.get("rel") ?? "")) found.loads.push(href);
    if (tag === "script" || (tag === "link" && CODE_LINK.test(attributes.get("rel") ?? "")))
      found.code.push({ address: attributes.get("src") ?? href, integrity: attributes.get("integrity") ?? "" });
    for (const [address] of attributes.get("srcset")?.matchAll(/(?<=^\s{0,99}|,\s{1,99}|\d[wx],)\S*[^\s,]/g) ?? []) {
      found.loads.push(address);
    }
  }
  return found;
}

export function addressesInStyles(css: string): string[] {
  return [...css.matchAll(STYLE_TOKEN)].flatMap(([, double, single, bare]) => double ?? single ?? bare ?? []);
}

function attributesIn(text: string): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const [, name = "", double, single, bare] of text.matchAll(ATTRIBUTE)) {
    const value = (double ?? single ?? bare ?? "").replace(/&(?:#x([\da-f]{1,4})|#(\d{1,4})|(\w+));/gi, decodeEntity);
    if (!attributes.has(name.toLowerCase())) attributes.set(name.toLowerCase(), value);
  }
  return attributes;
}

function decodeEntity(whole: string, hex?: string, decimal?: string, name = ""): string {
  if (hex ?? decimal) return String.fromCharCode(hex ? parseInt(hex, 16) : Number(decimal));
  return Object.hasOwn(ENTITIES, name) ? (ENTITIES[name] as string) : whole;
}
