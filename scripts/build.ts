// Writes dist/. The code is CommonJS, file for file as in src/ but for the command. In Node, `import` gets a
// wrapper around that same copy, so that a class is one class however it was loaded. Bundlers for a browser get
// dist/browser, which is core as ES modules.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, posix, relative } from "node:path";
import { transformSync } from "esbuild";
import ts from "typescript";
import { imports } from "../src/package.json";
import { bundleCommand, inlineRequires } from "./build/command";
import { buildConsole } from "./build/console";
import { bundleTesting } from "./build/testing";

const ROOT = join(__dirname, "..");
const DIST = join(ROOT, "dist");
const RELATIVE_IMPORT = /(from |import\()"(\.[^"]*?)(?:\.js)?"/g;

const ENTRIES = ["index", "core/index", "testing"];

const load = createRequire(join(DIST, "index.js"));

function write(path: string, text: string, mode?: number): void {
  mkdirSync(dirname(join(DIST, path)), { recursive: true });
  writeFileSync(join(DIST, path), text, { mode });
}

/** Replaces each name in src/package.json's `imports` with the path of its file for one platform. */
function forPlatform(code: string, path: string, platform: "node" | "default"): string {
  return code.replace(/"(#\w+)"/g, (whole, name: string) => {
    const file = imports[name as keyof typeof imports]?.[platform];
    return file ? `"./${posix.relative(posix.dirname(path), file).replace(/\.ts$/, ".js")}"` : whole;
  });
}

/** Writes the code, and gives each module's declarations. Checking types is left to `npm run typecheck`. */
function compile(): Map<string, string> {
  const { config } = ts.readConfigFile(join(ROOT, "tsconfig.json"), ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent({ ...config, include: ["src"] }, ts.sys, ROOT);
  const emitting = { noEmit: false, noCheck: true, declaration: true, rootDir: join(ROOT, "src"), outDir: DIST };
  const declarations = new Map<string, string>();
  const { diagnostics } = ts.createProgram(fileNames, { ...options, ...emitting }).emit(undefined, (file, text) => {
    const path = relative(DIST, file).replaceAll("\\", "/");
    if (path.endsWith(".d.ts")) declarations.set(path.slice(0, -".d.ts".length), text);
    else write(path, path.startsWith("cli/") ? inlineRequires(text) : forPlatform(text, path, "node"));
  });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  return declarations;
}

/** Spells out each relative import's file, as ES modules must, and adds its module to `reached`. */
function followImports(text: string, name: string, reached: Set<string>): string {
  return text.replace(RELATIVE_IMPORT, (_match, before: string, specifier: string) => {
    const target = posix.join(posix.dirname(name), specifier);
    const suffix = existsSync(join(ROOT, "src", `${target}.ts`)) ? "" : "/index";
    reached.add(target + suffix);
    return `${before}"${specifier}${suffix}.js"`;
  });
}

function writeForBrowser(): void {
  const reached = new Set(["core/index"]);
  for (const name of reached) {
    const source = readFileSync(join(ROOT, "src", `${name}.ts`), "utf8");
    const { code } = transformSync(source, { loader: "ts", target: "es2022" });
    write(
      `browser/${posix.relative("core", name)}.js`,
      followImports(forPlatform(code, name, "default"), name, reached),
    );
  }
  write("browser/package.json", '{ "type": "module", "sideEffects": false }\n');
}

/**
 * Writes the declarations that the library's entries reach, once for each kind of module. To TypeScript, the `Signer`
 * that an `import` of ethers gives is not the one that `require` gives, so one set would refuse one kind of user.
 */
function writeTypes(declarations: Map<string, string>): void {
  const reached = new Set(ENTRIES);
  for (const name of reached) {
    const declared = declarations.get(name);
    if (declared === undefined) throw new Error(`src/${name}.ts is missing. Run npm run generate first.`);
    const text = followImports(declared, name, reached);
    write(`${name}.d.ts`, text);
    write(`esm/${name}.d.ts`, text);
  }
}

function writeEntries(): void {
  for (const entry of ENTRIES) {
    const names = Object.keys(load(`./${entry}.js`)).map((name) => `  ${name},\n`);
    const path = posix.relative(posix.dirname(`esm/${entry}`), entry);
    write(`esm/${entry}.js`, `import library from "${path}.js";\n\nexport const {\n${names.join("")}} = library;\n`);
  }
  write("esm/package.json", '{ "type": "module" }\n');
  write("cli.js", '#!/usr/bin/env node\nrequire("./cli/main.js");\n', 0o755);
  const { abis } = load("./index.js") as typeof import("../src");
  for (const [name, abi] of Object.entries(abis)) write(`abi/${name}.json`, `${JSON.stringify(abi)}\n`);
}

rmSync(DIST, { recursive: true, force: true });
write("testing.js", bundleTesting());
writeTypes(compile().set("testing", readFileSync(join(ROOT, "src", "testing.d.ts"), "utf8")));
writeForBrowser();
bundleCommand(DIST);
writeEntries();
void buildConsole(join(DIST, "console"));
