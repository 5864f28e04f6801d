import { expect } from "chai";
import { AbiCoder, namehash } from "ethers";
import { ethers } from "hardhat";
import { loadScene } from "../support/scene";

describe("SiteLocator", () => {
  it("gives the resolver, the router, the beacon, the token and the site from one call", async () => {
    const { ens, resolver, router, beacon, site } = await loadScene();
    const factory = await ethers.getContractFactory("SiteLocator");
    const { data } = await factory.getDeployTransaction(ens, namehash("sites.eth"), "docs");
    const types = ["address", "address", "address", "uint256", "address"];
    const hint = AbiCoder.defaultAbiCoder().decode(types, await ethers.provider.call({ data }));
    expect([...hint]).to.eql([resolver.target, router.target, beacon.target, 1n, site.target]);
  });
});
