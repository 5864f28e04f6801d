import { expect } from "chai";
import { Hosts, type Naming } from "../../../../src/services/gateway/hosts";

function expectNames(naming: Naming, expected: Record<string, string | number>) {
  const hosts = new Hosts(naming);
  const answers = Object.keys(expected).map((host) => {
    const name = hosts.nameOf(host);
    return [host, typeof name === "string" ? name : name.status];
  });
  expect(Object.fromEntries(answers)).to.deep.equal(expected);
}

describe("gateway: hosts", () => {
  it("reads a label, a version and a whole name", () => {
    expectNames(
      { parent: "sites.eth" },
      {
        "docs.localhost:8080": "docs.sites.eth",
        "DOCS.Localhost.": "docs.sites.eth",
        "v12.docs.localhost": "v12.docs.sites.eth",
        "v12.localhost": "v12.sites.eth",
        "2048.localhost": "2048.sites.eth",
        "v12.eth.localhost": "v12.eth",
        "app.lantern.eth.localhost:80": "app.lantern.eth",
        "xn--caf-dma.eth.localhost": "café.eth",
      },
    );
  });

  it("explains itself on its own address, and resolves no other host", () => {
    expectNames(
      { parent: "sites.eth" },
      {
        "localhost:8080": 200,
        "127.0.0.1:8080": 200,
        "[::1]:8080": 200,
        "docs.sites.eth": 404,
        "docs.localhost.example": 404,
        ".localhost": 404,
        "a..b.localhost": 404,
        "a_b.localhost": 404,
        "xn--0.localhost": 404,
        "<b>.localhost": 400,
        [`${"a".repeat(300)}.localhost`]: 400,
        "": 400,
      },
    );
  });

  it("takes only whole names when it has no parent", () => {
    expectNames({}, { "docs.localhost": 404, "docs.sites.eth.localhost": "docs.sites.eth" });
  });

  it("gives one site to every domain, and no other site to any", () => {
    expectNames(
      { parent: "sites.eth", only: "docs.sites.eth" },
      {
        "mirror.example": "docs.sites.eth",
        "127.0.0.1:8080": "docs.sites.eth",
        "docs.localhost": "docs.sites.eth",
        "v2.docs.localhost": "v2.docs.sites.eth",
        "blog.localhost": 404,
        "lantern.eth.localhost": 404,
      },
    );
  });
});
