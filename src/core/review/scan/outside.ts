import { decodeCid } from "../../ipfs/cid-input";
import { percentDecode } from "../../text/text";
import { isUnread } from "../files";
import type { Scan } from "./scan";

const MAX_BASES = 16;
const MAX_URL_LENGTH = 2048;

// Stand-ins for where the build is served. `https:x.org` is a path on an HTTPS site and a host on an HTTP one.
const HOST = "build.invalid";
const HOMES = ["https", "http"].map((scheme) => `${scheme}://${HOST}/ipfs/build/`);

/** Notes what a file takes from outside the build, or runs from a file that a review does not read. */
export function scanReferences(scan: Scan): void {
  if (scan.bases.size > MAX_BASES) scan.unchecked = `more than ${MAX_BASES} <base> elements`;
  const pages = HOMES.map((home) => home + scan.path.replace(/[^/]+/g, "_"));
  const declared = [...scan.bases].slice(0, MAX_BASES);
  const bases = [...declared.flatMap((href) => pages.flatMap((page) => resolve(href, page)?.href ?? [])), ...pages];
  for (const { url: written, via, condition = "", place } of scan.references) {
    // A bare name is not an address: the import map gives it one.
    const url = via === "import" && !/[:/\\]/.test(written) ? undefined : outsideUrl(written, bases);
    if (via === "form") {
      scan.note({ kind: "page", value: `<form action="${url ?? written}">`, minor: url === undefined }, place);
    } else if (url === undefined) {
      const runs = via !== "frame" && via !== "redirect" && isUnread(fileNameIn(written));
      if (runs) scan.note({ kind: "code-from-data", value: scan.rename(written), detail: "loaded as code" }, place);
    } else if (!/^(about|javascript|node):/.test(url)) {
      // A data URI counts as outside: it is in the build, but no patch makes it readable.
      const key = JSON.stringify([url, via, condition]);
      scan.note({ kind: "outside-code", value: url.slice(0, MAX_URL_LENGTH), key, detail: via }, place);
    }
  }
}

/** The last name in an address's path. */
export function fileNameIn(address: string): string {
  const path = resolve(address, HOMES[0] ?? "")?.pathname ?? "";
  return percentDecode(path.slice(path.lastIndexOf("/") + 1));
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
