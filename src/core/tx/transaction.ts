import { RevertError } from "../chain/contract-errors";
import type { Chain } from "../chain/rpc/connect";
import { NodeBusy, NodeRefusal } from "../chain/rpc/transport";
import { SitemintError, type Warning } from "../errors";
import type { Account, UnsignedTransaction } from "./account";
import { DEFAULT_FEE_CAP, type Fees, formatGwei, max } from "./fees";
import type { Call } from "./gas";
import { foreignAttempt, type Journal, type PendingTransaction } from "./journal";
import { findMined, ignoreNetwork } from "./nonces";
import { Sender } from "./sender";
import { getTransactionStatus, isKnown, type Receipt, type TransactionStatus } from "./status";

/** Who sends, within what limits, and who is told. */
export interface SendOptions {
  chain: Chain;
  account: Account;
  /** The user's cap on the fee for a unit of gas, in wei. */
  cap: bigint | undefined;
  /** It reduces harm. It tips more, raises its fee sooner, and may take the nonce of a stuck transaction. */
  urgent?: boolean;
  confirmations: number;
  timeoutMs: number;
  signal?: AbortSignal;
  journal: Journal;
  /** Told once a node or a wallet has the transaction. */
  onBroadcast(hash: string, transaction: PendingTransaction): void;
  /** Told of a receipt before its block is checked. */
  onReceipt?(receipt: Receipt): void;
  onWarning(warning: Warning): void;
}

/** One call at one nonce. */
export interface PreparedTransaction extends SendOptions {
  unsigned: UnsignedTransaction & Call;
  nonce: number;
  /** Given if the transaction that waits at that nonce is to be replaced: its fees, or zeros if they are not known. */
  rival?: Fees;
}

const RAISE_AFTER_MS = { usual: 60_000, urgent: 24_000 };
const RECEIPT_AFTER_MS = 3000;

/** Gives the transaction to the node or the wallet. Undefined if another transaction has its nonce. */
export async function broadcast(prepared: PreparedTransaction): Promise<Sender | undefined> {
  const { chain, account, unsigned, nonce, rival, signal } = prepared;
  const sender = senderFor(prepared);
  const { transaction } = sender;
  if ("send" in account) {
    const hash = await account.send({ ...unsigned, capped: prepared.cap !== undefined });
    transaction.offers.push(foreignAttempt(hash));
    // A wallet picks its own nonce.
    const shown = await chain.provider.send("eth_getTransactionByHash", [hash]).catch(ignoreNetwork);
    transaction.nonce = Number(shown?.nonce ?? nonce);
    return sender;
  }

  const deadline = Date.now() + prepared.timeoutMs;
  const overbids = rival && rival.maxFeePerGas > 0n && (await sender.outbid(rival, unsigned.maxPriorityFeePerGas));
  if (!overbids) await sender.sign(unsigned);
  for (;;) {
    const result = await sender.broadcast(deadline, signal).catch((error) => afterFailure(chain, transaction, error));
    if (result === "accepted") return sender;
    if (result === "nonceUsed" || (result === "nonceHeld" && !rival)) {
      return (await isKnown(chain, transaction)) ? sender : undefined;
    }
    if (result === "nonceHeld" && (await sender.outbid())) continue;
    const what = result === "nonceHeld" ? `to replace the transaction at nonce ${nonce}` : "for this transaction";
    const message = `The node wants more than the cap of ${formatGwei(capOf(prepared))} ${what}, so nothing was sent.`;
    throw new SitemintError("refused", "FeeCapTooLow", message, { remedy: "Raise the cap on fees." });
  }
}

/** Waits through a failing node until the chain has the transaction. Throws if it reverted, was replaced or is gone. */
export async function waitForSuccess(prepared: PreparedTransaction, sender: Sender): Promise<Receipt> {
  const { chain, unsigned, signal } = prepared;
  const { transaction } = sender;
  prepared.onBroadcast(lastHash(transaction), transaction);
  const deadline = Date.now() + prepared.timeoutMs;
  let status: TransactionStatus;
  do status = await sender.waitForReceipt(deadline, signal);
  while (
    status.state === "unknown" &&
    (await requireNotReplaced(chain, transaction)) &&
    Date.now() < deadline &&
    !signal?.aborted
  );

  const { state, receipt } = status;
  if (receipt && state === "mined") return receipt;
  if (state === "undone") throw undoneError(lastHash(transaction));
  if (state === "confirming") {
    throw pendingError(transaction, `is in a block, but lacks its ${prepared.confirmations} confirmations`);
  }
  if (!receipt) throw pendingError(transaction, "was sent and is not yet in a block");

  const { to, data, value } = unsigned;
  const replayed = await chain.provider
    .call({ to, data, value, from: transaction.from, blockTag: receipt.blockNumber })
    .catch((error: unknown) => error);
  const cause = replayed instanceof RevertError ? replayed : undefined;
  const message = `Transaction ${receipt.hash} failed and changed nothing.${cause ? ` ${cause.message}` : ""}`;
  throw new SitemintError("refused", cause?.code ?? "Reverted", message, { remedy: cause?.remedy ?? "Try again." });
}

export function undoneError(hash: string): SitemintError {
  const message = `A reorganisation of the chain undid transaction ${hash}.`;
  return new SitemintError("network", "TransactionUndone", message);
}

function senderFor(prepared: PreparedTransaction): Sender {
  const { chain, account, unsigned, nonce, journal, onWarning } = prepared;
  const { to, data, value, gasLimit } = unsigned;
  const transaction: PendingTransaction = {
    from: account.address,
    nonce,
    fromBlock: chain.block ?? 0,
    to,
    data,
    value: `${value}`,
    gasLimit: `${gasLimit}`,
    offers: [],
  };
  const cap = capOf(prepared);
  return new Sender(chain, transaction, {
    sign: "sign" in account ? (fees) => account.sign({ ...unsigned, ...fees }, nonce) : undefined,
    journal,
    cap,
    raiseAfterMs: RAISE_AFTER_MS[prepared.urgent ? "urgent" : "usual"],
    receiptAfterMs: RECEIPT_AFTER_MS,
    getStatus: () => getTransactionStatus(chain, transaction, prepared.confirmations, prepared.onReceipt),
    onWait(state) {
      const message = `The block that held ${lastHash(transaction)} was replaced, so the transaction must be mined again.`;
      if (state === "undone") onWarning({ code: "Reorganised", message });
    },
    onStuck() {
      const message = `Transaction ${lastHash(transaction)} is stuck, and a higher fee would pass the cap of ${formatGwei(cap)}. A rollback or a veto from this key can take its place.`;
      onWarning({ code: "TransactionStuck", message });
    },
    onFailure: ignoreNetwork,
  });
}

/** Without a cap of the user's, the first attempt offers what the market asks. */
function capOf({ cap, unsigned }: PreparedTransaction): bigint {
  return cap ?? max(DEFAULT_FEE_CAP, 2n * unsigned.maxFeePerGas);
}

/** A node may report a failure and still have passed the transaction on. */
async function afterFailure(chain: Chain, transaction: PendingTransaction, error: unknown): Promise<"accepted"> {
  if (error instanceof NodeBusy) throw new NodeBusy(`${error.message} The transaction was not sent.`);
  ignoreNetwork(error);
  const known = await isKnown(chain, transaction).catch(ignoreNetwork);
  if (known) return "accepted";
  if (error instanceof NodeRefusal && !error.repeated) throw error;
  throw pendingError(transaction, `may have been sent, but the node at ${chain.endpoint} stopped answering`);
}

/** For when the nonce is used and no receipt shows. The same call with a higher fee, from a wallet, counts as ours. */
async function requireNotReplaced(chain: Chain, transaction: PendingTransaction): Promise<true> {
  const { from, to, data, offers } = transaction;
  const found = await Promise.all([findMined(chain, transaction), isKnown(chain, transaction)]).catch(ignoreNetwork);
  const [other, known] = found ?? [undefined, true];
  if (other ? other.to?.toLowerCase() === to?.toLowerCase() && other.data === data : known) {
    if (other && !offers.some(({ hash }) => hash === other.hash)) offers.push(foreignAttempt(other.hash));
    return true;
  }
  const message = `Another transaction of ${from}${other ? `, ${other.hash},` : ""} took the place of ${lastHash(transaction)}.`;
  throw replacedError(message);
}

export function replacedError(message: string): SitemintError {
  return new SitemintError("refused", "TransactionReplaced", message);
}

function pendingError(transaction: PendingTransaction, state: string): SitemintError {
  return new SitemintError("network", "TransactionPending", `Transaction ${lastHash(transaction)} ${state}.`, {
    remedy: "It may still be mined: look it up before you try again.",
  });
}

function lastHash({ offers }: PendingTransaction): string {
  return offers.at(-1)?.hash ?? "";
}
