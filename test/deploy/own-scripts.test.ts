import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import hre from "hardhat";
import { spawnHardhat } from "../support/hardhat-process";
import { succeeded, useRehearsal } from "../support/rehearsal";

/** As hardhat-deploy's own manual writes one. */
const SCRIPT = `
  module.exports = async ({ deployments, getNamedAccounts }) => {
    const { deployer, admin } = await getNamedAccounts();
    const router = await deployments.get("SiteRouter");
    const { newlyDeployed } = await deployments.deploy("Mine", { contract: "Timelock", from: deployer, args: [60, admin] });
    console.log("mine", deployer, admin, router.address, newlyDeployed);
  };
  module.exports.tags = ["Mine"];
  module.exports.dependencies = ["SiteRouter"];`;

describe("an operator's own deploy script", () => {
  const r = useRehearsal("empty");

  it("gets the named accounts and our contracts, and a record that later runs keep and export", async () => {
    const project = r.project();
    const ours = join(project, "deploy");
    const scripts = readdirSync(ours).map((file) => [
      file,
      `module.exports = require(${JSON.stringify(require.resolve(join(ours, file)))});`,
    ]);
    rmSync(ours);
    mkdirSync(ours);
    // It runs between two of ours, with the same key.
    for (const [file, text] of [...scripts, ["06-with-mine.js", SCRIPT]]) writeFileSync(join(ours, file), text);

    const first = await succeeded(r.hardhat(["deploy", "--tags", "Mine,MirrorRegistry"], { project }));
    const said = `mine ${r.deployer.address} ${r.safe.address} ${r.record("SiteRouter").address}`;
    expect(first.output)
      .to.include(`${said} true`)
      .and.include("Deploy MirrorRegistry")
      .and.not.include("Deploy SiteResolver");
    const [mine, router] = [r.record("Mine"), r.record("SiteRouter")];
    expect(router).not.to.have.property("numDeployments");

    expect((await succeeded(r.hardhat(["deploy"], { project }))).output).to.include(`${said} false`);
    expect([r.record("Mine"), r.record("SiteRouter")]).to.deep.equal([mine, router]);
    await succeeded(r.task("status"));

    const file = join(project, "exported.json");
    await succeeded(spawnHardhat(["export", "--export", file, "--network", "mainnet"], r.variables(), project));
    const { contracts } = JSON.parse(readFileSync(file, "utf8"));
    expect([contracts.Mine.address, contracts.SiteRouter.address]).to.deep.equal([mine.address, router.address]);
  });
});

describe("deployments.fixture", () => {
  it("deploys what a tag needs, and goes back to that state", async () => {
    const [{ address: first }] = await hre.ethers.getSigners();
    expect(await hre.getNamedAccounts()).to.deep.equal({ deployer: first, admin: first });
    const snapshot = await hre.network.provider.send("evm_snapshot");
    try {
      const records = await hre.deployments.fixture("SiteRouter");
      expect(records).to.include.keys("SiteRouter", "SiteFactory").and.not.include.keys("SiteResolver");
      await hre.deployments.execute("SiteRouter", { from: first }, "pause");
      await hre.deployments.fixture("SiteRouter");
      expect(await hre.deployments.read("SiteRouter", "paused")).to.equal(false);
    } finally {
      await hre.network.provider.send("evm_revert", [snapshot]);
    }
  });
});
