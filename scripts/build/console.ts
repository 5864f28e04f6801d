import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";

const ROOT = join(__dirname, "..", "..");
const CORE = join(ROOT, "src", "core").replaceAll("\\", "/");
/** Vite lists the licences of the page's packages, and not of those that only the worker holds. */
const IN_WORKER = ["acorn", "diff", "entities", "parse5"];

/** Writes the console's files, with a place in index.html for the settings that serving or exporting fills in. */
export async function buildConsole(outDir: string): Promise<void> {
  const { build } = await import("vite");
  // Without this, the page would hold the review's parsers, and the review's worker all of ethers.
  const treeshake = { moduleSideEffects: (id: string) => (id.startsWith(CORE) ? false : undefined) };
  await build({
    root: join(ROOT, "console"),
    configFile: false,
    envDir: false,
    logLevel: "warn",
    base: "./",
    // Modules are ordered by their paths, so following a linked node_modules would give other bytes.
    resolve: { preserveSymlinks: true, alias: { "sitemint/core": `${CORE}/index.ts` } },
    worker: { format: "es", rolldownOptions: { treeshake } },
    build: {
      outDir,
      emptyOutDir: true,
      assetsDir: "app",
      modulePreload: { polyfill: false },
      reportCompressedSize: false,
      chunkSizeWarningLimit: 1000,
      license: { fileName: "licenses.txt" },
      rolldownOptions: { treeshake },
    },
  });
  for (const name of IN_WORKER) {
    const licence = readFileSync(join(ROOT, "node_modules", name, "LICENSE"), "utf8");
    appendFileSync(join(outDir, "licenses.txt"), `\n## ${name}\n\n${licence}`);
  }
}
