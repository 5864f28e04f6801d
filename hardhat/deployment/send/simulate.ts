import { RevertError } from "../../../src/core/chain/contract-errors";
import { estimateGas } from "../../../src/core/tx/gas";
import { SitemintError } from "../../../src/core/errors";
import type { Node } from "../node";

interface Simulation {
  summary: string;
  from: string;
  to?: string;
  data: string;
}

/** The gas that a transaction needs. If it would fail, the reason as a sentence. */
export async function simulate(node: Node, { summary, from, to, data }: Simulation): Promise<number> {
  try {
    return await estimateGas(node.chain, from, { to, data });
  } catch (error) {
    if (!(error instanceof RevertError)) throw error;
    throw new SitemintError("refused", error.code, `${summary}: this would fail. ${error.message}`, {
      remedy: error.remedy,
    });
  }
}
