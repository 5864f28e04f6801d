import { expect } from "chai";
import { ethers } from "hardhat";
import { upgradeToDouble } from "../support/beacon";
import { hashOf, mintSite } from "../support/fixture";
import { callData, linkOwnName, linkUnruly, loadScene, Mode, OWN_NAME, OWN_NODE, transfer } from "../support/scene";

describe("NameWriter", () => {
  it("has an address before the first link, and code from then on", async () => {
    const scene = await loadScene();
    const { router, site, nameWriter } = scene;
    const writer = await site.nameWriter();
    expect(await nameWriter.writerAddress(router, 1, 0)).to.equal(writer);
    expect(await ethers.provider.getCode(writer)).to.equal("0x");

    await linkOwnName(scene);
    expect(await site.nameWriter()).to.equal(writer);
    expect(await ethers.provider.getCode(writer)).to.not.equal("0x");
  });

  it("is another one for each router, site and epoch", async () => {
    const scene = await loadScene();
    const { site, nameWriter, owner, stranger } = scene;
    const blog = await mintSite(scene, { label: "blog" });
    const writers = [await site.nameWriter(), await blog.nameWriter(), await nameWriter.writerAddress(stranger, 1, 0)];
    await transfer(scene, owner, owner);
    expect(new Set([...writers, await site.nameWriter()])).to.have.lengthOf(4);
  });

  it("still serves its site if a stranger created it first", async () => {
    const scene = await loadScene();
    await scene.nameWriter.connect(scene.stranger).createWriter(scene.router, 1, 0);
    await linkOwnName(scene);
    expect(await scene.publicResolver.contenthash(OWN_NODE)).to.equal(hashOf(1));
  });

  it("creates the same writers when a clone is asked", async () => {
    const scene = await loadScene();
    const { router, site, nameWriter } = scene;
    await linkOwnName(scene);
    const clone: any = nameWriter.attach(await site.nameWriter());
    const expected = await nameWriter.writerAddress(router, 1, 5);
    expect(await clone.createWriter.staticCall(router, 1, 5)).to.equal(expected);
    expect(await clone.writerAddress(router, 1, 5)).to.equal(expected);
  });

  describe("under hostile site logic", () => {
    async function load() {
      const scene = await loadScene();
      const blog = await mintSite(scene, { label: "blog" });
      const resolver = await linkUnruly(scene, Mode.HugeReturn);
      const writer = await scene.site.nameWriter();
      const hostile = await upgradeToDouble(scene, "HostileSite");
      const write = callData(scene.nameWriter, "write", resolver.target, OWN_NAME, hashOf(9), 0);
      const writeAs = (site) => (hostile.attach(site.target) as any).execute.staticCall(writer, write);
      return { ...scene, blog, writeAs };
    }

    it("obeys its own site, and passes on nothing that a willing resolver returns", async () => {
      const { site, nameWriter, writeAs } = await load();
      expect(nameWriter.interface.decodeFunctionResult("write", await writeAs(site))).to.deep.equal([true, "0x"]);
    });

    it("refuses another site of the same owner", async () => {
      const { blog, nameWriter, writeAs } = await load();
      await expect(writeAs(blog)).to.be.revertedWithCustomError(nameWriter, "NotWritersSite").withArgs(blog);
    });

    it("refuses its own site once the token has moved, even if it came back", async () => {
      const scene = await load();
      const { site, nameWriter, owner, buyer, writeAs } = scene;
      await transfer(scene);
      await expect(writeAs(site)).to.be.revertedWithCustomError(nameWriter, "WriterExpired").withArgs(0, 1);
      await transfer(scene, buyer, owner);
      await expect(writeAs(site)).to.be.revertedWithCustomError(nameWriter, "WriterExpired").withArgs(0, 2);
    });
  });
});
