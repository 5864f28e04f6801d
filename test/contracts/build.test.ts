import { expect } from "chai";
import { artifacts } from "hardhat";
import { ALL_CONTRACTS, sourceNameOf } from "../../hardhat/deployment/catalog";
import { metadataOf, sourcesOf } from "../../hardhat/metadata";
import { instrumented } from "../support/instrumented";

(instrumented ? describe.skip : describe)("The build", () => {
  it("gives solc, for each deployed contract, the sources that an explorer gets and no others", async () => {
    for (const name of ALL_CONTRACTS.map(sourceNameOf)) {
      const { contract, input } = sourcesOf(await metadataOf(artifacts, name));
      const compiled = (await artifacts.getBuildInfo(contract))!.input;
      expect(Object.keys(compiled.sources), name).to.have.members(Object.keys(input.sources));
    }
  });
});
