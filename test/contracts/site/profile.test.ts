import { expect } from "chai";
import { AbiCoder, concat, dataLength, getCreateAddress, hexlify } from "ethers";
import { ethers } from "hardhat";
import { hashOf, mintSite, PROFILE } from "../../support/fixture";
import { loadScene } from "../../support/scene";

const LIMITS = { name: 128, description: 2048, externalURL: 512, image: 16_384, repository: 512 };
const image = (fill: string) => `data:image/png;base64,${fill.repeat(1000)}`;

/** How many bytes the site stored as code in its last write. */
async function lastStored(site) {
  const nonce = (await ethers.provider.getTransactionCount(site)) - 1;
  return dataLength(await ethers.provider.getCode(getCreateAddress({ from: site.target, nonce })));
}

describe("Site: the profile", () => {
  it("is replaced whole, and the label stays", async () => {
    const { site, controller } = await loadScene();
    const profile = { name: "灯籠", description: "", externalURL: "ipfs://x", image: image("A"), repository: "r" };
    await expect(site.connect(controller).setProfile(profile))
      .to.emit(site, "ProfileSet")
      .withArgs(Object.values(profile));
    expect((await site.profile()).toObject()).to.deep.equal(profile);
    expect(await site.label()).to.equal("docs");
  });

  it("holds every field at its limit, and every field empty", async () => {
    const scene = await loadScene();
    const fill = (scale) =>
      Object.fromEntries(Object.entries(LIMITS).map(([field, limit]) => [field, field[0]!.repeat(limit * scale)]));
    const site = await mintSite(scene, { label: "a".repeat(63), profile: fill(1) });
    expect((await site.profile()).toObject()).to.deep.equal(fill(1));

    await site.setProfile(fill(0));
    expect((await site.profile()).toObject()).to.deep.equal(fill(0));
    expect(await site.label()).to.equal("a".repeat(63));
  });

  for (const [field, limit] of Object.entries(LIMITS)) {
    it(`refuses ${limit + 1} bytes of ${field}, at the mint and later`, async () => {
      const { router, site, owner } = await loadScene();
      // One character fewer than bytes.
      const profile = { ...PROFILE, [field]: "é".padEnd(limit, "x") };
      for (const send of [() => site.setProfile(profile), () => router.mint(owner, "blog", profile, "0x", "0x")]) {
        await expect(send())
          .to.be.revertedWithCustomError(site, "TooLong")
          .withArgs(field, limit + 1, limit);
      }
    });
  }

  it("gives back bytes that are not UTF-8 as they were stored", async () => {
    const { site, owner } = await loadScene();
    const fields = [[0xff], [0x00, 0x00], [0xc3], [0xef, 0x00, 0x80], []].map((each) => hexlify(new Uint8Array(each)));
    const encoded = AbiCoder.defaultAbiCoder().encode(["(bytes,bytes,bytes,bytes,bytes)"], [fields]);
    await owner.sendTransaction({ to: site, data: concat([site.setProfile.fragment.selector, encoded]) });
    expect(await owner.call({ to: site, data: site.profile.fragment.selector })).to.equal(encoded);
  });

  it("does not store an unchanged image again, however many edits follow", async () => {
    const { site } = await loadScene();
    await site.setProfile({ ...PROFILE, image: image("A") });
    expect(await lastStored(site)).to.be.above(1000);

    for (const name of ["One", "A second", ""]) {
      const profile = { ...PROFILE, name, image: image("A") };
      await site.setProfile(profile);
      expect(await lastStored(site)).to.be.below(300);
      expect((await site.profile()).toObject()).to.deep.equal(profile);
    }
  });

  it("stores no more for an unchanged short image than it did the first time", async () => {
    const { site } = await loadScene();
    await site.setProfile({ ...PROFILE, image: "ar://x" });
    const first = await lastStored(site);
    await site.setProfile({ ...PROFILE, image: "ar://x" });
    expect(await lastStored(site)).to.be.at.most(first);
  });

  it("follows an image through being kept, changed, removed and restored", async () => {
    const { site } = await loadScene();
    for (const each of [image("A"), image("A"), image("B"), image("B"), "", "", "x".repeat(20), image("A")]) {
      await site.setProfile({ ...PROFILE, image: each });
      expect((await site.profile()).image).to.equal(each);
    }
  });

  it("leaves each build with the repository that it was published under", async () => {
    const scene = await loadScene();
    const site = await mintSite(scene, { label: "blog", contenthash: "0x", profile: { repository: "unused" } });
    const expected: string[] = [];
    const moves = { a: 2, skipped: 0, b: 1, "": 1, "also skipped": 0, c: 3 };
    for (const [repository, builds] of [...Object.entries(moves), ["c", 1], ["a", 1], ["last", 0]] as const) {
      await site.setProfile({ ...PROFILE, repository });
      for (let i = 0; i < builds; i++) await site.publish(hashOf(expected.push(repository)), "0x");
      expect((await site.getBuilds(0, 100)).map((build) => build.repository)).to.deep.equal(expected);
    }
  });

  it("opens no new storage slot for an edit, unless builds need the repository that it replaces", async () => {
    const { site } = await loadScene();
    const NEW_SLOT = 20_000n;
    const gasOf = async (repository) => (await (await site.setProfile({ ...PROFILE, repository })).wait()).gasUsed;
    const [first, second] = ["1", "2"].map((last) => PROFILE.repository.slice(0, -1) + last);

    const unchanged = await gasOf(PROFILE.repository);
    const replacingUsed = await gasOf(first);
    const replacingUnused = await gasOf(second);
    expect(unchanged).to.be.below(replacingUsed - NEW_SLOT);
    expect(replacingUnused).to.be.below(unchanged + NEW_SLOT);
  });
});
