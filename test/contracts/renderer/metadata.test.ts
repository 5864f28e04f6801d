import { deepStrictEqual } from "node:assert";
import { expect } from "chai";
import { instrumented } from "../../support/instrumented";
import { HASHES, hashOf, PROFILE } from "../../support/fixture";
import { linkOwnName, loadReview, loadScene, transfer } from "../../support/scene";
import { parseMetadata, readToken, setProfile } from "./read";

const COMMIT = "4f2a9c1e7b3d5a6089c2e4f6a8b0d1c3e5f70912";
const LOGO = "data:image/png;base64,iVBORw0KGgo=";

describe("SiteRenderer: a token's JSON", () => {
  it("has the profile, the holder and the live build", async () => {
    const scene = await loadScene();
    await scene.site.publish(HASHES.ipfs, `0x${COMMIT}`);
    const { image, ...rest } = (await readToken(scene)).json;
    expect(image).to.match(/^data:image\/svg\+xml;base64,/);
    deepStrictEqual(rest, {
      name: PROFILE.name,
      description: PROFILE.description,
      owner: scene.owner.address,
      external_url: PROFILE.externalURL,
      attributes: [
        { trait_type: "ENS", value: "docs.sites.eth" },
        { trait_type: "Commit Hash", value: COMMIT },
        { trait_type: "Repository", value: PROFILE.repository },
        { trait_type: "Version", value: 2 },
        { trait_type: "Content Hash", value: "ipfs://bafybeibj6lixxzqtsb45ysdjnupvqkufgdvzqbnvmhw2kf7cfkesy7r7d4" },
        { trait_type: "Verified", value: false },
      ],
    });
  });

  it("names the new holder after a transfer", async () => {
    const scene = await loadScene();
    await transfer(scene);
    expect((await readToken(scene)).json.owner).to.equal(scene.buyer.address);
  });

  it("gives a SHA-256 commit whole, and no commit as empty", async () => {
    const scene = await loadScene();
    for (const commit of ["0a".repeat(32), ""]) {
      await scene.site.publish(hashOf(2), `0x${commit}`);
      expect((await readToken(scene)).traits["Commit Hash"]).to.equal(commit);
    }
  });

  it("is verified only while the attested build is live", async () => {
    const scene = await loadScene();
    await scene.site.connect(scene.admin).attest(1, true);
    expect((await readToken(scene)).traits).to.include({ Version: 1, Verified: true });
    await scene.site.publish(hashOf(2), "0x");
    expect((await readToken(scene)).traits).to.include({ Version: 2, Verified: false });
  });

  it("shows nothing of a pending build", async () => {
    expect((await readToken(await loadReview())).traits.Version).to.equal(1);
  });

  it("gives the live build's repository, and with no live build the profile's and empty values", async () => {
    const scene = await loadScene();
    await setProfile(scene, { repository: "https://git.example.org/moved" });
    expect((await readToken(scene)).traits.Repository).to.equal(PROFILE.repository);
    await scene.site.revokeBuild(1);
    deepStrictEqual((await readToken(scene)).traits, {
      ENS: "docs.sites.eth",
      "Commit Hash": "",
      Repository: "https://git.example.org/moved",
      Version: 0,
      "Content Hash": "",
      Verified: false,
    });
  });

  it("takes the label for a site with no name", async () => {
    const scene = await loadScene();
    await setProfile(scene, { name: "" });
    const { json, card } = await readToken(scene);
    expect([json.name, card().title.lines]).to.deep.equal(["docs", ["docs"]]);
  });

  it("gives an https: or ipfs: image itself, in any case", async () => {
    const scene = await loadScene();
    for (const image of ['https://lantern.example/"灯".png', "ipfs://bafkqaaa", "HTTPS://lantern.example/a.png"]) {
      await setProfile(scene, { image });
      expect((await readToken(scene)).json.image).to.equal(image);
    }
  });

  it("puts a data: image on the card, and leaves any other kind of address out", async () => {
    const scene = await loadScene();
    for (const image of [LOGO, "DATA:Image/png,x"]) {
      await setProfile(scene, { image });
      expect((await readToken(scene)).card().logo).to.equal(image);
    }
    for (const image of ["http://lantern.example/a.png", "javascript:alert(1)", "data:text/html,a", "https", " "]) {
      await setProfile(scene, { image });
      expect((await readToken(scene)).card().logo, image).to.be.undefined;
    }
  });

  it("has none of a blocked site's text, not even its label", async () => {
    const scene = await loadScene();
    await setProfile(scene, { image: LOGO });
    await linkOwnName(scene);
    await scene.router.setSiteBlocked!(1, true);
    const { json, card } = await readToken(scene);
    expect({ ...json, image: card().texts }).to.deep.equal({
      name: "Sitemint #1",
      description: "A moderator has blocked this site.",
      owner: scene.owner.address,
      external_url: "",
      attributes: [],
      image: ["Sitemint #1", "!", "Blocked site", "Blocked by a moderator"],
    });
    expect(card().logo).to.be.undefined;
  });

  it("does not exist for a token that does not, also when the renderer is asked directly", async () => {
    const { renderer, router } = await loadScene();
    await expect(renderer.tokenURI!(router, 2)).to.be.revertedWithCustomError(router, "ERC721NonexistentToken");
  });

  (instrumented ? it.skip : it)("costs less than 470,000 gas for an ordinary site", async () => {
    const { router } = await loadScene();
    expect(await router.tokenURI!.estimateGas(1)).to.be.below(470_000);
  });
});

describe("SiteRenderer: the collection's JSON", () => {
  it("has ERC-7572's name, symbol, description and image", async () => {
    const { router } = await loadScene();
    const { json, card } = parseMetadata(await router.contractURI!());
    expect(json).to.have.keys("name", "symbol", "description", "image");
    expect(json).to.include({ name: "Sitemint", symbol: "SITE" });
    expect(json.description).to.include(" sites.eth ");
    expect(card().texts).to.deep.equal(["S", "Sitemint", "sites.eth", "Websites on Ethereum"]);
  });
});
