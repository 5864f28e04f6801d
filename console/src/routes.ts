/** Alerts link to these addresses, so each release records them, and none may change. */
export const ROUTES = { sites: "#/", site: "#/site/<name>", build: "#/site/<name>/v<n>" };

export type Route = { view: "sites" | "unknown" } | { view: "site"; name: string; version?: number };

export function parseRoute(hash: string): Route {
  const path = hash.replace(/\/?(\?.*)?$/, "");
  if (ROUTES.sites.startsWith(path)) return { view: "sites" };
  const match = (route: string): string[] | null =>
    new RegExp(`^${route.replace("<name>", "([^/]{1,800})").replace("<n>", "(\\d{1,10})")}$`, "i").exec(path);
  const [, name, version] = match(ROUTES.site) ?? match(ROUTES.build) ?? [];
  try {
    if (name) return { view: "site", name: decodeURIComponent(name), version: version ? Number(version) : undefined };
  } catch {
    // The name's percent-encoding is malformed.
  }
  return { view: "unknown" };
}

export function linkTo(name: string, version?: number): string {
  const route = version === undefined ? ROUTES.site : ROUTES.build.replace("<n>", String(version));
  return route.replace("<name>", encodeURIComponent(name));
}
