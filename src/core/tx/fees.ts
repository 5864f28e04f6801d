import { formatUnits, parseUnits } from "ethers";
import { SitemintError } from "../errors";
import { describePasted, trimPasted } from "../text/pasted";
import { latestBlock } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { unlessRefused } from "../chain/rpc/transport";

export interface Fees {
  maxFeePerGas: bigint;
  maxPriorityFeePerGas: bigint;
}

export interface FeeMarket {
  baseFee: bigint;
  tip: bigint;
  /** The chain has no EIP-1559, and the tip is the whole price. */
  legacy: boolean;
}

/** In wei. */
export const DEFAULT_FEE_CAP = 20_000_000_000n;
const USUAL_TIP = 1_000_000_000n;

export async function readFeeMarket(chain: Chain): Promise<FeeMarket> {
  const ask = (method: string): Promise<string> => chain.provider.send(method, []);
  const [{ baseFee }, tip] = await Promise.all([latestBlock(chain), unlessRefused(ask("eth_maxPriorityFeePerGas"))]);
  if (baseFee === undefined) return { baseFee: 0n, tip: BigInt(await ask("eth_gasPrice")), legacy: true };
  return { baseFee, tip: BigInt(tip ?? USUAL_TIP), legacy: false };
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
  const priority = min(max(raise(last.maxPriorityFeePerGas), tip), cap);
  const wanted = max(raise(last.maxFeePerGas), 2n * baseFee + priority);
  // An offer just under the cap could never be raised again, so it takes all the room that there is.
  return { maxFeePerGas: raise(wanted) > cap ? cap : wanted, maxPriorityFeePerGas: priority };
}

/** In wei, from an amount of gwei such as `20` or `0.5 gwei`. */
export function parseFeeCap(gweiText: string | number): bigint {
  const text = typeof gweiText === "number" ? gweiText.toFixed(9) : gweiText;
  const amount = /^(\d{0,12}\.\d{1,9}|\d{1,12})\s*(?:gwei)?$/i.exec(trimPasted(text))?.[1];
  const cap = amount ? parseUnits(amount, "gwei") : 0n;
  if (cap > 0n) return cap;
  throw new SitemintError("input", "InvalidFeeCap", `${describePasted(text)} is not an amount of gwei above zero.`, {
    remedy: "Give a number such as 20 or 0.5.",
  });
}

export function formatGwei(wei: bigint): string {
  return `${formatUnits(wei, "gwei").replace(/\.0$/, "")} gwei`;
}

function min(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

export function max(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}
