import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { toBeHex } from "ethers";
import { BuildStatus, hashOf, SiteRole } from "../../support/fixture";
import { forward, signRequest } from "../../support/forwarding";
import { instrumented } from "../../support/instrumented";
import {
  callData,
  DAY,
  eventsOf,
  loadGated,
  loadReview,
  loadScene,
  statusOf,
  transfer,
  Vote,
} from "../../support/scene";

const { Reviewer, Publisher } = SiteRole;

const approve = (site, reviewer, version = 2) => site.connect(reviewer).approveBuild(version, hashOf(version));
const votesOf = async (site) =>
  Object.fromEntries((await site.pendingVotes()).map(({ reviewer, vote }) => [reviewer, Number(vote)]));

/** The gated scene with both approvals given and the delay over. */
async function loadApproved() {
  const scene = await loadGated();
  for (const reviewer of scene.reviewers) await approve(scene.site, reviewer);
  await time.increase(DAY);
  return scene;
}

const expectShort = ({ site, stranger }, ...args: number[]) =>
  expect(site.connect(stranger).promote(args[0]))
    .to.be.revertedWithCustomError(site, "NotEnoughApprovals")
    .withArgs(...args);

describe("The approval threshold", () => {
  it("is 0 at first, and needs a review delay for as long as it is more", async () => {
    const { site } = await loadScene();
    expect(await site.approvalThreshold()).to.equal(0);
    await expect(site.setApprovalThreshold(1)).to.be.revertedWithCustomError(site, "ThresholdNeedsDelay");
    await site.setReviewDelay(DAY);
    expect(await eventsOf(site, site.setApprovalThreshold(255))).to.eql([["ApprovalThresholdSet", 255n]]);
    await expect(site.setReviewDelay(0)).to.be.revertedWithCustomError(site, "ThresholdNeedsDelay");

    await site.setReviewDelay(60);
    expect([await site.reviewDelay(), await site.approvalThreshold()]).to.eql([60n, 255n]);
    await site.setApprovalThreshold(0);
    await site.setReviewDelay(0);
    expect([await site.reviewDelay(), await site.approvalThreshold()]).to.eql([0n, 0n]);
  });

  it("lapses the pending build when it is turned on, and at no other change", async () => {
    const { site, publisher } = await loadReview();
    await site.setApprovalThreshold(0);
    expect(await eventsOf(site, site.setApprovalThreshold(1))).to.eql([
      ["ApprovalThresholdSet", 1n],
      ["BuildLapsed", 2n],
    ]);
    await site.connect(publisher).publish(hashOf(3), "0x");
    for (const k of [2, 1, 0]) await site.setApprovalThreshold(k);
    expect(await site.pendingVersion()).to.equal(3);
  });

  it("applies to the pending build as it is at the promotion", async () => {
    const scene = await loadApproved();
    await scene.site.setApprovalThreshold(3);
    await expectShort(scene, 2, 2, 3);
    await scene.site.setApprovalThreshold(1);
    await scene.site.connect(scene.stranger).promote(2);
    expect(await scene.site.liveVersion()).to.equal(2);
  });

  it("survives a transfer, which leaves no Reviewer to meet it", async () => {
    const scene = await loadApproved();
    const { site, buyer, publisher } = scene;
    await transfer(scene);
    await site.connect(buyer).grantRole(Publisher, publisher);
    await site.connect(publisher).publish(hashOf(3), "0x");
    await time.increase(DAY);
    await expectShort(scene, 3, 0, 2);
  });

  it("does not hold the owner back", async () => {
    const { site } = await loadGated();
    await site.promote(2);
    await site.publish(hashOf(3), "0x");
    expect(await site.liveVersion()).to.equal(3);
  });
});

describe("An approval", () => {
  it("counts once, and never shortens the delay", async () => {
    const scene = await loadGated();
    const { site, stranger, reviewers } = scene;
    const [first, second] = reviewers;
    const ends = (await site.getBuild(2)).publishedAt + BigInt(DAY);
    expect(await site.promotableAt()).to.equal(ends);

    expect(await eventsOf(site, approve(site, first))).to.eql([["BuildApproved", 2n, first.address]]);
    expect(await eventsOf(site, approve(site, first))).to.eql([]);
    expect(await votesOf(site)).to.eql({ [first.address]: Vote.Approved, [second.address]: Vote.Awaited });
    expect([await site.hasApproved(2, first), await site.hasApproved(2, second)]).to.eql([true, false]);

    await approve(site, second);
    await expect(site.connect(stranger).promote(2)).to.be.revertedWithCustomError(site, "ReviewNotOver");
    await time.setNextBlockTimestamp(ends);
    await site.connect(stranger).promote(2);
    expect([await site.hasApproved(2, first), await votesOf(site)]).to.eql([false, {}]);
  });

  it("must name the pending build by its version and its content", async () => {
    const { site, reviewers } = await loadGated();
    const asReviewer = site.connect(reviewers[0]);
    for (const [error, version, contenthash] of [
      ["WrongContenthash", 2, hashOf(1)],
      ["WrongContenthash", 2, `${hashOf(2)}00`],
      ["BuildNotPending", 1, hashOf(1)],
      ["UnknownBuild", 3, hashOf(3)],
      ["UnknownBuild", 2 ** 32 + 2, hashOf(2)],
    ]) {
      await expect(asReviewer.approveBuild(version, contenthash)).to.be.revertedWithCustomError(site, error as string);
    }
  });

  it("does not pass to a later build, even of the same content", async () => {
    const scene = await loadApproved();
    const { site, publisher, reviewers } = scene;
    await site.connect(publisher).publish(hashOf(2), "0x");
    await time.increase(DAY);
    await expectShort(scene, 3, 0, 2);
    expect([await site.hasApproved(2, reviewers[0]), await site.hasApproved(3, reviewers[0])]).to.eql([false, false]);
  });

  for (const threshold of [0, 1]) {
    it(`cannot come from the build's publisher, with a threshold of ${threshold}`, async () => {
      const { site, forwarder, publisher, controller } = await loadReview();
      await site.setApprovalThreshold(threshold);
      for (const account of [publisher, controller]) await site.grantRole(Reviewer, account);
      await forward(forwarder, publisher, { to: site.target, data: callData(site, "publish", hashOf(3), "0x") });

      await expect(approve(site, publisher, 3))
        .to.be.revertedWithCustomError(site, "IneligibleReviewer")
        .withArgs(3, publisher.address);
      await approve(site, controller, 3);
      expect(await votesOf(site)).to.eql({ [publisher.address]: Vote.Ineligible, [controller.address]: Vote.Approved });

      await site.connect(controller).publish(hashOf(4), "0x");
      await expect(approve(site, publisher, 4)).to.emit(site, "BuildApproved");
    });
  }

  for (const ending of ["revoked", "renounced"]) {
    it(`ends when its Reviewer's role is ${ending}, lapses nothing, and does not return with the role`, async () => {
      const scene = await loadApproved();
      const { site, reviewers } = scene;
      const [first] = reviewers;
      await (ending === "revoked" ? site.revokeRole(Reviewer, first) : site.connect(first).renounceRole(Reviewer));
      expect(await site.hasApproved(2, first)).to.equal(false);
      await expectShort(scene, 2, 1, 2);

      await site.grantRole(Reviewer, first);
      await expectShort(scene, 2, 1, 2);
      await approve(site, first);
      await site.connect(scene.stranger).promote(2);
    });
  }

  it("outlasts its Reviewer's loss of a role that it never had", async () => {
    const { site, reviewers } = await loadApproved();
    await site.revokeRole(Publisher, reviewers[0]);
    expect(await site.hasApproved(2, reviewers[0])).to.equal(true);
  });

  it("counts for nothing if it was signed before a transfer, even if the token and the role return", async () => {
    const scene = await loadGated();
    const { site, forwarder, owner, buyer, publisher, reviewers } = scene;
    await approve(site, reviewers[1]);
    const data = callData(site, "approveBuild", 2, hashOf(2));
    const signed = await signRequest(forwarder, reviewers[0], { to: site.target, data });
    await transfer(scene);
    await transfer(scene, buyer, owner);
    for (const reviewer of reviewers) await site.grantRole(Reviewer, reviewer);
    await site.grantRole(Publisher, publisher);

    await expect(forwarder.execute(signed)).to.be.revertedWithCustomError(forwarder, "FailedCall");
    expect([await statusOf(site, 2), await site.hasApproved(2, reviewers[1])]).to.eql([BuildStatus.Lapsed, false]);
    await site.connect(publisher).publish(hashOf(2), "0x");
    await expect(forwarder.execute(signed)).to.be.revertedWithCustomError(forwarder, "FailedCall");
    await time.increase(DAY);
    await expectShort(scene, 3, 0, 2);
  });
});

describe("A withdrawal", () => {
  it("ends an approval for good, whatever becomes of the role", async () => {
    const scene = await loadApproved();
    const { site, reviewers } = scene;
    const [first] = reviewers;
    const withdraw = (version: number) => eventsOf(site, site.connect(first).withdrawApproval(version));
    expect(await withdraw(2)).to.eql([["ApprovalWithdrawn", 2n, first.address]]);
    await expectShort(scene, 2, 1, 2);

    expect([await withdraw(2), await withdraw(1)]).to.eql([[], []]);
    await site.revokeRole(Reviewer, first);
    await site.grantRole(Reviewer, first);
    await expect(approve(site, first))
      .to.be.revertedWithCustomError(site, "AlreadyWithdrawn")
      .withArgs(2, first.address);
    expect((await votesOf(site))[first.address]).to.equal(Vote.Withdrawn);

    await site.connect(scene.publisher).publish(hashOf(3), "0x");
    await expect(approve(site, first, 3)).to.emit(site, "BuildApproved");
  });

  it("voids a signed approval, whichever of the two lands first", async () => {
    for (const approvalFirst of [true, false]) {
      const { site, forwarder, reviewers } = await loadGated();
      const data = callData(site, "approveBuild", 2, hashOf(2));
      const signed = await signRequest(forwarder, reviewers[0], { to: site.target, data });
      if (approvalFirst) await forwarder.execute(signed);
      await site.connect(reviewers[0]).withdrawApproval(2);
      await expect(forwarder.execute(signed)).to.be.revertedWithCustomError(
        forwarder,
        approvalFirst ? "ERC2771ForwarderInvalidSigner" : "FailedCall",
      );
      expect(await site.hasApproved(2, reviewers[0])).to.equal(false);
    }
  });

  it("does not fail when a promotion lands first, and is refused for a build that does not exist", async () => {
    const { site, stranger, reviewers } = await loadApproved();
    await site.connect(stranger).promote(2);
    expect(await eventsOf(site, site.connect(reviewers[0]).withdrawApproval(2))).to.eql([]);
    await expect(site.connect(reviewers[0]).withdrawApproval(3)).to.be.revertedWithCustomError(site, "UnknownBuild");
  });
});

describe("Reviewers", () => {
  it("are at most 32, so that a promotion's gas has a bound", async () => {
    const { site, stranger } = await loadApproved();
    const grant = (role: number, n: number) => callData(site, "grantRole", role, toBeHex(n + 1, 20));
    await site.multicall([...Array(30).keys()].map((n) => grant(Reviewer, n)));
    await expect(site.grantRole(Reviewer, stranger))
      .to.be.revertedWithCustomError(site, "TooManyReviewers")
      .withArgs(32);
    // Neither a grant to a member nor another role meets the limit.
    await site.multicall([grant(Reviewer, 0), grant(Publisher, 0)]);

    await site.connect(stranger).promote(2, instrumented ? {} : { gasLimit: 400_000 });
    await site.revokeRole(Reviewer, toBeHex(1, 20));
    await site.grantRole(Reviewer, stranger);
    expect(await site.roleMembers(Reviewer)).to.have.lengthOf(32);
  });
});
