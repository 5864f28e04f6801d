import { getCreateAddress, type Wallet } from "ethers";
import { NodeRefusal } from "../../../src/core/chain/rpc/transport";
import { SitemintError } from "../../../src/core/errors";
import { grouped } from "../../../src/core/text/text";
import { formatGwei, initialFees, readFeeMarket } from "../../../src/core/tx/fees";
import { gasLimitFor } from "../../../src/core/tx/gas";
import { readNonces } from "../../../src/core/tx/nonces";
import { describeEarlier } from "../../../src/core/tx/queue";
import { Sender } from "../../../src/core/tx/sender";
import type { TransactionStatus } from "../../../src/core/tx/status";
import type { Node } from "../node";
import type { StateFile } from "../records/files";
import type { Records } from "../records/records";
import type { DeploySettings } from "../settings";
import type { DeployTarget } from "../target";
import { type JournalEntry, journalOf, reconcileEntry } from "./journal";

/** How many times WAIT_SECONDS may pass, with the fee at its cap, before the run gives up. */
const WAITS_AT_CAP = 5;

type Transaction = Pick<JournalEntry, "summary" | "to" | "data" | "creation">;

/** Sends one transaction at a time and journals it first, so a run that follows a crash finishes it and never repeats it. */
export class Deployer {
  sent = 0;
  gasUsed = 0n;
  cost = 0n;
  private readonly journal: StateFile<JournalEntry>;

  constructor(
    private readonly session: { target: DeployTarget; settings: DeploySettings; node: Node; records: Records },
    private readonly wallet: Wallet,
  ) {
    this.journal = journalOf(session.records, wallet.address);
  }

  get address(): string {
    return this.wallet.address;
  }

  /** Finishes the transaction that an earlier run left in the journal. Returns its entry if it succeeded. */
  async resume(): Promise<JournalEntry | undefined> {
    const entry = this.journal.read();
    if (!entry) return undefined;
    this.session.target.log(`Finishing the transaction that an earlier run left at nonce ${entry.nonce}.`);
    const { state } = await this.broadcastAndWait(this.senderFor(entry));
    if (state === "mined") return entry;
    this.session.target.log(`It did not take effect: ${entry.summary}.`);
    return undefined;
  }

  /** Waits until the transaction is mined. For a creation, returns the new contract's address. */
  async send({ summary, to, data, creation }: Transaction): Promise<string> {
    const { node, settings } = this.session;
    const from = this.address;
    const resumed = await this.resume();
    if (resumed && resumed.to === to && resumed.data === data) return getCreateAddress(resumed);

    const gas = await node.simulate({ summary, from, to, data });
    const fees = initialFees(await readFeeMarket(node.chain), settings.feeCap, "MAX_FEE_GWEI");
    const entry: JournalEntry = {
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

    const { state } = await this.broadcastAndWait(sender);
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

  private senderFor(entry: JournalEntry): Sender<JournalEntry> {
    const { node, records, settings, target } = this.session;
    const { summary, nonce, to, data, gasLimit } = entry;
    let [waitsAtCap, announced] = [0, false];
    return new Sender(node.chain, entry, {
      sign: (fees) =>
        this.wallet.signTransaction({ type: 2, chainId: target.chainId, nonce, to, data, gasLimit, ...fees }),
      cap: settings.feeCap,
      raiseAfterMs: settings.waitMs,
      receiptAfterMs: settings.waitMs,
      getStatus: () => reconcileEntry(node, records, entry, settings.confirmations),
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
        if (++waitsAtCap >= WAITS_AT_CAP) throw this.stuckError(entry);
      },
    });
  }

  private async broadcastAndWait(sender: Sender<JournalEntry>): Promise<TransactionStatus> {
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
    const status = await sender.waitForReceipt();
    if (status.state === "undone") {
      const message = `${entry.summary}: reorganisations of the chain keep undoing it.`;
      throw new SitemintError("network", "TransactionUndone", message, {
        remedy: "Run the same command again. It goes on from this transaction.",
      });
    }
    return this.closeEntry(entry, status);
  }

  private async closeEntry(entry: JournalEntry, status: TransactionStatus): Promise<TransactionStatus> {
    await this.session.node.pinLatestBlock(status.receipt?.blockNumber);
    this.journal.clear();
    if (status.state !== "mined") return status;

    const { hash = "no receipt", gasUsed = 0n, fee = 0n } = status.receipt ?? {};
    this.sent += 1;
    this.gasUsed += gasUsed;
    this.cost += fee;
    const where = entry.creation ? ` at ${getCreateAddress(entry)}` : "";
    this.session.target.log(`${entry.summary}: done${where}, ${grouped(Number(gasUsed))} gas (${hash})`);
    return status;
  }

  private stuckError({ summary, nonce }: JournalEntry): SitemintError {
    const cap = formatGwei(this.session.settings.feeCap);
    const message = `${summary}: nonce ${nonce} is still pending, and a replacement would pass your cap of ${cap}.`;
    return new SitemintError("refused", "TransactionStuck", message, {
      remedy: "Run the same command again later, or with a higher MAX_FEE_GWEI. It goes on from this transaction.",
    });
  }
}
