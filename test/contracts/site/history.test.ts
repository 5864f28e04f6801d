import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { id, MaxUint256, ZeroHash } from "ethers";
import { network } from "hardhat";
import { BuildStatus, commitOf, HASHES, hashOf, mintSite, PROFILE } from "../../support/fixture";
import { eventsOf, loadScene, statusOf } from "../../support/scene";

const bytes = (length: number, byte = "ab") => `0x${byte.repeat(length)}`;
const FOLDER_PREFIX = "0xe30101701220";

/** How many empty storage slots a transaction filled. EIP-2200 charges 20,000 gas for each, and less for others. */
async function newSlotsOf(sent: Promise<{ hash: string }>) {
  const options = { disableMemory: true, disableStack: true, disableStorage: true };
  const { structLogs } = await network.provider.send("debug_traceTransaction", [(await sent).hash, options]);
  return structLogs.filter(({ op, gasCost }) => op === "SSTORE" && gasCost >= 20_000).length;
}

describe("Site: the history", () => {
  it("records a publish as the next version, live at once", async () => {
    const { site, publisher } = await loadScene();
    expect(await site.publish.staticCall(hashOf(2), commitOf(2))).to.equal(2);
    expect(await eventsOf(site, site.connect(publisher).publish(hashOf(2), commitOf(2)))).to.deep.equal([
      ["BuildPublished", 2, publisher.address, hashOf(2), commitOf(2), 0],
    ]);

    expect((await site.getBuild(2)).toObject()).to.deep.equal({
      contenthash: hashOf(2),
      commit: commitOf(2),
      repository: PROFILE.repository,
      publishedAt: await time.latest(),
      status: BuildStatus.Released,
      verified: false,
    });
    expect([await site.buildCount(), await site.liveVersion(), await site.pendingVersion()]).to.deep.equal([2, 2, 0]);
    expect(await site.liveContenthash()).to.equal(hashOf(2));
  });

  it("keeps an IPFS folder with a SHA-1 commit in two new slots, and in none if it comes with the mint", async () => {
    const { router, site, owner } = await loadScene();
    expect(await newSlotsOf(site.publish(hashOf(2), commitOf(2)))).to.equal(2);

    const bare = await newSlotsOf(router.mint(owner, "bare", PROFILE, "0x", "0x"));
    expect(await newSlotsOf(router.mint(owner, "built", PROFILE, hashOf(1), commitOf(1)))).to.equal(bare);
  });

  for (const [kind, contenthash, commit] of [
    ["an IPFS folder with a SHA-1 commit", hashOf(7), commitOf(7)],
    ["an IPFS folder with a SHA-256 commit", hashOf(7), id("sha-256")],
    ["an IPFS folder with no commit", hashOf(7), "0x"],
    ["an IPFS folder whose digest is zero", FOLDER_PREFIX + ZeroHash.slice(2), commitOf(7)],
    ["an Arweave hash", HASHES.arweave, commitOf(7)],
  ]) {
    it(`keeps a mint's build through every later write, if it is ${kind}`, async () => {
      const scene = await loadScene();
      const site = await mintSite(scene, { label: "blog", contenthash, commit });
      const minted = [contenthash, commit, PROFILE.repository, await time.latest()];

      for (const write of [
        () => site.setProfile({ ...PROFILE, name: "Renamed" }),
        () => site.connect(scene.admin).attest(1, true),
        () => site.publish(hashOf(2), commitOf(2)),
        () => site.setProfile({ ...PROFILE, repository: "https://git.example.org/second" }),
        () => site.publish(hashOf(3), commitOf(3)),
        () => site.setProfile({ ...PROFILE, repository: "https://git.example.org/third" }),
        () => site.rollback(1),
      ]) {
        await write();
        expect([...(await site.getBuild(1))].slice(0, 4), String(write)).to.deep.equal(minted);
      }
      expect(await site.liveContenthash()).to.equal(contenthash);
      await site.revokeBuild(1);
      expect(await site.getBuild(1)).to.deep.equal([...minted, BuildStatus.Revoked, true]);
    });
  }

  it("gives back any content hash byte for byte, also those that nearly are an IPFS folder", async () => {
    const { site } = await loadScene();
    const nearFolders = [
      FOLDER_PREFIX,
      FOLDER_PREFIX + ZeroHash.slice(2),
      hashOf(2).slice(0, -2),
      `${hashOf(2)}00`,
      hashOf(2).replace("e3010170", "e3010155"),
    ];
    for (const hash of [...Object.values(HASHES), ...nearFolders, "0x00", bytes(31), bytes(32), bytes(128)]) {
      await site.publish(hash, "0x");
      expect(await site.liveContenthash()).to.equal(hash);
      expect((await site.getBuild(await site.liveVersion())).contenthash).to.equal(hash);
    }
  });

  it("gives back a commit of 0, 20 or 32 bytes, zeros included", async () => {
    const { site } = await loadScene();
    const commits = ["0x", commitOf(2), bytes(20, "00"), id("sha-256"), ZeroHash, commitOf(3).padEnd(66, "0")];
    for (const commit of commits) await site.publish(hashOf(2), commit);
    expect((await site.getBuilds(1, 10)).map((build) => build.commit)).to.deep.equal(commits);
  });

  it("refuses an empty or overlong hash and a commit of any other length", async () => {
    const { site } = await loadScene();
    await expect(site.publish("0x", commitOf(2))).to.be.revertedWithCustomError(site, "EmptyContenthash");
    await expect(site.publish(bytes(129), "0x"))
      .to.be.revertedWithCustomError(site, "TooLong")
      .withArgs("contenthash", 129, 128);
    for (const length of [1, 19, 21, 31, 33, 40, 276]) {
      await expect(site.publish(hashOf(2), bytes(length)))
        .to.be.revertedWithCustomError(site, "InvalidCommit")
        .withArgs(length);
    }
    expect(await site.buildCount()).to.equal(1);
  });

  it("reads a version that does not exist as empty, and refuses to act on it", async () => {
    const { site, admin } = await loadScene();
    for (const version of [0n, 2n, 2n ** 32n + 1n, MaxUint256]) {
      expect(await site.getBuild(version)).to.deep.equal(["0x", "0x", "", 0, BuildStatus.None, false]);
      for (const act of [site.promote, site.rollback, site.revokeBuild, (v) => site.connect(admin).attest(v, true)]) {
        await expect(act(version)).to.be.revertedWithCustomError(site, "UnknownBuild").withArgs(version);
      }
    }
  });

  it("pages oldest first, with any offset and limit", async () => {
    const { site } = await loadScene();
    for (const version of [2, 3, 4]) await site.publish(hashOf(version), "0x");
    for (const [offset, limit, versions] of [
      [0, MaxUint256, [1, 2, 3, 4]],
      [1, 2, [2, 3]],
      [3, 5, [4]],
      [0, 0, []],
      [4, 1, []],
      [MaxUint256, MaxUint256, []],
    ] as const) {
      const page = await site.getBuilds(offset, limit);
      expect(page.map((build) => build.contenthash)).to.deep.equal(versions.map(hashOf));
    }
  });

  describe("a rollback", () => {
    it("goes to any released build, older or newer, and adds none", async () => {
      const { site, publisher } = await loadScene();
      for (const version of [2, 3]) await site.publish(hashOf(version), "0x");
      for (const version of [1, 3, 2]) {
        expect(await eventsOf(site, site.connect(publisher).rollback(version))).to.deep.equal([
          ["LiveVersionSet", version],
        ]);
        expect([await site.liveVersion(), await site.liveContenthash()]).to.deep.equal([version, hashOf(version)]);
      }
      await site.publish(hashOf(4), "0x");
      expect([await site.buildCount(), await site.liveVersion()]).to.deep.equal([4, 4]);
    });
  });

  describe("a revocation", () => {
    it("bars an old build for good, and leaves the live one", async () => {
      const { site, guardian } = await loadScene();
      await site.publish(hashOf(2), "0x");
      expect(await eventsOf(site, site.connect(guardian).revokeBuild(1))).to.deep.equal([
        ["BuildRevoked", 1, guardian.address],
      ]);
      expect([await statusOf(site, 1), await site.liveVersion()]).to.deep.equal([BuildStatus.Revoked, 2]);
      await expect(site.rollback(1))
        .to.be.revertedWithCustomError(site, "BuildNotReleased")
        .withArgs(1, BuildStatus.Revoked);
    });

    it("of the live build takes the site offline, until a rollback", async () => {
      const { site, owner } = await loadScene();
      await site.publish(hashOf(2), "0x");
      expect(await eventsOf(site, site.revokeBuild(2))).to.deep.equal([
        ["BuildRevoked", 2, owner.address],
        ["LiveVersionSet", 0],
      ]);
      expect([await site.liveVersion(), await site.liveContenthash()]).to.deep.equal([0, "0x"]);
      await site.rollback(1);
      expect(await site.liveContenthash()).to.equal(hashOf(1));
    });

    it("does nothing the second time", async () => {
      const { site } = await loadScene();
      await site.revokeBuild(1);
      expect(await eventsOf(site, site.revokeBuild(1))).to.be.empty;
    });
  });

  describe("an attestation", () => {
    const verified = async (site) => (await site.getBuilds(0, 10)).map((build) => build.verified);

    it("belongs to one build, and does not carry over even to the same hash and commit", async () => {
      const { site, admin: verifier } = await loadScene();
      await expect(site.connect(verifier).attest(1, true)).to.emit(site, "BuildAttested").withArgs(1, verifier, true);
      await site.publish(hashOf(1), commitOf(1));
      expect(await verified(site)).to.deep.equal([true, false]);
      await site.rollback(1);
      expect(await verified(site)).to.deep.equal([true, false]);
    });

    it("can be withdrawn", async () => {
      const { site, admin: verifier } = await loadScene();
      await site.connect(verifier).attest(1, true);
      await expect(site.connect(verifier).attest(1, false)).to.emit(site, "BuildAttested").withArgs(1, verifier, false);
      expect(await verified(site)).to.deep.equal([false]);
    });
  });
});
