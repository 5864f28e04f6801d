import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { BuildStatus, hashOf } from "../../support/fixture";
import {
  DAY,
  eventsOf,
  linkOwnName,
  linkUnruly,
  loadReview,
  Mode,
  OWN_NODE,
  type Scene,
  statusOf,
} from "../../support/scene";

const { Pending, Released, Revoked } = BuildStatus;
const OFFERED = { gasLimit: 1_500_000 };

const promote = ({ site, stranger }: Scene) => site.connect(stranger).promote(2);

/** What lands between a Guardian's decision to veto build 2 and its veto, and the statuses and live build after both. */
const RACES: Record<string, [(scene: Scene) => Promise<unknown>, number[], number]> = {
  nothing: [async () => {}, [Released, Revoked], 1],
  "a promotion": [promote, [Released, Revoked], 1],
  "a promotion and a newer pending build": [
    (scene) => promote(scene).then(() => scene.site.connect(scene.publisher).publish(hashOf(3), "0x")),
    [Released, Revoked, Pending],
    1,
  ],
  "a promotion and the owner's fix": [
    (scene) => promote(scene).then(() => scene.site.publish(hashOf(3), "0x")),
    [Released, Revoked, Released],
    3,
  ],
  "a newer pending build": [
    ({ site, publisher }) => site.connect(publisher).publish(hashOf(3), "0x"),
    [Released, Revoked, Pending],
    1,
  ],
  "another veto": [({ site }) => site.veto(2, 1), [Released, Revoked], 1],
  "a promotion and the revocation of the fallback": [
    (scene) => promote(scene).then(() => scene.site.revokeBuild(1)),
    [Revoked, Revoked],
    0,
  ],
};

async function loadRipe() {
  const scene = await loadReview();
  await time.increase(DAY);
  return scene;
}

describe("A veto", () => {
  for (const [race, [landFirst, statuses, live]] of Object.entries(RACES)) {
    it(`leaves the build revoked and ${live ? `v${live}` : "nothing"} live after ${race}`, async () => {
      const scene = await loadRipe();
      const { site, guardian, publicResolver } = scene;
      await linkOwnName(scene);
      await landFirst(scene);
      await site.connect(guardian).veto(2, 1, OFFERED);

      expect([...(await site.getBuilds(0, 9))].map(({ status }) => Number(status))).to.eql(statuses);
      expect(await site.liveVersion()).to.equal(live);
      expect(await publicResolver.contenthash!(OWN_NODE)).to.equal(live ? hashOf(live) : "0x");
    });
  }

  it("makes a promotion that lands after it fail", async () => {
    const scene = await loadRipe();
    const { site, guardian } = scene;
    expect(await eventsOf(site, site.connect(guardian).veto(2, 1))).to.eql([["BuildRevoked", 2n, guardian.address]]);
    await expect(promote(scene)).to.be.revertedWithCustomError(site, "BuildNotPending").withArgs(2, Revoked);
  });

  it("takes the site offline, and does not fail, if the fallback is no released build", async () => {
    // None, itself, a lapsed one, a pending one, one that does not exist, and 1 in its low 32 bits.
    for (const fallback of [0, 2, 3, 4, 5, 2 ** 32 + 1]) {
      const scene = await loadRipe();
      const { site, owner, publisher } = scene;
      await promote(scene);
      for (const n of [3, 4]) await site.connect(publisher).publish(hashOf(n), "0x");
      expect(await eventsOf(site, site.veto(2, fallback)), `fallback ${fallback}`).to.eql([
        ["BuildRevoked", 2n, owner.address],
        ["LiveVersionSet", 0n],
      ]);
      expect(await statusOf(site, 4)).to.equal(Pending);
    }
  });

  it("needs no more than 1,500,000 gas when the linked resolver burns all that it gets", async () => {
    const scene = await loadRipe();
    await linkUnruly(scene, Mode.BurnGas);
    await promote(scene);
    await expect(scene.site.connect(scene.guardian).veto(2, 1, OFFERED)).to.emit(scene.site, "NameSyncFailed");
    expect(await scene.site.liveVersion()).to.equal(1);
  });
});
