import { getAddress } from "ethers";
import { readBlock } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";

/** One signed form of a transaction. Its fees are in wei. */
export interface SignedAttempt {
  hash: string;
  maxFeePerGas: string;
  maxPriorityFeePerGas: string;
}

/** One nonce of one account, on its way to a block. It is plain JSON, so that it can be kept across a restart. */
export interface PendingTransaction {
  from: string;
  nonce: number;
  /** The chain's head when it was made. */
  fromBlock: number;
  to?: string;
  data: string;
  /** In wei. */
  value?: string;
  gasLimit: string;
  /** Every signed form, the dearest last. At most one can be mined. */
  offers: SignedAttempt[];
}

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
  /** `unknown`: the nonce is used, but the node shows no receipt for any offer. `undone`: its block was replaced. */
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
 * Asks what became of a flight. A receipt counts only if its block is still the chain's when asked again.
 * @param confirmations How many blocks it must have, with its own.
 */
export async function getTransactionStatus(
  chain: Chain,
  flight: Pick<PendingTransaction, "from" | "nonce" | "offers">,
  confirmations = 1,
): Promise<TransactionStatus> {
  const find = async (): Promise<RawReceipt | undefined> =>
    (await Promise.all(flight.offers.map(({ hash }) => receiptOf(chain, hash)))).find(Boolean);
  const [used, first] = await Promise.all([chain.provider.getTransactionCount(flight.from, "latest"), find()]);
  // The block may have come between the two answers.
  const raw = first ?? (used > flight.nonce ? await find() : undefined);
  if (!raw) return { state: used > flight.nonce ? "unknown" : "pending" };

  const receipt: Receipt = {
    hash: raw.transactionHash,
    blockNumber: Number(raw.blockNumber),
    blockHash: raw.blockHash,
    gasUsed: BigInt(raw.gasUsed),
    fee: BigInt(raw.gasUsed) * BigInt(raw.effectiveGasPrice ?? 0),
    logs: (raw.logs ?? []).map(({ address, topics, data }) => ({ address: getAddress(address), topics, data })),
  };
  const [standing, head] = await Promise.all([isCanonical(chain, receipt), chain.provider.getBlockNumber()]);
  if (!standing) return { state: "undone" };
  if (confirmations > 1 && head < receipt.blockNumber + confirmations - 1) return { state: "confirming" };
  return { state: Number(raw.status) === 1 ? "mined" : "reverted", receipt };
}

/** Whether the receipt's block is still the chain's. A node that lags may lack the block, and yet show the receipt. */
export async function isCanonical(chain: Chain, { hash, blockNumber, blockHash }: Receipt): Promise<boolean> {
  const [block, again] = await Promise.all([readBlock(chain, blockNumber), receiptOf(chain, hash)]);
  return (block?.hash ?? again?.blockHash) === blockHash;
}

/** Whether the node has any of the offers, in a block or in its pool. */
export async function isKnown(
  { provider }: Chain,
  { offers }: { offers: Pick<SignedAttempt, "hash">[] },
): Promise<boolean> {
  return (await Promise.all(offers.map(({ hash }) => provider.send("eth_getTransactionByHash", [hash])))).some(Boolean);
}

async function receiptOf({ provider }: Chain, hash: string): Promise<RawReceipt | undefined> {
  const receipt: RawReceipt | null = await provider.send("eth_getTransactionReceipt", [hash]);
  return receipt?.blockNumber ? receipt : undefined;
}
