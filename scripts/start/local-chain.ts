import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { HDNodeWallet } from "ethers";
import {
  TASK_COMPILE,
  TASK_COMPILE_SOLIDITY_LOG_RUN_COMPILER_START,
  TASK_NODE_CREATE_SERVER,
} from "hardhat/builtin-tasks/task-names";
import type { HardhatNetworkHDAccountsConfig, HardhatRuntimeEnvironment, JsonRpcServer } from "hardhat/types";

export interface LocalChain {
  rpcUrl: string;
  router: string;
  publicResolver: string;
  /** Hardhat's first account, which every copy of Hardhat shares. It is the admin. */
  privateKey: string;
}

/** Deploys Sitemint on Hardhat's network inside this process, which writes no record, and opens it on loopback. */
export async function startLocalChain(onCompile: () => void): Promise<LocalChain> {
  // Whatever the shell says, nothing here may reach a live network.
  process.env.HARDHAT_NETWORK = "hardhat";
  const hre = createRequire(__filename)("hardhat") as HardhatRuntimeEnvironment;

  let jobs = 0;
  hre.tasks[TASK_COMPILE_SOLIDITY_LOG_RUN_COMPILER_START]?.setAction(async () => jobs++ === 0 && onCompile());
  await hre.run(TASK_COMPILE, { quiet: true, concurrency: availableParallelism() });
  const { SiteRouter, PublicResolver } = await hre.deployments.run();
  if (!SiteRouter || !PublicResolver) throw new Error("The deploy scripts made no router or no public resolver.");

  const { provider, config } = hre.network;
  const server: JsonRpcServer = await hre.run(TASK_NODE_CREATE_SERVER, { hostname: "127.0.0.1", port: 0, provider });
  const { port } = await server.listen();
  const { mnemonic, passphrase, path } = config.accounts as HardhatNetworkHDAccountsConfig;
  const { privateKey } = HDNodeWallet.fromPhrase(mnemonic, passphrase, `${path}/0`);
  return {
    rpcUrl: `http://127.0.0.1:${port}`,
    router: SiteRouter.address,
    publicResolver: PublicResolver.address,
    privateKey,
  };
}
