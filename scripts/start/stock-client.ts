import { EnsPlugin, JsonRpcProvider, Network } from "ethers";
import { ENS_REGISTRY } from "../../src/core/chain/ens/abi";

/** What ethers alone makes of a name. It is told only that this chain has the ENS registry too. */
export async function resolveWithEthers(rpcUrl: string, chainId: number, name: string): Promise<string | undefined> {
  const network = new Network("local", chainId).attachPlugin(new EnsPlugin(ENS_REGISTRY, chainId));
  const provider = new JsonRpcProvider(rpcUrl, network, { staticNetwork: network });
  try {
    return (await (await provider.getResolver(name))?.getContentHash()) ?? undefined;
  } finally {
    provider.destroy();
  }
}
