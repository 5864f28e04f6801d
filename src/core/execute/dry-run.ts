import { toQuantity } from "ethers";
import type { Chain } from "../chain/rpc/connect";
import { type Call, MAX_GAS } from "../tx/gas";
import { readFeeMarket } from "../tx/fees";
import { type Executed, type Job, senderOf } from "./plan";

type CallFrom = Call & { from: string };

/** What a site offers its linked name's resolver. */
const RESOLVER_GAS = 1_000_000;

/** Says what a plan's steps would cost, if made one after another. */
export async function dryRun({ write, head: { chain }, plan, estimates }: Job<"dry-run">): Promise<Executed> {
  const calls = plan.steps.map((step) => ({
    to: step.to,
    data: step.data,
    value: step.value,
    from: senderOf(write, step),
  }));
  const [used, { baseFee, tip }] = await Promise.all([measureGas(chain, calls), readFeeMarket(chain)]);
  const gas = used ?? estimates.reduce((sum, part) => sum + part, 0);
  if (used === undefined && gas > RESOLVER_GAS) {
    const message =
      "This node tells only the gas that must be offered. With a linked name that is about 1,000,000 more than is used and paid for.";
    write.warn({ code: "CostIsUpperBound", message });
  }
  const gasPrice = baseFee + tip;
  return {
    outcome: "dry-run",
    from: write.from,
    gas,
    gasPrice: String(gasPrice),
    cost: String(gasPrice * BigInt(gas)),
  };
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
