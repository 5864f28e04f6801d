import { readdirSync } from "node:fs";
import { expect } from "chai";
import { Transaction } from "ethers";
import { CONTRACTS } from "../../hardhat/deployment/catalog";
import { mined } from "../support/anvil";
import { DAY, type Rehearsal, succeeded, useRehearsal } from "../support/rehearsal";
import { release, siteAllowing } from "../support/releases";

/** Gives a function that replaces every block from the one with the deployer's transaction of this nonce. */
function undoFrom(r: Rehearsal, nonce: number) {
  let snapshot: string | undefined;
  const undone: string[] = [];
  r.proxy.intercept = async ({ method, params }, forward) => {
    if (method === "eth_sendRawTransaction" && Transaction.from(params[0]).nonce >= nonce) {
      snapshot ??= await r.provider.send("evm_snapshot", []);
      undone.push(params[0]);
    }
    return forward();
  };
  return async () => {
    r.proxy.intercept = undefined;
    await r.provider.send("evm_revert", [snapshot]);
    await r.provider.send("evm_mine", []);
    return undone;
  };
}

describe("a reorganisation after a deployment has ended", () => {
  const r = useRehearsal("empty");

  for (const [what, nonce] of [
    ["its last call", 10],
    ["its last three contracts", 7],
    ["all of it", 0],
  ] as const) {
    it(`is finished by the next run when it undoes ${what}`, async () => {
      const undo = undoFrom(r, nonce);
      await succeeded(r.deploy());
      await undo();
      expect((await r.task("status")).output).to.include("`hardhat deploy`");
      // The key's owner has used it meanwhile, so the contracts get other addresses.
      await mined(r.deployer.sendTransaction({ to: r.stranger }));
      await succeeded(r.deploy());
      await succeeded(r.task("status"));
      expect(await r.nonce()).to.equal(CONTRACTS.length + 2);
      expect(readdirSync(r.path("")).filter((file) => file.startsWith(".undone-"))).to.have.length(
        CONTRACTS.length - nonce,
      );
    });
  }

  it("deploys nothing twice when the undone transactions are back in the pool", async () => {
    const undo = undoFrom(r, 8);
    await succeeded(r.deploy());
    const { address } = r.record("SiteResolver");
    const undone = await undo();
    await r.provider.send("evm_setAutomine", [false]);
    for (const signed of undone) await r.provider.broadcastTransaction(signed);
    r.proxy.intercept = async ({ method }, forward) => {
      const reply = await forward();
      if (method === "eth_getTransactionByHash") await r.provider.send("evm_mine", []);
      return reply;
    };
    expect((await succeeded(r.deploy())).output).to.include("Nothing was sent");
    expect(r.record("SiteResolver").address).to.equal(address);
  });
});

describe("a reorganisation during an upgrade", () => {
  const r = useRehearsal("deployed");
  const running = () => r.contract("SiteBeacon").implementation();

  it("is finished whether it undoes the new logic, or its execution", async () => {
    const [first, next] = [await running(), { build: await release({ Site: siteAllowing(120) }) }];
    let undo = undoFrom(r, await r.nonce());
    await succeeded(r.deploy(next));
    await undo();
    const again = await succeeded(r.deploy(next));
    expect(again.output).to.include("A reorganisation undid Site_");
    await r.sign(again);
    await r.passTime(7 * DAY);

    undo = undoFrom(r, await r.nonce());
    await succeeded(r.deploy(next));
    await undo();
    expect(await running()).to.equal(first);
    await succeeded(r.deploy(next));
    expect(await running())
      .to.equal(r.record("Site").address)
      .and.not.equal(first);
    await succeeded(r.task("status", {}, next));
  });
});
