import { expect } from "chai";
import solc from "solc";
import { CONTRACTS } from "../../hardhat/deployment/catalog";
import { type Explorers, startExplorers } from "../support/explorers";
import { failed, succeeded, useRehearsal } from "../support/rehearsal";

describe("hardhat verify-sources", () => {
  const r = useRehearsal("deployed");
  let explorers: Explorers;
  beforeEach(async () => (explorers = await startExplorers()));
  afterEach(() => explorers.close());
  const verify = () => r.hardhat(["verify-sources"], { variables: explorers.variables });

  it("submits sources that compile to what was deployed, reports a failure, and then submits only that", async () => {
    explorers.mismatched = r.record("Timelock").address;
    const output = await failed(verify());
    expect(output).to.include("Timelock on etherscan: Fail - Unable to verify");
    expect(output).to.include("Timelock on sourcify: The bytecodes differ");
    expect([explorers.etherscan.size, explorers.sourcify.size]).to.deep.equal([9, 9]);

    const { address, transactionHash } = r.record("SiteBeacon");
    const { input, contract, compiler, constructorArguments } = explorers.etherscan.get(address)!;
    const [path, name] = contract.split(":") as [string, string];
    const { bytecode } = JSON.parse(solc.compile(JSON.stringify(input))).contracts[path][name].evm;
    const creation = await r.provider.getTransaction(transactionHash);
    expect(`0x${bytecode.object}${constructorArguments}`).to.equal(creation!.data);
    expect(`v${solc.version()}`).to.include(`${compiler}.`);
    expect(explorers.sourcify.get(address)).to.include({ contract, compiler: compiler.slice(1), transactionHash });
    expect(explorers.sourcify.get(address)!.input.sources).to.deep.equal(input.sources);

    explorers.mismatched = undefined;
    const again = await succeeded(verify());
    expect(again.output.match(/\w+(?=: verified)/g)).to.deep.equal(["Timelock", "Timelock"]);
  });

  it('tries again at Etherscan\'s limit, takes "already verified" for verified, and names sources that are too long', async () => {
    for (const name of CONTRACTS) explorers.etherscan.set(r.record(name).address, {} as any);
    for (const name of ["Forwarder", "Site"]) explorers.etherscan.delete(r.record(name).address);
    const limited = ["getsourcecode", "verifysourcecode", "checkverifystatus", "getsourcecode"];
    explorers.busy = (action) => action === limited[0] && Boolean(limited.shift());
    explorers.sourceLimit = 500_000;
    const output = await failed(r.hardhat(["verify-sources", "--only", "etherscan"], explorers));
    expect(limited).to.deep.equal([]);
    expect([...new Set(output.match(/^- \w+/gm))]).to.deep.equal(["- Site"]);
    expect(output).to.match(/Its sources are 5\d\d,\d{3} characters.* --only sourcify/);
    expect(output).to.include("Forwarder: verified").and.include("already verified on etherscan");
  });

  it("does not show a key that Etherscan refuses and repeats", async () => {
    const variables = { ...explorers.variables, ETHERSCAN_API_KEY: "WRONGKEY0123456789" };
    const { output } = await r.task("verify-sources", { only: "etherscan" }, { variables });
    expect(output).to.include("Invalid API Key").and.not.include("WRONGKEY");
    expect(explorers.sourcify).to.be.empty;
  });

  it("needs a key for Etherscan, and none for Sourcify, whose limit it waits out", async () => {
    const options = { variables: { ...explorers.variables, ETHERSCAN_API_KEY: undefined } };
    expect((await r.task("verify-sources", {}, options)).output).to.include("ETHERSCAN_API_KEY is not set");
    const limited = ["/v2/verify/1/"];
    explorers.busy = (path) => limited.some((start) => path.startsWith(start)) && Boolean(limited.shift());
    await succeeded(r.task("verify-sources", { only: "sourcify" }, options));
    expect(limited).to.deep.equal([]);
    expect(explorers.sourcify.size).to.equal(10);
  });
});
