import hre from "hardhat";

/** True under `hardhat coverage` and `npm run mutate`, whose contracts are larger and use more gas than a release's. */
export const instrumented = hre.config.networks.hardhat.allowUnlimitedContractSize;
