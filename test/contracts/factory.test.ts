import { getStorageAt } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { id, Interface, toBeHex } from "ethers";
import { hashOf, mintSite, PROFILE } from "../support/fixture";
import { loadScene } from "../support/scene";

const BEACON_SLOT = BigInt(id("eip1967.proxy.beacon")) - 1n;

describe("SiteFactory", () => {
  it("knows a site's address before it exists", async () => {
    const scene = await loadScene();
    const predicted = await scene.factory.siteAddress(scene.router, 2);
    expect(await mintSite(scene, { label: "blog" })).to.have.property("target", predicted);
  });

  it("keeps the beacon in the ERC-1967 slot, where explorers look", async () => {
    const { router, factory, beacon, site } = await loadScene();
    expect(await getStorageAt(site.target, BEACON_SLOT)).to.equal(toBeHex(beacon.target as string, 32));
    expect([await factory.beacon(), await router.beacon()]).to.deep.equal([beacon.target, beacon.target]);
    expect(await router.factory()).to.equal(factory);
  });

  it("gives another caller addresses of its own, which the router does not call sites", async () => {
    const scene = await loadScene();
    const { router, factory, site, stranger } = scene;
    await factory.connect(stranger).createSite(2);
    const lookAlike = site.attach(await factory.siteAddress(stranger, 2));
    expect([await lookAlike.router(), await lookAlike.tokenId()]).to.deep.equal([stranger.address, 2]);

    await mintSite(scene, { label: "blog" });
    expect(await router.siteOf(2)).to.not.equal(lookAlike.target);
  });

  it("refuses to create the same site twice", async () => {
    const { factory } = await loadScene();
    await factory.createSite(1);
    // Solady raises this from assembly, so it is not in the ABI.
    const solady = { interface: new Interface(["error DeploymentFailed()"]) };
    await expect(factory.createSite(1)).to.be.revertedWithCustomError(solady, "DeploymentFailed");
  });

  it("makes a site that only its router initialises, and only once", async () => {
    const { factory, site, admin, stranger } = await loadScene();
    await factory.createSite(1);
    const clone = site.attach(await factory.siteAddress(admin, 1));
    const initialize = (signer) => clone.connect(signer).initialize("docs", PROFILE, hashOf(1), "0x");

    await expect(initialize(stranger)).to.be.revertedWithCustomError(site, "CannotInitialize").withArgs(stranger);
    await initialize(admin);
    await expect(initialize(admin)).to.be.revertedWithCustomError(site, "CannotInitialize").withArgs(admin);
  });

  it("leaves the logic itself of no use as a site", async () => {
    const { siteLogic } = await loadScene();
    await expect(siteLogic.initialize("docs", PROFILE, "0x", "0x")).to.be.revertedWithCustomError(
      siteLogic,
      "CannotInitialize",
    );
    await expect(siteLogic.publish(hashOf(1), "0x")).to.be.revertedWithoutReason();
    await expect(siteLogic.setAutoUpgrade(false)).to.be.revertedWithoutReason();
  });
});
