import { readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { SitemintError } from "../../core/errors";
import type { ConsoleSettings } from "./settings";

const BUILT = join(__dirname, "../../../dist/console");
export const SETTINGS_TAG = '<meta name="sitemint-settings"';

/** The page may reach its node and its storage, and nothing else. */
export function contentSecurityPolicy({ rpcUrl, gateways }: ConsoleSettings): string {
  const origins = [rpcUrl, ...gateways].map((url) => (URL.canParse(url) ? new URL(url).origin : "'self'"));
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' data:",
    `connect-src ${[...new Set(origins)].join(" ")}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

/** The console's files by path, with these settings and their policy fixed in the page. */
export function consoleFiles(settings: ConsoleSettings, directory = BUILT): Map<string, Buffer> {
  const files = readBuilt(directory);
  const tags = [
    `<meta http-equiv="Content-Security-Policy" content="${escapeAttribute(contentSecurityPolicy(settings))}" />`,
    `${SETTINGS_TAG} content="${escapeAttribute(JSON.stringify(settings))}" />`,
  ];
  const page = String(files.get("index.html")).replace("<!-- settings -->", () => tags.join("\n    "));
  return files.set("index.html", Buffer.from(page));
}

function readBuilt(directory: string): Map<string, Buffer> {
  try {
    const entries = readdirSync(directory, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const paths = entries.map(({ parentPath, name }) => join(parentPath, name));
    return new Map(paths.map((path) => [relative(directory, path).replaceAll("\\", "/"), readFileSync(path)]));
  } catch (cause) {
    throw new SitemintError("input", "ConsoleNotBuilt", "The console's files cannot be read.", { cause });
  }
}

function escapeAttribute(text: string): string {
  return text.replace(/[&"<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}
