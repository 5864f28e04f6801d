import { resolveName } from "../../core/chain/ens/resolve";
import type { Run } from "../command";
import { inputError } from "../failure";
import { openChain, type TargetInput } from "../inputs/target";

export const resolve: Run<TargetInput & { name: string }> = async (input, context) => {
  const chain = await openChain(input, context);
  const { name, resolver, contenthash } = await resolveName({ chain, name: input.name });
  const json = { name, resolver, contenthash, cid: contenthash?.cid };
  if (contenthash) return { json, lines: [contenthash.text] };
  const message = `${name} has no ${resolver ? "content hash" : "resolver"} on chain ${chain.chainId}.`;
  const remedy = "Check the name and the node's chain. If it is a site, see sitemint status.";
  return { json, lines: [], failure: inputError("NoContenthash", message, remedy) };
};
