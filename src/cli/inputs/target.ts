import { type Chain, connect } from "../../core/chain/rpc/connect";
import { connectToSite } from "../../core/site/connect";
import { type Collection, findCollection, findSite, type Site } from "../../core/site/find";
import type { Context, Input } from "../command";
import { inputError } from "../failure";
import type { TARGET } from "../flags";

export type TargetInput = Input<typeof TARGET>;

interface ReadOptions {
  /** Read everything at one block, the newest, in fewer round trips. Only a write moves on from that block. */
  atHead?: boolean;
}

export function openChain(input: Pick<TargetInput, "rpc">, context: Context): Promise<Chain> {
  return connect({ rpcUrl: startReading(input, context) });
}

/** Gives the node's URL. */
function startReading({ rpc }: Pick<TargetInput, "rpc">, { output }: Context): string {
  if (!rpc) {
    throw inputError("MissingRpc", "No Ethereum node is given.");
  }
  output.waiting("Reading the chain");
  return rpc;
}

export async function openSite(input: TargetInput & ReadOptions, context: Context): Promise<Site> {
  const { site, parent } = input;
  if (!site) {
    throw inputError("MissingSite", "No site is given.", "Pass --site or set SITEMINT_SITE, such as docs.sites.eth.");
  }
  if (input.atHead) return connectToSite({ rpcUrl: startReading(input, context), site, parent });
  return findSite({ chain: await openChain(input, context), site, parent });
}

export async function openCollection(input: Omit<TargetInput, "site">, context: Context): Promise<Collection> {
  const { parent } = input;
  if (!parent) {
    throw inputError("MissingParent", "No parent name is given.");
  }
  return findCollection({ chain: await openChain(input, context), parent });
}
