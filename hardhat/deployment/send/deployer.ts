import { getCreateAddress, type Wallet } from "ethers";
import { NodeRefusal } from "../../../src/core/chain/rpc/transport";
import { gasLimitFor } from "../../../src/core/tx/gas";
import { initialFees, formatGwei, readFeeMarket } from "../../../src/core/tx/fees";
import type { TransactionStatus } from "../../../src/core/tx/status";
import { readNonces } from "../../../src/core/tx/nonces";
import { describeEarlier } from "../../../src/core/tx/queue";
import { Sender } from "../../../src/core/tx/sender";
import { SitemintError } from "../../../src/core/errors";
import type { StateFile } from "../records/files";
import type { Node } from "../node";
import type { Records } from "../records/records";
import type { Settings } from "../settings";
import type { Target } from "../target";
import { collect, type Creation, type Entry, journalOf } from "./journal";
import { simulate } from "./simulate";

const WAITS_AT_CAP = 5;

export interface Transaction {
  /** Imperative, as in "Pause the collection". */
  summary: string;
  to?: string;
  data: string;
  creation?: Creation;
}

/** Sends one transaction at a time, so that whenever the run dies, the next one can finish it and never repeats it. */
export class Deployer {
  sent = 0;
  gasUsed = 0n;
  cost = 0n;
  private readonly journal: StateFile<Entry>;

  constructor(
    private readonly session: { target: Target; settings: Settings; node: Node; records: Records },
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
    const { state } = await this.settle(this.senderFor(entry));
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
    const fees = initialFees(await readFeeMarket(node.chain), settings.feeCap, "MAX_FEE_GWEI");
    const entry: Entry = {
      summary,
      from,
      nonce: await this.freeNonce(),
      fromBlock: (await node.latestBlock()).number,
      to,
      data,
      gasLimit: String(gasLimitFor(gas)),
      offers: [],
      creation,
    };
    const sender = this.senderFor(entry);
    await sender.sign(fees);

    const { state } = await this.settle(sender);
    if (state === "mined") return getCreateAddress(entry);
    const cause = state === "reverted" ? "it reverted" : `another transaction took its nonce, ${entry.nonce}`;
    throw new SitemintError("refused", "TransactionFailed", `${summary}: ${cause}.`, {
      remedy: "Run the same command again, which starts from what the chain now holds.",
    });
  }

  private async freeNonce(): Promise<number> {
    const { chain } = this.session.node;
    const nonces = await readNonces(chain, this.address);
    if (nonces.next === nonces.mined) return nonces.next;
    const { name } = await describeEarlier(chain, this.address, nonces);
    const message = `These records know nothing of ${name}, and it is still pending.`;
    throw new SitemintError("refused", "ForeignTransaction", message, {
      remedy: "Wait until it is mined, and use this key for nothing else during a run.",
    });
  }

  private senderFor(entry: Entry): Sender<Entry> {
    const { node, records, settings, target } = this.session;
    const { summary, nonce, to, data, gasLimit } = entry;
    let [waitsAtCap, announced] = [0, false];
    return new Sender(node.chain, entry, {
      sign: (fees) =>
        this.wallet.signTransaction({ type: 2, chainId: target.chainId, nonce, to, data, gasLimit, ...fees }),
      cap: settings.feeCap,
      raiseAfterMs: settings.waitMs,
      receiptAfterMs: settings.waitMs,
      getStatus: () => collect(node, records, entry, settings.confirmations),
      journal: {
        record: (_, { hash, maxFeePerGas }) => {
          this.journal.write(Object.assign(entry, { rejected: false }));
          if (entry.offers.length === 1) return;
          target.log(`${summary}: replacing nonce ${nonce} at up to ${formatGwei(BigInt(maxFeePerGas))} with ${hash}`);
        },
      },
      onWait(state) {
        if (state === "undone") target.log(`${summary}: its block was replaced, so it is sent again.`);
        if (!announced) target.log(`${summary}: waiting for ${entry.offers.at(-1)?.hash}`);
        announced = true;
      },
      onStuck: () => {
        if (++waitsAtCap >= WAITS_AT_CAP) throw this.stuck(entry);
      },
    });
  }

  private async settle(sender: Sender<Entry>): Promise<TransactionStatus> {
    const entry = sender.transaction;
    await sender.broadcast().catch(async (error: unknown) => {
      if (!(error instanceof NodeRefusal)) throw error;
      if ((await readNonces(this.session.node.chain, entry.from)).mined > entry.nonce) return;
      // A gateway may report a failure and still have passed the transaction on, so the entry stays.
      this.journal.write({ ...entry, rejected: entry.offers.length === 1 });
      throw new SitemintError("refused", "TransactionRejected", `${entry.summary}: ${error.message}`, {
        remedy: /funds/i.test(error.message)
          ? `Send ether to ${entry.from}, then run it again.`
          : "Put that right, then run it again.",
      });
    });
    const landing = await sender.waitForReceipt();
    if (landing.state === "undone") {
      const message = `${entry.summary}: reorganisations of the chain keep undoing it.`;
      throw new SitemintError("network", "TransactionUndone", message, {
        remedy: "Run the same command again. It goes on from this transaction.",
      });
    }
    return this.close(entry, landing);
  }

  private async close(entry: Entry, landing: TransactionStatus): Promise<TransactionStatus> {
    await this.session.node.catchUp(landing.receipt?.blockNumber);
    this.journal.clear();
    if (landing.state !== "mined") return landing;

    const { hash = "no receipt", gasUsed = 0n, fee = 0n } = landing.receipt ?? {};
    this.sent += 1;
    this.gasUsed += gasUsed;
    this.cost += fee;
    const where = entry.creation ? ` at ${getCreateAddress(entry)}` : "";
    this.session.target.log(`${entry.summary}: done${where}, ${gasUsed.toLocaleString("en-US")} gas (${hash})`);
    return landing;
  }

  private stuck({ summary, nonce }: Entry): SitemintError {
    const cap = formatGwei(this.session.settings.feeCap);
    const message = `${summary}: nonce ${nonce} is still pending, and a replacement would pass your cap of ${cap}.`;
    return new SitemintError("refused", "TransactionStuck", message, {
      remedy: "Run the same command again later, or with a higher MAX_FEE_GWEI. It goes on from this transaction.",
    });
  }
}
