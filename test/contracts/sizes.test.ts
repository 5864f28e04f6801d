import { expect } from "chai";
import { dataLength } from "ethers";
import { artifacts } from "hardhat";
import { instrumented } from "../support/instrumented";

const EIP_170_LIMIT = 24_576;

const sizeOf = async (name: string) => dataLength((await artifacts.readArtifact(name)).deployedBytecode);

(instrumented ? describe.skip : describe)("Code size", () => {
  it("is within EIP-170's limit for every contract", async () => {
    const names = (await artifacts.getAllFullyQualifiedNames()).filter((name) => name.startsWith("contracts/"));
    expect(names).to.include("contracts/router/SiteRouter.sol:SiteRouter");
    for (const name of names) expect(await sizeOf(name), name).to.be.at.most(EIP_170_LIMIT);
  });

  it("leaves Site 500 bytes for upgrades", async () => {
    expect(await sizeOf("Site")).to.be.at.most(EIP_170_LIMIT - 500);
  });
});
