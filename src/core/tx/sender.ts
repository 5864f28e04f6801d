import { keccak256 } from "ethers";
import { sleep } from "../retry";
import { RevertError } from "../chain/contract-errors";
import { noteWrite } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { NodeRefusal } from "../chain/rpc/transport";
import { type Fees, readFeeMarket, replacementFees } from "./fees";
import { type PendingTransaction, isKnown, type TransactionStatus, type SignedAttempt } from "./status";

export interface SendPolicy {
  /** Undefined where a wallet has sent the transaction, which can then only be watched. */
  sign?(fees: Fees): Promise<string>;
  /** The most wei to offer for a unit of gas. */
  cap: bigint;
  /** How long to wait for a block before offering more. An offer under the base fee is raised at once. */
  raiseAfterMs: number;
  /** How long a node may count the nonce as used before it can show the receipt. */
  receiptAfterMs: number;
  look(): Promise<TransactionStatus>;
  /** Told of each offer before any node is. */
  onOffer?(offer: SignedAttempt): void;
  /** Told each time that the transaction is not yet settled. */
  onWait?(state: TransactionStatus["state"]): void;
  /** Told each time that more should be offered, and the cap forbids it. */
  onStuck?(): void;
  /** Told when the node fails during the wait, which goes on. Without this, the failure is thrown. */
  onFailure?(error: unknown): void;
}

/** What a node made of an offer. `nonceHeld`: another transaction waits at that nonce, and offers as much. */
export type Verdict = "accepted" | "nonceUsed" | "nonceHeld" | "underpriced";

const VERDICTS: [words: RegExp, verdict: Verdict][] = [
  [/already ?(known|imported|exists)|known transaction/i, "accepted"],
  [/nonce.*(too low|already|used)|oldnonce/i, "nonceUsed"],
  [/replace/i, "nonceHeld"],
  [/underpriced|base ?fee|(fee|price).{0,24}(too low|below minimum)/i, "underpriced"],
];
const MAX_REORGANISATIONS = 3;

/** Takes one transaction to a block, for the library and for a deployment. It never uses a second nonce. */
export class Sender<Kept extends PendingTransaction = PendingTransaction> {
  private signed: string | undefined;
  private atCap = false;

  constructor(
    private readonly chain: Chain,
    readonly flight: Kept,
    private readonly policy: SendPolicy,
  ) {}

  /** The hash is known before the node is asked, so a lost reply never leads to a second transaction. */
  async offer(fees: Fees): Promise<void> {
    const signed = await this.policy.sign?.(fees);
    if (!signed) return;
    const [maxFeePerGas, maxPriorityFeePerGas] = [`${fees.maxFeePerGas}`, `${fees.maxPriorityFeePerGas}`];
    const offer = { hash: keccak256(signed), maxFeePerGas, maxPriorityFeePerGas };
    this.flight.offers.push(offer);
    this.signed = signed;
    this.policy.onOffer?.(offer);
  }

  /** Offers enough more to replace the last offer, or another transaction. False if the cap forbids it. */
  async outbid(rival = this.lastFees()): Promise<boolean> {
    const fees = replacementFees(rival, await readFeeMarket(this.chain), this.policy.cap);
    if (fees) await this.offer(fees);
    return fees !== undefined;
  }

  /** Sends the last offer, as often as the node may have dropped it. Throws a refusal that waiting would not mend. */
  async broadcast(): Promise<Verdict> {
    const fees = this.lastFees();
    if (fees.maxFeePerGas > this.policy.cap) return "underpriced";
    // Signing is deterministic, so an offer from before a restart gets the same hash.
    this.signed ??= await this.policy.sign?.(fees);
    try {
      if (this.signed) await this.chain.provider.send("eth_sendRawTransaction", [this.signed]);
      return "accepted";
    } catch (error) {
      // A local chain mines a transaction as it takes it, and reports its revert here.
      if (error instanceof RevertError) return "accepted";
      if (!(error instanceof NodeRefusal)) throw error;
      const verdict = VERDICTS.find(([words]) => words.test(error.message))?.[1];
      // The nonce may have been used by this very transaction, in a try whose answer was lost.
      if (verdict === "nonceUsed" && error.repeated) return "accepted";
      if (verdict) return verdict;
      throw error;
    }
  }

  /** Waits for the flight's end. If the time runs out or the signal fires, it gives the state that it was left in. */
  async settle(deadline = Infinity, signal?: AbortSignal): Promise<TransactionStatus> {
    const { raiseAfterMs, receiptAfterMs, onFailure } = this.policy;
    let landing: TransactionStatus = { state: "pending" };
    let [raiseAt, giveUpAt, reorganisations] = [Date.now() + raiseAfterMs, Infinity, 0];

    for (let pause = 50; ; pause = Math.min(pause * 1.5, 2000, raiseAfterMs / 4)) {
      try {
        const wasMined: boolean = landing.state === "confirming";
        landing = await this.policy.look();
        if (landing.receipt) noteWrite(this.chain, landing.receipt);
        if (landing.state === "mined" || landing.state === "reverted") return landing;
        if (wasMined && landing.state === "pending") landing = { state: "undone" };
        this.policy.onWait?.(landing.state);

        giveUpAt = landing.state === "unknown" ? Math.min(giveUpAt, Date.now() + receiptAfterMs) : Infinity;
        if (Date.now() >= giveUpAt) return landing;
        if (landing.state === "undone" && !(++reorganisations <= MAX_REORGANISATIONS && (await this.sendAgain()))) {
          return landing;
        }
        if (landing.state === "pending" && this.policy.sign && (Date.now() >= raiseAt || (await this.pricedOut()))) {
          raiseAt = Date.now() + raiseAfterMs;
          this.atCap = !(await this.outbid());
          if (this.atCap) this.policy.onStuck?.();
          await this.broadcast();
        }
      } catch (error) {
        if (!onFailure) throw error;
        onFailure(error);
      }
      if (signal?.aborted || Date.now() >= deadline) return landing;
      await sleep(Math.min(pause, deadline - Date.now()), signal).catch(() => undefined);
    }
  }

  /** A node puts the transactions of a replaced block back in its pool, but need not. */
  private async sendAgain(): Promise<boolean> {
    if (this.policy.sign) await this.broadcast();
    return this.policy.sign !== undefined || isKnown(this.chain, this.flight);
  }

  private async pricedOut(): Promise<boolean> {
    return !this.atCap && (await readFeeMarket(this.chain)).baseFee > this.lastFees().maxFeePerGas;
  }

  private lastFees(): Fees {
    const { maxFeePerGas = 0, maxPriorityFeePerGas = 0 } = this.flight.offers.at(-1) ?? {};
    return { maxFeePerGas: BigInt(maxFeePerGas), maxPriorityFeePerGas: BigInt(maxPriorityFeePerGas) };
  }
}
