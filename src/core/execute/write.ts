import type { Interface, Result } from "ethers";
import { SitemintError } from "../errors";
import { grouped } from "../text/text";
import { interfaceOf } from "../chain/contracts";
import { callAt, fixedAt } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import type { Collection } from "../site/find";
import { dryRun } from "./dry-run";
import { type Call, estimateGas, gasLimitFor } from "../tx/gas";
import { safeBatch } from "./safe";
import type { Account } from "../tx/account";
import type { Receipt } from "../tx/status";
import { ignoreNetwork, waitForNonce } from "../tx/nonces";
import { describeEarlier, readAccountState, requireFunds, sendTransaction, type AccountState } from "../tx/queue";
import { signFor } from "./sign";
import { sendThroughRelay } from "./through-relay";
import type { Outcome, Progress, SentTransaction, Warning, WriteOptions, WriteResult } from "./types";
import { openVia, type Via } from "./via";
import { look, requireCurrent, type View } from "./view";

export interface Step extends Call {
  /** Another account than the write's own sends this step. */
  account?: Account;
  /** For a step that succeeds only after the one before it, and so cannot be simulated until that is mined. */
  assumedGas?: number;
  /** Waits until the step may be sent, and gives its call as it is then. It goes with `assumedGas`. */
  whenDue?(): Promise<Call>;
  /** The least gas to offer, for a call that needs more if another transaction lands before it. */
  minGas?: number;
}

export interface Action {
  summary: string;
  effects?: string[];
  steps: Step[];
  /** The site whose `NameSyncFailed` is to be reported. */
  site?: string;
  /** It reduces harm, and so may take the nonce of the key's stuck transaction. */
  urgent?: boolean;
  /** It must not be done twice. If the key has sent anything since the write last looked, `Overtaken` is thrown. */
  once?: boolean;
}

type Sending = Extract<Via, { mode: "send" }>;

/** Room for a Safe to check its signatures and pass the call on. */
const SAFE_GAS = 200_000;

/** The one way in which the library writes to the chain. */
export class Write {
  /** The account that the contracts see as the caller. */
  readonly from: string;
  /** The last transaction's, once it is in a block. */
  receipt: Receipt | undefined;
  private readonly warnings: Warning[] = [];
  private lookedAgain = false;
  private simulated = false;

  private constructor(
    readonly via: Via,
    private view: View,
    private readonly collection: Collection | undefined,
    private readonly options: WriteOptions,
  ) {
    this.from = via.from;
  }

  /** @param collection Needed to sign a request. */
  static async start(chain: Chain, collection: Collection | undefined, options: WriteOptions): Promise<Write> {
    const via = await openVia(chain, options.via);
    const { from, mode } = via;
    const [view, code] = await Promise.all([
      look(chain, mode === "send" ? from : undefined),
      mode === "safe" && chain.provider.getCode(from),
    ]);
    const write = new Write(via, view, collection, options);
    const message = `${from} is no contract on chain ${chain.chainId}, so it is not a Safe.`;
    if (code === "0x") write.warn({ code: "NotASafe", message });
    return write;
  }

  /** Fixed at the block that the write last looked at, or that holds its last transaction. */
  get chain(): Chain {
    return this.view.chain;
  }

  get signal(): AbortSignal | undefined {
    return this.options.signal;
  }

  /** Whether the key has a transaction that is not yet in a block, and may change what has been read. */
  get hasEarlier(): boolean {
    const { nonces } = this.view;
    return nonces !== undefined && nonces.next > nonces.mined;
  }

  /** A site or a collection, as of the write's block. */
  at<Target extends { chain: Chain }>(target: Target): Target {
    return { ...target, chain: this.chain };
  }

  /** Each warning is given once. */
  warn(...warnings: Warning[]): void {
    for (const { code, message } of warnings) {
      if (this.warnings.some((given) => given.code === code && given.message === message)) continue;
      this.warnings.push({ code, message });
      this.options.onWarning?.({ code, message });
    }
  }

  warned(code: string): boolean {
    return this.warnings.some((warning) => warning.code === code);
  }

  progress(step: Progress["step"], message: string, details?: Omit<Progress, "step" | "message">): void {
    this.options.onProgress?.({ step, message, ...details });
  }

  /** Throws if the chain would refuse the call. */
  async tryCall({ to, data, value }: Call): Promise<void> {
    await callAt(this.chain, { from: this.from, to, data, value });
  }

  /** Throws if the call could not be paid for. Worth asking before slow work. */
  async requireFunds(call: Step): Promise<void> {
    const { chain, from, via } = this;
    if (via.mode !== "send") return;
    const [gas, standing] = await Promise.all([call.assumedGas ?? this.estimate(call), readAccountState(chain, from)]);
    requireFunds(from, standing, { call, gasLimit: gasLimitFor(gas), cap: via.cap });
  }

  /** Moves to the newest block, once the key's earlier transactions are in one. Take the site from `at` again. */
  async lookAgain(): Promise<void> {
    const { from, via, signal } = this;
    this.lookedAgain = true;
    this.view = await look(this.chain, via.mode === "send" ? from : undefined);
    const { chain, nonces } = this.view;
    if (via.mode !== "send" || !nonces || !this.hasEarlier) return;

    const { name } = await describeEarlier(chain, from, nonces);
    this.warn({ code: "EarlierTransaction", message: `This waits behind ${name}.` });
    this.progress("wait", `Waiting for an earlier transaction of ${from}`);
    if (!(await waitForNonce(chain, { from, count: nonces.next, timeoutMs: via.timeoutMs, signal }))) {
      throw new SitemintError("network", "TransactionPending", `This waited in vain behind ${name}.`, {
        remedy: "Wait for it, or replace it from a wallet with a higher fee.",
      });
    }
    this.view = await look(chain, from);
  }

  /** Whether a second look shows a newer block than the write has read. Throws if the node has stopped. */
  async wasBehind(): Promise<boolean> {
    const { block } = this.chain;
    if (!this.lookedAgain) await this.lookAgain();
    await requireCurrent(this.view);
    return this.chain.block !== block;
  }

  /** Whether a plan that failed before its simulation had passed was made at an older block than the node has now. */
  async plannedTooEarly(): Promise<boolean> {
    const { chain, from, via } = this;
    if (this.simulated || this.lookedAgain) return false;
    this.view = (await look(chain, via.mode === "send" ? from : undefined).catch(ignoreNetwork)) ?? this.view;
    return this.chain.block !== chain.block;
  }

  unchanged(reason: string): WriteResult {
    return { outcome: "unchanged", summary: reason, effects: [], warnings: this.warnings };
  }

  /** Simulates the action, asks if there is someone to ask, and takes it to this write's ending. */
  async submit(action: Action): Promise<WriteResult> {
    const { via, options } = this;
    const effects = [...(action.effects ?? []), ...(via.mode === "safe" ? safeGasEffects(action) : [])];
    const plan = { summary: action.summary, effects, warnings: this.warnings };
    this.signal?.throwIfAborted();
    this.progress("simulate", "Simulating");
    const [gas, standing] = await Promise.all([
      Promise.all(action.steps.map((step) => step.assumedGas ?? this.estimate(step))),
      // While a person thinks, fees and nonces go stale.
      via.mode === "send" && !options.confirm
        ? readAccountState(this.chain, this.senderOf(action.steps[0]))
        : undefined,
    ]);
    this.simulated = true;
    if (via.mode !== "dry-run" && options.confirm) {
      if (!(await options.confirm(plan)))
        throw new SitemintError("input", "Cancelled", "Cancelled, and nothing was changed.");
      // A node keeps the state of recent blocks only.
      this.view = { ...(await look(this.chain, undefined)), nonces: this.view.nonces };
    }
    this.signal?.throwIfAborted();
    return { ...(await this.end({ ...action, effects }, gas, standing)), ...plan };
  }

  /** The arguments of the first event of this name that a contract emitted in the last transaction. */
  event(contract: Interface, address: string, name: string): Result | undefined {
    const topic = contract.getEvent(name)?.topicHash;
    const log = this.receipt?.logs.find((each) => each.address === address && each.topics[0] === topic);
    return log && contract.decodeEventLog(name, log.data, log.topics);
  }

  private async end(action: Action, gas: number[], standing: AccountState | undefined): Promise<Outcome> {
    const { chain, from, via, collection } = this;
    const { steps } = action;
    switch (via.mode) {
      case "send":
        return { outcome: "sent", from, transactions: await this.send(via, action, gas, standing) };
      case "dry-run": {
        const calls = steps.map(({ to, data, value, account }) => ({
          to,
          data,
          value,
          from: account?.address ?? from,
        }));
        return { outcome: "dry-run", from, ...(await dryRun(chain, calls, gas, (warning) => this.warn(warning))) };
      }
      case "sign": {
        const [step, second] = steps;
        if (!collection || !step || second || step.value)
          throw new Error("A signed request holds one call, and no ether.");
        const request = await signFor(this.at(collection), via, step, gasLimitFor(gas[0] ?? 0, step.minGas));
        if (!via.relay) return { outcome: "signed", from, request };
        this.progress("wait", `Waiting for the relay at ${via.relay.url.origin}`);
        const receipt = await sendThroughRelay(chain, request, via.relay, this.signal);
        return { outcome: "sent", from, transactions: [this.landed(action, receipt)] };
      }
      case "safe": {
        const [name, description] = [action.summary, action.effects?.join(" ")];
        return {
          outcome: "safe",
          from,
          batch: safeBatch({ chainId: chain.chainId, safe: from, name, description, calls: steps }),
        };
      }
    }
  }

  private async send(
    via: Sending,
    action: Action,
    estimates: number[],
    first?: AccountState,
  ): Promise<SentTransaction[]> {
    const transactions: SentTransaction[] = [];
    for (const [index, planned] of action.steps.entries()) {
      try {
        const step = { ...planned, ...(await planned.whenDue?.()) };
        const [gas, standing] = await Promise.all([
          (step.assumedGas === undefined && estimates[index]) || this.estimate(step),
          (index === 0 && !step.whenDue && first) || readAccountState(this.chain, this.senderOf(step)),
        ]);
        transactions.push(await this.sendStep(via, action, step, gas, standing));
      } catch (error) {
        const [done] = transactions;
        if (!done || !(error instanceof SitemintError)) throw error;
        const message = `${error.message} The step before it, ${done.hash}, succeeded and need not be repeated.`;
        throw new SitemintError(error.kind, error.code, message, { remedy: error.remedy, cause: error });
      }
    }
    return transactions;
  }

  private async sendStep(
    via: Sending,
    action: Action,
    step: Step,
    gas: number,
    standing: AccountState,
  ): Promise<SentTransaction> {
    const { chain, signal } = this;
    signal?.throwIfAborted();
    this.progress("send", "Sending");
    const receipt = await sendTransaction({
      ...via,
      chain,
      signal,
      state: standing,
      allowance: via.hooks?.allowance(),
      account: step.account ?? via.account,
      call: { to: step.to, data: step.data, value: step.value },
      gasLimit: gasLimitFor(gas),
      spareGasLimit: gasLimitFor(gas, step.minGas),
      urgent: action.urgent,
      nonce: action.once ? this.view.nonces?.next : undefined,
      journal: {
        record: (entry, attempt) => {
          via.hooks?.journal.record(entry, attempt);
          this.progress("send", "Sending", {
            transaction: { hash: attempt.hash, from: entry.from, nonce: entry.nonce },
          });
        },
      },
      onBroadcast: (hash, { from, nonce }) =>
        this.progress("wait", `Waiting for ${hash}`, { transaction: { hash, from, nonce } }),
      onWarning: (warning) => this.warn(warning),
    });
    return this.landed(action, receipt);
  }

  private landed({ site }: Action, receipt: Receipt): SentTransaction {
    const { hash, blockNumber, gasUsed, fee } = (this.receipt = receipt);
    this.view = { ...this.view, chain: fixedAt(this.chain, blockNumber), nonces: undefined };
    const failed = site && this.event(interfaceOf("Site"), site, "NameSyncFailed");
    if (failed) this.warn(syncFailure(failed.reason));
    return { hash, blockNumber, gasUsed: Number(gasUsed), cost: String(fee) };
  }

  private estimate(step: Step): Promise<number> {
    return estimateGas(this.chain, this.senderOf(step), step);
  }

  private senderOf(step: Step | undefined): string {
    return step?.account?.address ?? this.from;
  }
}

/** A Safe's file holds no gas limit, and the Safe app estimates only what the call needs at that moment. */
function safeGasEffects({ steps }: Action): string[] {
  const gas = steps.reduce((sum, { minGas = 0 }) => sum + minGas, 0);
  if (gas === 0) return [];
  return [
    `Execute it with a gas limit of ${grouped(gas + SAFE_GAS)}, whatever the Safe app estimates. It needs more if another transaction lands first, and unused gas is not charged.`,
  ];
}

function syncFailure(reason: string): Warning {
  const why = reason === "0x" ? "giving no reason" : `with the error ${reason.slice(0, 10)}`;
  return {
    code: "NameSyncFailed",
    message: `The site changed, but its linked name still serves the old build: the resolver refused, ${why}. Sync the name, or link it again to renew the grant.`,
  };
}
