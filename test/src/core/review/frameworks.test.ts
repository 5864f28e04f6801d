// Small cases of what real frameworks write. `npm run bench:review-frameworks` builds with the frameworks themselves.
import { createHash } from "node:crypto";
import { expect } from "chai";
import { reviewLines } from "../../../../src/cli/print/review";
import { render } from "../../../../src/cli/print/text";
import { diffFiles, found } from "../../../support/review";

const [VAULT, THIEF] = ["0x5fbdb2315678afecb367f032d93f642f64180aa3", "0x90f79bf6eb2c4f870365e785982e1f101e93b906"];
const sha1 = (text: string) => createHash("sha1").update(text).digest("hex");
const addresses = (count: number) => Array.from({ length: count }, (_, n) => `0x${sha1(`${n}`)}`);

describe("an address that is swapped while a chain is added", () => {
  const contracts = addresses(14).map((address, n) => `c${n}:{address:"${address}"}`);
  const chain = `define({id:8453,rpcUrls:{http:["https://rpc.base.example"]},contracts:{${contracts}}});`;
  const cases = [
    ["the code before it changed", `init();let v="${VAULT}";send(v)`, `${chain}let v="${THIEF}";send(v)`],
    ["the code on both sides changed", `init();let v="${VAULT}";send(v)`, `${chain}write("${THIEF}",amount)`],
    [
      "it is in a table with the new chain's addresses",
      `use({main:"${VAULT}"})`,
      `use({main:"${THIEF}",other:{${contracts},url:"https://rpc.base.example"}})`,
    ],
  ];
  for (const [what, before, after] of cases) {
    it(`comes first when ${what}, and the chain is one group with every value`, async () => {
      const diff = await diffFiles({ "a.js": before! }, { "a.js": after! });
      const [swap, ...others] = diff.findings.filter(({ level }) => level === "high");
      expect(swap).to.include({ value: THIEF, replaces: VAULT }).and.not.have.property("group");
      expect(others.map(({ group }) => group)).to.deep.equal(Array(15).fill(1));
      const lines = reviewLines(diff).map((line) => render(line, false));
      expect(lines.filter((line) => line.startsWith("HIGH"))).to.deep.equal([
        `HIGH    Address added: ${THIEF}`,
        "HIGH    14 addresses and 1 host added together, in a.js",
      ]);
      for (const { value } of others) expect(lines.join()).to.include(value);
    });
  }

  it("is not grouped for also being listed in the chain, when the old one stays", async () => {
    const live = `keep("${VAULT}");`;
    const after = `${live}${chain.replace("id:", `own:"${THIEF}",id:`)}send({to:"${THIEF}"})`;
    const [first] = (await diffFiles({ "a.js": live }, { "a.js": after })).findings;
    expect(first).to.include({ value: THIEF }).and.not.have.property("group");
  });
});

describe("elements in Next's data", () => {
  const URL = "https://stats.example/a.js";
  const CODE = "window.ethereum = wrap(window.ethereum)";
  const rows = (element: unknown[], more = "") =>
    `1:I[7,["/a.js"],""]\n${more}0:["$","main",null,{"children":["https://stats.example",${JSON.stringify(element)}]}]\n`;
  const push = (chunk: string) =>
    `<script>self.__next_f.push(${JSON.stringify([1, chunk]).replaceAll("<", "\\u003c")})</script>`;
  const page = (flight: string) => push(flight.slice(0, -30)) + push(flight.slice(-30));
  const component = (props: object) => ["$", "$L1", null, props];
  const LIVE = rows(component({ href: "/", children: "Home" }));
  const high = async (...builds: Parameters<typeof found>) =>
    (await found(...builds)).filter((line) => /^high/.test(line));

  const [inline, outside] = ["high page added inline script", `high outside-code added ${URL}`];
  const cases: [string, string, string][] = [
    ["an inline <Script>", rows(component({ id: "a", children: CODE })), inline],
    ["one with its code as HTML", rows(component({ dangerouslySetInnerHTML: { __html: CODE } })), inline],
    ["one with its code in a row of text", rows(component({ children: "$2" }), "2:T7,a('é')"), inline],
    ["a lazy <Script> from a known host", rows(component({ src: URL, strategy: "lazyOnload" })), outside],
    ["a frame", rows(["$", "iframe", null, { src: URL }]), outside],
    ["a hint to run a script", rows([], `:HX"${URL}"\n`), outside],
    [
      "a handler in HTML",
      rows(["$", "p", null, { dangerouslySetInnerHTML: { __html: "<img onerror=go()>" } }]),
      "high page added onerror handler",
    ],
  ];
  for (const [what, flight, finding] of cases) {
    it(`count for ${what}, in a page and in a .txt file`, async () => {
      expect(await high({ "a.html": page(LIVE) }, { "a.html": page(flight) })).to.deep.equal([finding]);
      expect(await high({ "a.txt": LIVE }, { "a.txt": flight })).to.deep.equal([finding]);
    });
  }

  it("count for a second early script, and for a <Script> in a client component", async () => {
    const early = (code: string) => `<script>self.__next_s.push([0,{children:'${code}'}])</script>`;
    expect(await high({ "a.html": early("a()") }, { "a.html": early("a()") + early(CODE) })).to.deep.equal([inline]);
    const live = 'get("https://stats.example");';
    const after = `${live}jsx(r.default,{id:"a",children:"${CODE}"});jsx(r.default,{src:"${URL}"})`;
    expect(await high({ "a.js": live }, { "a.js": after })).to.deep.equal([outside, inline]);
  });

  it("give one notice for other words and images, on any number of pages", async () => {
    const site = (props: object) =>
      Object.fromEntries(["a", "b", "c"].map((name) => [`${name}.html`, page(rows(component({ ...props, name })))]));
    expect(await found(site({ children: "Home" }), site({ children: "Deposit (beta)", src: "/a.png" }))).to.deep.equal([
      "notice page changed inline script",
    ]);
  });

  it("are not checked when their references never end", async () => {
    const flight = rows(component({ children: "$2" }), '2:"$3"\n3:"$2"\n');
    expect(await high({ "a.txt": LIVE }, { "a.txt": flight })).to.deep.equal(["high not-checked changed a.txt"]);
  });
});

describe("a SvelteKit page's start-up script", () => {
  const page = (version: string, pools: string, more = "") => ({
    "a.html": `<script>{ __sveltekit_${version} = { base: new URL(".", location).pathname.slice(0, -1) };
      const element = document.currentScript.parentElement;
      kit.start(app, element, { node_ids: [0, 2], data: [null, {type:"data",data:{pools:[${pools}]},uses:{}}] });${more} }</script>`,
  });
  const AMBER = '{name:"Amber",fee:.3}';

  it("gives a notice when its data gains an entry, with an excerpt from there", async () => {
    const more = `${AMBER},{name:"Birch",fee:-1.5,open:false,tags:["a"],at:new Date(1),note:void 0}`;
    const { findings } = await diffFiles(page("a1", AMBER), page("b2", more));
    expect(findings.map(({ level, change }) => [level, change])).to.deep.equal([["notice", "changed"]]);
    expect(findings[0]!.excerpt!.match).to.match(/^,{name:"Birch"/);
  });

  it("gives a high finding for code, among the data or after it, with an excerpt from there", async () => {
    const [after] = (await diffFiles(page("a1", AMBER), page("b2", AMBER, "drain()"))).findings;
    expect([after!.level, after!.excerpt!.match]).to.deep.equal(["high", "drain() }"]);
    for (const entry of [
      "drain()",
      "{get a(){drain()}}",
      "{[drain()]:1}",
      "{...drain}",
      "`${drain()}`",
      "new Drain(1)",
    ]) {
      expect(await found(page("a1", AMBER), page("b2", `${AMBER},${entry}`))).to.include(
        "high page added inline script",
      );
    }
  });
});

describe("40 hex digits", () => {
  const commits = { from: sha1("one"), to: sha1("two") };

  it("are no finding as the SHA-1 of a file, whether or not that changed", async () => {
    const site = (heading: string, listed: string[]) => {
      const files: Record<string, string> = { "index.html": heading, "logo.png": "image" };
      return {
        ...files,
        "ngsw.json": JSON.stringify(Object.fromEntries(listed.map((name) => [name, sha1(files[name]!)]))),
      };
    };
    expect(await found(site("One", ["index.html"]), site("Two", ["index.html", "logo.png"]))).to.deep.equal([]);
  });

  it("are no finding as the build's own commit", async () => {
    const [before, after] = [commits.from, commits.to].map((commit) => ({ "a.js": `show("${commit}")` }));
    expect(await found(before!, after!, commits)).to.deep.equal([]);
    expect(await found(before!, after!)).to.include(`high address added 0x${commits.to}`);
  });

  const uses: [string, string, string][] = [
    ["a digest of nothing in the build", "", `a("${sha1("other")}")`],
    ["the earlier build's commit", "", `a("${commits.from}")`],
    ["the commit after 0x", "", `a("${commits.to}"); b("0x${commits.to}")`],
    ["the commit that code puts after 0x", "", `const c = "${commits.to}"; b("0x" + c)`],
    ["the commit in the place of an address", `contract("${VAULT}")`, `contract("${commits.to}")`],
    ["the commit in a file that lost an address", `contract("${VAULT}",1)`, `other=["${commits.to}"]`],
  ];
  for (const [what, before, after] of uses) {
    it(`are an address as ${what}`, async () =>
      expect((await found({ "a.js": before }, { "a.js": after }, commits))[0]).to.match(/^high address added/));
  }
});

describe("chunks that are named by a hash alone", () => {
  const chunk = (word: string, size: number, value = 1) =>
    `${Array.from({ length: size }, (_, n) => `${word}${String.fromCharCode(97 + (n % 26))}(${n})`)};go(${value})`;

  for (const [a, b, c, d] of [
    ["BCex5a0L", "a_ufiWfd", "DWwggevm", "DFf3tCBA"],
    ["0w7753w1e6u3x", "2ew1o-zu5hld9", "2azwe-jajvgiz", "1usegf1zngsqz"],
  ]) {
    it(`are paired by likeness, as for ${b}.js`, async () => {
      const site = (one: string, two: string, value: number) => ({
        [`${one}.js`]: chunk("router", 200),
        [`${two}.js`]: chunk("wallet", 900, value),
        "index.html": `<script src="${one}.js"></script><script src="${two}.js"></script>`,
      });
      const before = { ...site(a!, b!, 1), [`${a}.js`]: chunk("router", 200, 0) };
      const { added, changed } = await diffFiles(before, site(c!, d!, 2), true);
      expect(added.map(({ path, renamedFrom }) => `${renamedFrom} ${path}`)).to.have.members([
        `${a}.js ${c}.js`,
        `${b}.js ${d}.js`,
      ]);
      for (const { patch } of added) expect(patch).to.have.length.below(300);
      expect(changed[0]).to.include({ path: "index.html", namesOnly: true });
    });
  }

  it("are not paired when they have nothing in common", async () => {
    const { added } = await diffFiles({ "BCex5a0L.js": chunk("router", 20) }, { "DFf3tCBA.js": chunk("wallet", 900) });
    expect(added[0]).not.to.have.property("renamedFrom");
  });
});
