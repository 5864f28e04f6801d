import type { IncomingMessage } from "node:http";
import type { Route } from "./routes";

/**
 * A browser keeps a service worker whose script is gone, and the worker goes on answering in the site's place. This one
 * takes over from it, empties its caches, leaves, and reloads the tabs that it had. docs/hosting.md has the same text.
 */
export const WORKER_REMOVER = `self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(leave()));

async function leave() {
  for (const name of await caches.keys()) await caches.delete(name);
  await self.registration.unregister();
  for (const tab of await self.clients.matchAll({ type: "window" })) tab.navigate(tab.url);
}
`;

/** Browsers send this header when they install or update a worker, and a page cannot keep them from it. */
export function asksForWorker({ headers }: IncomingMessage): boolean {
  return headers["service-worker"] === "script";
}

/** Whether an answer shows that the site has no worker there. The gateway's own failure does not. */
export function lacksWorker(route: Route): boolean {
  if (route.kind === "file") return route.status !== 200 || !route.type.startsWith("text/javascript");
  return route.status !== 502 && route.status !== 503;
}
