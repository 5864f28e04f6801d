// Writes src/core/generated: the contracts' ABIs, their ethers types, and SiteLocator's code. It needs no
// compiled contract, and so works straight after an install.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runTypeChain } from "typechain";
import { analyse } from "./solc";

const ROOT = join(__dirname, "..");
const OUTPUT = join(ROOT, "src", "core", "generated");

const SOURCES: Record<string, string> = {
  Forwarder: "contracts/Forwarder.sol",
  MirrorRegistry: "contracts/MirrorRegistry.sol",
  NameWriter: "contracts/NameWriter.sol",
  Site: "contracts/site/Site.sol",
  SiteMinter: "contracts/minter/SiteMinter.sol",
  SiteResolver: "contracts/resolver/SiteResolver.sol",
  SiteRouter: "contracts/router/SiteRouter.sol",
};

/** For code that is sent with each call, to any node. */
const CALL_ONLY = { optimizer: { enabled: true, runs: 1 }, evmVersion: "paris", metadata: { appendCBOR: false } };

interface CompilerOutput {
  contracts?: Record<string, Record<string, { abi: unknown[]; evm: { bytecode: { object: string } } }>>;
}

const LOCATOR = "contracts/SiteLocator.sol";

function writeLocatorCode(): void {
  const { contracts } = analyse<CompilerOutput>([LOCATOR], { SiteLocator: ["evm.bytecode.object"] }, CALL_ONLY);
  const code = contracts?.[LOCATOR]?.SiteLocator?.evm.bytecode.object;
  if (!code) throw new Error(`${LOCATOR} has no contract SiteLocator.`);
  writeFileSync(join(OUTPUT, "locator.ts"), `export const SITE_LOCATOR_CODE: string = "0x${code}";\n`);
}

async function main(): Promise<void> {
  const { contracts } = analyse<CompilerOutput>(Object.values(SOURCES), { "*": ["abi"] });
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
    writeLocatorCode();
  } finally {
    rmSync(inputDir, { recursive: true });
  }
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
