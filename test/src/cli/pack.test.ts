import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { expectFailure, HELLO, HELLO_CID, sitemint } from "../../support/cli";
import { makeFolder, tempDir } from "../../support/folders";

describe("sitemint pack", () => {
  it("prints the CID alone on standard output, and plain lines on standard error", async () => {
    const data = tempDir();
    const { code, stdout, stderr } = await sitemint(["pack", makeFolder({ ...HELLO, ".env": "" })], {
      env: { XDG_DATA_HOME: data },
    });
    expect([code, stdout]).to.deep.equal([0, `${HELLO_CID}\n`]);
    expect(stderr).to.match(/^Packing\.\.\.\nPacked 1 file, 6 B\nwarning: .*\.env.*\n$/);
    expect(readdirSync(data)).to.be.empty;
  });

  it("gives its result and warnings as one line of JSON", async () => {
    const car = join(tempDir(), "site.car");
    const { json, stdout } = await sitemint(["pack", makeFolder({ ...HELLO, ".env": "" }), "--car", car, "--json"]);
    const { warnings, ...result } = json;
    expect(result).to.deep.equal({ ok: true, cid: HELLO_CID, files: 1, bytes: 6, blocks: 2, car });
    expect(warnings.map(({ code }) => code)).to.deep.equal(["HiddenLeftOut"]);
    expect(stdout.split("\n")).to.have.length(2);
    expect(readFileSync(car, "latin1")).to.include("hello\n");
  });

  it("takes dot files in when told", async () => {
    const { json } = await sitemint(["pack", makeFolder({ ...HELLO, ".nojekyll": "" }), "--hidden", "--json"]);
    expect(json).to.deep.include({ files: 2, car: null, warnings: [] });
  });

  it("redraws one line on a terminal, in colour unless NO_COLOR is set", async () => {
    const folder = makeFolder(HELLO);
    const { stderr } = await sitemint(["pack", folder], { answers: [] });
    expect(stderr.split("\r\x1b[K").at(-1)).to.equal("\x1b[32m✓ \x1b[0mPacked 1 file, 6 B\n");
    expect(stderr.split("\n")).to.have.length(2);
    const plain = await sitemint(["pack", folder], { answers: [], env: { NO_COLOR: "1" } });
    expect(plain.stderr.split("\r\x1b[K").at(-1)).to.equal("✓ Packed 1 file, 6 B\n");
  });

  it("names a missing or empty folder", async () => {
    expectFailure(await sitemint(["pack", join(tempDir(), "dist")]), 2, /dist" does not exist/);
    expectFailure(await sitemint(["pack", tempDir()]), 2, /empty|no files/);
  });

  it("keeps an earlier CAR, and leaves no other file, when interrupted", async () => {
    const output = tempDir();
    await sitemint(["pack", makeFolder({ "index.html": "earlier" }), "--car", join(output, "site.car")]);
    const interrupt = new AbortController();
    const result = await sitemint(["pack", makeFolder(HELLO), "--car", join(output, "site.car"), "--json"], {
      signal: interrupt.signal,
      onStderr: () => interrupt.abort(),
    });
    expectFailure(result, 130, /Interrupted/);
    expect(result.json.error).to.include({ kind: "interrupted", code: "Interrupted" });
    expect(readdirSync(output)).to.deep.equal(["site.car"]);
    expect(readFileSync(join(output, "site.car"), "latin1")).to.include("earlier");
  });

  it("replaces an earlier CAR, and no other file", async () => {
    const output = makeFolder({ ".env": "SITEMINT_PRIVATE_KEY=1" });
    const [car, other] = [join(output, "site.car"), join(output, ".env")];
    await sitemint(["pack", makeFolder({ "index.html": "earlier" }), "--car", car]);
    await sitemint(["pack", makeFolder(HELLO), "--car", car]);
    expect(readFileSync(car, "latin1")).to.include("hello").and.not.to.include("earlier");
    expectFailure(await sitemint(["pack", makeFolder(HELLO), "--car", other]), 2, /\.env" holds something else/);
    expect(readFileSync(other, "utf8")).to.equal("SITEMINT_PRIVATE_KEY=1");
  });
});
