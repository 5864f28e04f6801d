import "@nomicfoundation/hardhat-chai-matchers";
import "@nomicfoundation/hardhat-ethers";
import "hardhat-deploy";
import "solidity-coverage";
import type { HardhatUserConfig } from "hardhat/config";
import { SOLC_VERSION } from "./hardhat/compiler";

const config: HardhatUserConfig = {
  solidity: {
    version: SOLC_VERSION,
    settings: {
      evmVersion: "osaka",
      viaIR: true,
      optimizer: { enabled: true, runs: 1000 },
    },
  },
  networks: { hardhat: { hardfork: "osaka" } },
  paths: { deployments: process.env.DEPLOYMENTS_DIR || undefined },
  mocha: { timeout: 180_000 },
};

export default config;
