// Writes src/generated: the contracts' ABIs and their ethers types. It asks solc for ABIs alone and does not load
// Hardhat, so that it takes seconds and works straight after an install.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import solc from "solc";
import { runTypeChain } from "typechain";

const ROOT = join(__dirname, "..");
const OUTPUT = join(ROOT, "src", "generated");

const SOURCES: Record<string, string> = {
  Forwarder: "contracts/Forwarder.sol",
  MirrorRegistry: "contracts/MirrorRegistry.sol",
  NameWriter: "contracts/NameWriter.sol",
  Site: "contracts/site/Site.sol",
  SiteResolver: "contracts/resolver/SiteResolver.sol",
  SiteRouter: "contracts/router/SiteRouter.sol",
};

interface CompilerOutput {
  errors?: { severity: string; formattedMessage: string }[];
  contracts?: Record<string, Record<string, { abi: unknown[] }>>;
}

function readSource(path: string): { contents: string } | { error: string } {
  const file = [join(ROOT, path), join(ROOT, "node_modules", path)].find((candidate) => existsSync(candidate));
  return file ? { contents: readFileSync(file, "utf8") } : { error: "File not found" };
}

function compile(): CompilerOutput {
  const paths = Object.values(SOURCES);
  const input = {
    language: "Solidity",
    sources: Object.fromEntries(paths.map((path) => [path, { content: readFileSync(join(ROOT, path), "utf8") }])),
    settings: { outputSelection: Object.fromEntries(paths.map((path) => [path, { "*": ["abi"] }])) },
  };
  const output = JSON.parse(solc.compile(JSON.stringify(input), { import: readSource })) as CompilerOutput;
  const errors = output.errors?.filter(({ severity }) => severity === "error") ?? [];
  if (errors.length > 0) throw new Error(errors.map((error) => error.formattedMessage).join("\n"));
  return output;
}

async function main(): Promise<void> {
  const { contracts } = compile();
  const inputDir = mkdtempSync(join(tmpdir(), "sitemint-abis-"));
  try {
    const files = Object.entries(SOURCES).map(([name, path]) => {
      const abi = contracts?.[path]?.[name]?.abi;
      if (!abi) throw new Error(`${path} has no contract ${name}.`);
      const file = join(inputDir, `${name}.json`);
      writeFileSync(file, JSON.stringify(abi));
      return file;
    });
    mkdirSync(OUTPUT, { recursive: true });
    const target = require.resolve("@typechain/ethers-v6");
    await runTypeChain({ cwd: ROOT, target, inputDir, outDir: OUTPUT, allFiles: files, filesToProcess: files });
  } finally {
    rmSync(inputDir, { recursive: true });
  }
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
