import type { HardhatUserConfig } from "hardhat/config";
import base from "../../hardhat.config";
import "./task";

/** The project's own settings, with a build of its own: switchable guards must never reach `artifacts/`. */
const config: HardhatUserConfig = {
  ...base,
  paths: { root: "../..", artifacts: "cache/mutate/artifacts", cache: "cache/mutate/cache" },
  networks: { hardhat: { ...base.networks?.hardhat, allowUnlimitedContractSize: true } },
};

export default config;
