import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { rebuildLines } from "../../../../src/cli/print/review";
import { render } from "../../../../src/cli/print/text";
import { compareFolder } from "../../../../src/node/folder/compare";
import { type Files, makeFolder, packFiles } from "../../../support/folders";

async function rebuild(build: Files, folder: Files) {
  const { cid: root, store: source } = await packFiles(build);
  return compareFolder({ folder: makeFolder(folder), root, source });
}

describe("the causes of a rebuild that differs", () => {
  const cases: [string, string, string][] = [
    ["timestamp", 'a("2026-03-01T10:15:00.000Z")', 'a("2026-03-01T10:17:31.412Z")'],
    ["timestamp", 'a({version:"1772360100000"})', 'a({version:"1772360251412"})'],
    ["timestamp", 'a("Built at 19:18 UTC")', 'a("Built at 19:21 UTC")'],
    ["timestamp", 'a("March 9, 2026")', 'a("March 10, 2026")'],
    ["timestamp", 'a("9/3/2026")', 'a("10/3/2026")'],
    ["path", 'a("/home/runner/work/site/src/a.js")', 'a("/Users/me/site/src/a.js")'],
    ["commit", 'a("3f9c2ab")', 'a("77d01ce")'],
    ["version", 'a("viem@2.21.3")', 'a("viem@2.21.4")'],
    ["build-id", 'a("0b7e2f0c-6f0e-4a57-9d0a-1f4a5c3e9b11")', 'a("c41d8a77-2b3e-4f19-8c55-7e6d0a9f2c40")'],
    ["line-endings", "a();\nb();\n", "a();\r\nb();\r\n"],
    ["minifier", "let a=1;f(a)", "let b=1;f(b)"],
    ["other", 'a("1.2.3",1)', 'a("1.2.3",2)'],
    ["other", 'a("0x5fbdb2315678afecb367f032d93f642f64180aa3")', 'a("0x90f79bf6eb2c4f870365e785982e1f101e93b906")'],
  ];
  for (const [cause, old, current] of cases) {
    it(`are ${cause} for ${JSON.stringify(current)}, and none for the page that names its chunk`, async () => {
      const site = (name: string, code: string) => ({ [name]: code, "index.html": `<script src="${name}"></script>` });
      const { causes } = await rebuild(site("a-AAAA1111.js", old), site("a-BBBB2222.js", current));
      expect(causes.map(({ cause, files }) => [cause, files])).to.deep.equal([[cause, ["a-BBBB2222.js"]]]);
    });
  }

  it("are a timestamp for the time in a gzip header, and what they would be unpacked for the rest", async () => {
    const packed = (text: string, time: number) => ({ "a.js.gz": gzipSync(text).fill(time, 4, 8) });
    const causesOf = async (folder: Files) =>
      (await rebuild(packed('a("1.2.3")', 1), folder)).causes.map(({ cause }) => cause);
    expect(await causesOf(packed('a("1.2.3")', 2))).to.deep.equal(["timestamp"]);
    expect(await causesOf(packed('a("1.2.4")', 1))).to.deep.equal(["version"]);
    expect(await causesOf(packed('b("1.2.3")', 2))).to.deep.equal(["other"]);
  });

  it("include stray files and source maps, and a real change last", async () => {
    const { causes } = await rebuild({ "a.js": "a(1)", "a.js.map": "{}" }, { "a.js": "a(2)", "z/Thumbs.db": "x" });
    expect(causes.map(({ cause }) => cause)).to.deep.equal(["source-map", "stray-file", "other"]);
  });

  it("are one build id for a folder that is named after it and all the pages that name it", async () => {
    const site = (id: string) => ({
      [`_next/static/${id}/_buildManifest.js`]: "self.__BUILD_MANIFEST={}",
      [`_next/${id}/`]: "",
      [`_next/static/${id}/_ssgManifest.js`]: "self.__SSG_MANIFEST=new Set",
      ...Object.fromEntries(
        ["a", "b", "c"].map((page) => [
          `${page}.html`,
          `<!--${id.replaceAll("-", "_")}--><script>p({"b":"${id}"})</script>`,
        ]),
      ),
    });
    const comparison = await rebuild(site("Kq3v-Zt8_xWm1LpRb0YcD"), site("h7GfT2nsA-e9UjXo4iVwQ"));
    expect(comparison.causes.map(({ cause }) => cause)).to.deep.equal(["build-id"]);
    const text = rebuildLines(comparison)
      .map((line) => render(line, false))
      .join("\n");
    expect(text).to.match(/A random build id.*\n +build +.*Kq3v-Zt8.*\n +folder +.*h7GfT2ns.*\n.*generateBuildId/);
  });
});
