import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Interface } from "ethers";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { ALL_CONTRACTS, type ContractName, sourceNameOf } from "../../hardhat/deployment/catalog";
import { metadataOf } from "../../hardhat/metadata";
import { inspectLogic, type StorageLayout } from "../../hardhat/storage-layout";
import { librarySurface } from "./library-surface";
import { serviceSurface } from "./services";
import { codeSurface, commandSurface, operatorSurface, type Surface } from "./surface";

const ROOT = join(__dirname, "..", "..");
export const RELEASES = join(ROOT, "releases");

/** What a release promises to keep. Each part is one JSON file in the release's folder. */
export interface Release {
  contracts: Record<ContractName, { abi: string[]; bytecode: string }>;
  /** Of `Site` and of `SiteMinter`, which 1.0.0 lacks. No other contract's storage is ever read by other code. */
  layout: StorageLayout;
  minterLayout?: StorageLayout;
  library: Surface;
  /** Of `sitemint/core` and `sitemint/testing`. Like `services`, they are not in 1.0.0. */
  core?: Surface;
  testing?: Surface;
  command: Surface;
  /** Of the errors and warnings of both. */
  codes: Surface;
  operator: Surface;
  services?: Surface;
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
    core: librarySurface(join(ROOT, "src", "core", "index.ts")),
    testing: librarySurface(join(ROOT, "src", "testing.d.ts")),
    command: commandSurface(),
    codes: codeSurface([join(ROOT, "src"), join(ROOT, "hardhat")]),
    operator: operatorSurface(tasks),
    services: serviceSurface(),
  };
}

export function frozenVersions(): string[] {
  return existsSync(RELEASES) ? readdirSync(RELEASES).filter((name) => /^\d/.test(name)) : [];
}

export function readRelease(version: string): Release {
  const read = <Part extends keyof Release>(part: Part): Release[Part] =>
    JSON.parse(readFileSync(join(RELEASES, version, `${part}.json`), "utf8")) as Release[Part];
  const ifFrozen = <Part extends keyof Release>(part: Part): Release[Part] | undefined =>
    existsSync(join(RELEASES, version, `${part}.json`)) ? read(part) : undefined;
  return {
    contracts: read("contracts"),
    layout: read("layout"),
    minterLayout: ifFrozen("minterLayout"),
    library: read("library"),
    core: ifFrozen("core"),
    testing: ifFrozen("testing"),
    command: read("command"),
    codes: read("codes"),
    operator: read("operator"),
    services: ifFrozen("services"),
  };
}
