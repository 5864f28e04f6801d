import { expect } from "chai";
import { MaxUint256, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { CollectionRole, mintSite, PARENT } from "../../support/fixture";
import { eventsOf, loadScene } from "../../support/scene";

const { Admin, Minter, Moderator } = CollectionRole;

describe("SiteRouter: the admin", () => {
  it("gets every collection role, and the deployer none", async () => {
    const { factory, renderer, forwarder, buyer } = await loadScene();
    const router = await ethers.deployContract("SiteRouter", [buyer, factory, renderer, forwarder, PARENT]);
    for (const role of Object.values(CollectionRole)) {
      expect(await router.roleMembers(role)).to.deep.equal([buyer.address]);
    }
    expect(await router.roleMembers(4)).to.be.empty;
  });

  it("starts with the renderer that the router was deployed with, which must have code", async () => {
    const { factory, renderer, forwarder, buyer } = await loadScene();
    const deploy = (first) => ethers.deployContract("SiteRouter", [buyer, factory, first, forwarder, PARENT]);
    const router = await deploy(renderer);
    expect(await router.renderer()).to.equal(renderer);
    await expect(deploy(buyer)).to.be.revertedWithCustomError(router, "InvalidRenderer").withArgs(buyer);
  });

  it("grants and revokes any role, also one that no enum names", async () => {
    const { router, admin, stranger } = await loadScene();
    await expect(router.grantRole(255, stranger)).to.emit(router, "RoleGranted").withArgs(255, stranger, admin);
    expect([await router.hasRole(255, stranger), await router.hasRole(254, stranger)]).to.deep.equal([true, false]);
    expect(await router.roleMembers(255)).to.deep.equal([stranger.address]);

    await expect(router.revokeRole(255, stranger)).to.emit(router, "RoleRevoked").withArgs(255, stranger, admin);
    expect(await router.roleMembers(255)).to.be.empty;
  });

  it("emits nothing for a grant to a member or a revocation from a non-member", async () => {
    const { router, admin, stranger } = await loadScene();
    expect(await eventsOf(router, router.grantRole(Minter, admin))).to.be.empty;
    expect(await eventsOf(router, router.revokeRole(Minter, stranger))).to.be.empty;
    expect(await router.roleMembers(Minter)).to.deep.equal([admin.address]);
  });

  it("cannot grant to the zero address", async () => {
    const { router } = await loadScene();
    await expect(router.grantRole(Minter, ZeroAddress))
      .to.be.revertedWithCustomError(router, "InvalidMember")
      .withArgs(ZeroAddress);
  });

  it("mints no more once it has renounced the Minter role", async () => {
    const scene = await loadScene();
    const { router, admin } = scene;
    await expect(router.renounceRole(Minter)).to.emit(router, "RoleRevoked").withArgs(Minter, admin, admin);
    await expect(mintSite(scene, { label: "blog" }))
      .to.be.revertedWithCustomError(router, "MissingCollectionRole")
      .withArgs(admin, Minter);
  });

  it("is removed only by another admin", async () => {
    const { router, admin, buyer: next } = await loadScene();
    await router.grantRole(Admin, next);
    await expect(router.revokeRole(Admin, admin))
      .to.be.revertedWithCustomError(router, "AdminCannotRemoveSelf")
      .withArgs(admin);
    await expect(router.renounceRole(Admin)).to.be.revertedWithCustomError(router, "AdminCannotRemoveSelf");

    await router.connect(next).revokeRole(Admin, admin);
    expect(await router.roleMembers(Admin)).to.deep.equal([next.address]);
  });

  it("recovers from a Moderator who pauses and blocks it", async () => {
    const { router, admin, stranger: rogue } = await loadScene();
    await router.grantRole(Moderator, rogue);
    await router.connect(rogue).pause();
    await router.connect(rogue).setAccountBlocked(admin, true);

    await router.revokeRole(Moderator, rogue);
    await router.unpause();
    await router.setAccountBlocked(admin, false);
    expect([await router.paused(), await router.isAccountBlocked(admin)]).to.deep.equal([false, false]);
    expect(await router.roleMembers(Moderator)).to.deep.equal([admin.address]);
  });

  it("swaps the renderer, and announces that all metadata changed", async () => {
    const { router } = await loadScene();
    const broken = await ethers.deployContract("BrokenSite");
    expect(await eventsOf(router, router.setRenderer(broken))).to.deep.equal([
      ["RendererSet", broken.target],
      ["ContractURIUpdated"],
      ["BatchMetadataUpdate", 0, MaxUint256],
    ]);
    expect(await router.renderer()).to.equal(broken);
    await expect(router.tokenURI(1)).to.be.revertedWithCustomError(broken, "Broken");
    await expect(router.contractURI()).to.be.revertedWithCustomError(broken, "Broken");
    await expect(router.tokenURI(2)).to.be.revertedWithCustomError(router, "ERC721NonexistentToken");
  });

  it("cannot name a renderer that has no code", async () => {
    const { router, stranger } = await loadScene();
    await expect(router.setRenderer(stranger))
      .to.be.revertedWithCustomError(router, "InvalidRenderer")
      .withArgs(stranger);
  });
});
