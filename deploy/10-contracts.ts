import { namehash } from "ethers";
import type { DeployFunction } from "hardhat-deploy/types";

const step: DeployFunction = async ({ deployments, ethers }) => {
  const from = (await ethers.provider.getSigner(0)).address;
  const deploy = async (name: string, ...args: unknown[]): Promise<string> =>
    (await deployments.deploy(name, { from, args, log: true })).address;
  const ens = (await deployments.get("ENSRegistry")).address;
  const forwarder = await deploy("Forwarder");
  const timelock = await deploy("Timelock", 7 * 86400, from);
  const site = await deploy("Site", forwarder, await deploy("NameWriter"));
  const factory = await deploy("SiteFactory", await deploy("SiteBeacon", site, timelock));
  const renderer = await deploy("SiteRenderer", ens, "0xeEeEEEeE14D718C2B47D9923Deab1335E144EeEe");
  const router = await deploy("SiteRouter", from, factory, renderer, forwarder, "sites.eth");
  const mirrors = await deploy("MirrorRegistry", router, forwarder);
  const resolver = await deploy("SiteResolver", router, mirrors, (await deployments.get("PublicResolver")).address);
  await deployments.execute("ENSRegistry", { from }, "setResolver", namehash("sites.eth"), resolver);
};
step.tags = ["contracts"];
export default step;
