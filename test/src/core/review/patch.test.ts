import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { expect } from "chai";
import fc from "fast-check";
import { editsBetween } from "../../../../src/core/review/patch/patch";
import { diffFiles } from "../../../support/review";

/** What each edit removes and adds. */
const edits = (old: string, current: string, path = "a.js") =>
  editsBetween(path, old, current).map(([a, b, c, d]) => [old.slice(a, b), current.slice(c, d)]);

describe("the patch of minified text", () => {
  it("has nothing for a real library under two sets of names", () => {
    const source = readFileSync(require.resolve("acorn"), "utf8");
    // Unused letters in a string change the minifier's choice of names.
    const [a, b] = ["", "Z_q$".repeat(9000)].map(
      (letters) => transformSync(`${source};x("${letters}")`, { minify: true }).code,
    );
    expect(a!.slice(0, 5000)).not.to.equal(b!.slice(0, 5000));
    expect(edits(a!, b!).map(([removed]) => removed)).to.deep.equal(['""']);
  });

  it("passes over renamed parameters, labels, inner names and exports", () => {
    const code = (a: string, b: string) =>
      `var ${a}=(${b})=>${b}+1,k=function ${b}(){${a}:for(;;){${b}();break ${a}}},c=class ${b}{m(){return ${b}}};export{${a} as x}`;
    expect(edits(code("a", "b"), code("t", "e"))).to.deep.equal([]);
  });

  it("shows another variable, a global or a property in a variable's place, and a line break that ends a statement", () => {
    const code = (call: string) => `function f(a,b){log(a,b,a,b);pay("a long enough gap between the two",${call})}`;
    expect(edits(code("a"), code("b"))).to.deep.equal([["a", "b"]]);
    expect(edits(code("a"), code("top"))).to.deep.equal([["a", "top"]]);
    expect(edits(code("a.b"), code("a.c"))).to.deep.equal([["b", "c"]]);
    expect(edits("function f(){return g();}", "function f(){return\ng();}")).to.have.length(1);
  });

  it("shows one word of a long string", () => {
    const code = (word: string) => `a("${"some words ".repeat(500)}${word}${" and more".repeat(500)}")`;
    expect(edits(code("old"), code("new"))).to.deep.equal([["old", "new"]]);
  });

  it("leaves nothing out: its edits turn the one text into the other", () => {
    const text = fc.array(fc.constantFrom("a", "bb", "c1", " ", "{", "}", ";", "\n", "a-long-word-that-makes-a-gap "), {
      maxLength: 80,
      size: "max",
    });
    const property = fc.property(text, text, (a, b) => {
      const [old, current] = [a.join(""), b.join("")];
      const apply = (result: string, [from, to, start, end]: number[]) =>
        result.slice(0, from) + current.slice(start, end) + result.slice(to);
      return editsBetween("a.css", old, current).reduceRight(apply, old) === current;
    });
    fc.assert(property, { seed: 12, numRuns: 300 });
  });

  it("is short for a bundle of 2.4 MB, and goes with the chunk's new name", async () => {
    const code = (word: string) =>
      `${'a("some text");'.repeat(80_000)}b("${word}");${'c("more text");'.repeat(80_000)}`;
    const { added, removed } = await diffFiles(
      { "main-AAAA1111.js": code("old") },
      { "main-BBBB2222.js": code("new") },
      true,
    );
    expect(removed).to.deep.equal([
      { path: "main-AAAA1111.js", type: "file", size: 2_400_009, renamedTo: "main-BBBB2222.js" },
    ]);
    expect(added[0]!.patch).to.match(
      /^--- a\/main-AAAA1111.js\n\+\+\+ b\/main-BBBB2222.js\n@@ character 1200003 @@\n-….{40}"old".{40}…\n\+….{40}"new".{40}…\n$/,
    );
  });
});

describe("the pairing of renamed files", () => {
  it("tells chunks of one name apart by their words, and follows hashes that are written alone", async () => {
    const site = (a: string, b: string, word: string) => ({
      [`${a}.js`]: `pools("liquidity", "${word}")`,
      [`${b}.js`]: `about("company", "${word}")`,
      "runtime.js": `load({ 1: "${a}", 2: "${b}" })`,
    });
    const { added, changed } = await diffFiles(
      site("11aa22bb33", "44cc55dd66", "x"),
      site("99ee88ff77", "00aa00bb00", "y"),
    );
    expect(added.map(({ path, renamedFrom, namesOnly }) => [path, renamedFrom, namesOnly])).to.deep.equal([
      ["00aa00bb00.js", "44cc55dd66.js", undefined],
      ["99ee88ff77.js", "11aa22bb33.js", undefined],
    ]);
    expect(changed[0]).to.include({ path: "runtime.js", namesOnly: true });
  });

  it("folds neither a file that moved, nor a word that changed in code as it did in a file's name", async () => {
    const site = (page: string, word: string) => ({ [page]: "<p>", [`icon-${word}.png`]: "x", "a.js": `a("${word}")` });
    const { added, changed } = await diffFiles(site("test.html", "transfer"), site("index.html", "withdraw"));
    expect(added[1]).to.deep.equal({ path: "index.html", type: "file", size: 3, renamedFrom: "test.html" });
    expect(changed[0]).not.to.have.property("namesOnly");
  });

  it("does not pair two pages, or two scripts that have little in common", async () => {
    const { added } = await diffFiles(
      { "my-settings.html": "a", "old.js": "first(thing)" },
      { "my-overview.html": "b", "new.js": "other(stuff)" },
    );
    expect(added.map(({ renamedFrom }) => renamedFrom)).to.deep.equal([undefined, undefined]);
  });
});
