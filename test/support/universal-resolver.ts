import { setCode } from "@nomicfoundation/hardhat-network-helpers";
import { artifacts, ethers } from "hardhat";

export const UNIVERSAL_RESOLVER = "0xeEeEEEeE14D718C2B47D9923Deab1335E144EeEe";

/** Puts a double of ENS's Universal Resolver at the real one's address on Hardhat's network. */
export async function installUniversalResolver() {
  await setCode(UNIVERSAL_RESOLVER, (await artifacts.readArtifact("UniversalResolverDouble")).deployedBytecode);
  return ethers.getContractAt("UniversalResolverDouble", UNIVERSAL_RESOLVER);
}
