import { formatEther, toQuantity, type TransactionRequest } from "ethers";
import { SitemintError } from "../../errors";
import type { Chain } from "../rpc/connect";
import { RevertError } from "../contract-errors";
import { probe } from "../contracts";

export interface Call {
  to: string;
  data: string;
}

/** EIP-7825. */
export const MAX_GAS = 16_777_216;

/** Simulates a call and gives the gas limit that it needs. A refusal is thrown with its cause. */
export async function estimateGas(chain: Chain, from: string, { to, data }: Call): Promise<number> {
  try {
    return Number(await chain.provider.estimateGas({ from, to, data }));
  } catch (error) {
    // Some nodes give a revert's data only in answer to a call.
    if (error instanceof RevertError && error.data === "0x") await chain.provider.call({ from, to, data });
    // Hardhat searches up to its block's limit, and trips over the cap if a call must be offered more than it uses.
    if (/greater than the cap/.test((error as Error).message)) return searchGas(chain, { from, to, data });
    throw error;
  }
}

async function searchGas(chain: Chain, call: TransactionRequest): Promise<number> {
  let [tooLittle, enough] = [0, MAX_GAS];
  while (enough - tooLittle > enough / 16) {
    const gasLimit = Math.floor((tooLittle + enough) / 2);
    const reply = await probe(chain.provider.call({ ...call, gasLimit, blockTag: "pending" }));
    if (reply === undefined) tooLittle = gasLimit;
    else enough = gasLimit;
  }
  return enough;
}

/** The gas that calls use when made one after another. Undefined on a node without `eth_simulateV1`. */
export async function measureGas(chain: Chain, calls: (Call & { from: string })[]): Promise<number | undefined> {
  const request = { blockStateCalls: [{ calls: calls.map((call) => ({ ...call, gas: toQuantity(MAX_GAS) })) }] };
  const blocks = await chain.provider.send("eth_simulateV1", [request, "latest"]).catch(() => undefined);
  const results: unknown = blocks?.[0]?.calls;
  if (!Array.isArray(results) || results.length !== calls.length) return undefined;
  const used = results.reduce(
    (sum: number, result) => sum + (result?.status === "0x1" ? Number(result.gasUsed) : NaN),
    0,
  );
  return Number.isSafeInteger(used) ? used : undefined;
}

/** What a unit of gas costs now, and the fields that offer a fee with room for the base fee to double. */
export async function currentFees(chain: Chain): Promise<{ price: bigint; most: bigint; offer: TransactionRequest }> {
  const { gasPrice, maxFeePerGas, maxPriorityFeePerGas } = await chain.provider.getFeeData();
  if (maxFeePerGas !== null && maxPriorityFeePerGas !== null) {
    const price = (maxFeePerGas + maxPriorityFeePerGas) / 2n;
    return { price, most: maxFeePerGas, offer: { type: 2, maxFeePerGas, maxPriorityFeePerGas } };
  }
  const price = gasPrice ?? BigInt(await chain.provider.send("eth_gasPrice", []));
  return { price, most: price, offer: { type: 0, gasPrice: price } };
}

/** State can change between the estimate and the block. Unused gas is not charged. */
export function gasLimitFor(estimate: number): number {
  return Math.min(Math.ceil(estimate * 1.2), MAX_GAS);
}

/** Throws unless the account can put up the most that this much gas may cost. Gives the fee to offer. */
export async function requireFunds(chain: Chain, from: string, gas: number): Promise<TransactionRequest> {
  const [{ most, offer }, balance] = await Promise.all([currentFees(chain), chain.provider.getBalance(from)]);
  const needed = BigInt(gasLimitFor(gas)) * most;
  if (balance >= needed) return offer;
  const message = `${from} has ${ether(balance, "down")}, and must hold ${ether(needed, "up")} to send this.`;
  throw new SitemintError("refused", "InsufficientFunds", message, {
    remedy: "Fund the account, or sign a request for another account to relay.",
  });
}

/** To three digits. Round a balance down, and what is needed up, so that whoever sends that much has enough. */
export function ether(wei: bigint, rounding: "down" | "nearest" | "up" = "nearest"): string {
  const unit = 10n ** BigInt(Math.max(String(wei).length - 3, 0));
  const extra = { down: 0n, nearest: unit / 2n, up: unit - 1n }[rounding];
  return `${formatEther(((wei + extra) / unit) * unit)} ETH`;
}
