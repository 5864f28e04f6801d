import { grouped } from "../text/text";
import type { Executed, Job, WritePlan } from "./plan";
import { safeBatch } from "./safe-batch";

/** Room for a Safe to check its signatures and pass the call on. */
const SAFE_GAS = 200_000;

/** Gives a plan as a file for the Safe Transaction Builder. */
export function toSafeBatch({ write: { chain, from }, plan }: Job<"safe">): Executed {
  const words = { name: plan.summary, description: plan.effects.join(" ") };
  return {
    outcome: "safe",
    from,
    batch: safeBatch({ chainId: chain.chainId, safe: from, ...words, calls: plan.steps }),
  };
}

/** A Safe's file holds no gas limit, and the Safe app estimates only what the call needs at that moment. */
export function safeGasEffects({ steps }: WritePlan): string[] {
  const gas = steps.reduce((sum, { minGas = 0 }) => sum + minGas, 0);
  if (gas === 0) return [];
  return [
    `Execute it with a gas limit of ${grouped(gas + SAFE_GAS)}, whatever the Safe app estimates. It needs more if another transaction lands first, and unused gas is not charged.`,
  ];
}
