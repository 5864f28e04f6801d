import { expect } from "chai";
import { toBeHex, ZeroAddress } from "ethers";
import { hashOf, mintSite, PROFILE } from "../../support/fixture";
import { loadScene, metadataOf, resolveContenthash, transfer } from "../../support/scene";

const Restriction = { None: 0, Paused: 1, SiteBlocked: 2, AccountBlocked: 3 };

describe("SiteRouter: moderation", () => {
  it("stops a blocked account from receiving, until it is unblocked", async () => {
    const scene = await loadScene();
    const { router, buyer } = scene;
    await expect(router.setAccountBlocked(buyer, true)).to.emit(router, "AccountBlockedSet").withArgs(buyer, true);
    expect(await router.isAccountBlocked(buyer)).to.be.true;
    await expect(transfer(scene)).to.be.revertedWithCustomError(router, "AccountBlocked").withArgs(buyer);
    await expect(mintSite(scene, { owner: buyer, label: "blog" }))
      .to.be.revertedWithCustomError(router, "AccountBlocked")
      .withArgs(buyer);

    await expect(router.setAccountBlocked(buyer, false)).to.emit(router, "AccountBlockedSet").withArgs(buyer, false);
    await transfer(scene);
    expect(await router.ownerOf(1)).to.equal(buyer);
  });

  it("freezes a blocked holder's token against its operators too, and keeps its balance", async () => {
    const { router, owner, operator, buyer } = await loadScene();
    await router.connect(owner).setApprovalForAll(operator, true);
    await router.setAccountBlocked(owner, true);
    await expect(router.connect(operator).transferFrom(owner, buyer, 1))
      .to.be.revertedWithCustomError(router, "AccountBlocked")
      .withArgs(owner);
    expect(await router.balanceOf(owner)).to.equal(1);
  });

  it("lets a holder burn though the zero address is blocked", async () => {
    const { router, owner } = await loadScene();
    await router.setAccountBlocked(ZeroAddress, true);
    await expect(router.connect(owner).burn(1)).to.emit(router, "Transfer");
  });

  it("blocks one account and not the site's other members", async () => {
    const { router, site, owner, publisher } = await loadScene();
    await router.setAccountBlocked(owner, true);
    await site.connect(publisher).publish(hashOf(2), "0x");
    expect(await site.liveVersion()).to.equal(2);
  });

  it("tells apart accounts whose addresses end alike", async () => {
    const { router } = await loadScene();
    const accounts = [0x07f, 0x17f, 0x27f, 0x180].map((n) => toBeHex(n, 20));
    const blocked = () => Promise.all(accounts.map((account) => router.isAccountBlocked(account)));
    for (const index of [0, 1, 3]) await router.setAccountBlocked(accounts[index], true);
    expect(await blocked()).to.deep.equal([true, true, false, true]);
    await router.setAccountBlocked(accounts[0], false);
    expect(await blocked()).to.deep.equal([false, true, false, true]);
  });

  it("hides a blocked site's name and text, and no other site's, until it is unblocked", async () => {
    const scene = await loadScene();
    const { router, site } = scene;
    const blog = await mintSite(scene, { label: "blog" });
    await expect(router.setSiteBlocked(1, true)).to.emit(router, "SiteBlockedSet").withArgs(1, true);

    expect([await router.isSiteBlocked(1), await router.isSiteBlocked(2)]).to.deep.equal([true, false]);
    expect(await router.lookup("docs")).to.deep.equal([ZeroAddress, ZeroAddress]);
    expect(await resolveContenthash(scene, "docs.sites.eth")).to.equal("0x");
    expect(JSON.stringify(await metadataOf(scene))).to.not.match(/lantern/i);
    expect((await site.profile()).name).to.equal(PROFILE.name);
    await blog.publish(hashOf(2), "0x");
    expect(await resolveContenthash(scene, "blog.sites.eth")).to.equal(hashOf(2));

    await router.setSiteBlocked(1, false);
    await site.publish(hashOf(3), "0x");
    expect(await resolveContenthash(scene, "docs.sites.eth")).to.equal(hashOf(3));
  });

  it("keeps a site blocked when its token moves", async () => {
    const scene = await loadScene();
    await scene.router.setSiteBlocked(1, true);
    await transfer(scene);
    await expect(scene.site.connect(scene.buyer).publish(hashOf(2), "0x"))
      .to.be.revertedWithCustomError(scene.site, "SiteBlocked")
      .withArgs(1);
  });

  it("cannot block a site that was never minted, or was burned", async () => {
    const { router, owner } = await loadScene();
    await router.connect(owner).burn(1);
    for (const id of [1, 2]) {
      await expect(router.setSiteBlocked(id, true)).to.be.revertedWithCustomError(router, "NoSuchSite").withArgs(id);
    }
  });

  it("goes on resolving and describing sites while paused, and takes writes again afterwards", async () => {
    const scene = await loadScene();
    const { router, site, admin } = scene;
    const metadata = await metadataOf(scene);
    await expect(router.pause()).to.emit(router, "Paused").withArgs(admin);
    expect(await router.paused()).to.be.true;
    expect(await resolveContenthash(scene, "docs.sites.eth")).to.equal(hashOf(1));
    expect(await metadataOf(scene)).to.deep.equal(metadata);

    await expect(router.unpause()).to.emit(router, "Unpaused").withArgs(admin);
    await site.publish(hashOf(2), "0x");
    expect(await site.liveVersion()).to.equal(2);
  });

  it("reports the first that applies of the pause, the site's block and the account's", async () => {
    const { router, stranger } = await loadScene();
    const restriction = async () => (await router.accessOf(1, stranger)).restriction;
    expect(await restriction()).to.equal(Restriction.None);
    await router.setAccountBlocked(stranger, true);
    expect(await restriction()).to.equal(Restriction.AccountBlocked);
    await router.setSiteBlocked(1, true);
    expect(await restriction()).to.equal(Restriction.SiteBlocked);
    await router.pause();
    expect(await restriction()).to.equal(Restriction.Paused);
  });
});
