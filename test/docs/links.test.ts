import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { makeFolder } from "../support/folders";
import { ROOT } from "../support/hardhat-process";
import { brokenLinks, readPage } from "../support/markdown";

describe("the manual's links", () => {
  it("all lead to a file, and to a heading that it has", () => {
    const pages = execFileSync("git", ["ls-files", "*.md"], { cwd: ROOT, encoding: "utf8" }).trim().split("\n");
    expect(pages).to.include("docs/tutorial.md");
    expect(brokenLinks(ROOT, pages)).to.deep.equal([]);
  });

  it("reach every page from the README", () => {
    const pages = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
    expect(pages.filter((name) => !readPage("README.md").includes(`(docs/${name})`))).to.deep.equal([]);
  });

  it("are found when they are broken", () => {
    const root = makeFolder({
      "a.md": '# It\'s 1.0\n[a](#its-10) [b](b.md#no) [c](c.md) <img src="d.png"> `[e](e.md)` [f](https://f.example)',
      "b.md": "# Yes\n```sh\n# no\n```\n",
    });
    expect(brokenLinks(root, ["a.md"])).to.deep.equal(["a.md: b.md#no", "a.md: c.md", "a.md: d.png"]);
  });
});
