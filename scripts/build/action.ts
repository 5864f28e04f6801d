// Writes action/index.js, which the GitHub Action runs. It is committed, so that the job that holds a key builds
// nothing. With `--check` this changes nothing, and fails if that file is not what the source builds.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";

const ROOT = join(__dirname, "..", "..");
export const ACTION_BUNDLE = "action/index.js";

/** Sitemint's own code alone. The Action installs the runtime dependencies from package-lock.json. */
export function bundleAction(): string {
  const { outputFiles, metafile } = buildSync({
    absWorkingDir: ROOT,
    entryPoints: ["src/cli/action/main.ts"],
    bundle: true,
    platform: "node",
    packages: "external",
    // It is not for reading, and a search of the repository should find the source alone. Traces keep their names.
    minifyWhitespace: true,
    banner: { js: "// Generated from src/ by `npm run bundle`. Do not edit." },
    metafile: true,
    write: false,
  });
  const foreign = Object.keys(metafile.inputs).filter((path) => !path.startsWith("src/"));
  if (foreign.length > 0) throw new Error(`The bundle may hold only src/, and would hold ${foreign.join(", ")}.`);
  return outputFiles[0]?.text ?? "";
}

if (require.main === module) {
  const [path, code] = [join(ROOT, ACTION_BUNDLE), bundleAction()];
  if (!process.argv.includes("--check")) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, code);
  } else if (!existsSync(path) || readFileSync(path, "utf8") !== code) {
    console.error(`${ACTION_BUNDLE} is stale. Run \`npm run bundle\` and commit the result.`);
    process.exitCode = 1;
  }
}
