import { type Chain, connect, connectAtHead } from "../../core/chain/rpc/connect";
import { type Collection, findCollection, findSite, type Site } from "../../core/site/find";
import type { Context, Input } from "../command";
import { inputError } from "../failure";
import type { PARENT, RPC, TARGET } from "../flags";

export type TargetInput = Input<typeof TARGET>;

interface ReadOptions {
  /** Read everything at one block, the newest. Only for a command that sends nothing. */
  atHead?: boolean;
}

export function openChain({ rpc, atHead }: Input<typeof RPC> & ReadOptions, { output }: Context): Promise<Chain> {
  if (!rpc) {
    const remedy = "Pass --rpc or set SITEMINT_RPC_URL; a local chain is usually at http://127.0.0.1:8545.";
    throw inputError("MissingRpc", "No Ethereum node is given.", remedy);
  }
  output.waiting("Reading the chain");
  return (atHead ? connectAtHead : connect)({ rpcUrl: rpc });
}

export async function openSite(input: TargetInput & ReadOptions, context: Context): Promise<Site> {
  const { site, parent } = input;
  if (!site) {
    throw inputError("MissingSite", "No site is given.", "Pass --site or set SITEMINT_SITE, such as docs.sites.eth.");
  }
  return findSite({ chain: await openChain(input, context), site, parent });
}

export async function openCollection(input: Input<typeof RPC & typeof PARENT>, context: Context): Promise<Collection> {
  const { parent } = input;
  if (!parent) {
    const remedy = "Pass --parent or set SITEMINT_PARENT, such as sites.eth.";
    throw inputError("MissingParent", "No parent name is given.", remedy);
  }
  return findCollection({ chain: await openChain(input, context), parent });
}
