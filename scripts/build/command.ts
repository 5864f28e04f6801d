// Keeps the command quick to start, though its definitions import most of the library.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";

/** Moves each `require` in the compiler's output to where its module is used, so that a run loads only what it needs. */
export function inlineRequires(code: string): string {
  let inlined = code;
  for (const [declaration, name, call] of code.matchAll(/^const (\w+_\d+) = (require\("[^"]+"\));\n/gm)) {
    inlined = inlined.replace(declaration, "").replace(new RegExp(`\\b${name}(?=\\.)`, "g"), `(${call})`);
  }
  return inlined;
}

/**
 * Joins the modules of dist/cli into one file, since loading them one by one slows each start. The packer and the
 * reader of `.env` get a file each, for the same reason. All share the library's one error class.
 */
export function bundleCommand(dist: string): void {
  const joined = { "../node/folder/pack": "./pack.js", "../node/env-file": "./env-file.js" };
  const bundle = (entry: string, external: string[]): string => {
    const options = { absWorkingDir: dist, entryPoints: [entry], outdir: "cli", write: false, external };
    return buildSync({ ...options, bundle: true, platform: "node", packages: "external" }).outputFiles?.[0]?.text ?? "";
  };
  let main = bundle("cli/main.js", ["./core/*", "./node/*", "./services/*"]);
  rmSync(join(dist, "cli"), { recursive: true });
  mkdirSync(join(dist, "cli"));
  for (const [module, file] of Object.entries(joined)) {
    if (!main.includes(`require("${module}")`)) throw new Error(`The command no longer imports ${module}.`);
    writeFileSync(join(dist, "cli", file), bundle(join("cli", `${module}.js`), ["./core/errors.js"]));
    main = main.replaceAll(`require("${module}")`, `require("${file}")`);
  }
  writeFileSync(join(dist, "cli", "main.js"), main);
}
