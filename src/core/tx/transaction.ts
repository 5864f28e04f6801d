import { SitemintError } from "../errors";
import { RevertError } from "../chain/contract-errors";
import type { Chain } from "../chain/rpc/connect";
import { NodeBusy, NodeRefusal } from "../chain/rpc/transport";
import type { Call } from "./gas";
import type { Account, UnsignedTransaction } from "./account";
import { DEFAULT_FEE_CAP, type Fees, formatGwei, max } from "./fees";
import { type PendingTransaction, isKnown, type TransactionStatus, type Receipt, getTransactionStatus } from "./status";
import { findMined, ignoreNetwork } from "./nonces";
import { Sender } from "./sender";

/** One call that the library is to send, at one nonce. */
export interface Order {
  chain: Chain;
  account: Account;
  transaction: UnsignedTransaction & Call;
  nonce: number;
  /** Given if the transaction that waits at that nonce is to be replaced: its fees, or zeros if they are not known. */
  rival?: Fees;
  cap: bigint | undefined;
  confirmations: number;
  timeoutMs: number;
  signal?: AbortSignal;
  /** Told of each signed form before any node is. */
  onOffer(hash: string, flight: PendingTransaction): void;
  /** Told once a node or a wallet has it. */
  onLaunch(hash: string, flight: PendingTransaction): void;
  onWarning(warning: { code: string; message: string }): void;
}

const RAISE_AFTER_MS = 60_000;
const RECEIPT_AFTER_MS = 3000;

/** Gives the transaction to the node or the wallet. Undefined if another transaction has its nonce. */
export async function launch(order: Order): Promise<Sender | undefined> {
  const { chain, account, transaction, nonce, rival } = order;
  const sender = senderFor(order);
  const { flight } = sender;
  if ("send" in account) {
    const hash = await account.send(transaction);
    flight.offers.push({ hash, maxFeePerGas: "0", maxPriorityFeePerGas: "0" });
    // A wallet picks its own nonce.
    const shown = await chain.provider.send("eth_getTransactionByHash", [hash]).catch(ignoreNetwork);
    flight.nonce = Number(shown?.nonce ?? nonce);
    return sender;
  }

  if (!rival?.maxFeePerGas || !(await sender.outbid(rival))) await sender.offer(transaction);
  for (;;) {
    const verdict = await sender.broadcast().catch((error: unknown) => afterFailure(chain, flight, error));
    if (verdict === "accepted") return sender;
    if (verdict === "nonceUsed" || (verdict === "nonceHeld" && !rival)) {
      return (await isKnown(chain, flight)) ? sender : undefined;
    }
    if (await sender.outbid()) continue;
    const what = verdict === "nonceHeld" ? `to replace the transaction at nonce ${nonce}` : "for this transaction";
    const message = `The node wants more than the cap of ${formatGwei(capOf(order))} ${what}, so nothing was sent.`;
    throw new SitemintError("refused", "FeeCapTooLow", message, { remedy: "Raise the cap on fees." });
  }
}

/** Waits through a failing node until the chain has the transaction. Throws if it reverted, was replaced or is gone. */
export async function land(order: Order, sender: Sender): Promise<Receipt> {
  const { chain, transaction, signal } = order;
  const { flight } = sender;
  order.onLaunch(lastHash(flight), flight);
  const deadline = Date.now() + order.timeoutMs;
  let landing: TransactionStatus;
  do landing = await sender.settle(deadline, signal);
  while (
    landing.state === "unknown" &&
    (await isStillOurs(chain, flight)) &&
    Date.now() < deadline &&
    !signal?.aborted
  );

  const { state, receipt } = landing;
  if (receipt && state === "mined") return receipt;
  if (state === "undone") throw undone(lastHash(flight));
  if (state === "confirming")
    throw unsettled(flight, `is in a block, but lacks its ${order.confirmations} confirmations`);
  if (!receipt) throw unsettled(flight, "was sent and is not yet in a block");

  const { to, data, value } = transaction;
  const replayed = await chain.provider
    .call({ to, data, value, from: flight.from, blockTag: receipt.blockNumber })
    .catch((error: unknown) => error);
  const cause = replayed instanceof RevertError ? replayed : undefined;
  const message = `Transaction ${receipt.hash} failed and changed nothing.${cause ? ` ${cause.message}` : ""}`;
  throw new SitemintError("refused", cause?.code ?? "Reverted", message, { remedy: cause?.remedy ?? "Try again." });
}

export function undone(hash: string): SitemintError {
  const message = `A reorganisation of the chain undid transaction ${hash}.`;
  return new SitemintError("network", "TransactionUndone", message, {
    remedy: "It may be mined again. Look at the site's status, and try again if the change is missing.",
  });
}

function senderFor(order: Order): Sender {
  const { chain, account, transaction, nonce } = order;
  const { to, data, value, gasLimit } = transaction;
  const amounts = { value: `${value}`, gasLimit: `${gasLimit}` };
  const flight: PendingTransaction = {
    from: account.address,
    nonce,
    fromBlock: chain.block ?? 0,
    to,
    data,
    ...amounts,
    offers: [],
  };
  const cap = capOf(order);
  return new Sender(chain, flight, {
    sign: "sign" in account ? (fees) => account.sign({ ...transaction, ...fees }, nonce) : undefined,
    cap,
    raiseAfterMs: RAISE_AFTER_MS,
    receiptAfterMs: RECEIPT_AFTER_MS,
    look: () => getTransactionStatus(chain, flight, order.confirmations),
    onOffer: ({ hash }) => order.onOffer(hash, flight),
    onWait(state) {
      const message = `The block that held ${lastHash(flight)} was replaced, so the transaction must be mined again.`;
      if (state === "undone") order.onWarning({ code: "Reorganised", message });
    },
    onStuck() {
      const message = `Transaction ${lastHash(flight)} is stuck, and a higher fee would pass the cap of ${formatGwei(cap)}. A rollback or a veto from this key can take its place.`;
      order.onWarning({ code: "TransactionStuck", message });
    },
    onFailure: ignoreNetwork,
  });
}

/** Without a cap of the user's, the first offer is what the market asks. */
function capOf({ cap, transaction }: Order): bigint {
  return cap ?? max(DEFAULT_FEE_CAP, 2n * transaction.maxFeePerGas);
}

/** A node may report a failure and still have passed the transaction on. */
async function afterFailure(chain: Chain, flight: PendingTransaction, error: unknown): Promise<"accepted"> {
  if (error instanceof NodeBusy) throw new NodeBusy(`${error.message} The transaction was not sent.`);
  ignoreNetwork(error);
  const known = await isKnown(chain, flight).catch(ignoreNetwork);
  if (known) return "accepted";
  if (error instanceof NodeRefusal && !error.repeated) throw error;
  throw unsettled(flight, `may have been sent, but the node at ${chain.endpoint} stopped answering`);
}

/** The nonce is used and no receipt shows. A wallet may have sent the same call again, with a higher fee. */
async function isStillOurs(chain: Chain, flight: PendingTransaction): Promise<boolean> {
  const found = await Promise.all([findMined(chain, flight), isKnown(chain, flight)]).catch(ignoreNetwork);
  const [other, known] = found ?? [undefined, true];
  if (other ? other.to?.toLowerCase() === flight.to?.toLowerCase() && other.data === flight.data : known) {
    const isNew = other && !flight.offers.some(({ hash }) => hash === other.hash);
    if (isNew) flight.offers.push({ hash: other.hash, maxFeePerGas: "0", maxPriorityFeePerGas: "0" });
    return true;
  }
  const message = `Another transaction of ${flight.from}${other ? `, ${other.hash},` : ""} took the place of ${lastHash(flight)}.`;
  throw new SitemintError("refused", "TransactionReplaced", message, {
    remedy: "Look at the site's status, and try again if the change is missing.",
  });
}

function unsettled(flight: PendingTransaction, state: string): SitemintError {
  return new SitemintError("network", "TransactionPending", `Transaction ${lastHash(flight)} ${state}.`, {
    remedy: "It may still be mined: look it up before you try again.",
  });
}

function lastHash({ offers }: PendingTransaction): string {
  return offers.at(-1)?.hash ?? "";
}
