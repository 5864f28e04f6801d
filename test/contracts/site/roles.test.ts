import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { hashOf, mintSite, SiteRole } from "../../support/fixture";
import { callData, eventsOf, loadScene } from "../../support/scene";

const { Controller, Publisher, Guardian } = SiteRole;

describe("Site: roles", () => {
  it("lists each role's members as they are granted, revoked and renounced", async () => {
    const { site, owner, publisher, guardian, stranger } = await loadScene();
    await expect(site.grantRole(Publisher, stranger)).to.emit(site, "RoleGranted").withArgs(Publisher, stranger, owner);
    expect([...(await site.roleMembers(Publisher))]).to.have.members([publisher.address, stranger.address]);

    await expect(site.connect(guardian).revokeRole(Publisher, publisher))
      .to.emit(site, "RoleRevoked")
      .withArgs(Publisher, publisher, guardian);
    expect(await site.roleMembers(Publisher)).to.deep.equal([stranger.address]);

    await expect(site.connect(stranger).renounceRole(Publisher))
      .to.emit(site, "RoleRevoked")
      .withArgs(Publisher, stranger, stranger);
    expect(await site.roleMembers(Publisher)).to.be.empty;
    for (const former of [publisher, stranger]) {
      await expect(site.connect(former).publish(hashOf(2), "0x"))
        .to.be.revertedWithCustomError(site, "MissingSiteRole")
        .withArgs(former, Publisher);
    }
  });

  it("makes nobody a member by holding the token or another role", async () => {
    const { site, owner, controller } = await loadScene();
    const rolesOf = (account) => Promise.all([Controller, Publisher, Guardian].map((r) => site.hasRole(r, account)));
    expect(await rolesOf(owner)).to.deep.equal([false, false, false]);
    expect(await rolesOf(controller)).to.deep.equal([true, false, false]);
    expect(await rolesOf(ZeroAddress)).to.deep.equal([false, false, false]);
  });

  it("keeps one site's roles from another, and from the router's", async () => {
    const scene = await loadScene();
    const blog = await mintSite(scene, { label: "blog" });
    expect(await blog.hasRole(Publisher, scene.publisher)).to.be.false;
    expect(await scene.router.hasRole(Publisher, scene.publisher)).to.be.false;
    expect(await blog.hasRole(Controller, scene.admin)).to.be.false;
  });

  it("refuses an unknown role and the zero address", async () => {
    const { site, stranger } = await loadScene();
    await expect(site.grantRole(4, stranger)).to.be.revertedWithCustomError(site, "UnknownRole").withArgs(4);
    await expect(site.grantRole(Guardian, ZeroAddress))
      .to.be.revertedWithCustomError(site, "InvalidMember")
      .withArgs(ZeroAddress);
  });

  it("lets no member spoil a batch of revocations by renouncing first", async () => {
    const { site, owner, publisher, controller } = await loadScene();
    await site.connect(publisher).renounceRole(Publisher);
    const batch = site.multicall([
      callData(site, "revokeRole", Publisher, publisher.address),
      callData(site, "revokeRole", Controller, controller.address),
    ]);
    expect(await eventsOf(site, batch)).to.deep.equal([["RoleRevoked", Controller, controller.address, owner.address]]);
  });

  it("lets a Guardian who is also a Publisher roll back during a pause", async () => {
    const { router, site, guardian } = await loadScene();
    await site.grantRole(Publisher, guardian);
    await site.publish(hashOf(2), "0x");
    await router.pause();
    await site.connect(guardian).rollback(1);
    expect(await site.liveVersion()).to.equal(1);
  });
});
