import { formatUnits } from "ethers";
import { SitemintError } from "../../../src/core/errors";
import type { Node } from "../node";

export interface Fees {
  maxFeePerGas: bigint;
  maxPriorityFeePerGas: bigint;
}

export interface Market {
  baseFee: bigint;
  tip: bigint;
}

export async function readMarket(node: Node): Promise<Market> {
  const [{ baseFee }, tip] = await Promise.all([node.latestBlock(), node.request<string>("eth_maxPriorityFeePerGas")]);
  return { baseFee, tip: BigInt(tip) };
}

/** Twice the base fee outlasts five full blocks. What the block does not charge is not paid. */
export function firstFees({ baseFee, tip }: Market, cap: bigint): Fees {
  if (baseFee > cap) {
    const message = `The base fee is ${gwei(baseFee)}, which is over your cap of ${gwei(cap)}.`;
    throw new SitemintError("refused", "FeeCapTooLow", message, {
      remedy: "Wait for it to fall, or raise MAX_FEE_GWEI.",
    });
  }
  const maxFeePerGas = min(2n * baseFee + tip, cap);
  return { maxFeePerGas, maxPriorityFeePerGas: min(tip, maxFeePerGas) };
}

/** Fees that a node accepts in place of `last`, which takes a tenth more of both. Undefined if the cap forbids it. */
export function replacementFees(last: Fees, { baseFee, tip }: Market, cap: bigint): Fees | undefined {
  const raise = (fee: bigint): bigint => fee + fee / 8n + 1n;
  if (raise(last.maxFeePerGas) > cap) return undefined;
  const priority = min(max(raise(last.maxPriorityFeePerGas), tip), cap);
  const wanted = max(raise(last.maxFeePerGas), 2n * baseFee + priority);
  // An offer just under the cap could never be raised again, so it takes all the room that there is.
  return { maxFeePerGas: raise(wanted) > cap ? cap : wanted, maxPriorityFeePerGas: priority };
}

export function gwei(wei: bigint): string {
  return `${formatUnits(wei, "gwei").replace(/\.0$/, "")} gwei`;
}

function min(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

function max(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}
