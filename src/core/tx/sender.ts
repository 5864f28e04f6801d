import { keccak256 } from "ethers";
import { RevertError } from "../chain/contract-errors";
import { noteWrite } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { NodeBusy, NodeRefusal } from "../chain/rpc/transport";
import { type Clock, SYSTEM_CLOCK } from "../retry";
import { type Fees, feesAfterRefusal, max, readFeeMarket, replacementFees } from "./fees";
import type { Journal, PendingTransaction } from "./journal";
import { pollDelayMs } from "./nonces";
import { isKnown, type TransactionStatus } from "./status";

export interface SendPolicy<Entry extends PendingTransaction> {
  /** Undefined where a wallet has sent the transaction, which can then only be watched. */
  sign?(fees: Fees): Promise<string>;
  journal: Journal<Entry>;
  /** The most wei to offer for a unit of gas. */
  cap: bigint;
  /** How long to wait for a block before raising the fee. A fee under the base fee is raised at once. */
  raiseAfterMs: number;
  /** How long a node may count the nonce as used before it can show the receipt. */
  receiptAfterMs: number;
  getStatus(): Promise<TransactionStatus>;
  clock?: Clock;
  /** Told each time that the transaction is not yet settled. */
  onWait?(state: TransactionStatus["state"]): void;
  /** Told each time that the fee should be raised, and the cap forbids it. */
  onStuck?(): void;
  /** Told when the node fails during the wait, which goes on. Without this, the failure is thrown. */
  onFailure?(error: unknown): void;
}

/** `nonceHeld`: another transaction waits at that nonce, and offers as much. */
export type BroadcastResult = "accepted" | "nonceUsed" | "nonceHeld" | "underpriced";

/** Nodes have no codes for these, so their words decide. The first match counts. */
const REFUSALS: [words: RegExp, result: BroadcastResult | "poolBusy"][] = [
  [/already ?(known|imported|exists)|known transaction/i, "accepted"],
  [/in-?flight|delegated|already reserved|pool.{0,12}full|pool limit|account limit|future transaction/i, "poolBusy"],
  [/nonce.*(too low|already|used)|oldnonce/i, "nonceUsed"],
  [/replace/i, "nonceHeld"],
  [
    /underpriced|base ?fee|(fee|price|tip).{0,32}(too ?low|below (the )?minimum)|minimum (priority fee|tip)/i,
    "underpriced",
  ],
];
/** Five blocks, in which a pool has room again. */
const POOL_WAIT_MS = 60_000;
const MAX_REORGANISATIONS = 3;

/** Takes one transaction to a block, for the library, the watcher and a deployment. It never uses a second nonce. */
export class Sender<Entry extends PendingTransaction = PendingTransaction> {
  private readonly clock: Clock;
  private signed: string | undefined;
  private atCap = false;

  constructor(
    private readonly chain: Chain,
    readonly transaction: Entry,
    private readonly policy: SendPolicy<Entry>,
  ) {
    this.clock = policy.clock ?? SYSTEM_CLOCK;
  }

  /** Signs a new attempt and records it. The journal has its hash before any node is asked. */
  async sign(fees: Fees): Promise<void> {
    const signed = await this.policy.sign?.(fees);
    if (!signed) return;
    const [maxFeePerGas, maxPriorityFeePerGas] = [`${fees.maxFeePerGas}`, `${fees.maxPriorityFeePerGas}`];
    const attempt = { hash: keccak256(signed), maxFeePerGas, maxPriorityFeePerGas };
    this.transaction.offers.push(attempt);
    try {
      this.policy.journal.record(this.transaction, attempt);
    } catch (error) {
      this.transaction.offers.pop();
      throw error;
    }
    this.signed = signed;
  }

  /** Signs an attempt that can replace the last one, or another transaction. False if the cap forbids it. */
  async outbid(rival = this.lastFees(), leastTip = 0n): Promise<boolean> {
    const market = await readFeeMarket(this.chain);
    const fees = replacementFees(rival, { ...market, tip: max(market.tip, leastTip) }, this.policy.cap);
    if (fees) await this.sign(fees);
    return fees !== undefined;
  }

  /**
   * Gives the last attempt to the node. It waits out a busy pool, and raises a fee that the node finds too low, so
   * `underpriced` means that the cap is reached. Any other refusal is thrown.
   */
  async broadcast(deadline = Infinity, signal?: AbortSignal): Promise<BroadcastResult> {
    const giveUpAt = Math.min(deadline, this.clock.now() + POOL_WAIT_MS);
    for (let polls = 0; ; polls++) {
      const { result, refusal } = await this.sendRaw();
      if (result === "poolBusy") {
        if (this.clock.now() >= giveUpAt) throw new NodeBusy(refusal ?? "");
        await this.clock.sleep(pollDelayMs(polls), signal);
        continue;
      }
      if (result !== "underpriced" || !refusal) return result;
      const fees = feesAfterRefusal(this.lastFees(), await readFeeMarket(this.chain), this.policy.cap);
      if (!fees) return result;
      await this.sign(fees);
    }
  }

  /** Waits until the transaction is settled. If the time runs out or the signal fires, it gives the state so far. */
  async waitForReceipt(deadline = Infinity, signal?: AbortSignal): Promise<TransactionStatus> {
    const { clock, policy } = this;
    const { raiseAfterMs, receiptAfterMs, onFailure } = policy;
    let status: TransactionStatus = { state: "pending" };
    let [raiseAt, giveUpAt, reorganisations] = [clock.now() + raiseAfterMs, Infinity, 0];

    for (let polls = 0; ; polls++) {
      try {
        const wasMined: boolean = status.state === "confirming";
        status = await policy.getStatus();
        if (status.receipt) noteWrite(this.chain, status.receipt);
        if (status.state === "mined" || status.state === "reverted") return status;
        if (wasMined && status.state === "pending") status = { state: "undone" };
        policy.onWait?.(status.state);

        giveUpAt = status.state === "unknown" ? Math.min(giveUpAt, clock.now() + receiptAfterMs) : Infinity;
        if (clock.now() >= giveUpAt) return status;
        if (status.state === "undone") {
          if (++reorganisations > MAX_REORGANISATIONS || !(await this.sendAgain(deadline))) return status;
        }
        if (status.state === "pending" && policy.sign && (clock.now() >= raiseAt || (await this.isPricedOut()))) {
          raiseAt = clock.now() + raiseAfterMs;
          this.atCap = !(await this.outbid());
          if (this.atCap) policy.onStuck?.();
          await this.sendRaw();
        }
      } catch (error) {
        if (!onFailure) throw error;
        onFailure(error);
      }
      if (signal?.aborted || clock.now() >= deadline) return status;
      const pause = Math.min(pollDelayMs(polls), raiseAfterMs / 4, deadline - clock.now());
      await clock.sleep(pause, signal).catch(() => undefined);
    }
  }

  /** `refusal` has the node's words, if it was asked and said no. */
  private async sendRaw(): Promise<{ result: BroadcastResult | "poolBusy"; refusal?: string }> {
    const fees = this.lastFees();
    if (fees.maxFeePerGas > this.policy.cap) return { result: "underpriced" };
    // Signing is deterministic, so an attempt from before a restart gets the same hash.
    this.signed ??= await this.policy.sign?.(fees);
    try {
      if (this.signed) await this.chain.provider.send("eth_sendRawTransaction", [this.signed]);
      return { result: "accepted" };
    } catch (error) {
      // A local chain mines a transaction as it takes it, and reports its revert here.
      if (error instanceof RevertError) return { result: "accepted" };
      const result = error instanceof NodeRefusal && REFUSALS.find(([words]) => words.test(error.message))?.[1];
      if (!result) throw error;
      // The nonce may have been used by this very transaction, in a try whose answer was lost.
      return result === "nonceUsed" && error.repeated ? { result: "accepted" } : { result, refusal: error.message };
    }
  }

  /** A node puts the transactions of a replaced block back in its pool, but need not. */
  private async sendAgain(deadline: number): Promise<boolean> {
    if (this.policy.sign) await this.broadcast(deadline);
    return this.policy.sign !== undefined || isKnown(this.chain, this.transaction);
  }

  private async isPricedOut(): Promise<boolean> {
    return !this.atCap && (await readFeeMarket(this.chain)).baseFee > this.lastFees().maxFeePerGas;
  }

  private lastFees(): Fees {
    const { maxFeePerGas = 0, maxPriorityFeePerGas = 0 } = this.transaction.offers.at(-1) ?? {};
    return { maxFeePerGas: BigInt(maxFeePerGas), maxPriorityFeePerGas: BigInt(maxPriorityFeePerGas) };
  }
}
