import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { tempDir } from "./folders";
import { ROOT } from "./hardhat-process";

const FOLDERS = ["deploy", "hardhat", "tasks", "src"];

let transpiled: string | undefined;
let cache: string | undefined;

/** Shared by every run, so that each version of `Site` is analysed once. */
export const sharedCache = () => (cache ??= tempDir());

/**
 * A checkout for the `hardhat` command to run in, with `build` as its artifacts. The real one will not do, as its
 * `.env` may hold a real key and node. The code is transpiled once, which spares each run three seconds of ts-node.
 */
export function operatorProject(build: string): string {
  const code = (transpiled ??= transpile());
  const dir = linkedProject();
  for (const folder of FOLDERS) symlinkSync(join(code, folder), join(dir, folder), "junction");
  symlinkSync(build, join(dir, "artifacts"), "junction");
  symlinkSync(sharedCache(), join(dir, "cache"), "junction");
  // The config looks for `.env` beside itself, so it cannot be a link.
  emit(["hardhat.config.ts"], dir);
  return dir;
}

function transpile(): string {
  const dir = linkedProject();
  const files = FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" }).map((file) => join(folder, file)),
  );
  emit(
    files.filter((file) => file.endsWith(".ts")),
    dir,
  );
  const imports = readFileSync(join(ROOT, "src/package.json"), "utf8");
  writeFileSync(join(dir, "src/package.json"), imports.replaceAll(".ts", ".js"));
  return dir;
}

function linkedProject(): string {
  const dir = tempDir();
  writeFileSync(join(dir, "package.json"), "{}");
  symlinkSync(join(ROOT, "node_modules"), join(dir, "node_modules"), "junction");
  return dir;
}

function emit(entryPoints: string[], outdir: string) {
  buildSync({
    absWorkingDir: ROOT,
    entryPoints,
    outdir,
    outbase: ".",
    format: "cjs",
    platform: "node",
    logLevel: "error",
  });
}
