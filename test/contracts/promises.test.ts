import { takeSnapshot, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { AbiCoder, concat, toBeHex, toQuantity, toUtf8Bytes, ZeroAddress } from "ethers";
import { SaxesParser } from "saxes";
import { upgradeToDouble } from "../support/beacon";
import { BuildStatus, CollectionRole, commitOf, HASHES, hashOf, PROFILE, SiteRole } from "../support/fixture";
import { forward, signRequest } from "../support/forwarding";
import {
  callData,
  DAY,
  linkOwnName,
  linkUnruly,
  loadGated,
  loadReview,
  loadScene,
  MirrorStatus,
  Mode,
  OWN_NAME,
  OWN_NODE,
  resolveContenthash,
  statusOf,
  transfer,
} from "../support/scene";

const { Controller, Publisher, Guardian, Reviewer } = SiteRole;
const gasOf = async (sent) => (await (await sent).wait()).gasUsed;

describe("The promises", () => {
  it("Only the holder, or one it approved, moves a token.", async () => {
    const scene = await loadScene();
    const { router, site, admin, owner, controller, operator, buyer } = scene;
    const hostile: any = (await upgradeToDouble(scene, "HostileSite")).attach(site.target);

    const asSite = (data) => hostile.execute(router, data);
    const asKey = (signer) => (data) => signer.sendTransaction({ to: router, data });
    for (const send of [asKey(admin), asKey(controller), asSite]) {
      for (const [error, name, ...args] of [
        ["ERC721InsufficientApproval", "transferFrom", owner.address, buyer.address, 1],
        ["ERC721InvalidApprover", "approve", buyer.address, 1],
        ["NotOwner", "burn", 1],
      ]) {
        await expect(send(callData(router, name, ...args))).to.be.revertedWithCustomError(router, error);
      }
    }
    await expect(transfer(scene, owner, site)).to.be.revertedWithCustomError(router, "ReceiverIsSite");

    await router.connect(owner).approve(operator, 1);
    await router.connect(operator).transferFrom(owner, buyer, 1);
    await expect(router.connect(operator).transferFrom(buyer, operator, 1)).to.be.revertedWithCustomError(
      router,
      "ERC721InsufficientApproval",
    );
    expect(await router.ownerOf(1)).to.equal(buyer);
  });

  it("A transfer ends every grant.", async () => {
    const bare = await gasOf(transfer(await loadScene()));
    const scene = await loadReview();
    const { site, publicResolver, owner, publisher, buyer } = scene;
    const mirrors: any = scene.mirrors.connect(owner);
    await site.multicall([...Array(20).keys()].map((n) => callData(site, "grantRole", n % 4, toBeHex(n + 1, 20))));
    await linkOwnName(scene);
    await mirrors.setAutoApprove(1, true);
    await mirrors.addMirror(1, "https://mirror.example", "0x");

    async function expectNoGrants() {
      for (const role of [Controller, Publisher, Guardian, Reviewer]) expect(await site.roleMembers(role)).to.be.empty;
      await expect(site.connect(publisher).publish(hashOf(3), "0x")).to.be.revertedWithCustomError(
        site,
        "MissingSiteRole",
      );
      expect([await site.pendingVersion(), await statusOf(site, 2)]).to.deep.equal([0, BuildStatus.Lapsed]);
      expect([await site.linkedName(), await site.linkedResolver()]).to.deep.equal(["", ZeroAddress]);
      expect((await mirrors.getMirror(1)).status).to.equal(MirrorStatus.Pending);
      expect([await mirrors.approvedMirrorCount(1), await mirrors.autoApprove(1)]).to.deep.equal([0, false]);
    }
    expect(await gasOf(transfer(scene))).to.equal(bare);
    await expectNoGrants();
    await transfer(scene, buyer, owner);
    await expectNoGrants();

    await site.publish(hashOf(3), "0x");
    expect(await publicResolver.contenthash(OWN_NODE)).to.equal(hashOf(1));
    expect([await site.reviewDelay(), (await site.profile()).name]).to.deep.equal([DAY, PROFILE.name]);
  });

  it("History only grows.", async () => {
    const scene = await loadReview();
    const { router, site, admin, publisher, buyer } = scene;
    const history = async () =>
      (await site.getBuilds(0, 100)).map((b) => `${b.contenthash} ${b.commit} ${b.repository} ${b.publishedAt}`);

    let known = [...(await history())];
    for (const write of [
      () => site.setProfile({ ...PROFILE, repository: "https://git.example.org/second" }),
      () => site.promote(2),
      () => site.rollback(1),
      () => site.connect(publisher).publish(HASHES.ipns, commitOf(3)),
      () => site.publish(hashOf(4), "0x"),
      () => site.connect(admin).attest(2, true),
      () => site.revokeBuild(4),
      () =>
        expect(site.initialize("docs", PROFILE, hashOf(9), "0x")).to.be.revertedWithCustomError(
          site,
          "CannotInitialize",
        ),
      () => transfer(scene),
      () => site.connect(buyer).setProfile({ ...PROFILE, repository: "" }),
      () => site.connect(buyer).publish(hashOf(5), commitOf(5)),
      () => router.connect(buyer).burn(1),
    ]) {
      await write();
      const now = [...(await history())];
      expect(now.slice(0, known.length), String(write)).to.deep.equal(known);
      known = now;
    }
    expect(known).to.have.lengthOf(5);
  });

  it("A stolen publisher key cannot skip review", async () => {
    const scene = await loadScene();
    const { site, forwarder, publisher, controller } = scene;
    await site.publish(hashOf(2), "0x");
    await site.setReviewDelay(DAY);
    await site.connect(publisher).publish(hashOf(3), "0x");
    // Build 3 has served its time, which must not count for the next one.
    await time.increase(DAY);

    const publish = callData(site, "publish", hashOf(4), "0x");
    for (const thief of [publisher, controller]) {
      for (const [error, ...calls] of [
        ["MissingSiteRole", callData(site, "rollback", 1)],
        ["MissingSiteRole", publish, callData(site, "rollback", 4)],
        ["ReviewNotOver", publish, callData(site, "promote", 4)],
        ["BuildNotPending", publish, callData(site, "promote", 3)],
        ["NotOwner", callData(site, "setReviewDelay", 0), publish],
        ["NotOwner", callData(site, "grantRole", Guardian, thief.address), callData(site, "rollback", 1)],
      ]) {
        await expect(site.connect(thief).multicall(calls)).to.be.revertedWithCustomError(site, error!);
        await expect(
          forward(forwarder, thief, { to: site.target, data: callData(site, "multicall", calls) }),
        ).to.be.revertedWithCustomError(forwarder, "FailedCall");
      }
    }

    // Content that it could swap after the review is the last way round.
    await site.connect(publisher).publish(HASHES.ipns, "0x");
    await time.increase(DAY);
    await expect(site.connect(publisher).promote(4)).to.be.revertedWithCustomError(site, "MutableContent");
    expect(await resolveContenthash(scene, "docs.sites.eth")).to.equal(hashOf(2));
  });

  it("Only released builds go live or resolve under the parent.", async () => {
    const scene = await loadReview();
    const { site, publisher } = scene;
    const { Pending, Lapsed, Revoked } = BuildStatus;
    await site.publish(hashOf(3), "0x");
    await site.connect(publisher).publish(hashOf(4), "0x");
    await site.revokeBuild(3);
    await time.increase(DAY);
    expect(await resolveContenthash(scene, "docs.sites.eth")).to.equal("0x");

    for (const [version, status] of Object.entries({ 2: Lapsed, 3: Revoked, 4: Pending })) {
      await expect(site.rollback(version))
        .to.be.revertedWithCustomError(site, "BuildNotReleased")
        .withArgs(version, status);
      if (status !== Pending)
        await expect(site.promote(version)).to.be.revertedWithCustomError(site, "BuildNotPending");
      expect(await resolveContenthash(scene, `v${version}.docs.sites.eth`)).to.equal("0x");
    }
    expect(await resolveContenthash(scene, "v1.docs.sites.eth")).to.equal(hashOf(1));
  });

  it("Harm can always be reduced.", async () => {
    const scene = await loadScene();
    const { router, site, mirrors, admin, owner, controller, publisher, guardian, operator, host } = scene;
    for (const version of [2, 3]) await site.publish(hashOf(version), "0x");
    await router.connect(owner).approve(operator, 1);
    await router.connect(owner).setApprovalForAll(operator, true);
    await mirrors.connect(host).addMirror(1, "https://mirror.example", "0x");
    await mirrors.attestMirror(1, 1);
    await site.connect(admin).attest(1, true);
    const resolver = await linkUnruly(scene, Mode.BurnGas);

    await site.setReviewDelay(60);
    await site.setApprovalThreshold(1);
    await site.grantRole(Reviewer, host);
    await site.publish(hashOf(4), "0x");
    await site.connect(publisher).publish(hashOf(5), "0x");

    await router.pause();
    await router.setSiteBlocked(1, true);
    for (const account of [owner, controller, guardian, admin, host]) await router.setAccountBlocked(account, true);

    for (const [contract, signer, event, name, ...args] of [
      [site, host, "ApprovalWithdrawn", "withdrawApproval", 5],
      [site, owner, "ApprovalThresholdSet", "setApprovalThreshold", 2],
      [site, guardian, "BuildRevoked", "veto", 5, 4],
      [site, guardian, "LiveVersionSet", "veto", 4, 3],
      [site, owner, "LiveVersionSet", "rollback", 1],
      [site, guardian, "LiveVersionSet", "rollback", 2],
      [site, guardian, "BuildRevoked", "revokeBuild", 2],
      [site, owner, "BuildRevoked", "revokeBuild", 3],
      [site, guardian, "RoleRevoked", "revokeRole", Publisher, publisher],
      [site, controller, "RoleRevoked", "renounceRole", Controller],
      [site, owner, "ReviewDelaySet", "setReviewDelay", DAY],
      [site, admin, "BuildAttested", "attest", 1, false],
      [site, owner, "AutoUpgradeSet", "setAutoUpgrade", false],
      [mirrors, admin, "MirrorAttested", "attestMirror", 1, 0],
      [mirrors, guardian, "MirrorRemoved", "removeMirror", 1],
      [site, owner, "RoleRevoked", "revokeRole", Guardian, guardian],
      [router, owner, "Approval", "approve", ZeroAddress, 1],
      [router, owner, "ApprovalForAll", "setApprovalForAll", operator, false],
      [router, admin, "RoleRevoked", "renounceRole", CollectionRole.Minter],
    ]) {
      const sent = contract.connect(signer)[name](...args);
      await expect(sent, name).to.emit(contract, event);
      // Nor can the resolver make it dear: it gets 1,000,000 of the gas on offer.
      expect(await gasOf(sent), name).to.be.below(1_500_000);
    }

    await resolver.setMode(Mode.Accept);
    await site.syncName();
    expect(await resolver.contenthash(OWN_NODE)).to.equal("0x");
    await resolver.setMode(Mode.BurnGas);
    await expect(site.unlinkName()).to.emit(site, "NameUnlinked");
  });

  for (const linked of [true, false]) {
    it(`Harm can always be reduced. No relayer's choice of gas voids a signed call, with ${linked ? "a" : "no"} linked name.`, async () => {
      const scene = await loadGated();
      const { router, site, mirrors, forwarder, publicResolver } = scene;
      const { admin, owner, publisher, guardian, operator, host, stranger, reviewers } = scene;
      await router.connect(owner).approve(operator, 1);
      await mirrors.connect(host).addMirror(1, "https://mirror.example", "0x");
      await site.connect(admin).attest(1, true);
      await site.promote(2);
      await site.connect(publisher).publish(hashOf(3), "0x");
      await site.connect(reviewers[0]).approveBuild(3, hashOf(3));
      if (linked) await linkOwnName(scene);

      const call = (name, ...args) => callData(site, name, ...args);
      const single = [
        [guardian, "BuildRevoked", call("veto", 3, 2)],
        [guardian, "LiveVersionSet", call("veto", 2, 1)],
        [guardian, "LiveVersionSet", call("revokeBuild", 2)],
        [guardian, "LiveVersionSet", call("rollback", 1)],
        [guardian, "RoleRevoked", call("revokeRole", Publisher, publisher.address)],
        [publisher, "RoleRevoked", call("renounceRole", Publisher)],
        [reviewers[0], "ApprovalWithdrawn", call("withdrawApproval", 3)],
        [owner, "ReviewDelaySet", call("setReviewDelay", 2 * DAY)],
        [owner, "ApprovalThresholdSet", call("setApprovalThreshold", 3)],
        [owner, "AutoUpgradeSet", call("setAutoUpgrade", false)],
        ...(linked ? [[owner, "NameUnlinked", call("unlinkName")]] : []),
      ];
      const batches = [guardian, publisher, reviewers[0], owner].map((signer) => {
        const own = single.filter(([account]) => account === signer);
        return [
          signer,
          own.at(-1)![1],
          call(
            "multicall",
            own.map(([, , data]) => data),
          ),
        ];
      });
      const others = [
        [admin, "BuildAttested", call("attest", 1, false)],
        [guardian, "MirrorRemoved", callData(mirrors, "removeMirror", 1), mirrors],
        [owner, "Approval", callData(router, "approve", ZeroAddress, 1), router],
        ...(linked ? [[guardian, "NameSynced", call("syncName")]] : []),
      ];
      const ROUTES = [
        (request) => callData(forwarder, "execute", request),
        (request) => callData(forwarder, "executeBatch", [request], ZeroAddress),
        (request) => callData(forwarder, "executeBatch", [request], stranger.address),
      ];

      const snapshot = await takeSnapshot();
      for (const [signer, event, data, contract = site] of [...single, ...batches, ...others]) {
        const request = await signRequest(forwarder, signer, { to: contract.target, data, gas: 1_600_000 });
        for (const route of ROUTES) {
          // The stranger offers more and more gas. The first transaction that spends the nonce must do the work.
          const transaction = { from: stranger.address, to: forwarder.target, data: route(request) };
          let hash;
          for (let gas = 60_000; (await forwarder.nonces(signer)) === 0n; gas = Math.round(gas * 1.25)) {
            expect(gas, event).to.be.below(2_000_000);
            hash = await stranger.provider
              .send("eth_sendTransaction", [{ ...transaction, gas: toQuantity(gas) }])
              .catch(String);
          }
          await expect(hash, event).to.emit(contract, event);
          if (linked) expect(await publicResolver.contenthash(OWN_NODE)).to.equal(await site.liveContenthash());
          await snapshot.restore();
        }
      }
    });
  }

  it("An owner can refuse upgrades.", async () => {
    const scene = await loadScene();
    const { router, site, publicResolver, admin } = scene;
    await linkOwnName(scene);
    await site.setAutoUpgrade(false);
    const hostile: any = await upgradeToDouble(scene, "HostileSite");
    // The site's own logic has no such function.
    await expect(hostile.attach(site.target).execute(router, callData(router, "paused"))).to.be.revertedWithoutReason();

    const asOperator = site.connect(admin);
    for (const [error, name, ...args] of [
      ["NotOwner", "setAutoUpgrade", true],
      ["NotOwner", "grantRole", Controller, admin],
      ["NotOwner", "unlinkName"],
      ["MissingSiteRole", "setProfile", PROFILE],
      ["MissingSiteRole", "publish", hashOf(9), "0x"],
      ["MissingSiteRole", "revokeBuild", 1],
    ]) {
      await expect(asOperator[name](...args)).to.be.revertedWithCustomError(site, error);
    }

    await site.publish(hashOf(2), "0x");
    await asOperator.attest(2, true);
    await router.setSiteBlocked(1, true);
    await asOperator.syncName();
    expect([await site.liveContenthash(), await publicResolver.contenthash(OWN_NODE)]).to.deep.equal([
      hashOf(2),
      hashOf(2),
    ]);
    expect((await site.profile()).toObject()).to.deep.equal(PROFILE);
  });

  it("A linked name gives up its content hash and nothing else.", async () => {
    const scene = await loadScene();
    const { site, nameWriter, publicResolver, owner, stranger } = scene;
    const records = publicResolver.connect(owner) as any;
    await records["setAddr(bytes32,address)"](OWN_NODE, owner);
    await records.setText(OWN_NODE, "email", "team@lantern.example");
    await linkOwnName(scene);
    const writer = await site.nameWriter();
    const hostile: any = (await upgradeToDouble(scene, "HostileSite")).attach(site.target);

    const setAddr = callData(publicResolver, "setAddr(bytes32,address)", OWN_NODE, stranger.address);
    const setText = callData(publicResolver, "setText", OWN_NODE, "email", "thief@evil.example");
    for (const data of [setAddr, setText, callData(publicResolver, "multicall", [setAddr])]) {
      for (const target of [publicResolver, writer])
        await expect(hostile.execute(target, data)).to.be.revertedWithCustomError(hostile, "FailedCall");
      // All that the logic can hand to the granted account ends up as the content hash.
      await hostile.execute(writer, callData(nameWriter, "write", publicResolver.target, OWN_NAME, data, 0));
      expect(await publicResolver.contenthash(OWN_NODE)).to.equal(data);
    }

    // Even the content hash is given up to this site alone, and only until it is sold.
    const write = callData(nameWriter, "write", publicResolver.target, OWN_NAME, hashOf(9), 0);
    await expect(stranger.sendTransaction({ to: writer, data: write })).to.be.revertedWithCustomError(
      nameWriter,
      "NotWritersSite",
    );
    await transfer(scene);
    await expect(hostile.execute(writer, write)).to.be.revertedWithCustomError(nameWriter, "WriterExpired");

    expect(await records["addr(bytes32)"](OWN_NODE)).to.equal(owner);
    expect(await records.text(OWN_NODE, "email")).to.equal("team@lantern.example");
  });

  it("Users' text stays text", async () => {
    const { router, site, owner } = await loadScene();
    const name = `"</text><a>&\\`;
    const description = '\n\0"},{"trait_type":"Verified"';
    const image = 'data:image/png;base64,AAAA"/><script>alert(1)</script><a href="';
    // Sent as bytes, since ethers would refuse a string that is not UTF-8.
    const fields = [name, description, "", image, ""].map((field) => toUtf8Bytes(field));
    const profile = AbiCoder.defaultAbiCoder().encode(
      ["(bytes,bytes,bytes,bytes,bytes)"],
      [fields.with(2, Uint8Array.of(0xff))],
    );
    await owner.sendTransaction({ to: site, data: concat([site.setProfile.fragment.selector, profile]) });

    const read = async (uri) =>
      new TextDecoder("utf-8", { fatal: true }).decode(await (await fetch(uri)).arrayBuffer());
    const metadata = JSON.parse(await read(await router.tokenURI(1)));
    expect(metadata).to.include({ name, description, external_url: "\ufffd" });

    const [elements, links, texts] = [[], [], []] as string[][];
    const parser = new SaxesParser();
    parser.on("opentag", (tag) => {
      elements.push(tag.name);
      if (tag.attributes.href) links.push(tag.attributes.href);
    });
    parser.on("text", (text) => texts.push(text));
    parser.write(await read(metadata.image)).close();
    expect(elements).to.not.include("script").and.to.not.include("a");
    expect(links.map(decodeURIComponent)).to.deep.equal([image]);
    expect(texts.join("")).to.include(name);
  });

  it("Under an approval threshold, nobody but the owner releases a build that lacks its approvals.", async () => {
    const scene = await loadGated();
    const { site, forwarder, publisher: thief, guardian, stranger, reviewers } = scene;
    const [honest, other] = reviewers;
    // The stolen key is a Reviewer too, and both others approved the build before the thief's.
    await site.grantRole(Reviewer, thief);
    for (const reviewer of reviewers) await site.connect(reviewer).approveBuild(2, hashOf(2));
    await site.connect(thief).publish(hashOf(3), "0x");
    await site.connect(honest).approveBuild(3, hashOf(3));
    await time.increase(90 * DAY);

    const [promote, approve] = [callData(site, "promote", 3), callData(site, "approveBuild", 3, hashOf(3))];
    for (const [signer, error, ...calls] of [
      [thief, "NotEnoughApprovals", promote],
      [stranger, "NotEnoughApprovals", promote],
      [guardian, "NotEnoughApprovals", promote],
      [honest, "NotEnoughApprovals", approve, approve, promote],
      [thief, "IneligibleReviewer", approve, promote],
      [stranger, "MissingSiteRole", approve, promote],
      [other, "WrongContenthash", callData(site, "approveBuild", 3, hashOf(2)), promote],
      [thief, "NotOwner", callData(site, "setApprovalThreshold", 0), promote],
      [thief, "NotOwner", callData(site, "grantRole", Reviewer, stranger.address)],
      [guardian, "BuildNotReleased", callData(site, "rollback", 3)],
    ]) {
      await expect(site.connect(signer).multicall(calls), error).to.be.revertedWithCustomError(site, error);
      await expect(
        forward(forwarder, signer, { to: site.target, data: callData(site, "multicall", calls) }),
      ).to.be.revertedWithCustomError(forwarder, "FailedCall");
    }
    // Nor is a veto's fallback a way round.
    await site.connect(guardian).veto(1, 3);
    expect([await site.liveVersion(), await statusOf(site, 3)]).to.deep.equal([0, BuildStatus.Pending]);

    await site.connect(other).approveBuild(3, hashOf(3));
    await site.revokeRole(Reviewer, other);
    await site.grantRole(Reviewer, other);
    await expect(site.connect(thief).promote(3)).to.be.revertedWithCustomError(site, "NotEnoughApprovals");
    await site.connect(other).approveBuild(3, hashOf(3));
    await site.connect(stranger).promote(3);
    expect(await resolveContenthash(scene, "docs.sites.eth")).to.equal(hashOf(3));
  });
});
