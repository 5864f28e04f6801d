import { expect } from "chai";
import { commitOf, hashOf, PROFILE, SiteRole } from "../../support/fixture";
import { DAY, eventsOf, linkOwnName, loadScene, metadataOf, OWN_NODE, type Scene, transfer } from "../../support/scene";

type Step = (scene: Scene) => Promise<any>;

const publish: Step = ({ site, publisher }) => site.connect(publisher).publish(hashOf(2), commitOf(2));
const delay: Step = ({ site }) => site.setReviewDelay(DAY);
const attest: Step = ({ site, admin }) => site.connect(admin).attest(1, true);
const block: Step = ({ router }) => router.setSiteBlocked(1, true);
const overwriteName: Step = ({ publicResolver, owner }) =>
  publicResolver.connect(owner).setContenthash(OWN_NODE, hashOf(9));

/** The last step of each is the write under test. */
const CHANGES: Record<string, Step[]> = {
  "a publish": [publish],
  "a promotion": [delay, publish, ({ site }) => site.promote(2)],
  "a rollback": [publish, ({ site }) => site.rollback(1)],
  "revoking the live build": [({ site }) => site.revokeBuild(1)],
  "attesting the live build": [attest],
  "withdrawing that": [attest, ({ site, admin }) => site.connect(admin).attest(1, false)],
  "a new profile": [({ site }) => site.setProfile({ ...PROFILE, description: "Moved." })],
  "a link": [linkOwnName],
  "an unlink": [linkOwnName, ({ site }) => site.unlinkName()],
  "a sync": [linkOwnName, overwriteName, ({ site }) => site.syncName()],
  "a transfer": [(scene) => transfer(scene)],
  "a transfer to oneself that ends a link": [linkOwnName, (scene) => transfer(scene, scene.owner, scene.owner)],
  "a block": [block],
  "an unblock": [block, ({ router }) => router.setSiteBlocked(1, false)],
};

const NON_CHANGES: Record<string, Step[]> = {
  "a pending build": [delay, publish],
  "attesting an old build": [publish, attest],
  "revoking an old build": [publish, ({ site }) => site.revokeBuild(1)],
  "a grant": [({ site, stranger }) => site.grantRole(SiteRole.Guardian, stranger)],
};

async function effectOf(steps: Step[]) {
  const scene = await loadScene();
  for (const step of steps.slice(0, -1)) await step(scene);
  const before = await metadataOf(scene);
  const events = await eventsOf(scene.router, steps.at(-1)!(scene));
  return { before, after: await metadataOf(scene), updates: events.filter(([name]) => name === "MetadataUpdate") };
}

describe("SiteRouter: ERC-4906", () => {
  for (const [name, steps] of Object.entries(CHANGES)) {
    it(`announces ${name}, which changes the JSON`, async () => {
      const { before, after, updates } = await effectOf(steps);
      expect(after).to.not.deep.equal(before);
      expect(updates).to.deep.equal([["MetadataUpdate", 1]]);
    });
  }

  for (const [name, steps] of Object.entries(NON_CHANGES)) {
    it(`is silent about ${name}, which does not`, async () => {
      const { before, after, updates } = await effectOf(steps);
      expect(after).to.deep.equal(before);
      expect(updates).to.be.empty;
    });
  }
});
