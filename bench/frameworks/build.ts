// Installs the frameworks on demand, and builds with them. Both are cached in the system's temporary folder.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { readFolder, type Sources } from "../../test/support/dapp";
import type { Files } from "../../test/support/folders";
import type { Framework } from "./apps";

const digest = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 16);
const CACHE = join(
  tmpdir(),
  `sitemint-frameworks-${digest(readFileSync(join(__dirname, "package-lock.json"), "utf8"))}`,
);

function install(): void {
  if (existsSync(join(CACHE, "node_modules/.package-lock.json"))) return;
  for (const name of ["package.json", "package-lock.json"]) cpSync(join(__dirname, name), join(CACHE, name));
  execFileSync("npm", ["ci", "--ignore-scripts", "--no-audit", "--no-fund"], { cwd: CACHE, stdio: "inherit" });
}

export function build({ command: [script = "", ...args], output }: Framework, sources: Sources): Files {
  const built = join(CACHE, digest(JSON.stringify(sources)));
  if (!existsSync(built)) {
    install();
    // Every build is made in one folder, because bundlers derive names from paths.
    const app = join(CACHE, "app");
    rmSync(app, { recursive: true, force: true });
    for (const [path, text] of Object.entries(sources)) {
      mkdirSync(dirname(join(app, path)), { recursive: true });
      writeFileSync(join(app, path), text, "latin1");
    }
    const env = { ...process.env, NEXT_TELEMETRY_DISABLED: "1" };
    execFileSync(process.execPath, [join(CACHE, "node_modules", script), ...args], { cwd: app, env, stdio: "pipe" });
    renameSync(join(app, output), built);
  }
  return readFolder(built);
}
