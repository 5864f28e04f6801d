import { setTimeout as sleep } from "node:timers/promises";
import { getCreateAddress, keccak256, type Wallet } from "ethers";
import { RevertError } from "../../../src/core/chain/contract-errors";
import { SitemintError } from "../../../src/core/errors";
import { type Fees, firstFees, gwei, readMarket, replacementFees } from "./fees";
import type { StateFile } from "../records/files";
import { collect, type Creation, type Entry, journalOf, type Outcome } from "./journal";
import { isNodeRefusal } from "../node";
import type { Session } from "../session";
import { simulate } from "./simulate";

const MAX_TRANSACTION_GAS = 2n ** 24n;
const WAITS_AT_CAP = 5;
// The node has the transaction already, or wants a higher fee. Waiting and replacing deal with both.
const PASSING_REFUSAL =
  /already ?(known|imported|exists)|known transaction|nonce (is )?too low|underpriced|base ?fee|fee.{0,9}too low/i;

export interface Transaction {
  /** Imperative, as in "Pause the collection". */
  summary: string;
  to?: string;
  data: string;
  creation?: Creation;
}

/** Sends one transaction at a time, so that whenever the run dies, the next one can finish it and never repeats it. */
export class Sender {
  sent = 0;
  gasUsed = 0n;
  cost = 0n;
  private readonly journal: StateFile<Entry>;
  private nextNonce = 0;

  constructor(
    private readonly session: Pick<Session, "target" | "settings" | "node" | "records">,
    private readonly wallet: Wallet,
  ) {
    this.journal = journalOf(session.records, wallet.address);
  }

  get address(): string {
    return this.wallet.address;
  }

  /** Sees to its end the transaction that an earlier run left, and gives it if it took effect. */
  async resume(): Promise<Entry | undefined> {
    const entry = this.journal.read();
    if (!entry) return undefined;
    this.session.target.log(`Finishing the transaction that an earlier run left at nonce ${entry.nonce}.`);
    const { state } = await this.settle(entry);
    if (state === "mined") return entry;
    this.session.target.log(`It did not take effect: ${entry.summary}.`);
    return undefined;
  }

  /** Resolves once the transaction is mined, with the address that a creation has. */
  async send({ summary, to, data, creation }: Transaction): Promise<string> {
    const { node, settings } = this.session;
    const from = this.address;
    const left = await this.resume();
    if (left && left.to === to && left.data === data) return getCreateAddress(left);

    const gas = await simulate(node, { summary, from, to, data });
    const fees = firstFees(await readMarket(node), settings.feeCap);
    const entry: Entry = {
      summary,
      from,
      nonce: await this.freeNonce(),
      fromBlock: (await node.latestBlock()).number,
      to,
      data,
      gasLimit: withMargin(gas).toString(),
      offers: [],
      creation,
    };
    await this.offer(entry, fees);

    const outcome = await this.settle(entry);
    if (outcome.state === "mined") return getCreateAddress(entry);
    const cause = outcome.state === "reverted" ? "it reverted" : `another transaction took its nonce, ${entry.nonce}`;
    throw new SitemintError("refused", "TransactionFailed", `${summary}: ${cause}.`, {
      remedy: "Run the same command again, which starts from what the chain now holds.",
    });
  }

  private async freeNonce(): Promise<number> {
    const { node } = this.session;
    // Behind a load balancer, this answer may come from a node that has not seen our last block.
    const nonce = Math.max(this.nextNonce, await node.nonce(this.address));
    if ((await node.nonce(this.address, "pending")) <= nonce) return nonce;
    const message = `${this.address} has a pending transaction, at nonce ${nonce}, that these records know nothing of.`;
    throw new SitemintError("refused", "ForeignTransaction", message, {
      remedy: "Wait until it is mined, and use this key for nothing else during a run.",
    });
  }

  private async settle(entry: Entry): Promise<Outcome> {
    const { node, records, settings, target } = this.session;
    await this.broadcast(entry);
    let [due, waitsAtCap, announced] = [Date.now() + settings.waitMs, 0, false];
    let receiptDue: number | undefined;

    for (let pause = 50; ; pause = Math.min(pause * 1.5, 2000, settings.waitMs / 4)) {
      const outcome = await collect(node, records, entry);
      if (outcome.state === "mined" || outcome.state === "reverted") return this.close(entry, outcome);
      if (outcome.state === "unknown") {
        // A node may count a nonce as used a moment before it can show the receipt.
        if (receiptDue !== undefined && Date.now() >= receiptDue) return this.close(entry, outcome);
        receiptDue ??= Date.now() + settings.waitMs;
      }

      if (!announced) target.log(`${entry.summary}: waiting for ${entry.offers.at(-1)?.hash}`);
      announced = true;
      if (outcome.state === "pending" && Date.now() >= due) {
        if (!(await this.outbid(entry)) && ++waitsAtCap >= WAITS_AT_CAP) throw this.stuck(entry);
        await this.broadcast(entry);
        due = Date.now() + settings.waitMs;
      }
      await sleep(pause);
    }
  }

  private async outbid(entry: Entry): Promise<boolean> {
    const { node, settings, target } = this.session;
    const fees = replacementFees(lastFees(entry), await readMarket(node), settings.feeCap);
    if (!fees) return false;
    const hash = await this.offer(entry, fees);
    target.log(`${entry.summary}: replacing nonce ${entry.nonce} at up to ${gwei(fees.maxFeePerGas)} with ${hash}`);
    return true;
  }

  private async offer(entry: Entry, fees: Fees): Promise<string> {
    const hash = keccak256(await this.sign(entry, fees));
    const [maxFeePerGas, maxPriorityFeePerGas] = [`${fees.maxFeePerGas}`, `${fees.maxPriorityFeePerGas}`];
    entry.offers.push({ hash, maxFeePerGas, maxPriorityFeePerGas });
    entry.rejected = false;
    this.journal.write(entry);
    return hash;
  }

  /** Signing is deterministic, so the last offer can be sent again whenever the node may have dropped it. */
  private async broadcast(entry: Entry): Promise<void> {
    const { node, settings } = this.session;
    const fees = lastFees(entry);
    if (fees.maxFeePerGas > settings.feeCap) return;
    try {
      await node.request("eth_sendRawTransaction", [await this.sign(entry, fees)]);
    } catch (error) {
      // A local chain mines a transaction as it takes it, and reports its revert here.
      if (error instanceof RevertError) return;
      if (!isNodeRefusal(error)) throw error;
      const { message } = error;
      if (PASSING_REFUSAL.test(message) || (await node.nonce(entry.from)) > entry.nonce) return;
      // A gateway may report a failure and still have passed the transaction on, so the entry stays.
      this.journal.write({ ...entry, rejected: entry.offers.length === 1 });
      throw new SitemintError("refused", "TransactionRejected", `${entry.summary}: ${message}`, {
        remedy: /funds/i.test(message)
          ? `Send ether to ${entry.from}, then run it again.`
          : "Put that right, then run it again.",
      });
    }
  }

  private sign({ nonce, to, data, gasLimit }: Entry, fees: Fees): Promise<string> {
    const { chainId } = this.session.target;
    return this.wallet.signTransaction({ type: 2, chainId, nonce, to, data, gasLimit, ...fees });
  }

  private close(entry: Entry, outcome: Outcome): Outcome {
    this.journal.clear();
    this.nextNonce = entry.nonce + 1;
    if (outcome.state !== "mined") return outcome;

    const { transactionHash = "no receipt", gasUsed = 0, effectiveGasPrice = 0 } = outcome.receipt ?? {};
    this.sent += 1;
    this.gasUsed += BigInt(gasUsed);
    this.cost += BigInt(gasUsed) * BigInt(effectiveGasPrice);
    const where = entry.creation ? ` at ${getCreateAddress(entry)}` : "";
    this.session.target.log(
      `${entry.summary}: done${where}, ${BigInt(gasUsed).toLocaleString("en-US")} gas (${transactionHash})`,
    );
    return outcome;
  }

  private stuck({ summary, nonce }: Entry): SitemintError {
    const cap = gwei(this.session.settings.feeCap);
    const message = `${summary}: nonce ${nonce} is still pending, and a replacement would pass your cap of ${cap}.`;
    return new SitemintError("refused", "TransactionStuck", message, {
      remedy: "Run the same command again later, or with a higher MAX_FEE_GWEI. It goes on from this transaction.",
    });
  }
}

function lastFees({ offers }: Entry): Fees {
  const { maxFeePerGas = 0, maxPriorityFeePerGas = 0 } = offers.at(-1) ?? {};
  return { maxFeePerGas: BigInt(maxFeePerGas), maxPriorityFeePerGas: BigInt(maxPriorityFeePerGas) };
}

function withMargin(gas: bigint): bigint {
  const padded = gas + gas / 10n;
  return padded > MAX_TRANSACTION_GAS && gas <= MAX_TRANSACTION_GAS ? MAX_TRANSACTION_GAS : padded;
}
