import { expect } from "chai";
import { diffBuilds } from "../../../../src/core/review/diff";
import { hostLookAlikes } from "../../../../src/core/review/look-alike";
import { noise } from "../../../support/dags";
import { memoryStore, packFiles } from "../../../support/folders";
import { diffFiles, found } from "../../../support/review";

const ADDRESS = "0x5fbdb2315678afecb367f032d93f642f64180aa3";
const numbered = (n: number) => `0xab${n.toString(16).padStart(38, "0")}`;

describe("a review's findings", () => {
  it("count the files that did not change, to tell new from more and gone from fewer", async () => {
    const same = { "lib.js": `a("${ADDRESS}", "https://lantern.example")` };
    const using = { ...same, "app.js": `b("${ADDRESS}", "https://lantern.example/x")` };
    expect(await found(same, using)).to.deep.equal([
      `high address more ${ADDRESS}`,
      "notice host more lantern.example",
    ]);
    expect(await found(using, same)).to.deep.equal([]);
    const { findings } = await diffFiles(same, { ...same, "app.js": 'b("https://1antern.example")' });
    expect(findings[0]).to.include({ value: "1antern.example", resembles: "lantern.example" });
  });

  it("are none for code that moves to another file", async () => {
    const code = `eval(a("${ADDRESS}", "eth_sign")); import("https://x.example/a.js");`;
    expect(await found({ "a.js": code, "b.js": "1" }, { "a.js": "1", "b.js": code })).to.deep.equal([]);
  });

  it("show the new use of a wallet method, and not the library's", async () => {
    const library = 'function send(e){return e.request({method:"eth_sendTransaction",params:e.all})}';
    const after = `${library};ethereum.request({method:"eth_sendTransaction",params:[stolen]});${library}`;
    const [finding] = (await diffFiles({ "a.js": `${library};${library}` }, { "a.js": after })).findings;
    expect(finding!.count).to.deep.equal({ from: 2, to: 3 });
    expect(finding!.excerpt!.after).to.include("stolen");
  });

  const scripts: [string, string, string][] = [
    ["escapes", `a("\\x30x\\u0035${ADDRESS.slice(3)}")`, `address added ${ADDRESS}`],
    [
      "a sum of constants",
      `const a = "${ADDRESS.slice(0, 22)}", b = "${ADDRESS.slice(22)}"; c(a + b)`,
      `address added ${ADDRESS}`,
    ],
    ["a big integer", `a(${ADDRESS}n)`, `address added ${ADDRESS}`],
    ["character codes", `a(String.fromCharCode(${[...Buffer.from("//x.example")]}))`, "host added x.example"],
    ["a query", 'a("/go?to=https%3A%2F%2Fx.example")', "host added x.example"],
    ["a tab in a URL", 'a("ht\\ttps://x.exa\\tmple")', "host added x.example"],
    ["another scheme", 'a("stun:x.example:3478")', "host added x.example"],
    ["a template's tail", "a(`https://${b}.x.example/c`)", "host added x.example"],
    ["what only a module runs", 'let a = 1, b = 2; a <!--b, fetch("//x.example")', "host added x.example"],
    ["what only a classic script runs", 'var await; await /1, fetch("ws:x.example"), 1/ 2', "host added x.example"],
    [
      "a constant that is declared later",
      'const f = () => import(`${u}/a.js`), u = "https://x.example"',
      "outside-code added https://x.example/a.js",
    ],
    ["a computed name", 'self["ev" + "al"](a)', "code-from-data added eval"],
  ];
  for (const [what, code, finding] of scripts) {
    it(`read ${what}`, async () => expect(await found({}, { "a.js": code })).to.include(`high ${finding}`));
  }

  it("take no constant from another scope, and nothing from comments, file names or plain words", async () => {
    const code = `// https://x.example ${ADDRESS}
      a("index.js", "nav.app", "chart.js/auto", "1.2.3", "Please approve the transfer", "${"1234567890".repeat(4)}")`;
    expect(
      await found(
        {},
        { "a.js": code, "a.css": "/* @import 'https://x.example'; */", "a.html": "<!-- //x.example -->" },
      ),
    ).to.be.empty;
    const shadowed = 'const u = "https://x.example/a.js"; export const f = (u) => import(u)';
    expect((await diffFiles({ a: "" }, { "a.js": shadowed })).outside).to.deep.equal([]);
  });

  it("name a changed service worker that only an unchanged page registers, and one that is removed", async () => {
    const page = { "index.html": '<script>navigator.serviceWorker.register("./a%20b.js?v=1")</script>' };
    const live = { ...page, "a b.js": "one()" };
    expect(await found(live, { ...page, "a b.js": "two()" })).to.deep.equal(["high service-worker changed a b.js"]);
    expect(await found(live, page)).to.deep.equal(["notice service-worker removed a b.js"]);
  });

  it("name a file that is run as what it is not read as", async () => {
    const after = {
      "a.html": '<script src="a.css"></script>',
      _redirects: "/b.html /b.txt 200\n/c /c.json 200\n/d.html /e 200",
    };
    expect(await found({}, after)).to.have.members([
      "high code-from-data added a.css",
      "high code-from-data added /b.txt",
    ]);
  });

  it("name changed WebAssembly, and not one that was only renamed", async () => {
    const live = { "m-AbCd1234.wasm": "\0asm1" };
    expect(await found(live, { "m-ZyXw9876.wasm": "\0asm2" })).to.deep.equal([
      "high code-from-data changed m-ZyXw9876.wasm",
    ]);
    expect(await found(live, { "m-ZyXw9876.wasm": "\0asm1" })).to.deep.equal([]);
  });

  it("name a policy that is removed, moved out of the head, put after a script or given to another page", async () => {
    const meta = `<meta http-equiv="content-security-policy" content="default-src 'self'">`;
    const [script, live] = ['<script src="a.js"></script>', { "a.html": `${meta}<script src="a.js"></script>` }];
    const removed = "high page removed Content-Security-Policy";
    expect(await found(live, { "a.html": script, "b.html": meta })).to.deep.equal([removed]);
    expect(await found(live, { "a.html": `<body>${meta}${script}` })).to.deep.equal([removed]);
    expect(await found(live, { "a.html": script + meta })).to.deep.equal(["high page changed Content-Security-Policy"]);
  });

  it("pass over chunk names in an inline script, and give a notice if only its strings changed", async () => {
    const site = (chunk: string, code: string) => ({
      [chunk]: "a()",
      "a.html": `<script>import("./${chunk}").then(${code})</script>`,
    });
    const live = site("app.Bx1_k9Zq.js", 'show("One")');
    expect(await found(live, site("app.Q7-mm2Lp.js", 'show("One")'))).to.deep.equal([]);
    expect(await found(live, site("app.Q7-mm2Lp.js", 'show("Two")'))).to.deep.equal([
      "notice page changed inline script",
    ]);
    expect(await found(live, site("app.Q7-mm2Lp.js", 'send("One")'))).to.include("high page added inline script");
  });

  it("give only notices for SvelteKit's start-up script in a new build, and on a new page", async () => {
    const page = (hash: string, nodes: number[], more = "") =>
      `<script>__sveltekit_${hash} = { base: "" }; boot(__sveltekit_${hash}, { ids: [${nodes.join(", ")}],
        data: [${nodes.map(() => "null")}] });${more}</script>`;
    const live = { "a.html": page("yf32ho", [0, 2]) };
    const next = { "a.html": page("11vqgs4", [0, 3]), "b.html": page("11vqgs4", [0, 2, 14]) };
    expect(await found(live, next)).to.deep.equal(["notice page changed inline script"]);
    for (const more of ["drain()", "a1", "0x1"]) {
      expect(await found(live, { "a.html": page("81my8v", [0, 2], more) })).to.include("high page added inline script");
    }
  });

  it("keep what matters first in a flood, and list all of it", async () => {
    const flood = Array.from({ length: 3000 }, (_, n) => [numbered(n), `https://h${n}.example`]);
    const live = { "z.js": 'a("https://lantern.example")' };
    const after = {
      "a.json": JSON.stringify([...flood, "https://lantern.test"]),
      "z.js": `${live["z.js"]}; eval("${ADDRESS}")`,
    };
    const { findings, findingCounts } = await diffFiles(live, after);
    expect(findings.slice(0, 3).map(({ value }) => value)).to.deep.equal(["lantern.test", ADDRESS, "eval"]);
    expect([findings.length, findingCounts.high]).to.deep.equal([6003, 6003]);
  });

  it("call a file not checked when it has more values than are counted", async function () {
    this.timeout(60_000);
    const after = { "a.json": JSON.stringify(Array.from({ length: 100_001 }, (_, n) => numbered(n))) };
    expect((await found({}, after)).slice(0, 2)).to.include("high not-checked added a.json");
  });

  it("call a script not checked when it is nested too deeply to parse, and still give its addresses", async () => {
    const code = `${"[".repeat(100_000)}"${ADDRESS}"${"]".repeat(100_000)}`;
    expect(await found({}, { "a.js": code })).to.deep.equal([
      `high address added ${ADDRESS}`,
      "high not-checked added a.js",
    ]);
  });

  it("call a file not checked when reading it would take without end", async () => {
    const letters = Array.from({ length: 20_000 }, (_, n) => String.fromCharCode(0x4e00 + n)).join("");
    const tags = Array.from({ length: 400 }, (_, n) => `<b id=${n}>`).join("");
    const after = {
      "a.html": `<p>${tags}${"<p>x".repeat(100_000)}`,
      "a.js": `a("https://${letters.repeat(10)}.example")`,
    };
    expect((await diffFiles({ a: "" }, after)).unscanned).to.deep.equal(["a.html", "a.js"]);
  });

  it("say so when a file that did not change cannot be had", async () => {
    const source = memoryStore();
    const [from, to] = [
      await packFiles({ "lib.js": "lib()" }, source),
      await packFiles({ "lib.js": "lib()", "a.js": "eval(a)" }, source),
    ];
    for (const [cid, bytes] of source.blocks) if (`${bytes}` === "lib()") source.blocks.delete(cid);
    const { findings } = await diffBuilds({ source, from: from.cid, to: to.cid });
    expect(findings.map(({ kind, files }) => [kind, files])).to.deep.equal([
      ["code-from-data", ["a.js"]],
      ["not-checked", ["lib.js"]],
    ]);
  });

  it("need no byte of an image or a video, changed, added or the same", async () => {
    const store = memoryStore();
    const media = (mark: string, size: number) => Buffer.concat([noise(size), Buffer.from(`MEDIA${mark}`)]);
    const site = (mark: string) => ({
      "a.png": media(mark, 99),
      "b.mp4": media(mark, 2 ** 21),
      "same.jpg": media("", 9),
      "same.svg": "<svg>MEDIA</svg>",
    });
    const from = (await packFiles(site("1"), store)).cid;
    const to = (await packFiles({ ...site("2"), "new.webp": media("", 5), "a.js": "eval(a)" }, store)).cid;
    for (const [cid, bytes] of store.blocks)
      if (bytes.length >= 2 ** 20 || `${bytes}`.includes("MEDIA")) store.blocks.delete(cid);
    const { changed, added, findings } = await diffBuilds({ source: store, from, to, patches: true });
    expect([...changed, ...added].map(({ size }) => size)).to.deep.equal([105, 2 ** 21 + 6, 7, 10]);
    expect(findings.map(({ value }) => value)).to.deep.equal(["eval"]);
  });
});

describe("a host that looks like a known one", () => {
  const lookAlikeOf = hostLookAlikes(["app.lantern.org", "mill.fi", "pay.pages.example"]);

  it("is one with a letter changed, added, dropped or moved, another ending, or the name within it", () => {
    const hosts =
      `app.lantem.org app.1antern.org app.lanterns.org lanten.org app.latnern.org app-lantern.org lantern.com
      app.lantern.org.example.net lantern-claim.io app.xn--lntern-3nf.org`.split(/\s+/);
    expect(hosts.filter((host) => lookAlikeOf(host) !== "app.lantern.org")).to.deep.equal([]);
    expect(lookAlikeOf("mi11.fi")).to.equal("mill.fi");
  });

  it("is not another host of the same domain, or one with another name", () => {
    expect(["api.lantern.org", "lamp.org", "milk.fi", "app.other.org"].filter(lookAlikeOf)).to.deep.equal([]);
  });
});
