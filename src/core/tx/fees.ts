import { formatUnits, parseUnits, toQuantity } from "ethers";
import { SitemintError } from "../errors";
import { describePasted, trimPasted } from "../text/pasted";
import { latestBlock } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { unlessRefused } from "../chain/rpc/transport";

export interface Fees {
  maxFeePerGas: bigint;
  maxPriorityFeePerGas: bigint;
}

/** In wei. */
export interface FeeMarket {
  baseFee: bigint;
  tip: bigint;
  /** For a transaction that reduces harm, and so should be in the next block. */
  urgentTip: bigint;
  /** The chain has no EIP-1559, and the tip is the whole price. */
  legacy: boolean;
}

const GWEI = 1_000_000_000n;
export const DEFAULT_FEE_CAP = 20n * GWEI;
/** A node may suggest a tip of 0, which its own pool then refuses. */
const MIN_TIP = GWEI / 100n;
const MIN_URGENT_TIP = GWEI / 10n;
/** What a recent block's transactions tipped is read at these percentiles, for `tip` and `urgentTip`. */
const PERCENTILES = [20, 75];
const HISTORY_BLOCKS = 10;
/** On a quiet chain a few generous strangers are the whole history. */
const MAX_TIP_FROM_HISTORY = 3n * GWEI;

/** The tip is the highest of the node's suggestion, what recent blocks took, and a floor. */
export async function readFeeMarket(chain: Chain): Promise<FeeMarket> {
  const ask = (method: string): Promise<string> => chain.provider.send(method, []);
  const [{ baseFee }, suggested, [usual = 0n, high = 0n]] = await Promise.all([
    latestBlock(chain),
    unlessRefused(ask("eth_maxPriorityFeePerGas")),
    readRecentTips(chain),
  ]);
  if (baseFee === undefined) {
    const price = BigInt(await ask("eth_gasPrice"));
    return { baseFee: 0n, tip: price, urgentTip: price, legacy: true };
  }
  const tip = max(toAmount(suggested) ?? (usual || GWEI), usual, MIN_TIP);
  return { baseFee, tip, urgentTip: max(tip, high, MIN_URGENT_TIP), legacy: false };
}

/** The median block's tip at each percentile. Zeros if the node does not say. */
async function readRecentTips({ provider }: Chain): Promise<bigint[]> {
  const params = [toQuantity(HISTORY_BLOCKS), "latest", PERCENTILES];
  const rewards: unknown = (await provider.send("eth_feeHistory", params).catch(() => undefined))?.reward;
  return PERCENTILES.map((_, index) => {
    const tips = (Array.isArray(rewards) ? rewards : []).map((block) => toAmount(block?.[index]) ?? 0n);
    const median = tips.sort((a, b) => Number(a - b))[Math.floor(tips.length / 2)];
    return min(median ?? 0n, MAX_TIP_FROM_HISTORY);
  });
}

/**
 * Twice the base fee outlasts five full blocks. What the block does not charge is not paid.
 * @param setting What the user calls the cap.
 */
export function initialFees({ baseFee, tip }: FeeMarket, cap = 2n * baseFee + tip, setting = "the cap"): Fees {
  if (baseFee > cap) {
    const message = `The base fee is ${formatGwei(baseFee)}, which is over your cap of ${formatGwei(cap)}.`;
    throw new SitemintError("refused", "FeeCapTooLow", message, {
      remedy: `Wait for it to fall, or raise ${setting}.`,
    });
  }
  const maxFeePerGas = min(2n * baseFee + tip, cap);
  return { maxFeePerGas, maxPriorityFeePerGas: min(tip, maxFeePerGas) };
}

/** Fees that a node accepts in place of `last`, which takes a tenth more of both. Undefined if the cap forbids it. */
export function replacementFees(last: Fees, { baseFee, tip }: FeeMarket, cap: bigint): Fees | undefined {
  const raise = (fee: bigint): bigint => fee + fee / 8n + 1n;
  if (raise(last.maxFeePerGas) > cap) return undefined;
  // A small tip costs little, and an eighth more of it would convince nobody.
  const quadrupled = min(4n * last.maxPriorityFeePerGas, GWEI);
  const priority = min(max(raise(last.maxPriorityFeePerGas), quadrupled, tip), cap);
  const wanted = max(raise(last.maxFeePerGas), 2n * baseFee + priority);
  // A fee just under the cap could never be raised again, so it takes all the room that there is.
  return { maxFeePerGas: raise(wanted) > cap ? cap : wanted, maxPriorityFeePerGas: priority };
}

/** Fees to try after a node has refused `last` as too low. The tip doubles. Undefined once it is at the cap. */
export function feesAfterRefusal(last: Fees, market: FeeMarket, cap: bigint): Fees | undefined {
  if (last.maxPriorityFeePerGas >= cap || market.baseFee > cap) return undefined;
  return initialFees({ ...market, tip: max(2n * last.maxPriorityFeePerGas, market.tip, MIN_TIP) }, cap);
}

/** Undefined for a node's answer that is no quantity. */
export function toAmount(value: unknown): bigint | undefined {
  return /^0x[0-9a-f]+$/i.test(String(value)) ? BigInt(String(value)) : undefined;
}

/** In wei, from an amount of gwei such as `20` or `0.5 gwei`. */
export function parseFeeCap(gweiText: string | number): bigint {
  const text = typeof gweiText === "number" ? gweiText.toFixed(9) : gweiText;
  const amount = /^(\d{0,12}\.\d{1,9}|\d{1,12})\s*(?:gwei)?$/i.exec(trimPasted(text))?.[1];
  const cap = amount ? parseUnits(amount, "gwei") : 0n;
  if (cap > 0n) return cap;
  throw new SitemintError("input", "InvalidFeeCap", `${describePasted(text)} is not an amount of gwei above zero.`);
}

export function formatGwei(wei: bigint): string {
  return `${formatUnits(wei, "gwei").replace(/\.0$/, "")} gwei`;
}

export function min(...amounts: [bigint, ...bigint[]]): bigint {
  return amounts.reduce((a, b) => (a < b ? a : b));
}

export function max(...amounts: [bigint, ...bigint[]]): bigint {
  return amounts.reduce((a, b) => (a > b ? a : b));
}
