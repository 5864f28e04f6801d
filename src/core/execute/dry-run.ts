import { toQuantity } from "ethers";
import type { Chain } from "../chain/rpc/connect";
import { type Call, MAX_GAS } from "../tx/gas";
import { readFeeMarket } from "../tx/fees";
import type { Warning } from "./types";

type CallFrom = Call & { from: string };

/** What a site offers its linked name's resolver. */
const RESOLVER_GAS = 1_000_000;

/** What calls would cost, in wei, if made one after another. */
export async function dryRun(
  chain: Chain,
  calls: CallFrom[],
  estimates: number[],
  warn: (warning: Warning) => void,
): Promise<{ gas: number; gasPrice: string; cost: string }> {
  const [used, { baseFee, tip }] = await Promise.all([measureGas(chain, calls), readFeeMarket(chain)]);
  const gas = used ?? estimates.reduce((sum, part) => sum + part, 0);
  if (used === undefined && gas > RESOLVER_GAS) {
    const message =
      "This node tells only the gas that must be offered. With a linked name that is about 1,000,000 more than is used and paid for.";
    warn({ code: "CostIsUpperBound", message });
  }
  return { gas, gasPrice: String(baseFee + tip), cost: String((baseFee + tip) * BigInt(gas)) };
}

/** Undefined on a node without `eth_simulateV1`. */
async function measureGas(chain: Chain, calls: CallFrom[]): Promise<number | undefined> {
  const spelled = calls.map((call) => ({ ...call, value: toQuantity(call.value ?? 0), gas: toQuantity(MAX_GAS) }));
  const request = { blockStateCalls: [{ calls: spelled }] };
  const blocks = await chain.provider.send("eth_simulateV1", [request, "latest"]).catch(() => undefined);
  const results: unknown = blocks?.[0]?.calls;
  if (!Array.isArray(results) || results.length !== calls.length) return undefined;
  const used = results.reduce(
    (sum: number, result) => sum + (result?.status === "0x1" ? Number(result.gasUsed) : NaN),
    0,
  );
  return Number.isSafeInteger(used) ? used : undefined;
}
