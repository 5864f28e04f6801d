import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { quote } from "../core/text/names";
import type { Environment } from "./host";
import { inputError } from "./failure";

const ON_PATH = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"];
const ON_MACOS = ["Chromium", "Google Chrome", "Microsoft Edge"].map(
  (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
);
const ON_WINDOWS = ["Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe"];

/** A browser of Chromium's family. Brave is left out, as it has a wallet built in. */
export function findBrowser(env: Environment): string {
  const within = (folders: (string | undefined)[], names: string[]): string[] =>
    names.flatMap((name) => folders.flatMap((folder) => (folder ? [join(folder, name)] : [])));
  const found = [
    ...within(env.PATH?.split(delimiter) ?? [], ON_PATH),
    ...ON_MACOS,
    ...within([env.ProgramFiles, env["ProgramFiles(x86)"], env.LOCALAPPDATA], ON_WINDOWS),
  ].find((path) => existsSync(path));
  if (found) return found;
  throw inputError("BrowserNotFound", "No browser was found to open the preview in.");
}

/** Shows a URL in a new profile, which has no extensions and can look up no other host, until either side stops. */
export async function showInFreshProfile(program: string, url: string, signal: AbortSignal): Promise<void> {
  const profile = await mkdtemp(join(tmpdir(), "sitemint-preview-"));
  const flags = [
    `--user-data-dir=${profile}`,
    "--disable-extensions",
    "--no-first-run",
    "--no-default-browser-check",
    "--no-proxy-server",
    `--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE ${new URL(url).hostname}`,
  ];
  // It is about to run a stranger's code, so it gets none of our keys and tokens.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("SITEMINT_")));
  const browser = spawn(program, [...flags, url], { env, stdio: "ignore" });
  const stop = (): void => void browser.kill();
  signal.addEventListener("abort", stop);
  if (signal.aborted) stop();
  try {
    const [status] = await once(browser, "exit").catch((error: NodeJS.ErrnoException) => [error.code]);
    if (status && !signal.aborted)
      throw inputError("BrowserFailed", `The browser ${quote(program)} failed (${status}).`);
  } finally {
    signal.removeEventListener("abort", stop);
    await rm(profile, { recursive: true, force: true, maxRetries: 5 });
  }
}
