import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { concat, id, ZeroHash, zeroPadValue } from "ethers";
import { ethers } from "hardhat";
import { upgradeBeacon, upgradeToDouble } from "../../support/beacon";
import { hashOf, mintSite, PROFILE, SiteRole, UPGRADE_DELAY } from "../../support/fixture";
import { forward } from "../../support/forwarding";
import {
  callData,
  eventsOf,
  linkOwnName,
  loadScene,
  OWN_NODE,
  resolveContenthash,
  type Scene,
  transfer,
} from "../../support/scene";

async function upgradeToNewCopy(scene: Scene) {
  const logic = await ethers.deployContract("Site", [scene.forwarder, scene.nameWriter]);
  await upgradeBeacon(scene, logic);
  return logic;
}

describe("Site: upgrades", () => {
  it("follows the beacon, and reads back the same", async () => {
    const scene = await loadScene();
    const { site, siteLogic, publisher } = scene;
    const [builds, writer] = [await site.getBuilds(0, 10), await site.nameWriter()];
    expect(await site.implementation()).to.equal(siteLogic);

    const logic = await upgradeToNewCopy(scene);
    expect([await site.implementation(), await site.autoUpgrade()]).to.deep.equal([logic.target, true]);
    expect([await site.getBuilds(0, 10), await site.nameWriter()]).to.deep.equal([builds, writer]);
    expect((await site.profile()).toObject()).to.deep.equal(PROFILE);
    expect(await site.hasRole(SiteRole.Publisher, publisher)).to.be.true;
  });

  it("keeps its logic once opted out, and catches up when opted back in", async () => {
    const scene = await loadScene();
    const { site, siteLogic, beacon } = scene;
    expect(await eventsOf(site, site.setAutoUpgrade(false))).to.deep.equal([
      ["BeaconUpgraded", siteLogic.target],
      ["AutoUpgradeSet", false],
    ]);
    const logic = await upgradeToNewCopy(scene);
    await site.setAutoUpgrade(false);
    expect([await site.implementation(), await site.autoUpgrade()]).to.deep.equal([siteLogic.target, false]);

    expect(await eventsOf(site, site.setAutoUpgrade(true))).to.deep.equal([
      ["BeaconUpgraded", beacon.target],
      ["AutoUpgradeSet", true],
    ]);
    expect([await site.implementation(), await site.autoUpgrade()]).to.deep.equal([logic.target, true]);
  });

  it("refuses an opt-out that names other logic than it runs, by every route", async () => {
    const scene = await loadScene();
    const { site, siteLogic, forwarder, owner } = scene;
    const optOut = (word: string) => concat([callData(site, "setAutoUpgrade", false), zeroPadValue(word, 32)]);
    const logic = await upgradeToNewCopy(scene);
    const [stale, current] = [optOut(siteLogic.target as string), optOut(logic.target as string)];

    for (const data of [stale, callData(site, "multicall", [stale])]) {
      await expect(owner.sendTransaction({ to: site, data }))
        .to.be.revertedWithCustomError(site, "LogicChanged")
        .withArgs(siteLogic.target, logic.target);
      await expect(forward(forwarder, owner, { to: site.target, data })).to.be.revertedWithCustomError(
        forwarder,
        "FailedCall",
      );
    }
    // The last is a wallet's tag, which names no logic.
    for (const data of [current, callData(site, "multicall", [current]), optOut(id("tag"))]) {
      await expect(owner.sendTransaction({ to: site, data })).to.emit(site, "AutoUpgradeSet");
      await expect(forward(forwarder, owner, { to: site.target, data })).to.emit(site, "AutoUpgradeSet");
    }
  });

  it("stays opted out when its token moves", async () => {
    const scene = await loadScene();
    await scene.site.setAutoUpgrade(false);
    await transfer(scene);
    expect(await scene.site.autoUpgrade()).to.be.false;
  });

  it("cannot be upgraded by the admin without the timelock", async () => {
    const { beacon, admin } = await loadScene();
    await expect(beacon.upgradeTo(await ethers.deployContract("HostileSite")))
      .to.be.revertedWithCustomError(beacon, "OwnableUnauthorizedAccount")
      .withArgs(admin);
  });

  it("are proposed by the admin alone, and never with less than the whole delay's notice", async () => {
    const { beacon, timelock, siteLogic, stranger } = await loadScene();
    const upgrade = [beacon, 0, callData(beacon, "upgradeTo", siteLogic.target), ZeroHash, ZeroHash];
    const asStranger: any = timelock.connect(stranger);
    const refuses = (sent, error) => expect(sent).to.be.revertedWithCustomError(timelock, error);

    await refuses(asStranger.schedule(...upgrade, UPGRADE_DELAY), "AccessControlUnauthorizedAccount");
    await refuses(timelock.schedule(...upgrade, UPGRADE_DELAY - 1), "TimelockInsufficientDelay");
    await refuses(timelock.updateDelay(0), "TimelockUnauthorizedCaller");
    await refuses(timelock.grantRole(await timelock.PROPOSER_ROLE(), stranger), "AccessControlUnauthorizedAccount");

    await timelock.schedule(...upgrade, UPGRADE_DELAY);
    const ready = (await time.latest()) + UPGRADE_DELAY;
    await time.setNextBlockTimestamp(ready - 1);
    await refuses(timelock.execute(...upgrade), "TimelockUnexpectedOperationState");
    await time.setNextBlockTimestamp(ready);
    await expect(asStranger.execute(...upgrade)).to.emit(beacon, "Upgraded");
  });

  describe("to broken logic", () => {
    it("leave an opted-out site publishing, directly and forwarded, and resolving under both names", async () => {
      const scene = await loadScene();
      const { site, forwarder, publicResolver, publisher } = scene;
      await linkOwnName(scene);
      await site.setAutoUpgrade(false);
      await upgradeToDouble(scene, "BrokenSite");

      await site.publish(hashOf(2), "0x");
      await forward(forwarder, publisher, { to: site.target, data: callData(site, "publish", hashOf(3), "0x") });
      expect(await resolveContenthash(scene, "docs.sites.eth")).to.equal(hashOf(3));
      expect(await publicResolver.contenthash(OWN_NODE)).to.equal(hashOf(3));
    });

    it("leave every token free to move and burn, and mint none", async () => {
      const scene = await loadScene();
      const { router, site, buyer } = scene;
      const broken = await upgradeToDouble(scene, "BrokenSite");
      await expect(site.liveVersion()).to.be.revertedWithCustomError(broken, "Broken");
      await expect(mintSite(scene, { label: "blog" })).to.be.revertedWithCustomError(broken, "Broken");

      await transfer(scene);
      expect(await router.ownerOf(1)).to.equal(buyer);
      await expect(router.connect(buyer).burn(1)).to.emit(router, "Transfer");
    });

    it("leave the owner and a host able to remove mirrors", async () => {
      const scene = await loadScene();
      const { mirrors, owner, host } = scene;
      for (const url of ["https://a.example", "https://b.example"]) await mirrors.connect(host).addMirror(1, url, "0x");
      await upgradeToDouble(scene, "BrokenSite");

      await mirrors.connect(owner).removeMirror(1);
      await mirrors.connect(host).removeMirror(2);
      expect(await mirrors.mirrorCount(1)).to.equal(0);
    });

    it("are undone by the next upgrade, with a transfer in between still ending the roles", async () => {
      const scene = await loadScene();
      const { site, siteLogic, buyer } = scene;
      await upgradeToDouble(scene, "BrokenSite");
      await transfer(scene);
      await upgradeBeacon(scene, siteLogic);

      expect([await site.owner(), await site.liveContenthash()]).to.deep.equal([buyer.address, hashOf(1)]);
      expect(await site.roleMembers(SiteRole.Publisher)).to.be.empty;
    });
  });

  it("to hostile logic give a site no power on the router but to announce its own metadata", async () => {
    const scene = await loadScene();
    const { router, site } = scene;
    await mintSite(scene, { label: "blog" });
    const hostile: any = (await upgradeToDouble(scene, "HostileSite")).attach(site.target);
    const onRouter = (name, ...args) => hostile.execute(router, callData(router, name, ...args));

    await expect(onRouter("notifyMetadataUpdate", 1)).to.emit(router, "MetadataUpdate").withArgs(1);
    await expect(onRouter("notifyMetadataUpdate", 2))
      .to.be.revertedWithCustomError(router, "NotSite")
      .withArgs(site, 2);
    for (const call of [["pause"], ["grantRole", 0, site.target], ["mint", site.target, "x", PROFILE, "0x", "0x"]]) {
      await expect(onRouter(...(call as [string]))).to.be.revertedWithCustomError(router, "MissingCollectionRole");
    }
  });
});
