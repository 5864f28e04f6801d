import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { findCommit } from "../../../../src/node/publish/git";
import { packFolder } from "../../../../src/node/folder/pack";
import { makeFolder } from "../../../support/folders";
import { makeRepository } from "../../../support/git";

function makeProject() {
  const made = makeRepository({
    ".gitignore": "dist/\n",
    "src/app.js": "1",
    "dist/index.html": "built",
    "public/index.html": "",
  });
  return { ...made, dist: join(made.top, "dist") };
}

describe("the commit of a build", () => {
  it("is HEAD of a clean tree, also for a folder that git ignores", async () => {
    const { dist, head } = makeProject();
    expect(await findCommit(dist)).to.deep.equal({ commit: head });
  });

  it("is none when a file anywhere in the tree is changed or new", async () => {
    const { top, dist } = makeProject();
    writeFileSync(join(top, "src/app.js"), "2");
    writeFileSync(join(top, "new é.js"), "");
    expect(await findCommit(dist)).to.deep.equal({
      problem: 'the git tree has uncommitted changes ("src/app.js", "new é.js")',
    });
  });

  it("is not lost to a block store inside the tree", async () => {
    const { top, dist, head } = makeProject();
    mkdirSync(join(top, "store"));
    writeFileSync(join(top, "store/block"), "");
    expect(await findCommit(dist, { store: join(top, "store") })).to.deep.equal({ commit: head });
  });

  it("is not lost to an untracked build, CAR, request or Safe batch", async () => {
    const { top, head } = makeProject();
    const out = join(top, "out");
    mkdirSync(out);
    writeFileSync(join(out, "index.html"), "built");
    await packFolder({ folder: out, car: join(top, "site.car") });
    writeFileSync(join(top, "signed"), JSON.stringify({ format: "sitemint-request" }, null, 2));
    writeFileSync(join(top, "safe-batch.json"), JSON.stringify({ version: "1.0", chainId: "1" }, null, 2));
    expect(await findCommit(out)).to.deep.equal({ commit: head });
  });

  it("is not lost when a bundler has emptied the build's folder, or a link leads to that", async () => {
    const { top, head } = makeRepository({ "src/app.js": "1", "dist/.gitkeep": "" });
    rmSync(join(top, "dist/.gitkeep"));
    writeFileSync(join(top, "dist/index.html"), "built");
    symlinkSync("dist", join(top, "out"));
    expect(await findCommit(join(top, "out"))).to.deep.equal({ commit: head });
  });

  it("is none when a page is new in a folder that git tracks", async () => {
    const { top } = makeProject();
    writeFileSync(join(top, "public/new.html"), "");
    for (const folder of [top, join(top, "public")]) expect(await findCommit(folder)).to.have.property("problem");
  });

  it("is none outside a repository", async () => {
    expect(await findCommit(makeFolder({ "index.html": "" })))
      .to.have.property("problem")
      .that.contains("no git repository");
  });
});
