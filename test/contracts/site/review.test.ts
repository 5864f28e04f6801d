import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { BuildStatus, FIXED_HASHES, HASHES, hashOf, PROFILE, SiteRole, UNSOUND_HASHES } from "../../support/fixture";
import { DAY, eventsOf, loadReview, loadScene, type Scene, statusOf, transfer } from "../../support/scene";

const { Controller, Publisher, Guardian } = SiteRole;
type Action = (scene: Scene) => Promise<any>;

const LAPSES: Record<string, Action> = {
  "a Publisher publishes again": ({ site, publisher }) => site.connect(publisher).publish(hashOf(3), "0x"),
  "the owner publishes": ({ site }) => site.publish(hashOf(3), "0x"),
  "a Guardian rolls back, even to the live build": ({ site, guardian }) => site.connect(guardian).rollback(1),
  "a Guardian revokes its Publisher": ({ site, guardian, publisher }) =>
    site.connect(guardian).revokeRole(Publisher, publisher),
  "the owner revokes a Controller": ({ site, controller }) => site.revokeRole(Controller, controller),
  "a Publisher renounces": ({ site, publisher }) => site.connect(publisher).renounceRole(Publisher),
  "a Controller renounces": ({ site, controller }) => site.connect(controller).renounceRole(Controller),
};

const SILENT_LAPSES: Record<string, Action> = {
  "the token moves": (scene) => transfer(scene),
  "the token moves to its own holder": (scene) => transfer(scene, scene.owner, scene.owner),
  "the token is burned": ({ router, owner }) => router.connect(owner).burn(1),
};

const NON_LAPSES: Record<string, Action> = {
  "a Guardian is revoked": ({ site, guardian }) => site.revokeRole(Guardian, guardian),
  "a non-member is revoked": ({ site, stranger }) => site.revokeRole(Publisher, stranger),
  "a non-member renounces": ({ site, stranger }) => site.connect(stranger).renounceRole(Publisher),
  "a role is granted": ({ site, stranger }) => site.grantRole(Publisher, stranger),
  "the profile changes": ({ site }) => site.setProfile({ ...PROFILE, name: "Renamed" }),
  "the live build is revoked": ({ site }) => site.revokeBuild(1),
  "the delay is removed": ({ site }) => site.setReviewDelay(0),
  "the delay grows": ({ site }) => site.setReviewDelay(30 * DAY),
};

describe("Site: review", () => {
  it("takes a delay of up to 90 days", async () => {
    const { site } = await loadScene();
    await expect(site.setReviewDelay(90 * DAY))
      .to.emit(site, "ReviewDelaySet")
      .withArgs(90 * DAY);
    expect(await site.reviewDelay()).to.equal(90 * DAY);
    await expect(site.setReviewDelay(90 * DAY + 1))
      .to.be.revertedWithCustomError(site, "ReviewDelayTooLong")
      .withArgs(90 * DAY + 1, 90 * DAY);
  });

  for (const role of ["publisher", "controller"] as const) {
    it(`holds a ${role}'s build as pending, and leaves the live one`, async () => {
      const { site, [role]: member } = await loadScene();
      await site.setReviewDelay(DAY);
      const events = await eventsOf(site, site.connect(member).publish(hashOf(2), "0x"));
      const promotableAt = (await time.latest()) + DAY;

      expect(events).to.deep.equal([["BuildPublished", 2, member.address, hashOf(2), "0x", promotableAt]]);
      expect([await site.pendingVersion(), await site.promotableAt()]).to.deep.equal([2, promotableAt]);
      expect([await statusOf(site, 2), await site.liveContenthash()]).to.deep.equal([BuildStatus.Pending, hashOf(1)]);
    });
  }

  it("does not hold the owner's build, nor anyone's once the delay is removed", async () => {
    const { site, publisher } = await loadReview();
    await site.publish(hashOf(3), "0x");
    expect([await site.liveVersion(), await site.pendingVersion()]).to.deep.equal([3, 0]);
    await site.setReviewDelay(0);
    await site.connect(publisher).publish(hashOf(4), "0x");
    expect([await site.liveVersion(), await site.pendingVersion()]).to.deep.equal([4, 0]);
  });

  it("lets anyone promote from the very second that the delay ends", async () => {
    const { site, stranger } = await loadReview();
    const promotableAt = await site.promotableAt();
    await time.setNextBlockTimestamp(promotableAt - 1n);
    await expect(site.connect(stranger).promote(2))
      .to.be.revertedWithCustomError(site, "ReviewNotOver")
      .withArgs(2, promotableAt);

    await time.setNextBlockTimestamp(promotableAt);
    expect(await eventsOf(site, site.connect(stranger).promote(2))).to.deep.equal([["LiveVersionSet", 2]]);
    expect([await statusOf(site, 2), await site.liveContenthash()]).to.deep.equal([BuildStatus.Released, hashOf(2)]);
    expect([await site.pendingVersion(), await site.promotableAt()]).to.deep.equal([0, 0]);
  });

  it("lets the owner promote early, and no member", async () => {
    const { site, controller, publisher, guardian } = await loadReview();
    for (const member of [controller, publisher, guardian]) {
      await expect(site.connect(member).promote(2)).to.be.revertedWithCustomError(site, "ReviewNotOver");
    }
    await site.promote(2);
    expect(await site.liveVersion()).to.equal(2);
    await expect(site.promote(2))
      .to.be.revertedWithCustomError(site, "BuildNotPending")
      .withArgs(2, BuildStatus.Released);
  });

  it("lets anyone promote content on IPFS or Arweave", async () => {
    for (const hash of FIXED_HASHES) {
      const { site, stranger } = await loadReview(hash);
      await time.increase(DAY);
      await site.connect(stranger).promote(2);
      expect(await site.liveContenthash()).to.equal(hash);
    }
  });

  it("leaves any other content for the owner to promote", async () => {
    for (const hash of [HASHES.ipns, HASHES.swarm, "0xe3", "0xe30201", "0x90b2ca", "0x90b2ca0601", ...UNSOUND_HASHES]) {
      const { site, controller } = await loadReview(hash);
      await time.increase(DAY);
      await expect(site.connect(controller).promote(2), hash)
        .to.be.revertedWithCustomError(site, "MutableContent")
        .withArgs(2);
      await site.promote(2);
      expect(await site.liveContenthash()).to.equal(hash);
    }
  });

  it("starts the wait again for each new build", async () => {
    const { site, publisher } = await loadReview();
    await time.increase(DAY);
    await site.connect(publisher).publish(hashOf(3), "0x");
    expect([await site.pendingVersion(), await site.promotableAt()]).to.deep.equal([3, (await time.latest()) + DAY]);
  });

  it("lets a Guardian veto the pending build", async () => {
    const { site, guardian } = await loadReview();
    expect(await eventsOf(site, site.connect(guardian).revokeBuild(2))).to.deep.equal([
      ["BuildRevoked", 2, guardian.address],
    ]);
    expect([await site.pendingVersion(), await site.promotableAt(), await site.liveVersion()]).to.deep.equal([0, 0, 1]);
    await expect(site.promote(2))
      .to.be.revertedWithCustomError(site, "BuildNotPending")
      .withArgs(2, BuildStatus.Revoked);
  });

  it("revokes a lapsed build without touching the pending one", async () => {
    const { site, publisher } = await loadReview();
    await site.connect(publisher).publish(hashOf(3), "0x");
    await site.revokeBuild(2);
    expect([await statusOf(site, 2), await site.pendingVersion()]).to.deep.equal([BuildStatus.Revoked, 3]);
  });

  for (const [when, act] of Object.entries({ ...LAPSES, ...SILENT_LAPSES })) {
    it(`lapses the pending build when ${when}`, async () => {
      const scene = await loadReview();
      const { site } = scene;
      const announced = (await eventsOf(site, act(scene))).filter(([name]) => name === "BuildLapsed");
      expect(announced).to.deep.equal(when in LAPSES ? [["BuildLapsed", 2]] : []);
      expect(await statusOf(site, 2)).to.equal(BuildStatus.Lapsed);
      expect(await site.pendingVersion()).to.not.equal(2);
      expect(await site.liveVersion()).to.not.equal(2);
    });
  }

  for (const [when, act] of Object.entries(NON_LAPSES)) {
    it(`keeps the pending build and its time when ${when}`, async () => {
      const scene = await loadReview();
      const { site } = scene;
      const promotableAt = await site.promotableAt();
      await expect(act(scene)).to.not.emit(site, "BuildLapsed");
      expect([await site.pendingVersion(), await site.promotableAt()]).to.deep.equal([2, promotableAt]);
    });
  }

  it("reviews the next owner's builds under the same delay, and does not announce the old lapse", async () => {
    const scene = await loadReview();
    const { site, buyer, publisher } = scene;
    await transfer(scene);
    await site.connect(buyer).grantRole(Publisher, publisher);

    await expect(site.connect(publisher).publish(hashOf(3), "0x")).to.not.emit(site, "BuildLapsed");
    expect([await statusOf(site, 2), await statusOf(site, 3)]).to.deep.equal([BuildStatus.Lapsed, BuildStatus.Pending]);
    expect(await site.promotableAt()).to.equal((await time.latest()) + DAY);
  });
});
