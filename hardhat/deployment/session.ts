import { resolve } from "node:path";
import { Interface } from "ethers";
import { isDevelopmentNode } from "../../src/core/chain/rpc/blocks";
import { isKnown } from "../../src/core/tx/status";
import type { VariableName } from "../variables";
import type { Build, ContractName } from "./catalog";
import { Findings } from "./findings";
import { Node } from "./node";
import { lockFolder } from "./records/lock";
import { type DeploymentRecord, isOurs, Records } from "./records/records";
import { setAsideUndone } from "./records/undone";
import { Deployer } from "./send/deployer";
import { type Call, Handoff } from "./send/handoff";
import { type JournalEntry, journalOf, pendingEntries, reconcileEntry } from "./send/journal";
import { type DeploySettings, readSettings } from "./settings";
import { type DeployTarget, recordsDirOf } from "./target";

const REAL_RECORDS = "deployments";

export type { Call };

/** One run of a deployment or a task against one network. */
export class Session {
  readonly records: Records;
  readonly handoff: Handoff;
  /** Each artifact is read once, so a run deploys what it checked even if something compiles meanwhile. */
  readonly builds = new Map<ContractName, Promise<Build>>();
  /** Undefined without a key. */
  readonly deployer: Deployer | undefined;
  private unlock: (() => void) | undefined;

  private constructor(
    readonly target: DeployTarget,
    readonly settings: DeploySettings,
    readonly node: Node,
    readonly findings: Findings,
  ) {
    this.records = new Records(recordsDirOf(target), target.chainId);
    this.handoff = new Handoff(this);
    this.deployer = settings.wallet && new Deployer(this, settings.wallet);
  }

  /** Reads the variables and connects. Bad variables are only noted in `findings`, so that later checks still run. */
  static async open(target: DeployTarget, required: VariableName[] = []): Promise<Session> {
    const findings = new Findings();
    const settings = await readSettings(target, required, findings);
    const node = await findings.attempt(() => Node.connect(target, settings.waitMs));
    if (!node) throw findings.toError();
    return new Session(target, settings, node, findings);
  }

  /** Loads the records with no lock. A damaged record throws at once, since any later check may depend on it. */
  async loadRecords(): Promise<void> {
    const known = this.findings.problems.length;
    const remembered = this.records.dir ? {} : await this.target.remembered?.();
    for (const [name, record] of Object.entries(remembered ?? {})) {
      if (isOurs(name)) this.records.save(name, record as DeploymentRecord);
    }
    await this.records.load(this.findings);
    await this.findings.attempt(() => pendingEntries(this.records));
    if (this.findings.problems.length > known) throw this.findings.toError();
  }

  /** Locks and loads the records, and adds what was mined after the last run ended. */
  async lockRecords(): Promise<void> {
    await this.requireOwnFolder();
    const { dir } = this.records;
    if (dir) this.unlock = await this.findings.attempt(() => lockFolder(dir));
    if (dir && !this.unlock) throw this.findings.toError();
    await this.loadRecords();
    for (const entry of pendingEntries(this.records)) {
      const { state } = await reconcileEntry(this.node, this.records, entry);
      const isPending = state === "pending" || state === "undone";
      const settled = isPending
        ? await this.canDrop(entry)
        : state !== "unknown" || entry.from !== this.deployer?.address;
      if (settled) journalOf(this.records, entry.from).clear();
    }
    await this.node.pinLatestBlock();
    await setAsideUndone(this);
  }

  /** Ends a job that may change the chain, and hands over what is left to others. */
  async finish(job: string): Promise<void> {
    if (!this.deployer?.sent && this.handoff.isEmpty) await this.node.requireCurrent();
    await this.handoff.deliver(job);
  }

  close(): void {
    this.unlock?.();
    this.unlock = undefined;
  }

  /** A setting whose variable the session was opened to require. */
  required<Name extends "admin" | "parent" | "wallet">(name: Name): NonNullable<DeploySettings[Name]> {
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
   * Whether to forget a journalled transaction that the node does not have. A call can go: if it is still wanted, it is
   * sent again at the same nonce. A creation stays unless it was rejected, because another node may yet mine it.
   */
  private async canDrop({ creation, rejected, offers }: JournalEntry): Promise<boolean> {
    return (!creation || rejected === true) && !(await isKnown(this.node.chain, { offers }));
  }

  private async requireOwnFolder(): Promise<void> {
    const { live, network, variables } = this.target;
    if (!live || resolve(variables.DEPLOYMENTS_DIR ?? REAL_RECORDS) !== resolve(REAL_RECORDS)) return;
    if (!(await isDevelopmentNode(this.node.chain))) return;
    this.findings.problem(
      `This node only imitates ${network}, and its records would pass for real ones. Set DEPLOYMENTS_DIR to a folder for the rehearsal.`,
    );
    throw this.findings.toError();
  }
}
