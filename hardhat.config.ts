import { availableParallelism } from "node:os";
import "@nomicfoundation/hardhat-chai-matchers";
import "@nomicfoundation/hardhat-ethers";
import "@nomicfoundation/hardhat-verify";
import "hardhat-deploy";
import "solidity-coverage";
import type { HardhatUserConfig } from "hardhat/config";
import { SOLC_VERSION } from "./hardhat/compiler";
import "./hardhat/coverage";
import "./hardhat/test-run";
import { isHttpUrl, liveNetwork, namedAdmin, readVariablesLeniently } from "./hardhat/variables";
import "./tasks";

const variables = readVariablesLeniently(__dirname);
const { DEPLOYER_PRIVATE_KEY: key, LOCALHOST_RPC_URL: localUrl = "http://127.0.0.1:8545" } = variables;

const config: HardhatUserConfig = {
  solidity: {
    version: SOLC_VERSION,
    settings: {
      evmVersion: "osaka",
      viaIR: true,
      optimizer: { enabled: true, runs: 600 },
    },
  },
  networks: {
    // eth_estimateGas starts from the block's gas limit, and fails if that is above the cap on a transaction.
    hardhat: { hardfork: "osaka", blockGasLimit: 16_777_216 },
    localhost: { url: isHttpUrl(localUrl) ? localUrl : "" },
    // `npm run amsterdam` starts this node, and its records stay in memory.
    amsterdam: { url: process.env.AMSTERDAM_RPC_URL ?? "", live: false, saveDeployments: false, timeout: 180_000 },
    mainnet: liveNetwork(1, variables.MAINNET_RPC_URL, key),
    sepolia: liveNetwork(11155111, variables.SEPOLIA_RPC_URL, key),
  },
  namedAccounts: { deployer: 0, admin: namedAdmin(variables.ADMIN_ADDRESS) },
  paths: { deployments: variables.DEPLOYMENTS_DIR },
  etherscan: { apiKey: variables.ETHERSCAN_API_KEY ?? "" },
  // The plugin speaks only the first API of Sourcify, which has been shut down. `verify-sources` uses the second.
  sourcify: { enabled: false },
  // With --parallel. Mocha would leave one of two cores idle, and each job holds a chain of its own in memory.
  mocha: { timeout: 180_000, jobs: Math.min(availableParallelism(), 4) },
};

export default config;
