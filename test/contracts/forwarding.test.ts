import { setCode, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { concat, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { readRelease } from "../../scripts/release/release";
import { isOutdatedForwarder } from "../../src/core/site/forwarder";
import { hashOf, mintSite, SiteRole } from "../support/fixture";
import { forward, signRequest } from "../support/forwarding";
import { callData, linkOwnName, loadScene, type Scene } from "../support/scene";

const publishing = ({ site }: Scene, n = 2) => ({ to: site.target, data: callData(site, "publish", hashOf(n), "0x") });

describe("Forwarded calls", () => {
  it("run once, as their signer", async () => {
    const scene = await loadScene();
    const { forwarder, site, publisher } = scene;
    const request = await signRequest(forwarder, publisher, publishing(scene));
    await expect(forwarder.execute(request)).to.emit(site, "BuildPublished").withArgs(2, publisher, hashOf(2), "0x", 0);
    await expect(forwarder.execute(request)).to.be.revertedWithCustomError(forwarder, "ERC2771ForwarderInvalidSigner");
    expect(await site.buildCount()).to.equal(2);
  });

  it("run in the order of their nonces, also when relayed together", async () => {
    const scene = await loadScene();
    const { forwarder, site, publisher } = scene;
    const sign = (nonce) => signRequest(forwarder, publisher, { ...publishing(scene, nonce + 2), nonce });
    const [first, second] = [await sign(0), await sign(1)];
    await expect(forwarder.execute(second)).to.be.revertedWithCustomError(forwarder, "ERC2771ForwarderInvalidSigner");
    await forwarder.executeBatch([first, second], ZeroAddress);
    expect([await site.liveVersion(), await site.liveContenthash()]).to.deep.equal([3, hashOf(3)]);
  });

  it("keep their nonce if a stranger relays them in a batch at a moment when they fail", async () => {
    const scene = await loadScene();
    const { router, forwarder, site, publisher, guardian, stranger } = scene;
    const request = await signRequest(forwarder, publisher, publishing(scene));
    const sound = await signRequest(forwarder, guardian, { to: site.target, data: callData(site, "rollback", 1) });
    await router.pause();
    for (const receiver of [ZeroAddress, stranger]) {
      for (const batch of [[request], [sound, request], [request, sound]]) {
        await expect(forwarder.executeBatch(batch, receiver)).to.be.revertedWithCustomError(forwarder, "FailedCall");
      }
    }
    await router.unpause();
    await expect(forwarder.execute(request)).to.emit(site, "BuildPublished");
  });

  it("are skipped if invalid, in a batch with a refund receiver, which gets their ether", async () => {
    const scene = await loadScene();
    const { forwarder, site, publisher, stranger } = scene;
    const request = await signRequest(forwarder, publisher, publishing(scene));
    const batch = [{ ...request, value: 5 }, request, request];
    await expect(forwarder.executeBatch(batch, stranger, { value: 5 })).to.changeEtherBalance(stranger, 5);
    expect([await site.buildCount(), await forwarder.nonces(publisher)]).to.deep.equal([2, 1]);
  });

  it("can be voided with too little gas through the forwarder of 1.1.0, which is known by its code", async () => {
    const scene = await loadScene();
    const { forwarder, site, guardian, stranger } = scene;
    await site.publish(hashOf(2), "0x");
    await linkOwnName(scene);
    const request = await signRequest(forwarder, guardian, {
      to: site.target,
      data: callData(site, "veto", 2, 1),
      gas: 1_600_000,
    });
    const starve = () => forwarder.executeBatch([request], stranger, { gasLimit: 400_000 });
    await expect(starve()).to.be.revertedWithCustomError(forwarder, "FailedCall");

    const code = await ethers.provider.call({ data: readRelease("1.1.0").contracts.Forwarder.bytecode });
    await setCode(forwarder.target as string, code);
    await starve();
    expect([await forwarder.nonces(guardian), await site.liveVersion()]).to.deep.equal([1, 2]);
    expect(isOutdatedForwarder(code)).to.equal(true);
  });

  it("go through a forwarder that is not taken for an outdated one", async () => {
    const { forwarder, router } = await loadScene();
    for (const address of [forwarder, router, ZeroAddress])
      expect(isOutdatedForwarder(await ethers.provider.getCode(address))).to.equal(false);
  });

  it("fail after their deadline", async () => {
    const scene = await loadScene();
    const { forwarder, publisher } = scene;
    const deadline = (await time.latest()) + 60;
    const request = await signRequest(forwarder, publisher, { ...publishing(scene), deadline });
    await time.increaseTo(deadline);
    await expect(forwarder.execute(request))
      .to.be.revertedWithCustomError(forwarder, "ERC2771ForwarderExpiredRequest")
      .withArgs(deadline);
  });

  it("fail if any field was changed after signing, or another domain was signed", async () => {
    const scene = await loadScene();
    const { forwarder, owner, stranger } = scene;
    const blog = await mintSite(scene, { label: "blog" });
    const sign = (signer, domain?) => signRequest(forwarder, signer, publishing(scene), domain);
    const request = await sign(owner);
    expect(await forwarder.verify(request)).to.be.true;

    for (const forged of [
      { ...(await sign(stranger)), from: owner.address },
      { ...request, to: blog.target },
      { ...request, data: publishing(scene, 9).data },
      { ...request, gas: 100_000 },
      { ...request, deadline: request.deadline + 1 },
      { ...request, from: ZeroAddress, signature: `0x${"00".repeat(65)}` },
      await sign(owner, { chainId: 1 }),
      await sign(owner, { name: "Other" }),
      await sign(owner, { verifyingContract: blog.target }),
    ]) {
      await expect(forwarder.execute(forged)).to.be.revertedWithCustomError(forwarder, "ERC2771ForwarderInvalidSigner");
    }
  });

  it("fail if the signer lost its role after signing", async () => {
    const scene = await loadScene();
    const { forwarder, site, publisher } = scene;
    const request = await signRequest(forwarder, publisher, publishing(scene));
    await site.revokeRole(SiteRole.Publisher, publisher);
    await expect(forwarder.execute(request)).to.be.revertedWithCustomError(forwarder, "FailedCall");
  });

  it("take nothing from the relayer: neither its rights nor its block", async () => {
    const scene = await loadScene();
    const { router, forwarder, site, owner, publisher, stranger } = scene;
    const asOwner: any = forwarder.connect(owner);
    await expect(forward(asOwner, stranger, publishing(scene))).to.be.revertedWithCustomError(forwarder, "FailedCall");
    await router.setAccountBlocked(owner, true);
    await forward(asOwner, publisher, publishing(scene));
    expect(await site.liveVersion()).to.equal(2);
  });

  it("are trusted from Sitemint's forwarder alone", async () => {
    const scene = await loadScene();
    const { router, site, mirrors, forwarder, owner } = scene;
    for (const contract of [router, site, mirrors]) expect(await contract.trustedForwarder()).to.equal(forwarder);
    const other = await ethers.deployContract("Forwarder");
    await expect(forward(other, owner, publishing(scene))).to.be.revertedWithCustomError(
      other,
      "ERC2771UntrustfulTarget",
    );
  });

  it("reach code built on the router with the signer, and the data as it was signed", async () => {
    const { factory, renderer, forwarder, owner } = await loadScene();
    const harness = await ethers.deployContract("RouterHarness", [factory, renderer, forwarder]);
    const data = callData(harness, "context");
    const reply = await ethers.provider.call({ from: forwarder, to: harness, data: concat([data, owner.address]) });
    expect([...harness.interface.decodeFunctionResult("context", reply)]).to.deep.equal([owner.address, data]);
  });

  const OWNER_ONLY = {
    router: ({ router, owner, stranger }: Scene) =>
      callData(router, "transferFrom", owner.address, stranger.address, 1),
    site: ({ site, stranger }: Scene) => callData(site, "grantRole", SiteRole.Controller, stranger.address),
    mirrors: ({ mirrors }: Scene) => callData(mirrors, "setAutoApprove", 1, true),
  };

  const REFUSALS = { router: "ERC721InsufficientApproval", site: "NotOwner", mirrors: "MissingSiteRole" };

  for (const [name, encode] of Object.entries(OWNER_ONLY)) {
    it(`read no sender that the caller appended on ${name}, alone, in a batch or in a batch of batches`, async () => {
      const scene = await loadScene();
      const { forwarder, owner, stranger } = scene;
      const contract = scene[name];
      const to = contract.target;
      const asOwner = (data) => concat([data, owner.address]);
      const batch = (data) => callData(contract, "multicall", [data]);

      const forged = asOwner(encode(scene));
      for (const data of [forged, batch(forged), asOwner(batch(forged)), batch(asOwner(batch(forged)))]) {
        await expect(stranger.call({ to, data })).to.be.revertedWithCustomError(contract, REFUSALS[name]);
        await expect(forward(forwarder, stranger, { to, data })).to.be.revertedWithCustomError(forwarder, "FailedCall");
        // The data is sound: only the signer was wrong.
        await forwarder.execute.staticCall(await signRequest(forwarder, owner, { to, data }));
      }
    });
  }
});

describe("Batches", () => {
  it("return each call's result", async () => {
    const scene = await loadScene();
    const results = await scene.site.multicall.staticCall([publishing(scene, 2).data, publishing(scene, 3).data]);
    expect(results.map(BigInt)).to.deep.equal([2, 3]);
  });

  it("change nothing if one call is refused, and name its cause", async () => {
    const scene = await loadScene();
    const { site } = scene;
    await expect(site.multicall([publishing(scene).data, callData(site, "rollback", 9)]))
      .to.be.revertedWithCustomError(site, "UnknownBuild")
      .withArgs(9);
    expect(await site.buildCount()).to.equal(1);
  });
});
