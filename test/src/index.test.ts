import { expect } from "chai";
import * as library from "../../src";
import { readPage } from "../support/markdown";

describe("the library", () => {
  it("exports what its page lists, and nothing else", () => {
    const section = readPage("docs/library.md").split("\n## Exports\n")[1]!.split("\n## ")[0]!;
    const listed = [...section.matchAll(/`(\w+)`/g)].map(([, name]) => name);
    expect(Object.keys(library)).to.have.members(listed);
  });
});
