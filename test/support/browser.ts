import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import type { Context } from "mocha";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const MISSING = "no Chromium on PATH or at CHROMIUM_PATH";
const LOOPBACK = /^(127\.0\.0\.1|(.+\.)?localhost)$/;
const FLAGS = [
  "--disable-quic",
  "--no-proxy-server",
  // Routes see only a page's requests. This stops the browser's own.
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE *.localhost, EXCLUDE 127.0.0.1",
];

function findChromium(): string | undefined {
  const { CHROMIUM_PATH, PATH = "" } = process.env;
  const onPath = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
  return (CHROMIUM_PATH ? [CHROMIUM_PATH] : onPath).find((path) => existsSync(path));
}

/** A page in headless Chromium that can reach only loopback. With no Chromium the test is skipped, but fails in CI. */
export async function openBrowser(context: Context) {
  const executablePath = findChromium();
  if (!executablePath) {
    if (process.env.CI === "true") throw new Error(`CI must run this test, and there is ${MISSING}.`);
    context.test!.title += ` (skipped: ${MISSING})`;
    context.skip();
  }
  const { chromium } = await import("playwright-core");
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  const page = await browser.newPage();
  const blocked: string[] = [];
  await page.context().route(
    (url) => !LOOPBACK.test(url.hostname),
    (route) => {
      blocked.push(route.request().url());
      return route.abort();
    },
  );
  return { page, blocked, close: () => browser.close() };
}
