import { decodeCid } from "../../ipfs/cid-input";
import { isSkippedByName } from "../files";
import type { Scan } from "./scan";
import { percentDecode } from "../../text/text";

const MAX_BASES = 16;
const MAX_REFERENCES = 20_000;
const MAX_URL_LENGTH = 2048;

/** A stand-in for where the build is served. */
export const HOME_HOST = "build.invalid";
// `https:x.org` is a path on an HTTPS site and a host on an HTTP one.
const HOMES = ["https", "http"].map((scheme) => `${scheme}://${HOME_HOST}/ipfs/build/`);

/** Notes what a file takes from outside the build, or runs from a file that a review does not read as a script. */
export function scanReferences(scan: Scan): void {
  if (scan.references.splice(MAX_REFERENCES).length > 0) scan.unchecked = "it loads too many files";
  const pages = HOMES.map((home) => home + scan.path.replace(/[^/]+/g, "_"));
  const declared = [...scan.bases].filter(({ length }) => length <= MAX_URL_LENGTH).slice(0, MAX_BASES);
  if (declared.length < scan.bases.size) scan.unchecked = "its <base> elements are too many or too long";
  const bases = [...declared.flatMap((href) => pages.flatMap((page) => resolveUrl(href, page)?.href ?? [])), ...pages];
  for (const { url: written, via, condition = "", place } of scan.references) {
    // A bare name is not an address: the import map gives it one.
    const url = via === "import" && !/[:/\\]/.test(written) ? undefined : outsideUrl(written, bases);
    if (via === "form") {
      scan.note({ kind: "page", value: `<form action="${url ?? written}">`, minor: url === undefined }, place);
    } else if (url === undefined) {
      const runs =
        (via === "script" || via === "import" || via === "importmap") && !isReadAsScript(fileNameIn(written));
      if (runs) scan.note({ kind: "code-from-data", value: scan.rename(written), detail: "loaded as code" }, place);
    } else if (!/^(about|javascript|node):/.test(url)) {
      // A data URI counts as outside: it is in the build, but no patch makes it readable.
      const key = JSON.stringify([url, via, condition]);
      scan.note({ kind: "outside-code", value: url.slice(0, MAX_URL_LENGTH), key, detail: via }, place);
    }
  }
}

function isReadAsScript(name: string): boolean {
  return !isSkippedByName(name) && !/\.(css|[sx]?html?|svg|xht|xml|xslt?)$/i.test(name);
}

/** Where an address leads if that is outside the build under any of the bases. */
function outsideUrl(written: string, bases: string[]): string | undefined {
  for (const base of bases) {
    const url = resolveUrl(written, base);
    // The start of an address that a script completes, such as `https://`.
    if (!url && /^\s*(https?:)?[/\\]{2}/i.test(written)) return written.trim();
    if (!url) continue;
    if (url.host !== HOME_HOST) return url.href;
    // A gateway serves other people's content on the site's own host.
    const [, namespace, name = ""] = url.pathname.split("/");
    if ((namespace === "ipns" && name) || (namespace === "ipfs" && decodeCid(name))) return url.pathname + url.search;
  }
  return undefined;
}

/** No real host is as long, and turning one into Punycode takes quadratic time. */
const MAX_AUTHORITY_LENGTH = 512;
const AUTHORITY = /^[\0- ]*(?:(?:https?|wss?|ftp|file):|[/\\]{2})[/\\]*([^/\\?#]*)/i;

/** Undefined for what is no URL. Throws a RangeError for one that would take too long. */
export function resolveUrl(written: string, base = `https://${HOME_HOST}/`): URL | undefined {
  const long = written.length > MAX_AUTHORITY_LENGTH;
  const authority = (long && AUTHORITY.exec(written.replace(/[\t\n\r]/g, ""))?.[1]) || "";
  if (authority.length > MAX_AUTHORITY_LENGTH && /[^ -~]|%|xn--/i.test(authority)) throw new RangeError();
  return URL.canParse(written, base) ? new URL(written, base) : undefined;
}

/** The base name in a URL's path. */
export function fileNameIn(address: string): string {
  const path = address.replace(/[\t\n\r]|[?#].*/gs, "").trim();
  return percentDecode(path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1));
}
