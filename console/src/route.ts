import { signal } from "@preact/signals";

export type Route = { view: "sites" | "unknown" } | { view: "site"; name: string; version?: number };

function read(): Route {
  const path = location.hash.replace(/^#|\/?(\?.*)?$/g, "");
  if (path === "") return { view: "sites" };
  const [, name, version] = /^\/site\/([^/]{1,800})(?:\/v(\d{1,10}))?$/i.exec(path) ?? [];
  try {
    return name
      ? { view: "site", name: decodeURIComponent(name), version: version ? Number(version) : undefined }
      : { view: "unknown" };
  } catch {
    return { view: "unknown" };
  }
}

export const route = signal(read());
addEventListener("hashchange", () => (route.value = read()));

export function linkTo(name: string, version?: number): string {
  return `#/site/${encodeURIComponent(name)}${version === undefined ? "" : `/v${version}`}`;
}
