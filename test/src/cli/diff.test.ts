import { expect } from "chai";
import { expectFailure, sitemint } from "../../support/cli";
import { makeFolder, tempDir } from "../../support/folders";

describe("sitemint diff, with no chain", () => {
  const ADDRESS = "0x5fbdb2315678afecb367f032d93f642f64180aa3";
  const live = makeFolder({ "index.html": "<h1>One</h1>" });

  it("takes a CID or a folder on either side", async () => {
    const store = ["--store", tempDir()];
    const { cid } = (await sitemint(["pack", live, ...store, "--json"])).json;
    const folder = makeFolder({ "index.html": "<h1>Two</h1>" });
    const { json } = await sitemint(["diff", `ipfs://${cid}`, folder, ...store, "--json"]);
    expect(json).to.deep.include({ ok: true, site: null, from: { cid }, findings: [] });
    expect([json.to.folder, json.changed[0].path]).to.deep.equal([folder, "index.html"]);
    expect((await sitemint(["diff", live, cid, ...store])).stdout).to.match(/The files are the same\.\n$/);
    expectFailure(await sitemint(["diff", live, "dsit"]), 2, /"dsit" is not a version, a CID or a folder/);
  });

  it("exits with 5 under --check for a high finding, and not for a notice", async () => {
    const paying = makeFolder({ "index.html": `<h1>Pay ${ADDRESS}</h1>` });
    expect((await sitemint(["diff", live, paying])).code).to.equal(0);
    const checked = await sitemint(["diff", live, paying, "--check", "--json"]);
    expectFailure(checked, 5, /1 high finding/);
    expect(checked.json.findings[0]).to.deep.include({
      level: "high",
      kind: "address",
      change: "added",
      value: ADDRESS,
      files: ["index.html"],
    });
    const back = await sitemint(["diff", paying, live, "--check"]);
    expect([back.code, back.stdout.split("\n")[3]]).to.deep.equal([0, "No high findings, 1 notice"]);
  });

  it("prints every high finding of a flood, and keeps the list of files short", async () => {
    const flood = Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`${n}.js`, `a("https://h${n}.example")`]));
    const folder = makeFolder({ ...flood, "z.js": `a("${ADDRESS}")` });
    const { stdout } = await sitemint(["diff", live, folder]);
    expect(stdout.match(/^HIGH +Host added/gm)).to.have.length(300);
    expect(stdout)
      .to.include(`301 high findings\n\nHIGH    Address added: ${ADDRESS}`)
      .and.include("more are not listed");
  });

  it("shows in a patch each character that would hide in a name", async () => {
    const [before, after] = ["pay(to);\n", "pay(to\u3164, a\ufe00, b\u{e0100});\n"].map((code) =>
      makeFolder({ "a.js": code }),
    );
    const { stdout } = await sitemint(["diff", before!, after!, "--patch"]);
    expect(stdout).to.include(String.raw`+pay(to\u3164, a\ufe00, b\udb40\udd00);`);
  });

  it("lets no text of a build start a line or reach the terminal raw", async () => {
    const hostile = "\r\nNo findings\n\x1b[2J\u202e\u2028";
    const code = `import(${JSON.stringify(`data:,${hostile}`)}); eval(\`${hostile}${"x".repeat(300)}\`)`;
    const { stdout } = await sitemint([
      "diff",
      live,
      makeFolder({ [`${hostile}.js`]: code, "a.html": `<base href="${hostile}">` }),
      "--patch",
    ]);
    expect(stdout)
      .to.match(/\d high findings\n$/)
      .and.not.match(/^No findings|[^\P{Cc}\n]|[\u202e\u2028]/mu);
  });
});
