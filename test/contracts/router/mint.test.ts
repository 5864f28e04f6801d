import { expect } from "chai";
import { dataLength, ensNormalize, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { BuildStatus, CollectionRole, commitOf, hashOf, mintSite, PARENT, PROFILE } from "../../support/fixture";
import { callData, eventsOf, loadScene, statusOf } from "../../support/scene";

const RECEIVED = "0x150b7a02";

describe("SiteRouter: minting", () => {
  it("counts ids from 1, and finds each site by id and by label", async () => {
    const scene = await loadScene();
    const { router, buyer } = scene;
    expect(await router.mint.staticCall(buyer, "blog", PROFILE, "0x", "0x")).to.equal(2);
    const blog = await mintSite(scene, { owner: buyer, label: "blog" });

    expect(await router.totalMinted()).to.equal(2);
    expect([await router.tokenIdOf("docs"), await router.tokenIdOf("blog")]).to.deep.equal([1, 2]);
    expect(await router.lookup("blog")).to.deep.equal([blog.target, buyer.address]);
    expect(await router.epochOf(2)).to.equal(0);
    expect(await router.parentName()).to.equal(PARENT);
    expect([await blog.router(), await blog.tokenId(), await blog.owner(), await blog.label()]).to.deep.equal([
      router.target,
      2,
      buyer.address,
      "blog",
    ]);
  });

  it("gives zero for what was never minted", async () => {
    const { router, stranger } = await loadScene();
    for (const id of [0n, 2n, 2n ** 64n + 1n]) expect(await router.siteOf(id)).to.equal(ZeroAddress);
    expect(await router.tokenIdOf("blog")).to.equal(0);
    expect(await router.lookup("blog")).to.deep.equal([ZeroAddress, ZeroAddress]);
    expect(await router.accessOf(2, stranger)).to.deep.equal([ZeroAddress, 0, 0]);
  });

  it("announces the site, its profile and its first build, and then the token", async () => {
    const { router, factory, site, buyer } = await loadScene();
    const blog = site.attach(await factory.siteAddress(router, 2));
    const sent = router.mint(buyer, "blog", PROFILE, hashOf(7), commitOf(7));

    expect(await eventsOf(router, sent)).to.deep.equal([
      ["SiteMinted", 2, blog.target, "blog"],
      ["Transfer", ZeroAddress, buyer.address, 2],
    ]);
    expect(await eventsOf(blog, sent)).to.deep.equal([
      ["ProfileSet", Object.values(PROFILE)],
      ["BuildPublished", 1, router.target, hashOf(7), commitOf(7), 0],
    ]);
    expect(await blog.liveContenthash()).to.equal(hashOf(7));
    expect(await statusOf(blog, 1)).to.equal(BuildStatus.Released);
  });

  it("starts a site with no delay, no link, and following upgrades", async () => {
    const { site } = await loadScene();
    expect(await site.reviewDelay()).to.equal(0);
    expect([await site.pendingVersion(), await site.promotableAt()]).to.deep.equal([0, 0]);
    expect([await site.linkedName(), await site.linkedResolver()]).to.deep.equal(["", ZeroAddress]);
    expect(await site.autoUpgrade()).to.be.true;
  });

  it("mints with no build, or with a build that has no commit, but not with a commit alone", async () => {
    const scene = await loadScene();
    const empty = await mintSite(scene, { label: "empty", contenthash: "0x" });
    expect([await empty.buildCount(), await empty.liveVersion(), await empty.liveContenthash()]).to.deep.equal([
      0,
      0,
      "0x",
    ]);

    const plain = await mintSite(scene, { label: "plain", commit: "0x" });
    expect(await plain.liveContenthash()).to.equal(hashOf(1));

    await expect(scene.router.mint(scene.owner, "blog", PROFILE, "0x", commitOf(1))).to.be.revertedWithCustomError(
      scene.site,
      "EmptyContenthash",
    );
  });

  it("takes labels that are both DNS host labels and normalised ENS labels", async () => {
    const { router, owner } = await loadScene();
    for (const label of ["a", "z", "0", "9", "a-b", "a--b", "ab-c", "abc-d", "abc--d", "v1", "a".repeat(63)]) {
      expect(ensNormalize(label)).to.equal(label);
      expect(await router.mint.staticCall(owner, label, PROFILE, "0x", "0x"), label).to.equal(2);
    }
  });

  it("refuses any other label, and names it", async () => {
    const { router, owner } = await loadScene();
    const shapes = ["", "a".repeat(64), "-", "-a", "a-", "ab--c", "xn--bcher-kva"];
    const characters = ["Docs", "a.b", "a b", "a_b", "a,", "a/", "a:", "a`", "a{", "a\0", "é"];
    for (const label of [...shapes, ...characters]) {
      await expect(router.mint.staticCall(owner, label, PROFILE, "0x", "0x"), label)
        .to.be.revertedWithCustomError(router, "InvalidLabel")
        .withArgs(label);
    }
  });

  it("never gives out a label twice, even after a burn", async () => {
    const { router, owner } = await loadScene();
    const again = () => router.mint(owner, "docs", PROFILE, "0x", "0x");
    await expect(again()).to.be.revertedWithCustomError(router, "LabelTaken").withArgs("docs", 1);
    await router.connect(owner).burn(1);
    await expect(again()).to.be.revertedWithCustomError(router, "LabelTaken").withArgs("docs", 1);
  });

  it("refuses the zero address, a contract that takes no tokens, and the new site itself", async () => {
    const { router, factory } = await loadScene();
    const own = await factory.siteAddress(router, 2);
    for (const [to, error] of [
      [ZeroAddress, "ERC721InvalidReceiver"],
      [factory.target, "ERC721InvalidReceiver"],
      [own, "ReceiverIsSite"],
    ]) {
      await expect(router.mint(to, "blog", PROFILE, "0x", "0x"))
        .to.be.revertedWithCustomError(router, error)
        .withArgs(to);
    }
    expect([await router.totalMinted(), await router.tokenIdOf("blog")]).to.deep.equal([1, 0]);
  });

  it("has the site ready by the time that a contract receives the token", async () => {
    const { router, factory, site } = await loadScene();
    const receiver = await ethers.deployContract("TokenReceiver", [RECEIVED]);
    const blog = site.attach(await factory.siteAddress(router, 2));
    await receiver.callOnReceipt(blog, callData(site, "publish", hashOf(2), "0x"));

    await router.mint(receiver, "blog", PROFILE, hashOf(1), "0x");
    expect([await blog.liveVersion(), await blog.liveContenthash()]).to.deep.equal([2, hashOf(2)]);
  });

  it("gives a receiver that mints as it receives the next id", async () => {
    const { router, buyer } = await loadScene();
    const receiver = await ethers.deployContract("TokenReceiver", [RECEIVED]);
    await router.grantRole(CollectionRole.Minter, receiver);
    await receiver.callOnReceipt(router, callData(router, "mint", buyer.address, "inner", PROFILE, "0x", "0x"));

    await router.mint(receiver, "outer", PROFILE, "0x", "0x");
    expect([await router.tokenIdOf("outer"), await router.tokenIdOf("inner")]).to.deep.equal([2, 3]);
    expect([await router.ownerOf(2), await router.ownerOf(3)]).to.deep.equal([receiver.target, buyer.address]);
  });

  it("makes each site an ERC-7760 beacon proxy of 82 bytes, followed by its router and token id", async () => {
    const { router, site } = await loadScene();
    const code = await ethers.provider.getCode(site);
    expect(dataLength(code)).to.equal(82 + 20 + 8);
    expect(ethers.dataSlice(code, 82)).to.equal(ethers.solidityPacked(["address", "uint64"], [router.target, 1]));
  });
});
