import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { concat, id, Interface } from "ethers";
import { SitemintError } from "../../../src/core/errors";
import { metadataOf } from "../../metadata";
import { checkerVersion, inspectLogic, type LogicReport } from "../../storage-layout";
import { type Build, type ContractName, isSameCode, sourceNameOf } from "../catalog";
import type { Creation } from "../send/journal";
import type { Session } from "../session";
import { writeJson } from "./files";
import { type DeploymentRecord, versionName } from "./records";

export function buildOf({ target, builds }: Session, name: ContractName): Promise<Build> {
  const build = builds.get(name) ?? target.artifacts.readArtifact(sourceNameOf(name));
  builds.set(name, build);
  return build;
}

/** The recorded version that has the source's code and, if they are given, these constructor arguments. */
export async function findVersion(
  session: Session,
  name: ContractName,
  args?: string[],
): Promise<DeploymentRecord | undefined> {
  const { bytecode } = await buildOf(session, name);
  return session.records
    .versions(name)
    .find((record) => isSameCode(record.bytecode, bytecode) && (!args || args.join() === record.args.join()));
}

/** Deploys an immutable contract unless it is recorded. Preflight has already reported one that differs from the source. */
export async function deployOnce(session: Session, name: ContractName, args: string[] = []): Promise<void> {
  if (!session.records.find(name)) await deploy(session, await creationOf(session, name, args));
}

/** Deploys a replaceable contract that nothing points at yet. It overwrites the record of any other version. */
export async function deployFirst(session: Session, name: ContractName, args: string[]): Promise<void> {
  if (!(await findVersion(session, name, args))) await deploy(session, await creationOf(session, name, args));
}

/** The source's version of a replaceable contract. A new one is recorded beside the one in use. */
export async function deployVersion(session: Session, name: ContractName, args: string[]): Promise<DeploymentRecord> {
  const found = await findVersion(session, name, args);
  if (found) return found;
  const asVersion = session.records.find(name) !== undefined;
  const address = await deploy(session, { ...(await creationOf(session, name, args)), asVersion });
  return session.records.get(asVersion ? versionName(name, address) : name);
}

export function deploy({ deployer }: Session, creation: Creation): Promise<string> {
  if (!deployer)
    throw new SitemintError("input", "MissingKey", `Deploying ${creation.name} takes DEPLOYER_PRIVATE_KEY.`);
  return deployer.send({ summary: `Deploy ${creation.name}`, data: creationData(creation.record), creation });
}

export function creationData({ abi, bytecode, args }: Pick<DeploymentRecord, "abi" | "bytecode" | "args">): string {
  return concat([bytecode, new Interface(abi).encodeDeploy(args)]);
}

export async function creationOf(session: Session, name: ContractName, args: string[]): Promise<Creation> {
  const { abi, bytecode, deployedBytecode } = await buildOf(session, name);
  const record: Creation["record"] = { abi, args, bytecode };
  // Only later runs read sources and layouts, so a record that stays in memory needs neither.
  if (session.records.dir) {
    record.metadata = await metadataOf(session.target.artifacts, sourceNameOf(name));
    if (name === "Site" || name === "SiteMinterLogic")
      record.storageLayout = (await inspectSource(session, name)).layout;
  }
  return { name, asVersion: false, deployedBytecode, record };
}

/** Checks the source's logic against OpenZeppelin's upgrade rules. That takes seconds, so the result is cached. */
export async function inspectSource({ target }: Session, name: "Site" | "SiteMinterLogic"): Promise<LogicReport> {
  const metadata = await metadataOf(target.artifacts, sourceNameOf(name));
  const cached = join(target.cacheDir, "site-logic", `${id(checkerVersion() + metadata)}.json`);
  if (existsSync(cached)) return JSON.parse(readFileSync(cached, "utf8")) as LogicReport;
  const report = await inspectLogic(metadata, name === "Site" ? "beacon" : "uups");
  writeJson(cached, report);
  return report;
}
