import { resolve } from "node:path";
import { Interface } from "ethers";
import { isDevelopmentNode } from "../../src/core/chain/rpc/blocks";
import { isKnown } from "../../src/core/tx/status";
import type { VariableName } from "../variables";
import type { Build, ContractName } from "./catalog";
import { Findings } from "./checks/findings";
import { type Call, Handoff } from "./send/handoff";
import { collect, type Entry, journalOf, openEntries } from "./send/journal";
import { lockFolder } from "./records/lock";
import { Node } from "./node";
import { type DeploymentRecord, isOurs, Records } from "./records/records";
import { forgetUndone } from "./records/undone";
import { Deployer } from "./send/deployer";
import { readSettings, type Settings } from "./settings";
import { recordsDirOf, type Target } from "./target";

const REAL_RECORDS = "deployments";

export type { Call };

/** One run of a deployment or a task against one network. */
export class Session {
  readonly records: Records;
  readonly handoff: Handoff;
  /** Each is read once, so a run deploys what it checked even if something compiles meanwhile. */
  readonly builds = new Map<ContractName, Promise<Build>>();
  /** Undefined without a key. */
  readonly sender: Deployer | undefined;
  private unlock: (() => void) | undefined;

  private constructor(
    readonly target: Target,
    readonly settings: Settings,
    readonly node: Node,
    readonly findings: Findings,
  ) {
    this.records = new Records(recordsDirOf(target), target.chainId);
    this.handoff = new Handoff(this);
    this.sender = settings.wallet && new Deployer(this, settings.wallet);
  }

  /** Reads the variables and reaches the node. Problems stay in `findings` for as long as checking can go on. */
  static async open(target: Target, required: VariableName[] = []): Promise<Session> {
    const findings = new Findings();
    const settings = await readSettings(target, required, findings);
    const node = await findings.attempt(() => Node.reach(target, settings.waitMs));
    if (!node) throw findings.refusal();
    return new Session(target, settings, node, findings);
  }

  /** Loads the records to read them. A record that cannot be read ends the checking, since any step may depend on it. */
  async loadRecords(): Promise<void> {
    const known = this.findings.problems.length;
    const remembered = this.records.dir ? {} : await this.target.remembered?.();
    for (const [name, record] of Object.entries(remembered ?? {})) {
      if (isOurs(name)) this.records.save(name, record as DeploymentRecord);
    }
    await this.records.load(this.findings);
    await this.findings.attempt(() => openEntries(this.records));
    if (this.findings.problems.length > known) throw this.findings.refusal();
  }

  /** Loads the records to change them, and adds what was mined after the last run ended. */
  async takeRecords(): Promise<void> {
    await this.requireOwnFolder();
    const { dir } = this.records;
    if (dir) this.unlock = await this.findings.attempt(() => lockFolder(dir));
    if (dir && !this.unlock) throw this.findings.refusal();
    await this.loadRecords();
    for (const entry of openEntries(this.records)) {
      const { state } = await collect(this.node, this.records, entry);
      const waits = state === "pending" || state === "undone";
      const settled = waits ? await this.canDrop(entry) : state !== "unknown" || entry.from !== this.sender?.address;
      if (settled) journalOf(this.records, entry.from).clear();
    }
    await this.node.catchUp();
    await forgetUndone(this);
  }

  /** Ends a job that may change the chain, and hands over what is left to others. */
  async finish(job: string): Promise<void> {
    if (!this.sender?.sent && this.handoff.isEmpty) await this.node.requireCurrent();
    await this.handoff.deliver(job);
  }

  close(): void {
    this.unlock?.();
    this.unlock = undefined;
  }

  /** A deployment has them, since it requires their variables. */
  required<Name extends "admin" | "parent" | "wallet">(name: Name): NonNullable<Settings[Name]> {
    const value = this.settings[name];
    if (value === undefined) throw new Error(`The session was opened without its ${name}.`);
    return value;
  }

  address(name: ContractName): string {
    return this.records.get(name).address;
  }

  read<T>(name: ContractName, method: string, args: unknown[] = []): Promise<T> {
    const { address, abi } = this.records.get(name);
    return this.node.read<T>(address, abi.find((fragment) => fragment.name === method) ?? method, args);
  }

  call(summary: string, name: ContractName, method: string, args: unknown[] = []): Call {
    const { address, abi } = this.records.get(name);
    return { summary, to: address, data: new Interface(abi).encodeFunctionData(method, args) };
  }

  /**
   * A call that the node does not have may no longer be wanted, and is made again at the same nonce if it is. A
   * creation may turn up through another node and must then be recorded, so it stays unless it was turned down.
   */
  private async canDrop({ creation, rejected, offers }: Entry): Promise<boolean> {
    return (!creation || rejected === true) && !(await isKnown(this.node.chain, { offers }));
  }

  private async requireOwnFolder(): Promise<void> {
    const { live, network, variables } = this.target;
    if (!live || resolve(variables.DEPLOYMENTS_DIR ?? REAL_RECORDS) !== resolve(REAL_RECORDS)) return;
    if (!(await isDevelopmentNode(this.node.chain))) return;
    this.findings.problem(
      `This node only imitates ${network}, and its records would pass for real ones. Set DEPLOYMENTS_DIR to a folder for the rehearsal.`,
    );
    throw this.findings.refusal();
  }
}
