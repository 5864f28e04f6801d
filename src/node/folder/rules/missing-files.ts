import { createHash } from "node:crypto";
import { quote } from "../../../core/text/names";
import { type RuleFinding, listPaths } from "../warnings";
import { type Outline, ruleFor } from "./outline";

const SOURCE = /\.(tsx|jsx|vue|svelte)$|^src\/.*\.ts$|^@vite\//;
const MAX_HASHED = { files: 500, bytes: 2 ** 25 };

export function unbuiltSource({ pages }: Outline): RuleFinding[] {
  for (const { path, loads, devServer } of pages) {
    const source = loads.find((load) => SOURCE.test(load));
    if (!source && !devServer) continue;
    const what = source
      ? `${quote(source)}, which no browser can run`
      : "a file from a development server on localhost";
    const message = `${quote(path)} loads ${what}. Build the site for production, and publish the folder that the build writes.`;
    return [{ message, paths: [path] }];
  }
  return [];
}

export function missingFiles(outline: Outline): RuleFinding[] {
  const { files, pages, styles } = outline;
  const loaders = new Map<string, string>();
  for (const { path, loads } of [...pages, ...styles]) {
    for (const load of loads) {
      if (!loaders.has(load) && !files.kind(load) && !SOURCE.test(load) && !isSupplied(outline, load))
        loaders.set(load, path);
    }
  }
  const [[first, loader] = []] = loaders;
  if (first === undefined || loader === undefined) return [];
  const paths = [...loaders.keys()];
  const others = paths.length > 1 ? ` Nor does it have ${listPaths(paths.slice(1))}.` : "";
  const message = `${quote(loader)} loads ${quote(first)}, which the build does not have.${others} ${remedy(outline, first)}`;
  return [{ message, paths }];
}

/** A browser refuses a script or style sheet whose `integrity` is not that of its bytes. */
export async function staleIntegrity({ files, pages }: Outline): Promise<RuleFinding[]> {
  const checked = new Set<string>();
  const stale = new Map<string, string>();
  for (const page of pages) {
    for (const { path, integrity } of page.code ?? []) {
      // Only the strongest algorithm counts, and any of its digests may match.
      const stated = [...integrity.matchAll(/(?<!\S)(sha(?:256|384|512))-([\w+/-]+)/gi)];
      const algorithm = stated
        .map(([, name = ""]) => name.toLowerCase())
        .sort()
        .at(-1);
      const key = `${integrity} ${path}`;
      if (!algorithm || files.kind(path) !== "file" || checked.has(key) || checked.size >= MAX_HASHED.files) continue;
      checked.add(key);
      const bytes = await files.read(path, MAX_HASHED.bytes);
      const actual = createHash(algorithm).update(bytes).digest();
      const matches = stated.some(([, , digest = ""]) => actual.equals(Buffer.from(digest, "base64")));
      if (!matches && bytes.length < MAX_HASHED.bytes) stale.set(path, page.path);
    }
  }
  const [page] = stale.values();
  if (page === undefined) return [];
  const paths = [...stale.keys()];
  const message = `A browser will refuse to load ${listPaths(paths)}, because the integrity attribute in ${quote(page)} is not that of the file. Build the site again, and change no file after its hash is written.`;
  return [{ message, paths }];
}

/** A host can serve `app.js.gz` with a `Content-Encoding` header. A gateway sends its bytes as they are. */
export async function compressedCode({ files, pages }: Outline): Promise<RuleFinding[]> {
  const paths: string[] = [];
  for (const path of new Set(pages.flatMap(({ code = [] }) => code.map(({ path }) => path)))) {
    if (files.kind(path) !== "file") continue;
    const start = Buffer.from(await files.read(path, 4)).toString("hex");
    if (/^(1f8b08|28b52ffd)/.test(start) || /\.br$/i.test(path)) paths.push(path);
  }
  if (paths.length === 0) return [];
  const message = `A page loads compressed code, which a gateway sends with no Content-Encoding, so no browser can use it: ${listPaths(paths)}. Turn compression off in the build, and load the plain files.`;
  return [{ message, paths }];
}

/** A rule that answers a script's or image's path with a page does not stand in for that file. */
function isSupplied(outline: Outline, path: string): boolean {
  const rule = ruleFor(outline, path);
  if (!rule || rule.status >= 400) return false;
  return Boolean(rule.origin) || !/\.(?!html?$)\w+$/.test(path) || !/(\.html?|\/)$/.test(rule.to);
}

function remedy({ files }: Outline, path: string): string {
  if (path === "_next/image") return "Set images: { unoptimized: true } in next.config.js.";
  const names = path.split("/");
  if (names.some((name) => name.startsWith("."))) return "Dot files are left out unless you pass --hidden.";
  const cut = names.findIndex((_, index) => index > 0 && files.kind(names.slice(index).join("/")) === "file");
  if (cut > 0) {
    const base = quote(`/${names.slice(0, cut).join("/")}/`);
    return `The site was built to be served under ${base}. Unset base in Vite, basePath in Next or paths.base in SvelteKit.`;
  }
  const fold = (text: string): string => text.normalize().toLowerCase();
  const [twin] = files.list(/^/, Infinity).find(([other]) => fold(other) === fold(path)) ?? [];
  return twin
    ? `It has ${quote(twin)}, and to a gateway that is another name.`
    : "Build the site again, or mend the address.";
}
