import { expect } from "chai";
import { AbiCoder, concat, ErrorFragment, id, Interface, type ParamType } from "ethers";
import fc from "fast-check";
import { artifacts } from "hardhat";
import { abis } from "../../../../src/core/chain/abis";
import { explainError, explainRevert } from "../../../../src/core/chain/contract-errors";
import { ERROR_SENTENCES } from "../../../../src/core/chain/error-sentences";
import { loadSite } from "../../../support/library";

const ERRORS = Object.values(abis).flatMap((abi) => new Interface(abi).fragments.filter(ErrorFragment.isFragment));

function sample({ type }: ParamType): unknown {
  if (type.endsWith("[]")) return [];
  if (type.startsWith("uint")) return 1;
  return {
    address: `0x${"11".repeat(20)}`,
    string: "a\u001b[2J\nb",
    bytes: "0x12",
    bytes4: "0x12345678",
    bytes32: id(""),
  }[type];
}

const encode = (signature: string, types: readonly (string | ParamType)[], values: unknown[]) =>
  concat([id(signature).slice(0, 10), AbiCoder.defaultAbiCoder().encode(types, values)]);

describe("contract errors", () => {
  it("are generated from the ABIs that the contracts compile to", async () => {
    for (const [name, abi] of Object.entries(abis)) {
      const compiled = new Interface((await artifacts.readArtifact(name)).abi);
      expect(new Interface(abi).format(), `${name}: run npm run generate`).to.have.members(compiled.format());
    }
  });

  it("each have a printable sentence and a remedy", () => {
    for (const fragment of ERRORS) {
      const error = explainRevert(encode(fragment.format(), fragment.inputs, fragment.inputs.map(sample)));
      expect(error.code, `${fragment.name} needs sentences`).to.equal(fragment.name);
      expect(error.kind).to.equal("refused");
      for (const sentence of [error.message, error.remedy])
        expect(sentence)
          .to.match(/^\P{Cc}+\.$/u)
          .and.not.contain("undefined");
    }
  });

  it("have no sentence for an error that no contract has", () => {
    expect(ERRORS.map(({ name }) => name)).to.include.members(Object.keys(ERROR_SENTENCES));
  });

  it("name roles, states and times in words", () => {
    const words = (signature: string, ...values: unknown[]) =>
      explainRevert(encode(signature, ErrorFragment.from(signature).inputs, values)).message;
    expect(words("BuildNotReleased(uint256,uint8)", 3, 4)).to.match(/^v3 is revoked/);
    expect(words("ReviewNotOver(uint256,uint256)", 2, 1_800_000_000)).to.contain("2027-01-15 08:00:00 UTC");
    expect(words("MissingSiteRole(address,uint8)", `0x${"11".repeat(20)}`, 2)).to.contain("Guardian");
    expect(words("Error(string)", "no\nway")).to.contain('"no\\u000away"');
  });

  it("are explained when their text is not UTF-8", () => {
    expect(explainRevert(encode("InvalidLabel(string)", ["bytes"], ["0x61ff"])).message).to.contain('"a\ufffd"');
  });

  it("are explained whatever bytes follow the selector", () => {
    const property = fc.property(
      fc.constantFrom(...ERRORS),
      fc.uint8Array({ maxLength: 200, size: "max" }),
      (error, tail) => {
        expect(explainRevert(concat([error.selector, tail])).message).to.match(/^\P{Cc}+$/u);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 300 });
  });

  it("are found inside a stock client's error", async () => {
    const { contract } = await loadSite();
    const error = await contract.rollback(9).catch((caught: unknown) => caught);
    expect(explainError(error)?.message).to.equal("The site has no v9.");
    expect(explainError(new Error("other"))).to.equal(undefined);
  });
});
