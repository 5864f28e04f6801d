import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { restoreRelease, upgradeBeacon } from "../../support/beacon";
import { hashOf, SiteRole } from "../../support/fixture";
import { DAY, loadGated, loadReview, Vote } from "../../support/scene";

const YEAR = 365 * DAY;

type Gated = Awaited<ReturnType<typeof loadGated>>;
const publish = ({ site, publisher }: Gated) => site.connect(publisher).publish(hashOf(3), "0x");

/** What is done under the old logic to a site with a threshold of 2, and the threshold that it then has. */
const INTERLUDES: Record<string, [(scene: Gated) => Promise<unknown>, number]> = {
  nothing: [async () => {}, 2],
  "a build": [publish, 2],
  "a new delay": [({ site }) => site.setReviewDelay(60), 0],
  "a new delay and a build": [(scene) => scene.site.setReviewDelay(60).then(() => publish(scene)), 0],
  "no delay": [({ site }) => site.setReviewDelay(0), 0],
};

describe("A site with a threshold, when the beacon goes back to 1.0.0", () => {
  it("releases nothing but by its owner, even with every approval given", async () => {
    const scene = await loadGated();
    const { site, publisher, stranger, reviewers } = scene;
    for (const reviewer of reviewers) await site.connect(reviewer).approveBuild(2, hashOf(2));
    await site.setReviewDelay(60);
    await restoreRelease(scene, "1.0.0");

    await time.increase(10 * YEAR);
    await expect(site.connect(stranger).promote(2)).to.be.revertedWithCustomError(site, "ReviewNotOver");
    await publish(scene);
    await time.increase(10 * YEAR);
    await expect(site.connect(stranger).promote(3)).to.be.revertedWithCustomError(site, "ReviewNotOver");
    await expect(site.connect(publisher).rollback(1)).to.be.revertedWithCustomError(site, "MissingSiteRole");
    await site.promote(3);
    expect(await site.liveVersion()).to.equal(3);
  });

  it("is an ordinary site there if its threshold was taken away first", async () => {
    const scene = await loadReview();
    const { site, publisher, stranger } = scene;
    for (const k of [1, 0]) await site.setApprovalThreshold(k);
    await site.connect(publisher).publish(hashOf(3), "0x");
    await restoreRelease(scene, "1.0.0");
    expect(await site.reviewDelay()).to.equal(DAY);
    await expect(site.connect(stranger).promote(3)).to.emit(site, "LiveVersionSet");
  });

  for (const [name, [interlude, threshold]] of Object.entries(INTERLUDES)) {
    it(`enforces the threshold that it reports, ${threshold}, after ${name} there and the next upgrade`, async () => {
      const scene = await loadGated();
      const { site, publisher, stranger } = scene;
      await restoreRelease(scene, "1.0.0");
      await interlude(scene);
      await upgradeBeacon(scene, scene.siteLogic);
      expect(await site.approvalThreshold()).to.equal(threshold);
      if (threshold > 0)
        await expect(site.connect(stranger).promote(await site.pendingVersion())).to.be.revertedWithCustomError(
          site,
          name === "nothing" ? "NotEnoughApprovals" : "ReviewNotOver",
        );

      // A delay that is set now must not bring back a threshold that had ended.
      await site.setReviewDelay(DAY);
      await site.connect(publisher).publish(hashOf(9), "0x");
      await time.increase(DAY);
      const promotion = site.connect(stranger).promote(await site.pendingVersion());
      if (threshold > 0) await expect(promotion).to.be.revertedWithCustomError(site, "NotEnoughApprovals");
      else await expect(promotion).to.emit(site, "LiveVersionSet");
    });
  }

  it("takes no approval of a build whose publisher the old logic did not record", async () => {
    const scene = await loadGated();
    const { site, controller } = scene;
    await site.grantRole(SiteRole.Reviewer, controller);
    await restoreRelease(scene, "1.0.0");
    await site.connect(controller).publish(hashOf(3), "0x");
    await upgradeBeacon(scene, scene.siteLogic);

    expect([...(await site.pendingVotes())].map(({ vote }) => Number(vote))).to.eql(Array(3).fill(Vote.Ineligible));
    await expect(site.connect(controller).approveBuild(3, hashOf(3))).to.be.revertedWithCustomError(
      site,
      "IneligibleReviewer",
    );
  });
});
