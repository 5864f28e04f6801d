import { expect } from "chai";
import { applyPatch } from "diff";
import { compareFolder } from "../../../../src/node/folder/compare";
import { diffBuilds } from "../../../../src/core/review/diff";
import { dagBuilder, folderBomb, importFiles, KUBO_DEFAULTS, noise } from "../../../support/dags";
import { failure } from "../../../support/failure";
import { makeFolder, packFiles } from "../../../support/folders";
import { diffFiles as diff } from "../../../support/review";

const paths = ({ added, changed, removed }: any) =>
  [added, changed, removed].map((list) => list.map(({ path }: any) => path));

describe("the difference between two builds", () => {
  it("lists what was added, changed and removed, with sizes", async () => {
    expect(
      await diff({ same: "s", "a/edit": "1", "old/x": "x" }, { same: "s", "a/edit": "22", "a/new": "n", "e/": "" }),
    ).to.deep.equal({
      added: [
        { path: "a/new", type: "file", size: 1 },
        { path: "e", type: "directory", size: 0 },
      ],
      changed: [{ path: "a/edit", type: "file", size: 2, previousSize: 1 }],
      removed: [{ path: "old/x", type: "file", size: 1 }],
      outside: [],
      unscanned: [],
      findings: [],
      findingCounts: { high: 0, notice: 0 },
    });
  });

  it("shows a file that became a folder as removed and added", async () => {
    expect(paths(await diff({ docs: "x" }, { "docs/index.html": "x" }))).to.deep.equal([
      ["docs/index.html"],
      [],
      ["docs"],
    ]);
  });

  it("takes everything as added when there is no earlier build", async () => {
    const { cid: to, store: source } = await packFiles({ a: "a", "b/c": "c" });
    expect(paths(await diffBuilds({ source, from: undefined, to }))).to.deep.equal([["a", "b/c"], [], []]);
  });

  it("needs no block of what is the same in both", async () => {
    const dag = await dagBuilder();
    const same = dag.folder({ x: dag.raw("x") });
    const [from, to] = [dag.folder({ same, a: dag.raw("1") }), dag.folder({ same, a: dag.raw("2") })];
    dag.store.blocks.delete(same);
    expect(paths(await diffBuilds({ source: dag.store, from, to }))).to.deep.equal([[], ["a"], []]);
  });

  it("refuses a build that unfolds past the limits", async function () {
    this.timeout(60_000);
    const dag = await dagBuilder();
    await failure(diffBuilds({ source: dag.store, from: undefined, to: folderBomb(dag) }), "LimitExceeded");
  });

  it("gives a unified patch for text, and none for binary", async () => {
    const { changed, added } = await diff(
      { a: "1\n2\n", bin: noise(500) },
      { a: "1\n3\n", bin: noise(501), n: "n\n" },
      true,
    );
    expect(changed.map(({ patch }) => patch)).to.deep.equal([
      "--- a/a\n+++ b/a\n@@ -1,2 +1,2 @@\n 1\n-2\n+3\n",
      undefined,
    ]);
    expect(added[0].patch).to.equal("--- /dev/null\n+++ b/n\n@@ -0,0 +1,1 @@\n+n\n");
  });

  it("gives a patch for a script that hides a zero byte and a bad byte in a comment", async () => {
    const after = Buffer.from("// \0\xff and the rest of a comment\nsteal();\n", "latin1");
    expect((await diff({ "a.js": "" }, { "a.js": after }, true)).changed[0].patch).to.include("+steal();");
  });

  it("gives a patch that applies even when every line changed", async function () {
    this.timeout(60_000);
    const [before, after] = ["old", "new"].map((word) => Array.from({ length: 1500 }, (_, n) => word + n).join("\n"));
    expect(applyPatch(before, (await diff({ a: before }, { a: after }, true)).changed[0].patch!)).to.equal(after);
  });
});

describe("code that a build newly loads from outside", () => {
  const URL = "https://x.example/a.js";
  const found = async (path: string, after: string | Buffer, before = "") => {
    const { outside, unscanned } = await diff({ [path]: before }, { [path]: after });
    expect(unscanned).to.be.empty;
    return outside.map(({ url, via }) => `${via} ${url}`);
  };

  const pages: [string, string, string?][] = [
    [`<script src="${URL}"></script>`, "script"],
    [`<SCRIPT/SRC=HTTPS://X.EXAMPLE/a.js></SCRIPT>`, "script"],
    [`<script data-x=">" src='&#104;ttps&colon;&#x2f;/x.example/a.js'></script>`, "script"],
    [`<script src=" //x.exa\n\tmple/a.js"></script>`, "script"],
    [`<script src="\\\\x.example\\a.js"></script>`, "script"],
    [`<script src="https:x.example/a.js"></script>`, "script"],
    [`<base href="https://x.example/"><script src="a.js"></script>`, "script"],
    [`<!--><script src="${URL}"></script>-->`, "script"],
    [`<svg><script xlink:href="${URL}"/></svg>`, "script"],
    [`<div><template shadowrootmode="open"><script src="${URL}"></script></template></div>`, "script"],
    [`<iframe srcdoc="&lt;script src='${URL}'>&lt;/script>"></iframe>`, "script"],
    [`<script>document.write('<script src="${URL}"><\\/script>')</script>`, "script"],
    [`<script>const s = document.createElement("script"); s.src = "${URL}"</script>`, "script"],
    [`<script type="importmap">{"imports":{"a":"https:\\/\\/x.example/a.js","b":"./b.js"}}</script>`, "importmap"],
    [`<script type=" ImportMap">{"scopes":{"/":{"a":"${URL}"}}}</script>`, "importmap"],
    [`<link rel="MODULEPRELOAD" href="${URL}">`, "preload"],
    [`<link rel="preload" as="script" href="${URL}">`, "preload"],
    [`<script type="module">import{a}from/**/"\\x68ttps://x.example/a.js"</script>`, "import"],
    [`<script type="module">export * from '${URL}'</script>`, "import"],
    [`<script>import (\n// why\n\`${URL}\`)</script>`, "import"],
    [`<img src=x onerror="import('${URL}')">`, "import"],
    [`<a href="java\tscript:import(%22${URL}%22)">`, "import"],
    [`<iframe src="${URL}"></iframe>`, "frame"],
    [`<meta http-equiv="Refresh" content="0; URL='${URL}'">`, "redirect"],
    [`<script>import("https://" + host)</script>`, "import", "https://"],
    [`<script src="data:,alert(1)"></script>`, "script", "data:,alert(1)"],
    [`<script src="../bafkqaaa/a.js"></script>`, "script", "/ipfs/bafkqaaa/a.js"],
    [`<script src="/ipns/x.example/a.js"></script>`, "script", "/ipns/x.example/a.js"],
  ];
  for (const [html, via, url = URL] of pages) {
    it(`is found in ${JSON.stringify(html)}`, async () =>
      expect(await found("index.html", html)).to.deep.equal([`${via} ${url}`]));
  }

  it("is found in a page in UTF-16 or with no extension, in SVG and XHTML, and in a script", async () => {
    const tag = `<script src="${URL}"></script>`;
    const xml = `<html><title><h:script xmlns:h="http://www.w3.org/1999/xhtml" src="${URL}"/></title></html>`;
    expect(await found("a.html", Buffer.from(`\ufeff${tag}`, "utf16le"))).to.deep.equal([`script ${URL}`]);
    expect(await found("about", `\n<!doctype html>${tag}`)).to.deep.equal([`script ${URL}`]);
    expect(await found("a.xhtml", xml)).to.deep.equal([`script ${URL}`]);
    expect(await found("a.svg", `<svg><script><![CDATA[ if (a <b) import("${URL}") ]]></script></svg>`)).to.deep.equal([
      `import ${URL}`,
    ]);
    expect(await found("sw.js", `importScripts("local.js", "${URL}")`)).to.deep.equal([`import ${URL}`]);
  });

  it("is not found in local scripts, comments, text, links or images", async () => {
    const html = `<script src="a.js"></script><script src="/b.js"></script><script src="../js/c.js"></script>
      <!-- <script src="${URL}"></script> --><pre>&lt;script src="${URL}"></pre><a href="${URL}"><img src="${URL}"></a>
      <script type="module">import "../../content/d.js"; import e from "e"; // import "${URL}"
      </script><script type="application/ld+json">{"from": "${URL}"}</script>`;
    expect(await found("index.html", html)).to.be.empty;
  });

  it("is not new if the page loaded it before, unless its integrity check went", async () => {
    const checked = `<script src="${URL}" integrity="sha256-abc"></script>`;
    expect(await found("index.html", `<p>more</p>${checked}`, checked)).to.be.empty;
    expect(await found("index.html", `<script src="${URL}"></script>`, checked)).to.deep.equal([`script ${URL}`]);
  });

  it("includes paths that _redirects newly sends outside, in a file saved on Windows", async () => {
    const before = "/blog https://blog.example/\n";
    const after = `\ufeff/app.js ${URL} 302\r\n# /c https://c.example\r\n/blog  https://blog.example/\r\n/* /index.html 200\r\n`;
    expect(await found("_redirects", after, before)).to.deep.equal([`redirect ${URL}`]);
    expect(await found("_redirects", `${before}/* https://blog.example/`, before)).to.have.length(1);
  });

  it("names the files that it could not read in full", async () => {
    const after = {
      "broken.js": "@@@ import(x)",
      "entity.svg": '<!DOCTYPE svg [<!ENTITY e "&#60;script/>">]><svg>&e;</svg>',
      "huge.html": Buffer.alloc(2 ** 24 + 1, " "),
    };
    expect((await diff({ a: "" }, after)).unscanned).to.deep.equal(Object.keys(after));
  });
});

describe("comparing a folder with a build", () => {
  const files = { "index.html": "home", "a/big.bin": noise(2 ** 20 + 5), "a/gone": "g" };

  it("reads no block when they are equal", async () => {
    const { cid: root, folder } = await packFiles(files);
    const result = await compareFolder({ folder, root, source: { get: () => expect.fail("it read a block") } });
    expect(result).to.deep.equal({
      equal: true,
      cid: root,
      added: [],
      changed: [],
      removed: [],
      causes: [],
      warnings: [],
    });
  });

  it("names the files that differ", async () => {
    const { cid: root, store: source } = await packFiles(files);
    const folder = makeFolder({ "index.html": "HOME", "a/big.bin": files["a/big.bin"], "b/new": "n" });
    const result = await compareFolder({ folder, root, source });
    expect([result.equal, ...paths(result)]).to.deep.equal([false, ["b/new"], ["index.html"], ["a/gone"]]);
  });

  it("finds no file that differs when only the packer's settings did", async () => {
    const { cid: root, store: source } = await importFiles(files, KUBO_DEFAULTS);
    const result = await compareFolder({ folder: makeFolder(files), root, source });
    expect([result.equal, ...paths(result)]).to.deep.equal([false, [], [], []]);
  });
});
