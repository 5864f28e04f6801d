import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { SitemintError } from "../../core/errors";
import { quote } from "../../core/text/names";
import { trimPasted } from "../../core/text/pasted";
import { fileError } from "../../node/fs-errors";
import { consoleFiles, SETTINGS_TAG } from "./files";
import type { ConsoleSettings } from "./settings";

const LOOPBACK = /^(127\.0\.0\.1|(.+\.)?localhost)$/;
const BUILT_NAME = /-[\w-]{8}\.(js|css)$/;

/** An address that a visitor's browser can use, and that a policy can name. */
export function parsePublicUrl(text: string, flag: string): string {
  const typed = trimPasted(text);
  const url = URL.canParse(typed) ? new URL(typed) : undefined;
  const refusal = (problem: string, remedy: string): SitemintError =>
    new SitemintError("input", "InvalidPublicUrl", `${flag} ${problem}.`, { remedy });
  const isSecure = url?.protocol === "https:" || (url?.protocol === "http:" && LOOPBACK.test(url.hostname));
  if (!url || !isSecure || !/^[a-z0-9.-]+$/.test(url.hostname)) {
    throw refusal("is not an https:// URL", "Give one that a browser can reach. Only loopback may use http://.");
  }
  if (url.username || url.password) {
    throw refusal("holds a login, which every visitor could read", "Give an address that needs none.");
  }
  return url.href;
}

/** Writes the console as a site, into a folder that is new, empty or an earlier export. Gives the files' paths. */
export function exportConsole(folder: string, settings: ConsoleSettings): string[] {
  const files = consoleFiles(settings);
  try {
    clearEarlierExport(folder);
    for (const [path, bytes] of files) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), bytes);
    }
  } catch (error) {
    throw fileError(error, "write", folder);
  }
  return [...files.keys()];
}

function clearEarlierExport(folder: string): void {
  if (!existsSync(folder) || readdirSync(folder).every((name) => name.startsWith("."))) return;
  const [page, app] = [join(folder, "index.html"), join(folder, "app")];
  if (!existsSync(page) || !readFileSync(page, "utf8").includes(SETTINGS_TAG)) {
    throw new SitemintError("input", "FolderNotEmpty", `${quote(folder)} holds files that are not the console's.`);
  }
  for (const name of existsSync(app) ? readdirSync(app) : []) if (BUILT_NAME.test(name)) rmSync(join(app, name));
}
