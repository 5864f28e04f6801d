import { reworded, SitemintError } from "../../../core/errors";
import { relay } from "../../../core/actions/relay";
import type { SignedRequest } from "../../../core/execute/request";
import type { AnyWriteMode, WriteOptions, WriteResult } from "../../../core/execute/types";
import type { Site } from "../../../core/site/find";
import type { Account, AnySigner } from "../../../core/tx/account";
import { formatGwei, max, min, readFeeMarket } from "../../../core/tx/fees";
import type { Journal, PendingTransaction, SendHooks, SignedAttempt } from "../../../core/tx/journal";
import { ignoreNetwork, readNonces } from "../../../core/tx/nonces";
import { Sender } from "../../../core/tx/sender";
import { getTransactionStatus, isKnown, type TransactionStatus } from "../../../core/tx/status";
import { FINALITY_BLOCKS } from "../chain/follower";
import { type Context, hasTokenMoved } from "../context";
import type { Duty, Task } from "../scheduler";
import type { Expense } from "../state";
import { allowance, type Claim, currentExpenses, type Ledger, requireAllowance, total } from "./budget";

export interface SpendingSettings {
  signer: AnySigner;
  /** The signer, opened. */
  key: Extract<Account, { sign: unknown }>;
  /** The most wei to spend in any 24 hours. */
  budget: bigint;
  /** The most wei to offer for a unit of gas. */
  feeCap: bigint;
}

/** A write of the library, which the payer gives its mode. */
type PaidWrite = (options: { via: AnyWriteMode & { mode: "send" }; signal: AbortSignal }) => Promise<WriteResult>;

/** How long a write waits for its block itself. After that, the payer's duty follows its transaction. */
const WRITE_MS = 60_000;
const TURN_MS = 15_000;
const RAISE_AFTER_MS = 60_000;
const RECEIPT_AFTER_MS = 60_000;

/** Pays for writes. A transaction goes out only if it fits the budget, and once the state has it. */
export class Payer {
  readonly address: string;
  readonly budget: bigint;
  /** The key's, in wei, when it was last read. */
  balance: bigint | undefined;
  /** The `what` of each claim whose write is running. */
  private readonly active = new Set<string>();
  private readonly queue: Claim[] = [];
  /** The hash of the newest block when each expense was last seen to be mined. */
  private readonly minedAsOf = new WeakMap<Expense, string | undefined>();

  constructor(
    private readonly context: Context,
    private readonly settings: SpendingSettings,
  ) {
    this.address = settings.key.address;
    this.budget = settings.budget;
  }

  /** Checks the balance, follows each transaction to its end, and sends a lost veto again. */
  readonly duty: Duty = () => [
    { key: "balance", everyMs: this.context.checkMs, run: () => this.checkBalance() },
    ...this.expenses.filter(({ what }) => !this.active.has(what)).flatMap((expense) => this.taskFor(expense) ?? []),
  ];

  get spent(): bigint {
    return total(this.expenses);
  }

  /** Whether this promotion or request is on its way to a block already. */
  has(what: string): boolean {
    return this.active.has(what) || this.expenses.some((expense) => isUnmined(expense) && expense.what === what);
  }

  /** The requests that reduce harm to a site, and that are not yet in a final block. */
  unfinalRequests(site: Site): SignedRequest[] {
    return this.expenses.flatMap((expense) => (expense.site === site.address && expense.request) || []);
  }

  relay(
    site: Site,
    claim: Claim,
    request: SignedRequest,
    onProgress?: WriteOptions["onProgress"],
  ): Promise<WriteResult> {
    const { chain, collection } = this.context.sites;
    return this.pay(site, claim, (options) => {
      // Only protection may take a stuck transaction's nonce, and never that of other protection.
      const replaceStuck = claim.purpose === "protection" && this.protectedNonces().length === 0;
      return relay({ ...options, chain, parent: collection.router, request, onProgress, replaceStuck });
    });
  }

  async pay(site: Site, claim: Claim, write: PaidWrite): Promise<WriteResult> {
    const { scheduler, outbox, clock, report } = this.context;
    const { signer, feeCap } = this.settings;
    const condition = `budget ${claim.purpose} ${claim.account}`;
    await this.takeTurn(claim);
    try {
      if (await hasTokenMoved(this.context, site)) throw tokenMoved(site);
      const expense = { ...claim, time: clock.now(), wei: "0" };
      const hooks: SendHooks = { journal: this.journalFor(expense), allowance: () => this.allowanceFor(expense) };
      const via = { mode: "send", signer, hooks, timeoutMs: WRITE_MS, maxFeeGwei: formatGwei(feeCap) } as const;
      const result = await write({ via, signal: scheduler.signal });
      if (result.outcome === "sent")
        report({ type: "action", message: `${result.summary}: ${result.transactions[0]?.hash}` });
      outbox.condition(condition, undefined);
      await this.settle(expense).catch(ignoreNetwork);
      return result;
    } catch (error) {
      if (error instanceof SitemintError && error.code === "BudgetSpent")
        outbox.condition(condition, { type: "watcher.budget_spent", data: { site: site.name, reason: error.message } });
      throw error;
    } finally {
      this.active.delete(claim.what);
    }
  }

  private get expenses(): Expense[] {
    const { file, clock } = this.context;
    return currentExpenses(file.state.spending, clock.now());
  }

  private ledgerOf(expenses: Expense[]): Ledger {
    return { budget: this.budget, sites: this.context.sites.named.map(({ address }) => address), expenses };
  }

  private allowanceFor(expense: Expense): bigint {
    return allowance(this.ledgerOf(this.expenses.filter((other) => other !== expense)), expense).left;
  }

  private protectedNonces(except?: Expense): number[] {
    const others = this.expenses.filter((other) => other !== except && other.purpose === "protection");
    return others.filter(isUnmined).flatMap(({ flight }) => flight?.nonce ?? []);
  }

  /** Protection goes at once. All else goes one at a time, so that it cannot pile up ahead of a veto. */
  private async takeTurn(claim: Claim): Promise<void> {
    const { clock, scheduler } = this.context;
    const mustWait = (): boolean => this.queue[0] !== claim || this.active.size > 0 || this.expenses.some(isUnmined);
    const deadline = clock.now() + TURN_MS;
    this.queue.push(claim);
    try {
      while (claim.purpose !== "protection" && mustWait()) {
        if (clock.now() > deadline) throw busy();
        await clock.sleep(25, scheduler.signal);
      }
      this.active.add(claim.what);
    } finally {
      this.queue.splice(this.queue.indexOf(claim), 1);
    }
  }

  /** Nothing in `record` is awaited, so two writes cannot both take what is left of the budget. */
  private journalFor(expense: Expense): Journal {
    const { file, counters, scheduler } = this.context;
    const record = (flight: PendingTransaction, { maxFeePerGas }: SignedAttempt): void => {
      scheduler.signal.throwIfAborted();
      if (this.protectedNonces(expense).includes(flight.nonce)) throw busy();
      const cost = max(BigInt(flight.gasLimit) * BigInt(maxFeePerGas), BigInt(expense.wei));
      const others = this.expenses.filter((other) => other !== expense && other.lostAt !== flight.nonce);
      requireAllowance(this.ledgerOf(others), expense, cost);

      const before = { spending: file.state.spending, wei: expense.wei, flight: expense.flight };
      file.state.spending = [...others, Object.assign(expense, { wei: `${cost}`, flight })];
      file.save();
      // What reduces harm goes out even if the disk is full. It is then counted in memory until a save succeeds.
      if (file.failure && !expense.request) {
        [file.state.spending, expense.wei, expense.flight] = [before.spending, before.wei, before.flight];
        throw file.failure;
      }
      if (!before.flight) counters.transactions++;
    };
    return { record };
  }

  private taskFor(expense: Expense): Task | undefined {
    const { pollMs, sites, file } = this.context;
    const { flight, mined, request, what } = expense;
    if (mined && this.minedAsOf.get(expense) === file.state.place?.hash) return undefined;
    if (flight) return { key: `settle ${flight.offers[0]?.hash}`, everyMs: pollMs, run: () => this.settle(expense) };
    const site = sites.findNamed(expense.site ?? "");
    if (!request || !site || this.has(what)) return undefined;
    const backoff = { firstMs: pollMs, maxMs: RAISE_AFTER_MS };
    return { key: `resend ${what}`, backoff, run: () => this.resend(site, expense, request) };
  }

  /** Learns what a transaction cost. Until that is known, it is charged the most that it can cost. */
  private async settle(expense: Expense): Promise<void> {
    const { sites, file, clock } = this.context;
    const { flight } = expense;
    if (!flight) return;
    const { block = 0, hash } = file.state.place ?? {};
    let status = await getTransactionStatus(sites.chain, flight);
    if (!status.receipt) expense.mined = undefined;
    if (status.state === "pending") status = await this.pursue(expense, flight);

    const { state, receipt } = status;
    const isReplaced = state === "unknown" && clock.now() - expense.time > RECEIPT_AFTER_MS;
    if (receipt) {
      this.minedAsOf.set(expense, hash);
      if (block >= receipt.blockNumber + FINALITY_BLOCKS || state === "reverted") expense.request = undefined;
      if (expense.mined && expense.request) return;
      expense.wei = `${receipt.fee || expense.wei}`;
    } else if (!isReplaced && expense.lostAt === undefined) return;
    const isFollowed = receipt && expense.request;
    Object.assign(
      expense,
      { time: clock.now() },
      isFollowed ? { mined: true } : { flight: undefined, mined: undefined },
    );
    file.save();
  }

  /** Waits a while for a transaction that is in no block, and raises its fee as far as the budget allows. */
  private async pursue(expense: Expense, flight: PendingTransaction): Promise<TransactionStatus> {
    const { sites, clock, scheduler } = this.context;
    const { key, feeCap } = this.settings;
    const { chain } = sites;
    const { from, to, data, nonce } = flight;
    const [known, { next }, { legacy }] = await Promise.all([
      isKnown(chain, flight),
      readNonces(chain, from),
      readFeeMarket(chain),
    ]);
    if (!known && next <= nonce) {
      // Sending it now might be to pay for a call that no longer succeeds. Its nonce is left to the next write.
      expense.lostAt = nonce;
      return { state: "pending" };
    }
    const unsigned = { chainId: chain.chainId, to, data, value: 0n, gasLimit: BigInt(flight.gasLimit), legacy };
    const sender = new Sender(chain, flight, {
      sign: from === key.address ? (fees) => key.sign({ ...unsigned, ...fees }, nonce) : undefined,
      journal: this.journalFor(expense),
      cap: min(feeCap, this.allowanceFor(expense) / (unsigned.gasLimit || 1n)),
      raiseAfterMs: RAISE_AFTER_MS,
      receiptAfterMs: 0,
      getStatus: () => getTransactionStatus(chain, flight),
      clock,
    });
    return sender.waitForReceipt(clock.now() + 2 * RAISE_AFTER_MS, scheduler.signal);
  }

  /** For a request whose transaction was dropped, replaced or undone. It gets all of the relay's checks again. */
  private async resend(site: Site, lost: Expense, request: SignedRequest): Promise<void> {
    const { what, purpose, account } = lost;
    try {
      await this.relay(site, { what, purpose, account, request, site: site.address }, request);
      lost.request = undefined;
    } catch (error) {
      if (!(error instanceof SitemintError)) throw error;
      if (error.code === "RequestUsed" || error.code === "RequestExpired") lost.request = undefined;
      if (error.code === "RequestUsed") return;
      throw reworded(error, `A request of ${account} was lost, and not sent again. ${error.message}`);
    }
  }

  private async checkBalance(): Promise<void> {
    const { sites, outbox } = this.context;
    this.balance = await sites.chain.provider.getBalance(this.address);
    const data = { account: this.address, balance: `${this.balance}`, budget: `${this.budget}` };
    outbox.condition("balance", this.balance < this.budget && { type: "watcher.balance_low", data });
  }
}

function isUnmined({ flight, mined }: Expense): boolean {
  return flight !== undefined && !mined;
}

function busy(): SitemintError {
  return new SitemintError("network", "RelayBusy", "An earlier transaction of the watcher is not yet in a block.", {
    remedy: "Try again.",
  });
}

function tokenMoved({ name }: Site): SitemintError {
  return new SitemintError(
    "refused",
    "NotRelayed",
    `The token of ${name} has moved, so this watcher no longer pays for it.`,
  );
}
