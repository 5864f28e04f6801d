import { getAddress, type Interface, type Log, type Result, type Signer, type TransactionReceipt } from "ethers";
import { SitemintError } from "../errors";
import { type Chain, chainTime } from "./connect";
import { explainRevert } from "./contract-errors";
import { contractAt, interfaceOf, routerContract } from "./contracts";
import { resolveAccount } from "./ens";
import type { Collection } from "./find";
import { type SignedRequest, signRequest } from "./request";
import { safeBatch } from "./safe";
import {
  broadcast,
  type Call,
  currentFees,
  estimateGas,
  gasLimitFor,
  MAX_GAS,
  type Patience,
  requireFunds,
  waitForEarlier,
  waitForReceipt,
} from "./transaction";
import type { Ending, Outcome, Progress, SentTransaction, Warning, WriteOptions, WriteResult } from "./write-types";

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

const REQUEST_SECONDS = 86_400;
const MAX_REQUEST_SECONDS = 365 * 86_400;
/** What a linked name's resolver must be offered, with the 64th that each call on the way keeps back. */
const LINKED_NAME_GAS = 1_250_000;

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
    if (via.mode === "sign") checkValidity(via.validFor ?? REQUEST_SECONDS);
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
      case "dry-run": {
        const { price } = await currentFees(chain);
        return { outcome: "dry-run", from, gas: total, gasPrice: String(price), cost: String(price * BigInt(total)) };
      }
      case "sign":
        return { outcome: "signed", from, request: await this.sign(via, action.steps, total) };
      case "safe": {
        const [name, description] = [action.summary, action.effects?.join(" ")];
        const batch = safeBatch({ chainId: chain.chainId, safe: from, name, description, calls: action.steps });
        return { outcome: "safe", from, batch };
      }
    }
  }

  private async send(signer: Signer, { steps, site }: Action, estimates: number[]): Promise<SentTransaction[]> {
    const transactions: SentTransaction[] = [];
    for (const [index, step] of steps.entries()) {
      const gas = (step.assumedGas === undefined && estimates[index]) || (await this.estimate(step));
      this.signal?.throwIfAborted();
      this.progress("send", "Sending");
      const sent = await broadcast(this.chain, step.signer ?? signer, step, gas);
      this.progress("wait", `Waiting for ${sent.hash}`);
      this.receipt = await waitForReceipt(this.chain, sent, { to: step.to, data: step.data }, this.patience());
      const { hash, blockNumber, gasUsed, fee } = this.receipt;
      transactions.push({ hash, blockNumber, gasUsed: Number(gasUsed), cost: String(fee) });
    }

    const failed = site && this.event(interfaceOf("Site"), site, "NameSyncFailed");
    if (failed) {
      const message = `The site changed, but the linked name did not follow. ${explainRevert(failed.reason).message} Sync the name, or link it again to renew the grant.`;
      this.warn({ code: "NameSyncFailed", message: message.replace("A contract", "Its resolver") });
    }
    return transactions;
  }

  private async sign(via: Extract<Ending, { mode: "sign" }>, steps: Step[], estimate: number): Promise<SignedRequest> {
    const { chain, collection, from } = this;
    const [step] = steps;
    if (!step || steps.length > 1) throw new Error("A signed request holds one call.");
    const forwarder = await routerContract({ chain, collection }).trustedForwarder();
    const [nonce, now] = await Promise.all([contractAt(chain, "Forwarder", forwarder).nonces(from), chainTime(chain)]);
    // A name may be linked between the signing and the relay. The relayer pays only for what is used.
    const gas = Math.min(gasLimitFor(estimate) + LINKED_NAME_GAS, MAX_GAS);
    const deadline = now + (via.validFor ?? REQUEST_SECONDS);
    const { to, data } = step;
    return signRequest(via.signer, {
      chainId: chain.chainId,
      forwarder,
      from,
      to,
      gas,
      nonce: Number(nonce),
      deadline,
      data,
    });
  }

  private async estimate(step: Step): Promise<number> {
    return estimateGas(this.chain, (await step.signer?.getAddress()) ?? this.from, step);
  }

  private patience(): Patience {
    return { timeoutMs: this.via.mode === "send" ? this.via.timeoutMs : undefined, signal: this.signal };
  }
}

function checkValidity(seconds: number): void {
  if (Number.isInteger(seconds) && seconds > 0 && seconds <= MAX_REQUEST_SECONDS) return;
  throw new SitemintError("input", "InvalidDuration", `A request cannot be valid for ${seconds} seconds.`, {
    remedy: "Choose from one second to 365 days.",
  });
}
