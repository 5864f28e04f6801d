import { mine, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { ZeroHash } from "ethers";
import { ethers, network } from "hardhat";
import { connect } from "../../../../src/core/chain/rpc/connect";
import { findSite } from "../../../../src/core/site/find";
import { updateSite } from "../../../../src/core/actions/settings";
import { getStatus } from "../../../../src/core/site/status";
import { relay } from "../../../../src/core/actions/relay";
import { restoreRelease, upgradeBeacon } from "../../../support/beacon";
import { failure } from "../../../support/failure";
import { UPGRADE_DELAY } from "../../../support/fixture";
import { loadSite, owner, send, stranger, warningCodes } from "../../../support/library";
import { callData } from "../../../support/scene";

async function schedule({ timelock }, target, name: string, argument: unknown) {
  const operation = [target.target, 0, callData(target, name, argument), ZeroHash, ZeroHash];
  await timelock.schedule(...operation, UPGRADE_DELAY);
  return { operation, id: await timelock.hashOperation(...operation), readyAt: (await time.latest()) + UPGRADE_DELAY };
}

/** The site, through a node that answers a search of logs only if `allows` its first and last block. */
async function siteThrough(allows: (from: number, to: number) => boolean) {
  async function request({ method, params }: any) {
    const [{ fromBlock, toBlock }] = method === "eth_getLogs" ? params : [{}];
    if (fromBlock && !allows(Number(fromBlock), Number(toBlock) || Infinity))
      throw { code: -32602, message: "Range too wide" };
    return network.provider.request({ method, params });
  }
  return findSite({ chain: await connect({ provider: { request } }), site: "docs.sites.eth" });
}

describe("a scheduled upgrade", () => {
  it("is in status, with its date, until it is executed or cancelled", async () => {
    const { site, system, contract } = await loadSite();
    const { timelock, beacon, siteLogic } = system;
    await schedule(system, timelock, "updateDelay", 1);
    expect((await getStatus({ site })).upgrades).to.eql({ scheduled: [], searchedFrom: 0 });

    const upgrade = await schedule(system, beacon, "upgradeTo", siteLogic.target);
    const handOver = await schedule(system, beacon, "transferOwnership", stranger.address);
    const status = await getStatus({ site });
    expect(status.upgrades.scheduled).to.eql([
      { id: upgrade.id, logic: siteLogic.target, readyAt: upgrade.readyAt },
      { id: handOver.id, logic: undefined, readyAt: handOver.readyAt },
    ]);
    expect(warningCodes(status)).to.eql(["UpgradeScheduled", "UpgradeScheduled"]);
    expect(status.warnings[0]!.message).to.contain(new Date(upgrade.readyAt * 1000).toISOString().slice(0, 10));

    await contract.setAutoUpgrade(false);
    expect(warningCodes(await getStatus({ site }))).to.eql([]);
    await timelock.cancel(handOver.id);
    await time.increase(UPGRADE_DELAY);
    expect((await getStatus({ site })).upgrades.scheduled).to.have.lengthOf(1);
    await timelock.execute(...upgrade.operation);
    expect((await getStatus({ site })).upgrades.scheduled).to.eql([]);
  });

  it("is found on a node that limits searches, which says how far it looked, and unknown on one without logs", async () => {
    const { system } = await loadSite();
    await mine(30_000);
    await schedule(system, system.beacon, "upgradeTo", system.siteLogic.target);
    await mine(5000);
    const head = await time.latestBlock();
    const found = async (allows) => {
      const { scheduled, searchedFrom } = (await getStatus({ site: await siteThrough(allows) })).upgrades;
      return [scheduled.length, searchedFrom];
    };
    expect(await found((from, to) => to - from < 10_000)).to.eql([1, 0]);
    expect(await found((from, to) => to - from < 2000)).to.eql([1, head - 23_999]);
    expect(await found((from) => from > head - 4000)).to.eql([0, head - 3999]);
    expect(await found(() => false)).to.eql([0, undefined]);
  });
});

describe("an opt-out", () => {
  const optOut = { via: send(owner), autoUpgrade: false };
  const first = (work: () => Promise<unknown>) => ({ confirm: () => work().then(() => true) });

  for (const from of ["today's", "1.0.0's"]) {
    async function load() {
      const loaded = await loadSite();
      if (from === "1.0.0's") await restoreRelease(loaded.system, "1.0.0");
      const next = await ethers.deployContract("Site", [loaded.system.forwarder, loaded.system.nameWriter]);
      return {
        ...loaded,
        kept: await loaded.contract.implementation(),
        upgrade: () => upgradeBeacon(loaded.system, next),
      };
    }

    it(`keeps ${from} logic, which it names, if it lands before the upgrade`, async () => {
      const { site, contract, kept, upgrade } = await load();
      const { effects } = await updateSite({ site, ...optOut, keepLogic: kept.toLowerCase() });
      await upgrade();
      expect(effects.join()).to.contain(kept);
      expect(await contract.implementation()).to.equal(kept);
    });

    it(`from ${from} logic fails, and pins nothing, if it lands after the upgrade`, async () => {
      const { site, chain, contract, system, kept, upgrade } = await load();
      const via = { mode: "sign", signer: owner, validFor: 2 * UPGRADE_DELAY } as const;
      const { request } = (await updateSite({ site, ...optOut, via })) as any;
      await failure(updateSite({ site, ...optOut, ...first(upgrade) }), "LogicChanged");
      await failure(updateSite({ site, ...optOut, keepLogic: kept }), "LogicChanged");
      await failure(relay({ chain, via: send(stranger), request }), "LogicChanged");
      await expect(system.forwarder.execute({ ...request, value: 0 })).to.be.revertedWithCustomError(
        system.forwarder,
        "FailedCall",
      );
      expect(await contract.autoUpgrade()).to.equal(true);
    });
  }

  it("says what it pinned if 1.0.0's logic, which checks nothing, is restored just before it", async () => {
    const { site, system } = await loadSite();
    const error = await failure(
      updateSite({ site, ...optOut, ...first(() => restoreRelease(system, "1.0.0")) }),
      "LogicChanged",
    );
    expect(error.message).to.contain(`now keeps that at ${await system.beacon.implementation()}`);
  });
});
