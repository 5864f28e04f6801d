import { LRUCache } from "lru-cache";
import { SitemintError } from "../errors";
import type { BlockSource } from "../ipfs/blocks";
import { type Cid, isRawCid } from "../ipfs/cid";
import { LIMITS } from "../ipfs/limits";
import { folderEntries, isFolder, loadNode } from "../ipfs/nodes";
import { type Entry, readFile, resolvePath } from "../ipfs/reader";
import { invalidRule, MAX_REDIRECTS_BYTES, parseRedirects, type Rule } from "../redirects/file";
import { type Match, matchRule } from "../redirects/match";
import { decodeSegment, formatPath, parsePath, type UrlPath } from "../redirects/url-path";
import { bytesToUtf8, utf8ToBytes } from "../text/bytes";
import { nameFromBytes, quote } from "../text/names";
import { type Answer, listing, notice, redirect } from "./answers";
import { HTML, SNIFFED_BYTES, typeOfContent, typeOfName } from "./content-type";

export interface FileRoute {
  /** Not 200 for a site's own error page. */
  status: number;
  cid: Cid;
  size: number;
  type: string;
  /** Whether the file is one block that holds nothing else. */
  raw: boolean;
  ipfsPath: string;
}

export type Route = FileRoute | Answer;

const MAX_LISTED = 1000;
const MAX_CACHED_BYTES = 8 * 2 ** 20;

/** What a build answers for a path. That never changes, so recent routes are cached. */
export class Routes {
  private readonly routes = new LRUCache<string, Route>({ maxSize: MAX_CACHED_BYTES });
  private readonly rules = new LRUCache<Cid, Rule[]>({ maxSize: 16 * MAX_REDIRECTS_BYTES });

  constructor(private readonly source: BlockSource) {}

  /** @param path As it was requested, without the query. */
  async find(root: Cid, path: string): Promise<Route> {
    const known = this.routes.get(root + path);
    if (known) return known;
    const route = await this.route(root, path);
    if (route.status >= 400 && !("cid" in route)) return route;
    const key = copyOf(root + path);
    const textSize =
      "cid" in route ? 0 : Number(route.headers["Content-Length"]) + (route.headers.Location?.length ?? 0);
    this.routes.set(key, route, { size: 1024 + 4 * key.length + textSize });
    return route;
  }

  private async route(root: Cid, written: string): Promise<Route> {
    const path = parsePath(written);
    if (!path) return notice(400, "The address has a percent sign that starts no escape.");
    if (written.length > 3 * LIMITS.pathBytes + 2) return notice(414, "No build holds a path as long as this.");

    const entry = await this.entryAt(root, path.segments);
    if (!entry) return this.routeMissing(root, path);
    if (entry.type !== "directory") return this.file(root, path.segments, entry, 200);
    if (!path.trailingSlash) return redirect(301, formatPath({ ...path, trailingSlash: true }));
    return (await this.pageAt(root, path.segments, 200)) ?? this.list(entry.cid, path);
  }

  private async routeMissing(root: Cid, path: UrlPath): Promise<Route> {
    try {
      const match = matchRule(await this.rulesOf(root), path.segments);
      if (match) return await this.applyRule(root, match);
    } catch (error) {
      if (!(error instanceof SitemintError) || error.code !== "InvalidRedirects") throw error;
      return notice(500, error.message, error.remedy);
    }
    const own = await this.nearestNotFoundPage(root, path.segments);
    return own ?? notice(404, `This site has nothing at ${quote(readable(formatPath(path)))}.`);
  }

  private async applyRule(root: Cid, { rule: { line, origin, status }, to }: Match): Promise<Route> {
    if (status >= 300 && status < 400) return redirect(status, origin + to);
    if (origin) throw invalidRule(line, `gives status ${status} for another site`, "Use a redirect, such as 302.");
    const target = to.replace(/[?#].*/, "");
    const segments = parsePath(target)?.segments;
    const page = segments && (await this.pageAt(root, segments, status));
    const missing = `Line ${line} of _redirects leads to ${quote(readable(target))}, which this site does not have.`;
    return page ?? notice(status === 200 ? 404 : status, missing);
  }

  private async rulesOf(root: Cid): Promise<Rule[]> {
    const entry = await this.entryAt(root, ["_redirects"]);
    if (entry?.type !== "file") return [];
    const { cid, size } = entry;
    const known = this.rules.get(cid);
    if (known) return known;
    const rules = parseRedirects(await readFile({ source: this.source, cid, maxBytes: MAX_REDIRECTS_BYTES + 1 }));
    this.rules.set(cid, rules, { size: size + 256 });
    return rules;
  }

  /** The convention that came before `_redirects`, which gateways still honour. */
  private async nearestNotFoundPage(root: Cid, segments: string[]): Promise<Route | undefined> {
    let nearest: { segments: string[]; entry: Entry } | undefined;
    let folder: Cid | undefined = root;
    for (let depth = 0; folder && depth < segments.length; depth++) {
      const entry = await this.entryAt(folder, ["ipfs-404.html"]);
      if (entry?.type === "file") nearest = { segments: [...segments.slice(0, depth), "ipfs-404.html"], entry };
      folder = (await this.entryAt(folder, segments.slice(depth, depth + 1)))?.cid;
    }
    return nearest && this.file(root, nearest.segments, nearest.entry, 404);
  }

  /** The file at a path, or the index of the folder there. */
  private async pageAt(root: Cid, segments: string[], status: number): Promise<Route | undefined> {
    for (const candidate of [segments, [...segments, "index.html"]]) {
      const entry = await this.entryAt(root, candidate);
      if (entry?.type === "file") return this.file(root, candidate, entry, status);
    }
    return undefined;
  }

  private async file(root: Cid, segments: string[], { cid, size, target }: Entry, status: number): Promise<Route> {
    if (target !== undefined) return notice(404, `This is a link to ${quote(target)}, and links are not followed.`);
    const type =
      typeOfName(segments.at(-1) ?? "") ??
      (status === 200 ? typeOfContent(await readFile({ source: this.source, cid, maxBytes: SNIFFED_BYTES })) : HTML);
    const ipfsPath = copyOf(["/ipfs", root, ...segments].join("/"));
    return { status, cid, size, type, raw: isRawCid(cid), ipfsPath };
  }

  private async list(cid: Cid, path: UrlPath): Promise<Answer> {
    const node = await loadNode(this.source, cid);
    const names: string[] = [];
    for await (const { name } of isFolder(node) ? folderEntries(this.source, cid, node) : []) {
      if (names.push(name) > MAX_LISTED) break;
    }
    return listing(readable(formatPath(path)), names.slice(0, MAX_LISTED).sort(), names.length <= MAX_LISTED);
  }

  private entryAt(root: Cid, segments: string[]): Promise<Entry | undefined> {
    return resolvePath({ source: this.source, root, path: segments.map(decodeSegment) });
  }
}

/** A string that was cut from a request would keep all of that in memory, query and all. */
function copyOf(text: string): string {
  return bytesToUtf8(utf8ToBytes(text));
}

function readable(path: string): string {
  return nameFromBytes(decodeSegment(path));
}
