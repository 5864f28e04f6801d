// Writes hardhat/bytecode.json, from which `sitemint/testing` is built. With `--check` it fails if the file is stale.
import { Interface } from "ethers";
import hre from "hardhat";
import { ALL_CONTRACTS, sourceNameOf } from "../hardhat/deployment/catalog";
import { BYTECODE_FILE } from "./build/testing";
import { updateCommittedFile } from "./committed-file";

async function main(): Promise<void> {
  await hre.run("compile", { quiet: true });
  const builds = ALL_CONTRACTS.map(sourceNameOf).map((name) => {
    const { abi, bytecode } = hre.artifacts.readArtifactSync(name);
    return [name, { abi: new Interface(abi).format(), bytecode }];
  });
  await updateCommittedFile(BYTECODE_FILE, JSON.stringify(Object.fromEntries(builds)), "npm run bytecode");
}

void main();
