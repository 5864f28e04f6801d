import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { id, ZeroHash } from "ethers";
import { CollectionRole } from "../support/fixture";
import { spawnHardhat } from "../support/hardhat-process";
import { DAY, failed, NAME, succeeded, useRehearsal } from "../support/rehearsal";

describe("hardhat deploy --network mainnet", () => {
  const r = useRehearsal("empty");
  const expectNoSecret = (text: string) =>
    expect(text).not.to.include(r.proxy.secret).and.not.include(r.deployer.privateKey.slice(10, 50));

  it("goes from a .env saved on Windows to a system in which the deployer has no power, and then sends nothing", async () => {
    const project = r.project();
    const lines = Object.entries(r.variables()).map(([name, value]) => `${name}="${value}"\r\n`);
    writeFileSync(join(project, ".env"), `\ufeff${lines.join("")}`);
    const deploy = (...flags: string[]) =>
      succeeded(spawnHardhat(["deploy", "--no-compile", "--network", "mainnet", ...flags], {}, project));

    const { output } = await deploy();
    expect(output).to.include(`${NAME} is wired`).and.include("Sent 11 transactions");
    expect(output).to.include(`Warning: The deployer, ${r.deployer.address}, controls ${NAME}`);
    expectNoSecret(output);
    for (const file of readdirSync(r.path(""))) expectNoSecret(readFileSync(r.path(file), "utf8"));
    expect(existsSync(join(project, "deployments"))).to.be.false;

    const [router, timelock] = [r.contract("SiteRouter"), r.contract("Timelock")];
    for (const role of Object.values(CollectionRole)) {
      expect([...(await router.roleMembers(role))]).to.deep.equal([r.safe.address]);
    }
    expect(await r.contract("SiteBeacon").owner()).to.equal(timelock.target);
    expect(await timelock.getMinDelay()).to.equal(7 * DAY);
    for (const role of [ZeroHash, id("PROPOSER_ROLE"), id("CANCELLER_ROLE"), id("EXECUTOR_ROLE")]) {
      expect(await timelock.hasRole(role, r.deployer)).to.be.false;
    }

    expect((await deploy("--export", "export.json")).output).to.include("Nothing was sent");
    expect(await r.nonce()).to.equal(11);
    const exported = JSON.parse(readFileSync(join(project, "export.json"), "utf8"));
    expect(exported.contracts.SiteRouter.address).to.equal(router.target);
  });

  it("makes its checks alone as `hardhat preflight`", async () => {
    const { output } = await succeeded(r.hardhat(["preflight"]));
    expect(output).to.include(`${NAME} belongs to ${r.deployer.address}`).and.include("The checks pass");
    expect(await r.nonce()).to.equal(0);
  });

  it("names every missing variable when there is none", async () => {
    const output = await failed(spawnHardhat(["deploy", "--no-compile", "--network", "mainnet"], {}, r.project()));
    for (const name of ["MAINNET_RPC_URL", "DEPLOYER_PRIVATE_KEY", "PARENT_NAME", "ADMIN_ADDRESS"]) {
      expect(output).to.include(name);
    }
  });

  it("shows no secret that is mistyped, misplaced or repeated by the node, even in a stack trace", async () => {
    r.proxy.intercept = () => ({ error: { code: -32000, message: `bad token ${r.proxy.secret}` } });
    const { privateKey } = r.deployer;
    const variables = { DEPLOYER_PRIVATE_KEY: `${privateKey}0`, ADMIN_ADDRESS: privateKey, PARENT_NAME: privateKey };
    const output = await failed(r.hardhat(["deploy", "--show-stack-traces"], { variables }));
    expect(output).to.include("The private key has 65 digits").and.include("bad token");
    expectNoSecret(output);
  });

  it("refuses the flags that would lose the records or get round the fee cap", async () => {
    const record = r.path("SiteRouter.json");
    writeFileSync(record, "{}");
    const [reset, fee] = await Promise.all([
      failed(r.hardhat(["deploy", "--reset"])),
      failed(r.hardhat(["deploy", "--gasprice", "1"])),
    ]);
    expect(reset).to.include("--reset would lose records");
    expect(fee).to.include("Cap them with MAX_FEE_GWEI");
    expect(existsSync(record)).to.be.true;
  });
});
