import { existsSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isAddress, type JsonFragment } from "ethers";
import { SitemintError } from "../../../src/core/errors";
import type { StorageLayout } from "../../storage-layout";
import { ALL_CONTRACTS } from "../catalog";
import type { Findings } from "../findings";
import { damaged, readJson, StateFile, writeDurably, writeJson } from "./files";

/** A deployed contract, in hardhat-deploy's format. That format leaves `linkedData` to us. */
export interface DeploymentRecord {
  address: string;
  abi: JsonFragment[];
  args: string[];
  /** The creation code, without the arguments. */
  bytecode: string;
  /** Missing when the contract was found on the chain, without its transaction. */
  transactionHash?: string;
  receipt?: { blockNumber: number; gasUsed: string };
  /** solc's metadata, which holds the sources. */
  metadata?: string;
  storageLayout?: StorageLayout;
  linkedData: {
    formatVersion: number;
    /** Of the code on the chain, immutable values and all. */
    codeHash: string;
    deployer?: string;
    /** A block from before the contract existed, where a search for its events can start. */
    fromBlock: number;
    /** Another version has replaced this one. */
    wasInUse?: boolean;
  };
}

/**
 * What has been deployed on one network. The record under a contract's own name is the version in use. Any other
 * version, replaced or still waiting, is `<name>_<address>`.
 */
export class Records {
  private readonly records = new Map<string, DeploymentRecord>();

  constructor(
    readonly dir: string | undefined,
    private readonly chainId: number,
  ) {}

  async load(findings: Findings): Promise<void> {
    const { dir } = this;
    const files = this.files().filter((file) => /^[^.].*\.json$/.test(file) && isOurs(file.slice(0, -".json".length)));
    if (!dir || files.length === 0) return;

    const marker = join(dir, ".chainId");
    if (!existsSync(marker) || readFileSync(marker, "utf8").trim() !== String(this.chainId)) {
      findings.problem(
        `The records in ${dir} are not marked as chain ${this.chainId}'s in .chainId. Restore that file, or check DEPLOYMENTS_DIR.`,
      );
    }
    for (const file of files) {
      await findings.attempt(() => this.records.set(file.slice(0, -".json".length), readRecord(join(dir, file))));
    }
  }

  files(): string[] {
    return this.dir && existsSync(this.dir) ? readdirSync(this.dir) : [];
  }

  stateFile<T extends object>(name: string): StateFile<T> {
    return new StateFile<T>(this.dir && join(this.dir, name));
  }

  all(): [string, DeploymentRecord][] {
    return [...this.records];
  }

  find(name: string): DeploymentRecord | undefined {
    return this.records.get(name);
  }

  get(name: string): DeploymentRecord {
    const record = this.records.get(name);
    if (record) return record;
    const message = `There is no record of ${name}${this.dir ? ` in ${this.dir}` : ""}.`;
    throw new SitemintError("input", "NotDeployed", message, {
      remedy: "Check --network and DEPLOYMENTS_DIR, or run `hardhat deploy` first.",
    });
  }

  /** Every version of a contract, the one in use first. */
  versions(name: string): DeploymentRecord[] {
    const current = this.find(name);
    const others = this.all().filter(
      ([key, { address }]) => key.startsWith(`${name}_`) && address !== current?.address,
    );
    return [...(current ? [current] : []), ...others.map(([, record]) => record)];
  }

  versionAt(name: string, address: string): DeploymentRecord | undefined {
    return this.versions(name).find((record) => record.address === address);
  }

  save(name: string, record: DeploymentRecord): void {
    this.records.set(name, record);
    if (!this.dir) return;
    writeDurably(join(this.dir, ".chainId"), String(this.chainId));
    writeJson(join(this.dir, `${name}.json`), record);
  }

  /** Takes out the record of a contract that the chain has lost. Its file stays, under a name that nothing reads. */
  setAside(name: string): void {
    const { address } = this.get(name);
    const earlier = this.versions(name)
      .filter(({ linkedData }) => linkedData.wasInUse)
      .sort((a, b) => b.linkedData.fromBlock - a.linkedData.fromBlock)
      .find((version) => version.address !== address);
    // The version before it takes its place first, so that no kill leaves the name without a record.
    if (earlier) this.markInUse(name, earlier.address);
    const lost = earlier ? versionName(name, address) : name;
    this.records.delete(lost);
    if (this.dir)
      renameSync(
        join(this.dir, `${lost}.json`),
        join(this.dir, `.undone-${versionName(contractOf(name), address)}.json`),
      );
  }

  /** Notes that the chain now uses the version at `address`, if that is a recorded one. A crash at any point loses no record. */
  markInUse(name: string, address: string): void {
    const [old, next] = [this.get(name), this.versionAt(name, address)];
    if (!next) return;
    if (next !== old) {
      this.save(versionName(name, old.address), { ...old, linkedData: { ...old.linkedData, wasInUse: true } });
      this.save(name, next);
    }
    const spare = versionName(name, address);
    if (this.records.delete(spare) && this.dir) rmSync(join(this.dir, `${spare}.json`));
  }
}

/** Whether a record is Sitemint's. Any other belongs to an operator's own script, and is left to hardhat-deploy. */
export function isOurs(recordName: string): boolean {
  return [...ALL_CONTRACTS, "ENSRegistry", "PublicResolver"].includes(contractOf(recordName));
}

export function contractOf(recordName: string): string {
  return recordName.replace(/_0x[0-9a-f]{40}$/i, "");
}

export function versionName(name: string, address: string): string {
  return `${name}_${address}`;
}

function readRecord(path: string): DeploymentRecord {
  const record = readJson<DeploymentRecord>(path, ({ linkedData }) => linkedData.formatVersion);
  const { address, abi, args, bytecode } = record;
  if (isAddress(address) && Array.isArray(abi) && Array.isArray(args) && typeof bytecode === "string") return record;
  throw damaged(path);
}
