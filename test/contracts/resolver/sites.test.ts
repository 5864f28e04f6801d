import { deepStrictEqual } from "node:assert";
import { expect } from "chai";
import { dnsEncode, namehash, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { upgradeBeacon } from "../../support/beacon";
import { commitOf, HASHES, hashOf, mintSite, PARENT, PROFILE } from "../../support/fixture";
import { loadReview, loadScene, type Scene, transfer } from "../../support/scene";
import { ADDR, COIN_ADDR, queryOf, recordOf, textsOf } from "./query";

const NAME = "docs.sites.eth";
const MOVED = "https://git.example.org/moved";
const BUILD_KEYS = ["sitemint.version", "sitemint.commit", "sitemint.repository"];

async function expectEmpty({ resolver }: Scene, name: string) {
  const records = await Promise.all([
    recordOf(resolver, name, "contenthash"),
    recordOf(resolver, name, ADDR),
    recordOf(resolver, name, COIN_ADDR, 60),
    ...["name", "sitemint.router", "sitemint.site"].map((key) => recordOf(resolver, name, "text", key)),
  ]);
  deepStrictEqual([name, ...records], [name, "0x", ZeroAddress, "0x", "", "", ""]);
}

describe("SiteResolver: a site's subname", () => {
  it("has the live build's content hash, of any kind, through publishes and a rollback", async () => {
    const { site, resolver } = await loadScene();
    for (const hash of Object.values(HASHES)) {
      await site.publish(hash, "0x");
      expect(await recordOf(resolver, NAME, "contenthash")).to.equal(hash);
    }
    await site.rollback(1);
    expect(await recordOf(resolver, NAME, "contenthash")).to.equal(hashOf(1));
  });

  it("has the holder's address, on Ethereum alone", async () => {
    const scene = await loadScene();
    const { resolver, owner, buyer } = scene;
    expect(await recordOf(resolver, NAME, ADDR)).to.equal(owner.address);
    await transfer(scene);
    expect(await recordOf(resolver, NAME, ADDR)).to.equal(buyer.address);
    expect(await recordOf(resolver, NAME, COIN_ADDR, 60)).to.equal(buyer.address.toLowerCase());
    for (const coin of [0, 61, 0x80000000, 0x8000000a]) {
      expect(await recordOf(resolver, NAME, COIN_ADDR, coin)).to.equal("0x");
    }
  });

  it("has its profile, its contracts and its live build as text, and nothing for other keys", async () => {
    const { site, resolver, router, mirrors } = await loadScene();
    await site.setProfile({ ...PROFILE, image: "ipfs://bafkqaaa" });
    const expected = {
      name: PROFILE.name,
      description: PROFILE.description,
      url: PROFILE.externalURL,
      avatar: "ipfs://bafkqaaa",
      "sitemint.router": router.target,
      "sitemint.mirrors": mirrors.target,
      "sitemint.site": site.target,
      "sitemint.version": "1",
      "sitemint.commit": commitOf(1).slice(2),
      "sitemint.repository": PROFILE.repository,
      email: "",
      Name: "",
      "": "",
    };
    expect(await textsOf(resolver, NAME, Object.keys(expected))).to.deep.equal(expected);
  });

  it("has the live build's repository, and with no live build the profile's and no content", async () => {
    const { site, resolver, owner } = await loadScene();
    await site.setProfile({ ...PROFILE, repository: MOVED });
    expect(await recordOf(resolver, NAME, "text", "sitemint.repository")).to.equal(PROFILE.repository);
    await site.revokeBuild(1);
    // Hardhat's matchers would take "0" for "", as both are the same number.
    deepStrictEqual(Object.values(await textsOf(resolver, NAME, BUILD_KEYS)), ["", "", MOVED]);
    expect(await recordOf(resolver, NAME, "contenthash")).to.equal("0x");
    expect(await recordOf(resolver, NAME, ADDR)).to.equal(owner.address);
  });

  it("is answered from the name, whatever node the query has", async () => {
    const { resolver } = await loadScene();
    const ask = (node: string) => resolver.resolve!(dnsEncode(NAME), queryOf(node, "contenthash"));
    expect(await ask("other.eth")).to.equal(await ask(NAME));
  });

  it("may have the longest label, or one that looks like a version", async () => {
    const scene = await loadScene();
    for (const label of ["w".repeat(63), "v1"]) {
      await mintSite(scene, { label, contenthash: hashOf(label) });
      expect(await recordOf(scene.resolver, `${label}.${PARENT}`, "contenthash")).to.equal(hashOf(label));
    }
  });

  it("still resolves during a pause, and if its holder is blocked", async () => {
    const { router, resolver, owner } = await loadScene();
    await router.pause!();
    await router.setAccountBlocked!(owner, true);
    expect(await recordOf(resolver, NAME, "contenthash")).to.equal(hashOf(1));
  });

  it("still names its holder and its contract when its logic is broken", async () => {
    const scene = await loadScene();
    await upgradeBeacon(scene, await ethers.deployContract("BrokenSite"));
    expect(await recordOf(scene.resolver, NAME, ADDR)).to.equal(scene.owner.address);
    expect(await recordOf(scene.resolver, NAME, "text", "sitemint.site")).to.equal(scene.site.target);
  });
});

describe("SiteResolver: a version's subname", () => {
  it("has that build, whichever is live", async () => {
    const { site, resolver, owner } = await loadScene();
    for (let version = 2; version <= 20; version++) {
      if (version === 20) await site.setProfile({ ...PROFILE, repository: MOVED });
      await site.publish(hashOf(version), commitOf(version));
    }
    for (const version of [1, 9, 10, 12, 19, 20]) {
      expect(await recordOf(resolver, `v${version}.${NAME}`, "contenthash")).to.equal(hashOf(version));
    }
    const texts = Object.values(await textsOf(resolver, `v12.${NAME}`, BUILD_KEYS));
    expect(texts).to.deep.equal(["12", commitOf(12).slice(2), PROFILE.repository]);
    expect(await recordOf(resolver, `v12.${NAME}`, ADDR)).to.equal(owner.address);
  });

  it("is empty for a build that is pending, lapsed, revoked or not yet published", async () => {
    const scene = await loadReview();
    await expectEmpty(scene, `v2.${NAME}`);
    await scene.site.publish(hashOf(3), "0x");
    await scene.site.revokeBuild(1);
    for (const version of [1, 2, 4]) await expectEmpty(scene, `v${version}.${NAME}`);
  });

  it("has one spelling, and no number wraps round to a build", async () => {
    const scene = await loadScene();
    for (let version = 2; version <= 20; version++) await scene.site.publish(hashOf(version), "0x");
    const labels = ["v", "v0", "v01", "V1", "w1", "1", "11", "v1a", "v:", "v1/", "v-1", `v${2 ** 32 + 1}`];
    for (const label of [...labels, `v${2n ** 256n + 1n}`]) {
      // ethers would normalise the label, or refuse it.
      const name = ethers.concat([Uint8Array.of(label.length), Buffer.from(label), dnsEncode(NAME)]);
      const reply = await scene.resolver.resolve!(name, queryOf(NAME, ADDR));
      expect(reply, label).to.equal(ethers.ZeroHash);
    }
  });
});

describe("SiteResolver: other names", () => {
  it("are empty for an unknown site, and for any other shape", async () => {
    const scene = await loadScene();
    const under = ["blog", "v1.blog", "www.docs", "v1.v1.docs", "a.v1.docs", "docs.v1"].map((s) => `${s}.${PARENT}`);
    const outside = ["eth", "docs.eth", "docs.other.eth", "v1.docs.other.eth", "docs.sites.eth.eth"];
    for (const name of [...under, ...outside]) await expectEmpty(scene, name);
  });

  it("are empty for a blocked site until it is unblocked, and for a burned one", async () => {
    const scene = await loadScene();
    await scene.router.setSiteBlocked!(1, true);
    for (const name of [NAME, `v1.${NAME}`]) await expectEmpty(scene, name);
    await scene.router.setSiteBlocked!(1, false);
    expect(await recordOf(scene.resolver, NAME, "contenthash")).to.equal(hashOf(1));
    await (scene.router.connect(scene.owner) as any).burn(1);
    for (const name of [NAME, `v1.${NAME}`]) await expectEmpty(scene, name);
  });

  it("are empty through the plain getters, as a node does not reveal its label", async () => {
    const resolver: any = (await loadScene()).resolver;
    const node = namehash(NAME);
    expect(await resolver.contenthash(node)).to.equal("0x");
    expect(await resolver[ADDR](node)).to.equal(ZeroAddress);
    expect(await resolver[COIN_ADDR](node, 60)).to.equal("0x");
    expect(await resolver.text(node, "sitemint.router")).to.equal("");
  });
});
