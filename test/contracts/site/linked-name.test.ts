import { expect } from "chai";
import { dataLength, namehash, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { HASHES, hashOf, mintSite } from "../../support/fixture";
import { DAY, eventsOf, linkOwnName, loadScene, OWN_NAME, OWN_NODE, type Scene, transfer } from "../../support/scene";

const ROLE_SET_CONTENTHASH = 1 << 8;

/** Each kind of resolver, with the way in which a name's owner grants and withdraws there. */
const RESOLVERS = {
  "the real public resolver": async ({ publicResolver, owner }: Scene) => {
    const resolver: any = publicResolver.connect(owner);
    return { resolver, grant: (writer, on) => resolver.setAuthorisation(OWN_NODE, writer, on) };
  },
  "a public resolver from 2023 on": async ({ ens, owner }: Scene) => {
    const resolver: any = await ethers.deployContract("ApprovingResolver", [ens], owner);
    return { resolver, grant: (writer, on) => resolver.approve(OWN_NODE, writer, on) };
  },
  "an ENSv2 resolver": async ({ owner }: Scene) => {
    const resolver: any = await ethers.deployContract("PermissionedResolver", [owner], owner);
    const grant = (writer, on) => resolver[on ? "grantRootRoles" : "revokeRootRoles"](ROLE_SET_CONTENTHASH, writer);
    return { resolver, grant };
  },
};

describe("Site: the linked name", () => {
  for (const [kind, deploy] of Object.entries(RESOLVERS)) {
    describe(`on ${kind}`, () => {
      async function link() {
        const scene = await loadScene();
        const { resolver, grant } = await deploy(scene);
        const writer = await scene.site.nameWriter();
        await grant(writer, true);
        await scene.site.linkName(OWN_NAME, resolver);
        return { ...scene, resolver, grant: (on) => grant(writer, on), served: () => resolver.contenthash(OWN_NODE) };
      }

      it("cannot be linked until its owner has granted the writer", async () => {
        const scene = await loadScene();
        const { site } = scene;
        const { resolver, grant } = await deploy(scene);
        await grant(site.target, true);
        await expect(site.linkName(OWN_NAME, resolver))
          .to.be.revertedWithCustomError(site, "NameWriteRefused")
          .withArgs(resolver, (reason) => dataLength(reason) <= 256);
        expect([await site.linkedName(), await site.linkedResolver()]).to.deep.equal(["", ZeroAddress]);
      });

      it("follows every change of the live build, and nothing that is pending", async () => {
        const { site, resolver, served, publisher, guardian } = await link();
        expect([await site.linkedName(), await site.linkedResolver()]).to.deep.equal([OWN_NAME, resolver.target]);
        expect(await served()).to.equal(hashOf(1));

        await expect(site.connect(publisher).publish(HASHES.arweave, "0x")).to.emit(site, "NameSynced").withArgs(2);
        expect(await served()).to.equal(HASHES.arweave);
        await site.setReviewDelay(DAY);
        await site.connect(publisher).publish(hashOf(3), "0x");
        expect(await served()).to.equal(HASHES.arweave);
        await site.promote(3);
        expect(await served()).to.equal(hashOf(3));
        await site.connect(guardian).rollback(1);
        expect(await served()).to.equal(hashOf(1));
        await site.connect(guardian).revokeBuild(1);
        expect(await served()).to.equal("0x");
      });

      it("falls behind while the grant is withdrawn, until anyone syncs it", async () => {
        const { site, grant, served, stranger } = await link();
        await grant(false);
        await expect(site.publish(hashOf(2), "0x"))
          .to.emit(site, "NameSyncFailed")
          .and.not.to.emit(site, "NameSynced");
        expect([await site.liveVersion(), await served()]).to.deep.equal([2, hashOf(1)]);
        await expect(site.syncName()).to.be.revertedWithCustomError(site, "NameWriteRefused");

        await grant(true);
        expect(await eventsOf(site, site.connect(stranger).syncName())).to.deep.equal([["NameSynced", 2]]);
        expect(await served()).to.equal(hashOf(2));
      });
    });
  }

  it("is announced with its first write, and then resolves for a stock client", async () => {
    const scene = await loadScene();
    const { site, publicResolver } = scene;
    expect(await eventsOf(site, linkOwnName(scene))).to.deep.equal([
      ["NameLinked", OWN_NAME, publicResolver.target],
      ["NameSynced", 1],
    ]);
    await site.publish(HASHES.ipfs, "0x");
    const client = new ethers.EnsResolver(ethers.provider, await scene.ens.resolver(OWN_NODE), OWN_NAME);
    expect(await client.getContentHash()).to.equal("ipfs://QmRAQB6YaCyidP37UdDnjFY5vQuiBrcqdyoW1CuDgwxkD4");
  });

  it("reaches the right node through both setters, whatever the name's depth, length or script", async () => {
    const { site, owner } = await loadScene();
    const byNode: any = await ethers.deployContract("UnrulyResolver");
    const byName: any = await ethers.deployContract("PermissionedResolver", [owner], owner);
    await byName.grantRootRoles(ROLE_SET_CONTENTHASH, await site.nameWriter());

    // A label of 46 bytes has a length byte that reads as a dot.
    const long = ["a".repeat(255), `${"a.".repeat(127)}b`, `x.${"a".repeat(46)}.eth`];
    for (const name of ["eth", "app.my-team.eth", "_$0.eth", "日本語.eth", "🚀🚀🚀.eth", ...long]) {
      for (const resolver of [byNode, byName]) {
        await site.linkName(name, resolver);
        expect(await resolver.contenthash(namehash(name)), name).to.equal(hashOf(1));
      }
    }
  });

  it("is refused if it is not normalised, or too long", async () => {
    const { site, publicResolver } = await loadScene();
    for (const name of ["", ".", ".eth", "a.eth.", "a..eth", "A.eth", "a b.eth", 'a".eth', "a\0.eth", "a/b.eth"]) {
      await expect(site.linkName(name, publicResolver), name)
        .to.be.revertedWithCustomError(site, "InvalidName")
        .withArgs(name);
    }
    await expect(site.linkName("a".repeat(256), publicResolver))
      .to.be.revertedWithCustomError(site, "TooLong")
      .withArgs("linkedName", 256, 255);
  });

  it("is refused if the resolver has no code", async () => {
    const { site, stranger } = await loadScene();
    for (const resolver of [ZeroAddress, stranger.address]) {
      await expect(site.linkName(OWN_NAME, resolver))
        .to.be.revertedWithCustomError(site, "NameWriteRefused")
        .withArgs(resolver, "0x");
    }
  });

  it("loses its content hash when linked to a site with no live build", async () => {
    const scene = await loadScene();
    await linkOwnName(scene);
    await linkOwnName({ ...scene, site: await mintSite(scene, { label: "blog", contenthash: "0x" }) });
    expect(await scene.publicResolver.contenthash(OWN_NODE)).to.equal("0x");
  });

  it("is replaced by the next link, and kept if that link fails", async () => {
    const scene = await loadScene();
    const { site, publicResolver } = scene;
    await linkOwnName(scene);
    await expect(site.linkName("other.eth", publicResolver)).to.be.revertedWithCustomError(site, "NameWriteRefused");
    expect(await site.linkedName()).to.equal(OWN_NAME);

    const other: any = await ethers.deployContract("UnrulyResolver");
    await site.linkName("other.eth", other);
    await site.publish(hashOf(2), "0x");
    expect(await other.contenthash(namehash("other.eth"))).to.equal(hashOf(2));
    expect(await publicResolver.contenthash(OWN_NODE)).to.equal(hashOf(1));
  });

  it("stays at its last build after an unlink, and a second unlink does nothing", async () => {
    const scene = await loadScene();
    const { site, publicResolver } = scene;
    await linkOwnName(scene);
    expect(await eventsOf(site, site.unlinkName())).to.deep.equal([["NameUnlinked"]]);
    expect(await eventsOf(site, site.unlinkName())).to.be.empty;

    await site.publish(hashOf(2), "0x");
    expect(await publicResolver.contenthash(OWN_NODE)).to.equal(hashOf(1));
    expect([await site.linkedName(), await site.linkedResolver()]).to.deep.equal(["", ZeroAddress]);
    await expect(site.syncName()).to.be.revertedWithCustomError(site, "NoLinkedName");
  });

  it("is out of a buyer's reach, though the seller's grant is still there", async () => {
    const scene = await loadScene();
    const { publicResolver } = scene;
    await linkOwnName(scene);
    await transfer(scene);
    const site = scene.site.connect(scene.buyer);

    await site.publish(hashOf(2), "0x");
    await expect(site.syncName()).to.be.revertedWithCustomError(site, "NoLinkedName");
    await expect(site.linkName(OWN_NAME, publicResolver)).to.be.revertedWithCustomError(site, "NameWriteRefused");
    expect(await publicResolver.contenthash(OWN_NODE)).to.equal(hashOf(1));

    await linkOwnName({ ...scene, site });
    expect(await publicResolver.contenthash(OWN_NODE)).to.equal(hashOf(2));
  });
});
