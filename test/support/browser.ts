import type { Context } from "mocha";
import { needProgram } from "./programs";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const LOOPBACK = /^(127\.0\.0\.1|(.+\.)?localhost)$/;
const FLAGS = [
  "--disable-quic",
  "--no-proxy-server",
  // Routes see only a page's requests. This stops the browser's own.
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE *.localhost, EXCLUDE 127.0.0.1",
];

/** A page in headless Chromium that can reach only loopback. */
export async function openBrowser(context: Context) {
  const executablePath = needProgram(context, "Chromium", NAMES);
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
