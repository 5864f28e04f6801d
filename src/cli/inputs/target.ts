import { type Chain, connect, connectAtHead } from "../../core/chain/rpc/connect";
import { type Collection, findCollection, findSite, type Site } from "../../core/site/find";
import type { Context } from "../command";
import { inputError } from "../failure";

export interface TargetInput {
  rpc?: string;
  site?: string;
  parent?: string;
  /** For a command that only reads: all of it is then of one block. */
  atHead?: boolean;
}

export function openChain({ rpc, atHead }: TargetInput, { output }: Context): Promise<Chain> {
  if (!rpc) {
    const remedy = "Pass --rpc or set SITEMINT_RPC_URL; a local chain is usually at http://127.0.0.1:8545.";
    throw inputError("MissingRpc", "No Ethereum node is given.", remedy);
  }
  output.waiting("Reading the chain");
  return (atHead ? connectAtHead : connect)({ rpcUrl: rpc });
}

export async function openSite(input: TargetInput, context: Context): Promise<Site> {
  const { site, parent } = input;
  if (!site) {
    throw inputError("MissingSite", "No site is given.", "Pass --site or set SITEMINT_SITE, such as docs.sites.eth.");
  }
  return findSite({ chain: await openChain(input, context), site, parent });
}

export async function openCollection(input: TargetInput, context: Context): Promise<Collection> {
  const { parent } = input;
  if (!parent) {
    const remedy = "Pass --parent or set SITEMINT_PARENT, such as sites.eth.";
    throw inputError("MissingParent", "No parent name is given.", remedy);
  }
  return findCollection({ chain: await openChain(input, context), parent });
}
