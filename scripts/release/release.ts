import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Interface } from "ethers";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { ALL_CONTRACTS, type ContractName, sourceNameOf } from "../../hardhat/deployment/catalog";
import { metadataOf } from "../../hardhat/metadata";
import { inspectLogic, type StorageLayout } from "../../hardhat/storage-layout";
import { codeSurface } from "./codes";
import { librarySurface } from "./library-surface";
import { commandSurface, operatorSurface, type Surface } from "./surface";

const ROOT = join(__dirname, "..", "..");
export const RELEASES = join(ROOT, "releases");

/** What a release promises to keep. Each part is one JSON file in the release's folder. */
export interface Release {
  contracts: Record<ContractName, { abi: string[]; bytecode: string }>;
  /** Of `Site` and of `SiteMinter`, which 1.0.0 lacks. No other contract's storage is ever read by other code. */
  layout: StorageLayout;
  minterLayout?: StorageLayout;
  library: Surface;
  command: Surface;
  /** Of the errors and warnings of both. */
  codes: Surface;
  operator: Surface;
}

export async function currentRelease({ artifacts, tasks }: HardhatRuntimeEnvironment): Promise<Release> {
  const contracts = ALL_CONTRACTS.map(sourceNameOf).map((name) => {
    const { abi, bytecode } = artifacts.readArtifactSync(name);
    return [name, { abi: new Interface(abi).format(), bytecode }];
  });
  return {
    contracts: Object.fromEntries(contracts) as Release["contracts"],
    layout: (await inspectLogic(await metadataOf(artifacts, "Site"))).layout,
    minterLayout: (await inspectLogic(await metadataOf(artifacts, "SiteMinter"), "uups")).layout,
    library: librarySurface(join(ROOT, "src", "index.ts")),
    command: commandSurface(),
    codes: codeSurface(join(ROOT, "src")),
    operator: operatorSurface(tasks),
  };
}

export function frozenVersions(): string[] {
  return existsSync(RELEASES) ? readdirSync(RELEASES).filter((name) => /^\d/.test(name)) : [];
}

export function readRelease(version: string): Release {
  const read = <Part extends keyof Release>(part: Part): Release[Part] =>
    JSON.parse(readFileSync(join(RELEASES, version, `${part}.json`), "utf8")) as Release[Part];
  return {
    contracts: read("contracts"),
    layout: read("layout"),
    minterLayout: existsSync(join(RELEASES, version, "minterLayout.json")) ? read("minterLayout") : undefined,
    library: read("library"),
    command: read("command"),
    codes: read("codes"),
    operator: read("operator"),
  };
}
