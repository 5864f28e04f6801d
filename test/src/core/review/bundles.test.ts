import { expect } from "chai";
import { reviewLines } from "../../../../src/cli/print/review";
import { render } from "../../../../src/cli/print/text";
import { bundle, DAPP, edited, VAULT } from "../../../support/dapp";
import { HARMLESS, HARMS, REWORDING } from "../../../support/dapp-edits";
import type { Files } from "../../../support/folders";
import { diffFiles } from "../../../support/review";

for (const bundler of ["vite", "esbuild"] as const) {
  describe(`the review of an app that ${bundler} built`, function () {
    this.timeout(120_000);
    let live: Files;
    before(async () => void (live = await bundle(bundler, DAPP)));

    for (const [kind, harms] of Object.entries(HARMS)) {
      it(`names each edit of the kind ${kind}, beside a reworded heading`, async () => {
        const sources = edited(DAPP, REWORDING, ...harms.flatMap(([, , ...changes]) => changes));
        const { findings } = await diffFiles(live, await bundle(bundler, sources));
        const named = findings.filter((finding) => finding.kind === kind && finding.level === "high");
        const missed = harms.filter(([, value]) => !named.some((finding) => finding.value.includes(value)));
        expect(missed.map(([title]) => title)).to.deep.equal([]);
      });
    }

    it("has no finding for new words, styles, images and routes, though chunks with an outside import are renamed", async () => {
      const diff = await diffFiles(
        live,
        await bundle(bundler, edited(DAPP, ...HARMLESS.flatMap(([, ...changes]) => changes))),
      );
      expect([diff.findings, diff.outside]).to.deep.equal([[], []]);
      expect(diff.removed.filter(({ renamedTo }) => !renamedTo)).to.deep.equal([]);
    });

    it("shows a changed address and a reworded heading in one screen, with a hunk for each", async () => {
      const other = "0x90F79bf6EB2c4f870365E785982E1f101E93b906";
      const diff = await diffFiles(
        live,
        await bundle(bundler, edited(DAPP, REWORDING, ["src/wallet.js", other, VAULT])),
        true,
      );
      expect(diff.findings.map(({ level, change, value, replaces }) => [level, change, value, replaces])).to.deep.equal(
        [
          ["high", "added", other.toLowerCase(), VAULT.toLowerCase()],
          ["notice", "removed", VAULT.toLowerCase(), undefined],
        ],
      );
      expect(diff.findings[0]!.excerpt!.match).to.equal(other);
      expect(reviewLines(diff)).to.have.length.below(16);

      const lines = reviewLines(diff, { patch: true }).map((line) => render(line, false));
      const added = lines.filter((line) => line.startsWith("+…"));
      expect(added.map((line) => [other, REWORDING[1]].find((text) => line.includes(text)))).to.have.members([
        other,
        REWORDING[1],
      ]);
      expect(lines.join("\n")).to.have.length.below(2000);
      expect(structuredClone(diff)).to.deep.equal(diff);
    });
  });
}
