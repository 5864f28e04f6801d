import { quote } from "../../../core/text/names";
import { decodeText } from "../../../core/text/text";
import { type RuleFinding, listPaths } from "../warnings";
import { type PageOutline, type Outline, ruleFor } from "./outline";

// An IPFS gateway serves a path as it is: it tries no `.html`, and knows of no `404.html` or router.

/** Pages that have no address of their own. */
const SPECIAL = /(^|\/)(index|200|404|500|_not-found|_error|ipfs-404)\.html$/;
const SETTINGS = {
  Next: "Set trailingSlash: true in next.config.js",
  SvelteKit: 'Put export const trailingSlash = "always" in src/routes/+layout.js',
};

/** A part of a route that stands for any value, as in `[id]` or `[...rest]`. */
const PARAMETER = /(^|\/)\[[^/]+\](\/|\.html$|$)/;
const MAX_TEMPLATES = 200;
const MAX_SCRIPTS = 20;
const MAX_SCRIPT_BYTES = 2 ** 23;
/** Called, or chosen by name as vue-router and wouter do. */
const PUSHES_STATE = /\.pushState\(|:\s*["'`]pushState["'`]\s*\]|[^=!]=\s*["'`]pushState["'`]/;
/** What React Router's, vue-router's and others' hash modes leave in a bundle, though they call `pushState` too. */
const ROUTES_BY_HASH =
  /addEventListener\(\s*["'`]hashchange|onhashchange|in hash history|\+=\s*["'`]#["'`]|\.hash\.split\(["'`]#["'`]\)\.slice\(1\)/;

/** `about.html`, when visitors are sent to `/about`. */
export function pagesWithoutExtension(outline: Outline): RuleFinding[] {
  const { files, pages, rules } = outline;
  const routes = routedPages(outline).filter(
    (route) => !files.kind(route) && !((ruleFor(outline, route)?.status ?? 404) < 400),
  );
  const [first] = routes;
  if (!rules || first === undefined) return [];
  const paths = routes.map((route) => `${route}.html`);
  const line = `the line ${quote(`/${first} /${first}.html 200`)} to _redirects${routes.length > 1 ? ", and one like it for each" : ""}`;
  const setting = settingOf(pages);
  const remedy = setting
    ? `${setting}, or add ${line}.`
    : `Add ${line}, or save the page as ${quote(`${first}/index.html`)}.`;
  const message = `A gateway does not add .html, so it answers ${quote(`/${first}`)} with 404. This concerns ${listPaths(paths)}. ${remedy}`;
  return [{ message, paths }];
}

/** `blog.html` beside `blog/`. The path exists, so no rule of `_redirects` can mend it. */
export function pagesBesideFolders(outline: Outline): RuleFinding[] {
  const { files, pages } = outline;
  const linked = new Set(pages.flatMap(({ links }) => links));
  const parents = pages
    .map(({ path }) => path.replace(/\/[^/]*$/, ""))
    .filter((folder) => files.kind(`${folder}.html`) === "file" && !linked.has(`${folder}.html`));
  const routes = [...new Set([...routedPages(outline), ...parents])].filter(
    (route) => files.kind(route) === "folder" && !files.kind(`${route}/index.html`),
  );
  const [first] = routes;
  if (first === undefined) return [];
  const paths = routes.map((route) => `${route}.html`);
  const remedy = settingOf(pages) ?? `Save the page as ${quote(`${first}/index.html`)}`;
  const message = `A gateway answers ${quote(`/${first}`)} with a listing of that folder, and not with the page beside it. This concerns ${listPaths(paths)}. ${remedy}.`;
  return [{ message, paths }];
}

/** A link to `/markets/12/`, where the build has only the template `markets/[id]/`, which a host would fill in. */
export function linksToTemplates(outline: Outline): RuleFinding[] {
  const { files, pages, rules } = outline;
  const templates = files.list(/\.html$/, Infinity).flatMap(([page]) => (PARAMETER.test(page) ? [page] : []));
  if (!rules || templates.length === 0) return [];
  const routes = templates
    .slice(0, MAX_TEMPLATES)
    .map((page) => ({ page, names: page.replace(/(\/index)?\.html$/, "").split("/") }));
  // The first template that fits is taken, so those with fewer parameters come first.
  routes.sort((a, b) => a.page.split("[").length - b.page.split("[").length);
  const broken = [...new Set(pages.flatMap(({ links }) => links))].flatMap((link) => {
    if (files.kind(link) || files.kind(`${link}.html`) || (ruleFor(outline, link)?.status ?? 404) < 400) return [];
    const route = routes.find(({ names }) => fitsTemplate(link.split("/"), names));
    return route ? [{ link, ...route }] : [];
  });
  const [first] = broken;
  if (!first) return [];
  const from = first.names.map((name, index) =>
    name.includes("[...") ? "*" : PARAMETER.test(name) ? `:p${index}` : name,
  );
  const paths = broken.map(({ link }) => link);
  const line = quote(`/${from.join("/")} /${first.page} 200`);
  const message = `A gateway does not fill in ${quote(first.page)}, so it answers a link to ${quote(`/${first.link}`)} with 404. This concerns ${listPaths(paths)}. Add the line ${line} to _redirects, or export a page for each address.`;
  return [{ message, paths }];
}

export function unusedNotFoundPage({ files, rules }: Outline): RuleFinding[] {
  if (!rules || files.kind("404.html") !== "file" || files.kind("ipfs-404.html")) return [];
  if (rules.some(({ from, splatPrefix, to }) => to === "/404.html" || (from.length === 0 && splatPrefix === "")))
    return [];
  const message = 'A gateway does not show 404.html by itself. End _redirects with the line "/* /404.html 404".';
  return [{ message, paths: ["404.html"] }];
}

/** An app of one page that changes the address as the visitor moves about. */
export async function routesWithoutRewrite(outline: Outline): Promise<RuleFinding[]> {
  const { files, pages, rules } = outline;
  if (!rules || rules.some(({ status, to }) => status === 200 || to === "/index.html")) return [];
  const home = pages.find(({ path }) => path === "index.html");
  const alone = pages.every(({ path }) => SPECIAL.test(path) && !path.includes("/"));
  const page =
    pages.find(({ shell }) => shell) ?? (home && alone && (await hasRoutes(outline, home)) ? home : undefined);
  if (!page) return [];
  const line = quote(`/* /${page.path} 200`);
  const where = files.kind("_redirects")
    ? "End _redirects with"
    : "Add a file _redirects to the public or static folder, with";
  const message = `The app seems to have routes of its own, and a gateway answers a reload of one with 404. ${where} the line ${line}.`;
  return [{ message, paths: [page.path] }];
}

/** The addresses, without `.html`, of pages that are linked so or that a framework routes so. */
function routedPages({ files, pages }: Outline): string[] {
  const routes = pages.flatMap(({ path, links, framework, shell }) => [
    ...(framework && !shell ? [path.replace(/\.html$/, "")] : []),
    ...links,
  ]);
  return [...new Set(routes)].filter(
    (route) => files.kind(`${route}.html`) === "file" && !SPECIAL.test(`${route}.html`),
  );
}

function fitsTemplate(link: string[], template: string[]): boolean {
  const fitsLength = template.at(-1)?.includes("[...")
    ? link.length >= template.length
    : link.length === template.length;
  return fitsLength && template.every((name, index) => name === link[index] || PARAMETER.test(name));
}

function settingOf(pages: PageOutline[]): string | undefined {
  const framework = pages.find((page) => page.framework)?.framework;
  return framework && SETTINGS[framework];
}

async function hasRoutes({ files }: Outline, { path, loads, links, framework }: PageOutline): Promise<boolean> {
  // These write a page for each route, and bundle their router even if there is only one.
  if (framework) return false;
  const scripts = loads.filter((load) => /\.m?js$/.test(load)).slice(0, MAX_SCRIPTS);
  if (
    scripts.length > 0 &&
    links.some((link) => !link.includes(".") && !files.kind(link) && !files.kind(`${link}.html`))
  )
    return true;
  let pushes = false;
  for (const script of [path, ...scripts]) {
    const code = decodeText(await files.read(script, MAX_SCRIPT_BYTES));
    if (ROUTES_BY_HASH.test(code)) return false;
    pushes ||= PUSHES_STATE.test(code) && /pathname|pushState\([^)]{0,99}["'`]\//.test(code);
  }
  return pushes;
}
