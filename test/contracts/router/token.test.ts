import { setCode } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { hashOf, mintSite, PROFILE } from "../../support/fixture";
import { callData, eventsOf, loadScene, transfer } from "../../support/scene";

const RECEIVED = "0x150b7a02";
const SAFE = "safeTransferFrom(address,address,uint256)";
const SAFE_WITH_DATA = "safeTransferFrom(address,address,uint256,bytes)";

describe("SiteRouter: the token", () => {
  it("reports ERC-165, ERC-721 with metadata, ERC-4906 and ERC-7572", async () => {
    const { router } = await loadScene();
    for (const id of ["0x01ffc9a7", "0x80ac58cd", "0x5b5e139f", "0x49064906", "0xe8a3d485"]) {
      expect(await router.supportsInterface(id), id).to.be.true;
    }
    for (const id of ["0xffffffff", "0x780e9d63"]) expect(await router.supportsInterface(id), id).to.be.false;
    expect([await router.name(), await router.symbol()]).to.deep.equal(["Sitemint", "SITE"]);
  });

  it("keeps balances through mints, transfers and burns", async () => {
    const scene = await loadScene();
    const { router, owner, buyer } = scene;
    const balances = async () => [await router.balanceOf(owner), await router.balanceOf(buyer)];
    await mintSite(scene, { label: "blog" });
    expect(await balances()).to.deep.equal([2, 0]);
    await transfer(scene);
    expect(await balances()).to.deep.equal([1, 1]);
    await transfer(scene, buyer, buyer);
    expect(await balances()).to.deep.equal([1, 1]);
    await router.connect(owner).burn(2);
    expect(await balances()).to.deep.equal([0, 1]);
  });

  it("refuses to count the zero address's tokens, or to describe a token that does not exist", async () => {
    const { router, owner } = await loadScene();
    await expect(router.balanceOf(ZeroAddress)).to.be.revertedWithCustomError(router, "ERC721InvalidOwner");
    for (const call of ["ownerOf", "getApproved", "tokenURI", "burn"]) {
      await expect(router[call](2), call).to.be.revertedWithCustomError(router, "ERC721NonexistentToken").withArgs(2);
    }
    await expect(router.approve(owner, 2)).to.be.revertedWithCustomError(router, "ERC721NonexistentToken");
  });

  it("records and withdraws both kinds of approval", async () => {
    const { router, owner, operator, stranger } = await loadScene();
    const asOwner = router.connect(owner);
    await expect(asOwner.approve(stranger, 1)).to.emit(router, "Approval").withArgs(owner, stranger, 1);
    await expect(asOwner.setApprovalForAll(operator, true))
      .to.emit(router, "ApprovalForAll")
      .withArgs(owner, operator, true);
    expect(await router.getApproved(1)).to.equal(stranger);
    expect(await router.isApprovedForAll(owner, operator)).to.be.true;

    await asOwner.approve(ZeroAddress, 1);
    await asOwner.setApprovalForAll(operator, false);
    for (const former of [stranger, operator]) {
      await expect(router.connect(former).transferFrom(owner, former, 1))
        .to.be.revertedWithCustomError(router, "ERC721InsufficientApproval")
        .withArgs(former, 1);
    }
  });

  for (const [method, ...data] of [["transferFrom"], [SAFE], [SAFE_WITH_DATA, "0x1234"]]) {
    describe(method!, () => {
      it("moves the token, clears its approval and raises its epoch", async () => {
        const { router, site, owner, operator, buyer } = await loadScene();
        await router.connect(owner).approve(operator, 1);
        expect(await eventsOf(router, router.connect(operator)[method!](owner, buyer, 1, ...data))).to.deep.equal([
          ["Transfer", owner.address, buyer.address, 1],
          ["MetadataUpdate", 1],
        ]);
        expect([await router.ownerOf(1), await site.owner()]).to.deep.equal([buyer.address, buyer.address]);
        expect(await router.getApproved(1)).to.equal(ZeroAddress);
        expect(await router.epochOf(1)).to.equal(1);
        expect(await router.accessOf(1, owner)).to.deep.equal([buyer.address, 1, 0]);
      });

      it("refuses a wrong sender, the zero address, a token that does not exist, and any site", async () => {
        const scene = await loadScene();
        const { router, site, owner, buyer } = scene;
        const blog = await mintSite(scene, { label: "blog" });
        for (const [from, to, id, error, ...args] of [
          [buyer, buyer, 1, "ERC721IncorrectOwner", buyer, 1, owner],
          [ZeroAddress, buyer, 1, "ERC721IncorrectOwner", ZeroAddress, 1, owner],
          [owner, ZeroAddress, 1, "ERC721InvalidReceiver", ZeroAddress],
          [ZeroAddress, owner, 3, "ERC721NonexistentToken", 3],
          [owner, site, 1, "ReceiverIsSite", site],
          [owner, blog, 1, "ReceiverIsSite", blog],
        ]) {
          await expect(router.connect(owner)[method!](from, to, id, ...data))
            .to.be.revertedWithCustomError(router, error)
            .withArgs(...args);
        }
      });
    });
  }

  it("tells a receiving contract who sent what, and believes only the right answer", async () => {
    const { router, factory, owner, operator } = await loadScene();
    await router.connect(owner).setApprovalForAll(operator, true);
    const send = (to) => router.connect(operator)[SAFE_WITH_DATA](owner, to, 1, "0x1234");

    for (const to of [await ethers.deployContract("TokenReceiver", ["0x12345678"]), factory]) {
      await expect(send(to)).to.be.revertedWithCustomError(router, "ERC721InvalidReceiver").withArgs(to);
    }
    const receiver = await ethers.deployContract("TokenReceiver", [RECEIVED]);
    await expect(send(receiver)).to.emit(receiver, "Received").withArgs(operator, owner, 1, "0x1234");
  });

  it("lets a receiver pass the token on as it receives it", async () => {
    const { router, owner, buyer } = await loadScene();
    const receiver = await ethers.deployContract("TokenReceiver", [RECEIVED]);
    await receiver.callOnReceipt(router, callData(router, "transferFrom", receiver.target, buyer.address, 1));
    await router.connect(owner)[SAFE](owner, receiver, 1);

    expect([await router.ownerOf(1), await router.epochOf(1)]).to.deep.equal([buyer.address, 2]);
    expect([await router.balanceOf(receiver), await router.balanceOf(buyer)]).to.deep.equal([0, 1]);
  });

  it("does not take a contract for a site because it has a site's code", async () => {
    const scene = await loadScene();
    await setCode(scene.buyer.address, await ethers.provider.getCode(scene.site));
    await transfer(scene);
    expect(await scene.router.ownerOf(1)).to.equal(scene.buyer);
  });

  it("raises the epoch on a transfer to oneself", async () => {
    const scene = await loadScene();
    await transfer(scene, scene.owner, scene.owner);
    expect([await scene.router.ownerOf(1), await scene.router.epochOf(1)]).to.deep.equal([scene.owner.address, 1]);
  });

  it("counts a burn as a transfer, and leaves the site readable", async () => {
    const { router, site, owner, operator } = await loadScene();
    await router.connect(owner).approve(operator, 1);
    expect(await eventsOf(router, router.connect(owner).burn(1))).to.deep.equal([
      ["Transfer", owner.address, ZeroAddress, 1],
    ]);

    const move = (id) => router.connect(operator).transferFrom(owner, owner, id);
    for (const call of [router.ownerOf, router.tokenURI, move]) {
      await expect(call(1)).to.be.revertedWithCustomError(router, "ERC721NonexistentToken");
    }
    expect([await router.epochOf(1), await router.totalMinted()]).to.deep.equal([1, 1]);
    expect([await router.siteOf(1), await router.tokenIdOf("docs")]).to.deep.equal([site.target, 1]);
    expect(await router.lookup("docs")).to.deep.equal([ZeroAddress, ZeroAddress]);
    expect(await site.owner()).to.equal(ZeroAddress);
    expect((await site.getBuild(1)).contenthash).to.equal(hashOf(1));
    expect((await site.profile()).toObject()).to.deep.equal(PROFILE);
  });
});
