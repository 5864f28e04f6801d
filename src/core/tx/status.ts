import { getAddress } from "ethers";
import { readBlock } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import type { PendingTransaction } from "./journal";
import { MAX_PENDING, readNonce } from "./nonces";

export interface Receipt {
  hash: string;
  blockNumber: number;
  blockHash: string;
  gasUsed: bigint;
  /** In wei. */
  fee: bigint;
  logs: { address: string; topics: string[]; data: string }[];
}

export type TransactionStatus =
  /** `unknown`: the nonce is used, but the node shows no receipt for any attempt. `undone`: its block was replaced. */
  | { state: "pending" | "confirming" | "unknown" | "undone"; receipt?: undefined }
  | { state: "mined" | "reverted"; receipt?: Receipt };

interface RawReceipt {
  transactionHash: string;
  blockNumber: string | null;
  blockHash: string;
  gasUsed: string;
  effectiveGasPrice?: string;
  status: string;
  logs?: Receipt["logs"];
}

/**
 * Asks what became of a transaction. A receipt counts only if its block is still the chain's when asked again.
 * @param confirmations How many blocks it must have, with its own.
 * @param onReceipt Told of a receipt before its block is checked, so that other reads can share that round trip.
 */
export async function getTransactionStatus(
  chain: Chain,
  transaction: Pick<PendingTransaction, "from" | "nonce" | "offers">,
  confirmations = 1,
  onReceipt?: (receipt: Receipt) => void,
): Promise<TransactionStatus> {
  const find = async (): Promise<RawReceipt | undefined> =>
    (await Promise.all(transaction.offers.map(({ hash }) => receiptOf(chain, hash)))).find(Boolean);
  const [used = 0, first] = await Promise.all([readNonce(chain, transaction.from, "latest"), find()]);
  // A count that has jumped further than a pool could hold is a private mempool's signal, and not the chain's.
  const isUsed = used > transaction.nonce && used <= transaction.nonce + MAX_PENDING;
  // The block may have come between the two answers.
  const raw = first ?? (isUsed ? await find() : undefined);
  if (!raw) return { state: isUsed ? "unknown" : "pending" };

  const receipt: Receipt = {
    hash: raw.transactionHash,
    blockNumber: Number(raw.blockNumber),
    blockHash: raw.blockHash,
    gasUsed: BigInt(raw.gasUsed),
    fee: BigInt(raw.gasUsed) * BigInt(raw.effectiveGasPrice ?? 0),
    logs: (raw.logs ?? []).map(({ address, topics, data }) => ({ address: getAddress(address), topics, data })),
  };
  onReceipt?.(receipt);
  const [canonical, head] = await Promise.all([isCanonical(chain, receipt), chain.provider.getBlockNumber()]);
  if (!canonical) return { state: "undone" };
  if (confirmations > 1 && head < receipt.blockNumber + confirmations - 1) return { state: "confirming" };
  return { state: Number(raw.status) === 1 ? "mined" : "reverted", receipt };
}

/** Whether the receipt's block is still the chain's. A node that lags may lack the block, and yet show the receipt. */
export async function isCanonical(chain: Chain, { hash, blockNumber, blockHash }: Receipt): Promise<boolean> {
  const [block, again] = await Promise.all([readBlock(chain, blockNumber), receiptOf(chain, hash)]);
  return (block?.hash ?? again?.blockHash) === blockHash;
}

/** Whether the node has any of the attempts, in a block or in its pool. */
export async function isKnown({ provider }: Chain, { offers }: { offers: { hash: string }[] }): Promise<boolean> {
  return (await Promise.all(offers.map(({ hash }) => provider.send("eth_getTransactionByHash", [hash])))).some(Boolean);
}

async function receiptOf({ provider }: Chain, hash: string): Promise<RawReceipt | undefined> {
  const receipt: RawReceipt | null = await provider.send("eth_getTransactionReceipt", [hash]);
  return receipt?.blockNumber ? receipt : undefined;
}
