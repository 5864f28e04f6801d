import type { ContractTransactionResponse } from "ethers";
import { ethers } from "hardhat";

export interface Footprint {
  newSlots: number;
  codeBytes: number;
}

interface TraceStep {
  op: string;
  depth: number;
  gasCost: number;
  stack: string[];
}

const NEW_SLOT_GAS = 20_000;

/** What a transaction adds to the chain's state, read from its trace. */
export async function footprintOf({ hash }: ContractTransactionResponse): Promise<Footprint> {
  const options = { disableMemory: true, disableStorage: true };
  const { structLogs: steps } = (await ethers.provider.send("debug_traceTransaction", [hash, options])) as {
    structLogs: TraceStep[];
  };

  let codeBytes = 0;
  for (const [index, { op, depth }] of steps.entries()) {
    if (!op.startsWith("CREATE")) continue;
    const created = steps.find((step, later) => later > index && step.depth === depth)?.stack.at(-1) ?? "";
    codeBytes += ethers.dataLength(await ethers.provider.getCode(`0x${created.slice(-40)}`));
  }
  return { newSlots: steps.filter(({ op, gasCost }) => op === "SSTORE" && gasCost >= NEW_SLOT_GAS).length, codeBytes };
}
