import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { dim, indent, type Text } from "../../src/cli/print/text";

const ROOT = join(__dirname, "../..");
const DRAFT = `<!doctype html>
<html lang="en">
  <meta charset="utf-8" />
  <title>Another build</title>
  <body style="font: 1.2rem/1.5 system-ui, sans-serif; max-width: 32rem; margin: 20vh auto; padding: 0 1rem">
    <h1>Another build is live</h1>
    <p>The name now resolves to this page. Roll back and reload, and the first build returns.</p>
  </body>
</html>
`;

/**
 * Writes a launcher that runs `sitemint` with these variables and no others, and says what to try with it. No key is
 * printed that way, and the user's own variables and `.env`, which may name a real site, take no part.
 */
export function nextSteps(scratch: string, variables: Record<string, string>): Text[] {
  const [launcher, draft] = [join(scratch, "sitemint"), join(scratch, "draft")];
  // ts-node would take seconds over each command, and dist/ may be older than the source.
  const entryPoints = ["src/**/*.ts", "scripts/start/local-command.ts"];
  buildSync({ absWorkingDir: ROOT, entryPoints, outbase: ".", outdir: scratch, format: "cjs", platform: "node" });
  symlinkSync(join(ROOT, "node_modules"), join(scratch, "node_modules"), "junction");
  copyFileSync(join(ROOT, "package.json"), join(scratch, "package.json"));
  const imports = readFileSync(join(ROOT, "src", "package.json"), "utf8");
  writeFileSync(join(scratch, "src", "package.json"), imports.replaceAll('.ts"', '.js"'));
  const source = `require("./scripts/start/local-command").runWith(${JSON.stringify(variables)}, __dirname);\n`;
  writeFileSync(launcher, source, { mode: 0o600 });
  mkdirSync(draft);
  writeFileSync(join(draft, "index.html"), DRAFT);

  const sitemint = `node ${shellWord(launcher)}`;
  return [
    "Then try these in another terminal, and reload the page after each:",
    ...indent(["status", `publish ${shellWord(draft)}`, "history", "rollback"].map((rest) => `${sitemint} ${rest}`)),
    dim("That is the sitemint command, set to this chain and site. It has more under --help."),
  ];
}

function shellWord(path: string): string {
  if (/^[\w./-]+$/.test(path)) return path;
  return process.platform === "win32" ? `"${path}"` : `'${path.replaceAll("'", "'\\''")}'`;
}
