import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { config } from "hardhat";
import { openBrowser } from "../../support/browser";
import { HASHES, hashOf, mintSite } from "../../support/fixture";
import { linkOwnName, loadScene } from "../../support/scene";
import { LONGEST_NAME, registerAndLink } from "./names";
import { readToken, setProfile } from "./read";

const COMMIT = "0x4f2a9c1e7b3d5a6089c2e4f6a8b0d1c3e5f70912";
const LANTERN =
  'data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 96 96"><path d="M0 0h96v96H0z" fill="gold"/>' +
  '<g fill="none" stroke="midnightblue" stroke-width="5" stroke-linecap="round"><rect x="24" y="27" width="48" ' +
  'height="42" rx="19"/><ellipse cx="48" cy="48" rx="9" ry="21"/><path d="M39 23h18M39 73h18M48 14v9M48 73v10"/></g></svg>';

const SENTENCE =
  "The Quite Extraordinarily Long Reference Manual for the Lantern Protocol, Its Clients, Its Servers and Everything Else Around It";

/** A name, and the size and lines that it is set in. */
const TITLES: [string, string, number, string[]][] = [
  ["a short name large", "Lantern Docs", 56, ["Lantern Docs"]],
  ["a longer one on two lines, broken at a space", "The Lantern Handbook", 44, ["The Lantern ", "Handbook"]],
  ["a long word smaller, so as not to split it", "Internationalization Guide", 34, ["Internationalization ", "Guide"]],
  ["narrow letters larger than others", "little lift it is", 56, ["little lift it is"]],
  ["wide letters smaller than others", "mmmmmmmmm", 44, ["mmmmmmmmm"]],
  ["capitals smaller than small letters", "HANDBOOKED", 44, ["HANDBOOKED"]],
  ["Cyrillic smaller than Latin", "руководство", 44, ["руководство"]],
  ["Japanese on full lines", "ランタン・プロトコルの公式文書", 44, ["ランタン・プロトコ", "ルの公式文書"]],
  ["emoji whole", "🏮".repeat(8), 44, ["🏮".repeat(7), "🏮"]],
  ["the older emoji as wide as the newer", "✨".repeat(8), 44, ["✨".repeat(7), "✨"]],
  ["what fills the last line with no ellipsis", "W".repeat(95), 22, Array(5).fill("W".repeat(19))],
  ["what cannot fit with an ellipsis", "W".repeat(128), 22, [...Array(4).fill("W".repeat(19)), `${"W".repeat(18)}…`]],
];

describe("SiteRenderer: the card", () => {
  it("is what docs/card.svg shows. UPDATE_CARD=1 draws that again", async () => {
    const scene = await loadScene();
    await setProfile(scene, { image: LANTERN });
    for (let version = 2; version <= 12; version++) await scene.site.publish(HASHES.ipfs, COMMIT);
    await scene.site.connect(scene.admin).attest(12, true);
    await linkOwnName(scene);

    const { svg, texts } = (await readToken(scene)).card();
    expect(texts).to.deep.equal(["Sitemint #1", "Lantern Docs", "lantern.eth", "v12", "4f2a9c1", "Verified"]);
    const path = join(config.paths.root, "docs", "card.svg");
    if (process.env.UPDATE_CARD) writeFileSync(path, `${svg}\n`);
    expect(readFileSync(path, "utf8").trimEnd()).to.equal(svg);
  });

  it("has no badge for a build that is not verified, and says when none is live", async () => {
    const scene = await loadScene();
    const start = ["Sitemint #1", "L", "Lantern Docs", "docs.sites.eth"];
    await scene.site.publish(hashOf(2), "0x");
    expect((await readToken(scene)).card().texts).to.deep.equal([...start, "v2"]);
    await scene.site.revokeBuild(2);
    expect((await readToken(scene)).card().texts).to.deep.equal([...start, "No live build"]);
  });

  it("takes its initial from the name, or from the label if the name starts with no letter or digit", async () => {
    const scene = await loadScene();
    for (const [name, initial] of Object.entries({ wiki: "W", "7 Seas": "7", 灯台: "D", "<b>": "D" })) {
      await setProfile(scene, { name });
      expect((await readToken(scene)).card().texts[1]).to.equal(initial);
    }
  });

  it("has another colour than the next token's", async () => {
    const scene = await loadScene();
    await mintSite(scene, { label: "blog" });
    const colour = async (tokenId: number) => /hsl\(\d+/.exec((await readToken(scene, tokenId)).card().svg)![0];
    expect(await colour(2)).to.not.equal(await colour(1));
  });

  for (const [behaviour, name, size, lines] of TITLES) {
    it(`sets ${behaviour}`, async () => {
      const scene = await loadScene();
      await setProfile(scene, { name });
      expect((await readToken(scene)).card().title).to.deep.equal({ size, lines });
    });
  }

  it("sets a sentence of the greatest length whole, broken at spaces", async () => {
    const scene = await loadScene();
    await setProfile(scene, { name: SENTENCE });
    const { lines } = (await readToken(scene)).card().title;
    expect(lines.map((line) => line.trim()).join(" ")).to.equal(SENTENCE);
  });

  it("gives a stray byte the room of the U+FFFD that stands for it", async () => {
    const scene = await loadScene();
    await setProfile(scene, { name: Buffer.alloc(8, 0x80) });
    expect((await readToken(scene)).card().title).to.deep.equal({ size: 44, lines: ["\ufffd".repeat(8)] });
  });

  it("does not break a title at a dot", async () => {
    const scene = await loadScene();
    await setProfile(scene, { name: "灯.灯灯灯灯灯灯灯灯灯灯" });
    expect((await readToken(scene)).card().title.lines).to.deep.equal(["灯.灯灯灯灯灯灯灯", "灯灯灯"]);
  });

  it("breaks a long subname before its parent, and gives every letter of it the same room", async () => {
    const scene = await loadScene();
    await mintSite(scene, { label: "i".repeat(30) });
    const lines = [`${"i".repeat(30)}.`, "sites.eth"];
    expect((await readToken(scene, 2)).card().ensName).to.deep.equal({ size: 18, lines });
  });

  it("shows the longest linked name whole", async () => {
    const scene = await loadScene();
    await registerAndLink(scene, LONGEST_NAME);
    expect(LONGEST_NAME).to.have.length(255);
    expect((await readToken(scene)).card().ensName.lines.join("")).to.equal(LONGEST_NAME);
  });

  it("keeps all its text inside the margins and apart, in a browser", async function () {
    const scene = await loadScene();
    await mintSite(scene, { label: "w".repeat(63) });
    await scene.site.connect(scene.admin).attest(1, true);
    const cards = [(await readToken(scene, 2)).card().svg];
    await registerAndLink(scene, LONGEST_NAME);
    for (const name of [SENTENCE, "灯".repeat(42), "🏮".repeat(32), ...TITLES.map(([, name]) => name)]) {
      await setProfile(scene, { name });
      cards.push((await readToken(scene)).card().svg);
    }

    const { page, blocked, close } = await openBrowser(this);
    try {
      for (const svg of cards) {
        await page.setContent(`<body style="margin:0;width:500px">${svg}`);
        const boxes = await page.$$eval("text[x='40']", (lines) =>
          lines.map((line) => ({ ...line.getBoundingClientRect().toJSON(), text: line.textContent })),
        );
        expect(boxes).to.have.length.above(2);
        boxes.forEach(({ right, top, height, text }, i) => {
          expect(right, text).to.be.at.most(462);
          // A line's box has room above its letters, so neighbours may share a little.
          expect(top + height / 4, text).to.be.above(boxes[i - 1]?.bottom ?? 140);
        });
      }
      expect(blocked).to.be.empty;
    } finally {
      await close();
    }
  });
});
