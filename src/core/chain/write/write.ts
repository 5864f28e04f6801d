import { getAddress, type Interface, type Log, type Result, type Signer, type TransactionReceipt } from "ethers";
import { SitemintError } from "../../errors";
import type { Chain } from "../rpc/connect";
import { interfaceOf } from "../contracts";
import { resolveAccount } from "../ens/resolve";
import type { Collection } from "../site/find";
import { type Call, currentFees, estimateGas, measureGas, requireFunds } from "./gas";
import { safeBatch } from "./safe";
import { signFor, validitySeconds } from "./sign";
import { broadcast, type Patience, waitForEarlier, waitForReceipt } from "./transaction";
import type { Ending, Outcome, Progress, SentTransaction, Warning, WriteOptions, WriteResult } from "./types";

export interface Step extends Call {
  /** Another account than the write's own sends this step. */
  signer?: Signer;
  /** For a step that succeeds only after the one before it, and so cannot be simulated until that is mined. */
  assumedGas?: number;
}

export interface Action {
  summary: string;
  effects?: string[];
  steps: Step[];
  /** The site whose `NameSyncFailed` is to be reported. */
  site?: string;
}

/** What a site offers its linked name's resolver. */
const RESOLVER_GAS = 1_000_000;

/** The one way in which anything is written to the chain. */
export class Write {
  readonly chain: Chain;
  readonly via: Ending;
  /** The last transaction's, once it is in a block. */
  receipt: TransactionReceipt | undefined;
  private readonly warnings: Warning[] = [];

  private constructor(
    private readonly collection: Collection,
    /** The account that the contracts see as the caller. */
    readonly from: string,
    private readonly options: WriteOptions,
  ) {
    this.chain = collection.chain;
    this.via = options.via;
  }

  static async start(collection: Collection, options: WriteOptions): Promise<Write> {
    const { chain } = collection;
    const { via } = options;
    const from =
      "signer" in via
        ? getAddress(await via.signer.getAddress())
        : await resolveAccount({ chain, account: via.mode === "safe" ? via.safe : via.from });
    if (via.mode === "sign") validitySeconds(via);
    const write = new Write(collection, from, options);
    if (via.mode === "safe" && (await chain.provider.getCode(from)) === "0x") {
      write.warn({
        code: "NotASafe",
        message: `${from} is no contract on chain ${chain.chainId}, so it is not a Safe.`,
      });
    }
    return write;
  }

  get signal(): AbortSignal | undefined {
    return this.options.signal;
  }

  warn({ code, message }: Warning): void {
    this.warnings.push({ code, message });
    this.options.onWarning?.({ code, message });
  }

  warned(code: string): boolean {
    return this.warnings.some((warning) => warning.code === code);
  }

  progress(step: Progress["step"], message: string, count?: Pick<Progress, "done" | "total">): void {
    this.options.onProgress?.({ step, message, ...count });
  }

  /** Throws if the chain would refuse the call. */
  async tryCall({ to, data }: Call): Promise<void> {
    await this.chain.provider.call({ from: this.from, to, data });
  }

  /** Throws if the call could not be paid for. Worth asking before slow work. */
  async requireFunds(call: Call): Promise<void> {
    if (this.via.mode === "send")
      await requireFunds(this.chain, this.from, await estimateGas(this.chain, this.from, call));
  }

  async waitForEarlier(): Promise<void> {
    if (this.via.mode !== "send") return;
    const onWait = (): void => this.progress("wait", `Waiting for an earlier transaction of ${this.from}`);
    await waitForEarlier(this.chain, this.from, this.patience(), onWait);
  }

  unchanged(reason: string): WriteResult {
    return { outcome: "unchanged", summary: reason, effects: [], warnings: this.warnings };
  }

  /** Simulates the action, asks if there is someone to ask, and takes it to this write's ending. */
  async submit(action: Action): Promise<WriteResult> {
    const plan = { summary: action.summary, effects: action.effects ?? [], warnings: this.warnings };
    this.signal?.throwIfAborted();
    this.progress("simulate", "Simulating");
    const gas = await Promise.all(action.steps.map((step) => step.assumedGas ?? this.estimate(step)));
    if (this.via.mode !== "dry-run" && this.options.confirm && !(await this.options.confirm(plan))) {
      throw new SitemintError("input", "Cancelled", "Cancelled, and nothing was changed.");
    }
    this.signal?.throwIfAborted();
    return { ...(await this.end(action, gas)), ...plan };
  }

  /** The arguments of the first event of this name that a contract emitted in the last transaction. */
  event(contract: Interface, address: string, name: string): Result | undefined {
    const fragment = contract.getEvent(name);
    const isIt = (log: Log): boolean => log.address === address && log.topics[0] === fragment?.topicHash;
    const log = this.receipt?.logs.find(isIt);
    return log && contract.decodeEventLog(name, log.data, log.topics);
  }

  private async end(action: Action, gas: number[]): Promise<Outcome> {
    const { chain, from, via } = this;
    const total = gas.reduce((sum, part) => sum + part, 0);
    switch (via.mode) {
      case "send":
        return { outcome: "sent", from, transactions: await this.send(via.signer, action, gas) };
      case "dry-run":
        return this.dryRun(action, total);
      case "sign":
        return { outcome: "signed", from, request: await signFor(this.collection, via, action.steps, total) };
      case "safe": {
        const [name, description] = [action.summary, action.effects?.join(" ")];
        const batch = safeBatch({ chainId: chain.chainId, safe: from, name, description, calls: action.steps });
        return { outcome: "safe", from, batch };
      }
    }
  }

  private async dryRun({ steps }: Action, estimate: number): Promise<Outcome> {
    const { chain, from } = this;
    const calls = await Promise.all(
      steps.map(async (step) => ({ from: await this.senderOf(step), to: step.to, data: step.data })),
    );
    const [used, { price }] = await Promise.all([measureGas(chain, calls), currentFees(chain)]);
    if (used === undefined && estimate > RESOLVER_GAS) {
      const message =
        "This node tells only the gas that must be offered. With a linked name that is about 1,000,000 more than is used and paid for.";
      this.warn({ code: "CostIsUpperBound", message });
    }
    const gas = used ?? estimate;
    return { outcome: "dry-run", from, gas, gasPrice: String(price), cost: String(price * BigInt(gas)) };
  }

  private async send(signer: Signer, { steps, site }: Action, estimates: number[]): Promise<SentTransaction[]> {
    const transactions: SentTransaction[] = [];
    for (const [index, step] of steps.entries()) {
      try {
        const gas = (step.assumedGas === undefined && estimates[index]) || (await this.estimate(step));
        transactions.push(await this.sendStep(step.signer ?? signer, step, gas));
      } catch (error) {
        const [done] = transactions;
        if (!done || !(error instanceof SitemintError)) throw error;
        const message = `${error.message} The step before it, ${done.hash}, succeeded and need not be repeated.`;
        throw new SitemintError(error.kind, error.code, message, { remedy: error.remedy, cause: error });
      }
    }

    const failed = site && this.event(interfaceOf("Site"), site, "NameSyncFailed");
    if (failed) this.warn(syncFailure(failed.reason));
    return transactions;
  }

  private async sendStep(signer: Signer, { to, data }: Step, gas: number): Promise<SentTransaction> {
    this.signal?.throwIfAborted();
    this.progress("send", "Sending");
    const sent = await broadcast(this.chain, signer, { to, data }, gas);
    this.progress("wait", `Waiting for ${sent.hash}`);
    this.receipt = await waitForReceipt(this.chain, sent, { to, data }, this.patience());
    const { hash, blockNumber, gasUsed, fee } = this.receipt;
    return { hash, blockNumber, gasUsed: Number(gasUsed), cost: String(fee) };
  }

  private async estimate(step: Step): Promise<number> {
    return estimateGas(this.chain, await this.senderOf(step), step);
  }

  private async senderOf({ signer }: Step): Promise<string> {
    return (await signer?.getAddress()) ?? this.from;
  }

  private patience(): Patience {
    return { timeoutMs: this.via.mode === "send" ? this.via.timeoutMs : undefined, signal: this.signal };
  }
}

function syncFailure(reason: string): Warning {
  const why = reason === "0x" ? "giving no reason" : `with the error ${reason.slice(0, 10)}`;
  return {
    code: "NameSyncFailed",
    message: `The site changed, but its linked name still serves the old build: the resolver refused, ${why}. Sync the name, or link it again to renew the grant.`,
  };
}
