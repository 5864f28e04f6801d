import registry from "@ensdomains/ens/build/contracts/ENSRegistry.json";
import resolver from "@ensdomains/resolver/build/contracts/PublicResolver.json";
import { Contract, id, namehash, ZeroHash, zeroPadValue, keccak256, concat } from "ethers";
import type { DeployFunction } from "hardhat-deploy/types";

const ENS_REGISTRY = "0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e";

const step: DeployFunction = async ({ deployments, ethers, network }) => {
  if (network.live || (await deployments.getOrNull("ENSRegistry"))) return;
  const signer = await ethers.provider.getSigner(0);
  const from = signer.address;
  await network.provider.send("hardhat_setCode", [ENS_REGISTRY, registry.deployedBytecode]);
  const rootOwnerSlot = keccak256(concat([ZeroHash, ZeroHash]));
  await network.provider.send("hardhat_setStorageAt", [ENS_REGISTRY, rootOwnerSlot, zeroPadValue(from, 32)]);
  await deployments.save("ENSRegistry", { address: ENS_REGISTRY, abi: registry.abi });
  const { address } = await deployments.deploy("PublicResolver", {
    from,
    contract: { abi: resolver.abi, bytecode: resolver.bytecode },
    args: [ENS_REGISTRY],
  });
  const ens = new Contract(ENS_REGISTRY, registry.abi, signer);
  await ens.getFunction("setSubnodeOwner")(ZeroHash, id("eth"), from);
  await ens.getFunction("setSubnodeRecord")(namehash("eth"), id("sites"), from, address, 0);
};
step.tags = ["ens"];
export default step;
