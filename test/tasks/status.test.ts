import { expect } from "chai";
import { id, toQuantity, ZeroHash } from "ethers";
import { mined } from "../support/anvil";
import { CollectionRole } from "../support/fixture";
import { DAY, failed, NAME, NODE, succeeded, useRehearsal } from "../support/rehearsal";
import { GROWN_SITE, release, REWRITTEN } from "../support/releases";
import { tempDir } from "../support/folders";

describe("hardhat status", () => {
  const r = useRehearsal("deployed");

  async function mismatch(options?: Parameters<typeof r.task>[2]) {
    const { error, output } = await r.task("status", {}, options);
    expect(error, output).to.equal("NotAsIntended");
    return output;
  }

  it("exits with 0 for a finished deployment, given only the node and the records", async () => {
    const variables = { DEPLOYER_PRIVATE_KEY: undefined, PARENT_NAME: undefined, ADMIN_ADDRESS: undefined };
    const { output } = await succeeded(r.hardhat(["status"], { variables }));
    expect(output).to.include("mainnet is as intended").and.include(r.record("SiteRouter").address);
    expect(output).to.match(new RegExp(`Role admin +${r.safe.address}`));
  });

  it("exits with 1, and lists every mismatch at once", async () => {
    const router = r.contract("SiteRouter");
    await r.safe.call([
      await router.grantRole.populateTransaction(CollectionRole.Minter, r.deployer),
      await router.grantRole.populateTransaction(CollectionRole.Admin, r.stranger),
      await router.revokeRole.populateTransaction(CollectionRole.Verifier, r.safe.address),
      await router.pause.populateTransaction(),
    ]);
    await mined((r.ens.connect(r.deployer) as any).setResolver(NODE, r.publicResolver));
    await r.expireIn(-DAY);

    const output = await failed(r.hardhat(["status"]));
    expect(output).to.include(`${r.deployer.address}, the deployer, holds the minter role`);
    expect(output).to.include(`${r.stranger.address} holds the admin role`).and.include("lacks the verifier role");
    expect(output).to.include("is paused").and.include(`${NAME} is not wired`).and.include(`${NAME} expired at`);
  });

  it("fails where nothing is deployed", async () => {
    r.dir = tempDir();
    expect(await mismatch()).to.include("Not deployed: Forwarder, Timelock");
  });

  it("fails for code that differs from the records or from the source", async () => {
    const output = await mismatch({ build: await release({ Site: GROWN_SITE, SiteFactory: REWRITTEN }) });
    expect(output)
      .to.include("the source's Site, which is not deployed")
      .and.match(/SiteFactory at \w+ differs/);
    await r.provider.send("anvil_setCode", [r.record("NameWriter").address, "0x00"]);
    expect(await mismatch()).to.match(/NameWriter is recorded at \w+, where the chain has other code/);
  });

  it("only warns of a parent that expires soon", async () => {
    await r.expireIn(30 * DAY);
    expect((await succeeded(r.task("status"))).output).to.include(`Warning: ${NAME} expires in`);
  });

  it("lists an operation that was scheduled by other means, which `upgrade:cancel --id` then cancels", async () => {
    const { to, data } = await r.contract("SiteBeacon").transferOwnership.populateTransaction(r.stranger);
    await r.schedule(to, data);
    const operation = await r.contract("Timelock").hashOperation(to, 0, data, ZeroHash, ZeroHash);
    const call = `SiteBeacon.transferOwnership(${r.stranger.address})`;
    expect(await mismatch()).to.include(`Operation ${operation} waits on the timelock: ${call}`);

    await r.sign(await succeeded(r.task("upgrade:cancel", { id: operation })));
    await succeeded(r.task("status"));
  });

  it("finds a new owner of the beacon and a new proposer, through a node that limits log queries", async () => {
    const timelock = r.contract("Timelock");
    const calls = [
      await r.contract("SiteBeacon").transferOwnership.populateTransaction(r.stranger),
      await timelock.grantRole.populateTransaction(id("PROPOSER_ROLE"), r.stranger),
    ];
    await r.provider.send("anvil_mine", [toQuantity(510)]);
    for (const { to, data } of calls) await r.schedule(to, data);
    await r.passTime(7 * DAY);
    for (const { to, data } of calls) await mined(timelock.execute(to, 0, data, ZeroHash, ZeroHash));
    r.proxy.intercept = ({ method, params: [filter] }, forward) =>
      method === "eth_getLogs" && filter.toBlock - filter.fromBlock >= 500
        ? { error: { code: -32005, message: "block range is too wide" } }
        : forward();

    const output = await mismatch();
    expect(output).to.include(`SiteBeacon.owner() is ${r.stranger.address}`);
    expect(output).to.include(`${r.stranger.address} should not hold the timelock's proposer role`);
  });
});
