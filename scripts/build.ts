import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

const ROOT = join(__dirname, "..");
const DIST = join(ROOT, "dist");

function write(path: string, text: string, mode?: number): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode });
}

function compile(): void {
  const { config } = ts.readConfigFile(join(ROOT, "tsconfig.json"), ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent({ ...config, include: ["src"] }, ts.sys, ROOT);
  const build = { ...options, noEmit: false, noCheck: true, rootDir: join(ROOT, "src"), outDir: DIST };
  ts.createProgram(fileNames, build).emit(undefined, (path, text) => write(path, text));
}

rmSync(DIST, { recursive: true, force: true });
compile();
write(join(DIST, "cli.js"), '#!/usr/bin/env node\nrequire("./cli/main.js");\n', 0o755);
