import { execFileSync } from "node:child_process";
import { createReadStream, existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { listenOnLoopback } from "./http";

/**
 * A double of the npm registry that knows only the packages in a project's lock file. It gives their real tarballs,
 * from the cache that `npm ci` filled, and lists in `missing` any that is no longer there.
 */
export async function startRegistry(project: string) {
  const cache = execFileSync("npm", ["config", "get", "cache"], { cwd: project, encoding: "utf8" }).trim();
  const { packages } = JSON.parse(readFileSync(join(project, "package-lock.json"), "utf8"));
  const manifests = new Map<string, Record<string, object>>();
  const tarballs = new Map<string, string>();
  const missing: string[] = [];

  const server = createServer((request, response) => {
    const path = decodeURIComponent(request.url!.slice(1));
    const [versions, tarball] = [manifests.get(path), tarballs.get(path)];
    if (versions) return void response.end(JSON.stringify({ name: path, versions }));
    if (tarball && existsSync(tarball)) return void createReadStream(tarball).pipe(response);
    if (tarball) missing.push(path);
    response.writeHead(404).end("{}");
  });
  const url = `http://127.0.0.1:${await listenOnLoopback(server)}`;

  for (const [folder, { name = folder.split("node_modules/").at(-1), ...entry }] of Object.entries<any>(packages)) {
    if (!entry.integrity) continue;
    const { version, integrity } = entry;
    const path = `${name}/-/${name.split("/").at(-1)}-${version}.tgz`;
    const dist = { integrity, tarball: `${url}/${path}` };
    const manifest = { ...entry, name, dist };
    manifests.set(name, { ...manifests.get(name), [version]: manifest });
    tarballs.set(path, cachedFile(cache, integrity));
  }
  return { url, missing, close: () => server.close().closeAllConnections() };
}

function cachedFile(cache: string, integrity: string): string {
  const [algorithm, digest] = integrity.split(/[- ]/) as [string, string];
  const hex = Buffer.from(digest, "base64").toString("hex");
  return join(cache, "_cacache", "content-v2", algorithm, hex.slice(0, 2), hex.slice(2, 4), hex.slice(4));
}
