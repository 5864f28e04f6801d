import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { SitemintError, type Warning } from "../../core/errors";
import { Endpoint, type EndpointRequest } from "../../core/http/endpoint";
import { quote } from "../../core/text/names";
import { trimPasted } from "../../core/text/pasted";
import { fileError } from "../../node/fs-errors";
import { consoleFiles, SETTINGS_TAG } from "./files";
import type { ConsoleSettings } from "./settings";

const LOOPBACK = /^(127\.0\.0\.1|(.+\.)?localhost)$/;
/** The empty block. The trustless gateway specification names it as the way to probe a gateway. */
const PROBE_PATH = "/ipfs/bafkqaaa";
const PROBE_TIMEOUT_MS = 5000;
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

/** Asks a gateway for a block as the page will, which follows no redirect to another origin and needs CORS. */
export async function checkPublicGateway(url: string): Promise<Warning[]> {
  const endpoint = new Endpoint("gateway", /\/ipfs$/, { url, timeoutMs: PROBE_TIMEOUT_MS });
  const headers = { accept: "application/vnd.ipld.raw", origin: "https://console.invalid" };
  let problem: string | undefined;
  try {
    const onReply: EndpointRequest["onReply"] = (reply) => {
      if (!reply.header("access-control-allow-origin")) problem = `${endpoint.subject} allows no other origin (CORS).`;
    };
    const block = await endpoint.read({ path: PROBE_PATH, query: { format: "raw" }, headers, onReply }, 2 ** 20);
    if (block.length > 0) throw endpoint.unexpected("something other than the block");
  } catch (error) {
    if (!(error instanceof SitemintError)) throw error;
    problem = error.message;
  }
  const message = `${problem} The exported console may be unable to review builds through it.`;
  return problem ? [{ code: "PublicGatewayFailed", message }] : [];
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
