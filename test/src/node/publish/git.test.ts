import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { findCommit } from "../../../../src/node/publish/git";
import { makeFolder } from "../../../support/folders";

function makeRepository() {
  const top = makeFolder({ ".gitignore": "dist/\n", "src/app.js": "1", "dist/index.html": "built" });
  const settings = ["user.name=Test", "user.email=test@example.org", "commit.gpgsign=false"].flatMap((pair) => [
    "-c",
    pair,
  ]);
  const git = (...args: string[]) =>
    execFileSync("git", [...settings, ...args], { cwd: top, stdio: "pipe" })
      .toString()
      .trim();
  git("init");
  git("add", ".");
  git("commit", "-m", "First");
  return { top, dist: join(top, "dist"), head: git("rev-parse", "HEAD") };
}

describe("the commit of a build", () => {
  it("is HEAD of a clean tree, also for a folder that git ignores", async () => {
    const { dist, head } = makeRepository();
    expect(await findCommit(dist)).to.deep.equal({ commit: head });
  });

  it("is none when a file anywhere in the tree is changed or new", async () => {
    const { top, dist } = makeRepository();
    writeFileSync(join(top, "src/app.js"), "2");
    writeFileSync(join(top, "new é.js"), "");
    expect(await findCommit(dist)).to.deep.equal({
      problem: 'the git tree has uncommitted changes ("src/app.js", "new é.js")',
    });
  });

  it("is not lost to a block store inside the tree", async () => {
    const { top, dist, head } = makeRepository();
    mkdirSync(join(top, "store"));
    writeFileSync(join(top, "store/block"), "");
    expect(await findCommit(dist, join(top, "store"))).to.deep.equal({ commit: head });
  });

  it("is none outside a repository", async () => {
    expect(await findCommit(makeFolder({ "index.html": "" })))
      .to.have.property("problem")
      .that.contains("no git repository");
  });
});
