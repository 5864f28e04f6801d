import { toQuantity, WeiPerEther } from "ethers";
import { ENS_REGISTRY } from "../src/core/chain/ens/abi";
import { isDevelopmentNode } from "../src/core/chain/rpc/blocks";
import { connect } from "../src/core/chain/rpc/connect";
import { SitemintError } from "../src/core/errors";
import { sleep } from "../src/core/retry";
import type { InstalledSitemint, InstallOptions } from "../src/testing";
import type { Build } from "./deployment/catalog";
import type { DeployStep } from "./deployment/run";
import { Session } from "./deployment/session";
import type { DeployTarget } from "./deployment/target";

/** What the package holds in place of a checkout: the deploy scripts, and the code of each contract. */
export interface DeployBundle {
  steps: DeployStep[];
  builds: Record<string, Build>;
}

/** `sitemint/testing`: runs the deploy scripts on a bare node, with the records in memory. */
export async function install(
  { steps, builds }: DeployBundle,
  { rpcUrl, mintFee }: InstallOptions,
): Promise<InstalledSitemint> {
  const chain = await connect({ rpcUrl });
  const { provider, chainId, endpoint } = chain;
  if (!chain.local || !(await isDevelopmentNode(chain))) {
    const message = `The node at ${endpoint}, on chain ${chainId}, is no local anvil or Hardhat node.`;
    throw new SitemintError("input", "NotLocal", message, {
      remedy: "Start one with chain id 31337 or 1337, which is what both have unless told otherwise.",
    });
  }
  const [admin] = (await provider.send("eth_accounts", [])) as string[];
  const session = await Session.open({
    network: "localhost",
    live: false,
    chainId,
    endpoint: {
      request: ({ method, params = [] }) => provider.send(method, params as unknown[]),
    } as DeployTarget["endpoint"],
    variables: { ADMIN_ADDRESS: admin, MINT_FEE: mintFee === undefined ? undefined : String(mintFee) },
    deploymentsDir: undefined,
    artifacts: {
      readArtifact: async (name: string) => builds[name],
      getBuildInfo: async () => undefined,
    } as unknown as DeployTarget["artifacts"],
    ens: builds as DeployTarget["ens"],
    cacheDir: "",
    log: () => undefined,
  });
  session.findings.throwIfAny();

  // Hardhat's well-known key deploys, so that the node's own accounts may come from any mnemonic.
  const { address: deployer } = session.required("wallet");
  if (deployer !== session.required("admin"))
    await provider.send("hardhat_setBalance", [deployer, toQuantity(100n * WeiPerEther)]);
  for (const { action } of steps) await action(session);
  for (const { to, data } of session.handoff.callsFor(session.required("admin"))) {
    const hash = await provider.send("eth_sendTransaction", [{ from: admin, to, data }]);
    while (!(await provider.send("eth_getTransactionReceipt", [hash]))) await sleep(50);
  }

  const { records } = session;
  return {
    chainId,
    admin: session.required("admin"),
    parent: session.required("parent"),
    router: session.address("SiteRouter"),
    factory: session.address("SiteFactory"),
    beacon: session.address("SiteBeacon"),
    timelock: session.address("Timelock"),
    forwarder: session.address("Forwarder"),
    resolver: session.address("SiteResolver"),
    renderer: session.address("SiteRenderer"),
    mirrors: session.address("MirrorRegistry"),
    minter: records.find("SiteMinter")?.address,
    ensRegistry: ENS_REGISTRY,
    publicResolver: records.get("PublicResolver").address,
  };
}
