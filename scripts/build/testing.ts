import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { Interface } from "ethers";
import type { Build } from "../../hardhat/deployment/catalog";
import { readEnsArtifact } from "../../hardhat/deployment/ens/local-ens";

const ROOT = join(__dirname, "..", "..");

/** The compiled contracts, committed so that an install from git need not run the compiler. */
export const BYTECODE_FILE = join(ROOT, "hardhat", "bytecode.json");

/** The code of `sitemint/testing`: the deploy scripts and all that they use, but for what dist/ has already. */
export function bundleTesting(): string {
  const frozen = JSON.parse(readFileSync(BYTECODE_FILE, "utf8")) as Record<string, { abi: string[]; bytecode: string }>;
  const builds: Record<string, Build> = {
    ENSRegistry: readEnsArtifact("ENSRegistry"),
    PublicResolver: readEnsArtifact("PublicResolver"),
  };
  for (const [name, { abi, bytecode }] of Object.entries(frozen)) {
    builds[name] = { abi: JSON.parse(new Interface(abi).formatJson()), bytecode, deployedBytecode: "0x" };
  }
  // An operator's own scripts need Hardhat.
  const scripts = readdirSync(join(ROOT, "deploy")).filter((file) =>
    readFileSync(join(ROOT, "deploy", file), "utf8").includes("export default step("),
  );
  const contents = `
    import { install } from "./hardhat/testing";
    ${scripts
      .sort()
      .map((file, index) => `import step${index} from "./deploy/${file}";`)
      .join("\n")}
    const kit = { steps: [${scripts.map((_, index) => `step${index}`).join()}], builds: ${JSON.stringify(builds)} };
    export const installSitemint = (options) => install(kit, options);`;

  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: ROOT },
    absWorkingDir: ROOT,
    bundle: true,
    platform: "node",
    packages: "external",
    external: ["./src/*"],
    outfile: join(ROOT, "testing.js"),
    write: false,
  });
  return (outputFiles[0]?.text ?? "").replace(/require\("\.\/src\/([^"]+?)(\.ts)?"\)/g, 'require("./$1.js")');
}
