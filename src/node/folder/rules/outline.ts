import { SitemintError } from "../../../core/errors";
import { MAX_REDIRECTS_BYTES, parseRedirects, type Rule } from "../../../core/redirects/file";
import { matchRule } from "../../../core/redirects/match";
import { decodeSegment, encodeSegment } from "../../../core/redirects/url-path";
import { nameFromBytes, nameToBytes } from "../../../core/text/names";
import { decodeText } from "../../../core/text/text";
import type { BuildFiles } from "./files";
import { addressesInPage, addressesInStyles } from "./markup";

/** A page or a style sheet, with the paths in the build that it names. None starts or ends with a slash. */
export interface PageOutline {
  path: string;
  loads: string[];
  links: string[];
  /** The scripts and style sheets that a page loads, each with its `integrity` or an empty one. */
  code?: { path: string; integrity: string }[];
  framework?: "Next" | "SvelteKit";
  /** Whether it is a fallback, which renders whichever route it is served at. */
  shell?: boolean;
  /** The address of a development server that it loads from. */
  devServer?: string;
}

/** What the rules know of a build. */
export interface Outline {
  files: BuildFiles;
  pages: PageOutline[];
  styles: PageOutline[];
  /** Undefined if `_redirects` is damaged, so that nothing can be said of a path that does not exist. */
  rules: Rule[] | undefined;
}

// A site's pages come from a few templates, so those nearest the top show the faults of all.
const MAX_PAGES = 200;
const MAX_STYLES = 50;
const MAX_READ_BYTES = 2 ** 21;

const HOME = "https://build.invalid/";
/** A template's placeholder, or what a gateway or its CDN answers itself. */
const NOT_A_FILE = /[{}<>]|^\/(ip[fn]s|cdn-cgi)\//;
const DEV_SERVER = /^(https?:)?\/\/(localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1\])[:/]/i;

export async function readOutline(files: BuildFiles): Promise<Outline> {
  const readText = async (path: string): Promise<string> => decodeText(await files.read(path, MAX_READ_BYTES));
  const pages: PageOutline[] = [];
  for (const [path] of files.list(/\.html?$/i, MAX_PAGES)) pages.push(readPage(files, path, await readText(path)));

  const sheets = new Set(pages.flatMap(({ loads }) => loads.filter((path) => path.endsWith(".css"))));
  const styles: PageOutline[] = [];
  for (const path of [...sheets].slice(0, MAX_STYLES)) {
    styles.push({ path, loads: pathsOf(addressesInStyles(await readText(path)), urlOf(path)), links: [] });
  }
  return { files, pages, styles, rules: await readRules(files) };
}

/** The rule of `_redirects` that answers for a path, if one does. */
export function ruleFor({ rules = [] }: Outline, path: string): Rule | undefined {
  return matchRule(rules, segmentsOf(path))?.rule;
}

export function pathOfSegments(segments: string[]): string {
  return segments.map((segment) => (segment.includes("%") ? nameFromBytes(decodeSegment(segment)) : segment)).join("/");
}

function readPage(files: BuildFiles, path: string, html: string): PageOutline {
  const { loads, links, code, base = "" } = addressesInPage(html);
  const from = URL.canParse(base, urlOf(path)) ? new URL(base, urlOf(path)).href : urlOf(path);
  // A fragment is put into another page, from which its addresses then count.
  const isFragment = !/(^|\/)index\.html$/.test(path) && !/<(!doctype|html|head|body)\b/i.test(html);
  const own = loads.filter((address) => !isFragment || !pathsOf([address], HOME).some((each) => files.kind(each)));
  const framework = html.includes("/_next/static/")
    ? "Next"
    : /_app\/immutable\/|__sveltekit/.test(html)
      ? "SvelteKit"
      : undefined;
  return {
    path,
    loads: pathsOf(own, from),
    links: pathsOf(links, from),
    code: code.flatMap(({ address, integrity }) => pathsOf([address], from).map((path) => ({ path, integrity }))),
    framework,
    shell:
      framework === "SvelteKit" && /kit\.start\(\s*app,\s*element\s*\)/.test(html) && !/base: new URL\(/.test(html),
    devServer: loads.find((address) => DEV_SERVER.test(address)),
  };
}

function pathsOf(addresses: string[], from: string): string[] {
  const paths = new Set<string>();
  for (const address of new Set(addresses)) {
    if (/^\s*($|[#?]|%23)/.test(address) || NOT_A_FILE.test(address) || !URL.canParse(address, from)) continue;
    const { href, pathname } = new URL(address, from);
    if (href.startsWith(HOME)) paths.add(pathOfSegments(pathname.split("/").filter(Boolean)));
  }
  return [...paths];
}

function urlOf(path: string): string {
  return HOME + segmentsOf(path).join("/");
}

function segmentsOf(path: string): string[] {
  return path.split("/").map((name) => encodeSegment(nameToBytes(name)));
}

async function readRules(files: BuildFiles): Promise<Rule[] | undefined> {
  if (files.kind("_redirects") === "folder") return undefined;
  const bytes = await files.read("_redirects", MAX_REDIRECTS_BYTES + 1);
  try {
    return parseRedirects(bytes);
  } catch (error) {
    if (error instanceof SitemintError) return undefined;
    throw error;
  }
}
