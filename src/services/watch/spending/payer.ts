import { keccak256 } from "ethers";
import type { Site } from "../../../core/site/find";
import { estimateGas, gasLimitFor } from "../../../core/tx/gas";
import type { Account, LocalAccount, UnsignedTransaction } from "../../../core/tx/account";
import { formatGwei, max, readFeeMarket } from "../../../core/tx/fees";
import type { PendingTransaction } from "../../../core/tx/journal";
import { isKnown, getTransactionStatus } from "../../../core/tx/status";
import { readNonces } from "../../../core/tx/nonces";
import { Sender } from "../../../core/tx/sender";
import type { AnyWriteMode, WriteResult } from "../../../core/execute/types";
import { SitemintError } from "../../../core/errors";
import { sleep } from "../../../core/retry";
import type { Context } from "../context";
import type { Expense } from "../state";
import { allowance, type Claim, current, total } from "./budget";

export type Key = Extract<Account, { sign: unknown }>;

/** A write, which the payer gives its ending. */
export type Errand = (options: { via: AnyWriteMode & { mode: "send" }; signal: AbortSignal }) => Promise<WriteResult>;

/** A transaction as a viem account is given it. */
interface Request {
  to: string;
  data: string;
  gas: bigint;
  nonce: number;
  gasPrice?: bigint;
  maxFeePerGas?: bigint;
  maxPriorityFeePerGas?: bigint;
}

/** How long a write waits for its block itself. After that its flight is followed as one from before a restart is. */
const WRITE_MS = 60_000;
const TURN_MS = 15_000;
const RAISE_AFTER_MS = 60_000;
const RECEIPT_AFTER_MS = 60_000;

/** Pays for writes. The key signs only what fits the budget, and only once the state file has it. */
export class Payer {
  /** The claims whose writes are running. */
  private readonly active = new Set<string>();
  private readonly queue: Claim[] = [];
  private readonly following = new Set<Expense>();
  private readonly wake: () => void;

  /** @param feeCap The most wei to offer for a unit of gas. */
  constructor(
    private readonly context: Context,
    readonly key: Key,
    readonly budget: bigint,
    private readonly feeCap: bigint,
  ) {
    this.wake = context.loops.every(context.pollMs, async () => this.followFlights());
  }

  get spent(): bigint {
    return total(current(this.spending));
  }

  /** Whether this promotion or request is on its way to a block already. */
  has(what: string): boolean {
    return this.active.has(what) || this.spending.some((expense) => expense.flight && expense.what === what);
  }

  /** Only protection may take a stuck transaction's nonce, and not while other protection is on its way. */
  mayReplace({ purpose }: Claim): boolean {
    return purpose === "protection" && this.protectedNonces().length === 0;
  }

  async pay(site: Site, claim: Claim, errand: Errand): Promise<WriteResult> {
    const { loops, outbox, tell } = this.context;
    const key = `budget ${claim.purpose} ${claim.account}`;
    await this.takeTurn(claim);
    try {
      const maxFeeGwei = formatGwei(this.feeCap);
      const via = { mode: "send", signer: this.signerFor(claim), timeoutMs: WRITE_MS, maxFeeGwei } as const;
      const result = await errand({ via, signal: loops.signal });
      if (result.outcome === "sent")
        tell({ type: "action", message: `${result.summary}: ${result.transactions[0]?.hash}` });
      outbox.condition(key, undefined);
      return result;
    } catch (error) {
      if (error instanceof SitemintError && error.code === "BudgetSpent") {
        outbox.condition(key, { type: "watcher.budget_spent", data: { site: site.name, reason: error.message } });
      }
      throw error;
    } finally {
      this.active.delete(claim.what);
      this.wake();
    }
  }

  private protectedNonces(except?: Expense): number[] {
    const others = this.spending.filter((other) => other !== except && other.purpose === "protection");
    return others.flatMap(({ flight }) => flight?.nonce ?? []);
  }

  private get spending(): Expense[] {
    return this.context.file.state.spending;
  }

  /**
   * Protection goes at once. All else goes one at a time, so that it cannot pile up ahead of a veto.
   */
  private async takeTurn(claim: Claim): Promise<void> {
    const isBusy = (): boolean => this.active.size > 0 || this.spending.some(({ flight }) => flight);
    this.queue.push(claim);
    try {
      for (
        const deadline = Date.now() + TURN_MS;
        claim.purpose !== "protection" && (isBusy() || this.queue[0] !== claim);
      ) {
        if (Date.now() > deadline) throw busy();
        await sleep(25, this.context.loops.signal);
      }
      this.active.add(claim.what);
    } finally {
      this.queue.splice(this.queue.indexOf(claim), 1);
    }
  }

  private signerFor(claim: Claim): LocalAccount {
    const { chain } = this.context.sites;
    const from = this.key.address;
    const expense: Expense = { ...claim, time: Date.now(), wei: "0" };
    const signTransaction = async ({ to, data, gas, nonce, gasPrice, ...offered }: Request): Promise<string> => {
      const { maxFeePerGas = gasPrice ?? 0n, maxPriorityFeePerGas = gasPrice ?? 0n } = offered;
      // The write tries another nonce only when no node has taken this one.
      const earlier = expense.flight?.nonce === nonce ? expense.flight : undefined;
      const affordable = this.allowanceOf(expense).left / maxFeePerGas;
      // An urgent write offers spare gas, which must not be what puts it out of reach.
      const least = async (): Promise<bigint> => BigInt(gasLimitFor(await estimateGas(chain, from, { to, data })));
      const gasLimit = earlier?.gasLimit ?? String(gas <= affordable ? gas : max(affordable, await least()));
      const flight = earlier ?? { from, nonce, fromBlock: 0, to, data, gasLimit, offers: [] };
      const fees = { maxFeePerGas, maxPriorityFeePerGas, legacy: gasPrice !== undefined };
      return this.sign(expense, flight, fees, (hash) => {
        if (flight.offers.some((offer) => offer.hash === hash)) return;
        flight.offers.push({ hash, maxFeePerGas: `${maxFeePerGas}`, maxPriorityFeePerGas: `${maxPriorityFeePerGas}` });
      });
    };
    const signTypedData = (): never => {
      throw new Error("The watcher signs no requests.");
    };
    return { address: from, signTransaction, signTypedData };
  }

  private allowanceOf(expense: Expense): ReturnType<typeof allowance> {
    return allowance(
      this.budget,
      this.spending.filter((other) => other !== expense),
      expense,
    );
  }

  private async sign(
    expense: Expense,
    flight: PendingTransaction,
    fees: Pick<UnsignedTransaction, "maxFeePerGas" | "maxPriorityFeePerGas" | "legacy">,
    onSigned?: (hash: string) => void,
  ): Promise<string> {
    const { sites, file, counters } = this.context;
    const { to, data, nonce } = flight;
    const gasLimit = BigInt(flight.gasLimit);
    const signed = await this.key.sign({ chainId: sites.chain.chainId, to, data, value: 0n, gasLimit, ...fees }, nonce);

    // From here to the save nothing is awaited, so two writes cannot both take what is left.
    if (this.protectedNonces(expense).includes(nonce)) throw busy();
    const cost = max(gasLimit * fees.maxFeePerGas, BigInt(expense.wei));
    const kept = current(this.spending).filter((other) => other !== expense && other.lostAt !== nonce);
    const { left, refusal } = allowance(this.budget, kept, expense);
    if (cost > left) throw refusal(cost);
    if (!expense.flight) counters.transactions++;
    onSigned?.(keccak256(signed));
    file.state.spending = [...kept, Object.assign(expense, { wei: `${cost}`, flight })];
    file.saveOrThrow();
    return signed;
  }

  private followFlights(): void {
    for (const expense of this.spending) {
      if (!expense.flight || this.active.has(expense.what) || this.following.has(expense)) continue;
      this.following.add(expense);
      const { flight } = expense;
      this.context.loops.run(() => this.follow(expense, flight).finally(() => this.following.delete(expense)));
    }
  }

  /** Learns what a flight cost. Until that is known, it is charged the most that it can cost. */
  private async follow(expense: Expense, flight: PendingTransaction): Promise<void> {
    const { sites, file, loops } = this.context;
    const { chain } = sites;
    let landing = await getTransactionStatus(chain, flight);
    if (landing.state === "pending") {
      const [known, { next }, { legacy }] = await Promise.all([
        isKnown(chain, flight),
        readNonces(chain, flight.from),
        readFeeMarket(chain),
      ]);
      // Sending it now might be to pay for a call that no longer succeeds. Its nonce is left to the next write.
      if (!known && next <= flight.nonce) expense.lostAt = flight.nonce;
      else {
        const affordable = this.allowanceOf(expense).left / BigInt(flight.gasLimit);
        const sender = new Sender(chain, flight, {
          sign:
            flight.from === this.key.address ? (fees) => this.sign(expense, flight, { ...fees, legacy }) : undefined,
          cap: affordable < this.feeCap ? affordable : this.feeCap,
          raiseAfterMs: RAISE_AFTER_MS,
          receiptAfterMs: 0,
          getStatus: () => getTransactionStatus(chain, flight),
          journal: { record: () => file.saveOrThrow() },
        });
        landing = await sender.waitForReceipt(Date.now() + 2 * RAISE_AFTER_MS, loops.signal);
      }
    }
    const replaced = landing.state === "unknown" && Date.now() - expense.time > RECEIPT_AFTER_MS;
    if (landing.receipt) expense.wei = `${landing.receipt.fee || expense.wei}`;
    else if (!replaced && expense.lostAt === undefined) return;
    Object.assign(expense, { time: Date.now(), flight: undefined });
    file.save();
  }
}

function busy(): SitemintError {
  return new SitemintError("network", "RelayBusy", "An earlier transaction of the watcher is not yet in a block.", {
    remedy: "Try again.",
  });
}
