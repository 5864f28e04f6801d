import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect } from "chai";
import { ancestryIn, findCommit } from "../../../../src/node/publish/git";
import { packFolder } from "../../../../src/node/folder/pack";
import { makeFolder, tempDir } from "../../../support/folders";
import { makeRepository } from "../../../support/git";
import { listenOnLoopback } from "../../../support/http";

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

describe("the order of commits", () => {
  /** A shallow clone of `old`. The remote also has its child, and a commit on a branch that left before it. */
  function makeClone(...flags: string[]) {
    const { top, git, commit, head: root } = makeRepository({ "index.html": "" });
    const old = commit();
    git("branch", "old");
    const child = commit();
    git("checkout", "-b", "side", root);
    writeFileSync(join(top, "side"), "");
    const side = commit();
    const clone = tempDir();
    git("clone", "--depth=1", "--branch=old", ...flags, `file://${top}`, clone);
    const warnings: string[] = [];
    const ask = (env: object = {}) =>
      ancestryIn(clone, {
        fetch: true,
        env: { PATH: process.env.PATH, ...env },
        onWarning: ({ message }) => warnings.push(message),
      });
    return { clone, root, old, child, side, ask, warnings, git: (...args: string[]) => git("-C", clone, ...args) };
  }

  it("is unknown to a shallow clone that may not fetch", async () => {
    const { clone, old, child } = makeClone();
    expect(await ancestryIn(clone)(old, child)).to.equal(undefined);
  });

  it("is fetched for a child, a parent and another branch, when all are asked at once", async () => {
    const { root, old, child, side, ask, warnings } = makeClone("--origin=upstream");
    const isAncestor = ask();
    const answers = [
      isAncestor(old, child),
      isAncestor(old, root),
      isAncestor(old, side),
      isAncestor(old, "a".repeat(40)),
    ];
    expect([await Promise.all(answers), warnings]).to.deep.equal([[true, false, false, undefined], []]);
  });

  it("is fetched by branch from a server that gives no commit by its hash", async () => {
    const { root, old, child, git, ask } = makeClone();
    git("config", "protocol.version", "0");
    const isAncestor = ask();
    expect([await isAncestor(root, old), await isAncestor(old, child)]).to.deep.equal([true, true]);
  });

  it("is fetched with no hook, and with none of Sitemint's variables", async () => {
    const { clone, old, side, git, ask } = makeClone();
    const [seen, hooked] = [join(tempDir(), "env"), join(tempDir(), "hooked")];
    git("config", "remote.origin.uploadpack", `env > ${seen}; git-upload-pack`);
    git("config", "protocol.version", "0");
    writeFileSync(join(clone, ".git/hooks/reference-transaction"), `#!/bin/sh\ntouch ${hooked}`, { mode: 0o755 });
    await ask({ SITEMINT_PRIVATE_KEY: "secret", OTHER: "kept" })(old, "a".repeat(40));
    expect(git("rev-parse", "origin/side")).to.equal(side);
    expect(readFileSync(seen, "utf8")).to.include("OTHER=kept").and.not.to.include("secret");
    expect(existsSync(hooked)).to.equal(false);
  });

  it("follows no redirect, and shows no token in git's complaint", async () => {
    const { old, child, git, ask, warnings } = makeClone();
    const paths: string[] = [];
    let status = 302;
    const server = createServer((request, response) => {
      paths.push(request.url!);
      response.writeHead(status, { location: "/elsewhere/info/refs", "content-type": "text/plain" }).end("Bad hunter2");
    });
    const host = `127.0.0.1:${await listenOnLoopback(server)}`;
    for (const [answer, url] of [
      [302, `http://ci:hunter2@${host}/site.git`],
      [401, `http://hunter2@${host}/site.git`],
      [403, `http://${host}/hunter2/site.git`],
    ] as const) {
      status = answer;
      git("remote", "set-url", "origin", url);
      expect(await ask({ GIT_TRACE: "1" })(old, child)).to.equal(undefined);
      expect(warnings.pop()).to.include(host).and.not.to.include("hunter2");
    }
    server.close();
    expect(paths.join()).to.include("/site.git").and.not.to.include("elsewhere");
  });

  it("gives git's own complaint about a repository that another user owns", async () => {
    const { clone, old, child, ask, warnings } = makeClone();
    const foreign = { GIT_TEST_ASSUME_DIFFERENT_OWNER: "1", GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
    expect(await ask(foreign)(old, child)).to.equal(undefined);
    expect(warnings.join()).to.include("dubious ownership").and.to.include(`safe.directory ${clone}`);
  });
});
