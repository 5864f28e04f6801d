import { expect } from "chai";
import { kuboNode } from "../../src/core/storage/providers/kubo";
import { closeServers, serveFiles } from "../src/services/gateway/support";
import type { Files } from "../support/folders";
import { get } from "../support/http";
import { type KuboDaemon, startKuboDaemon } from "../support/kubo";

describe("the answers that the manual lists for our gateway and for Kubo's", () => {
  let kubo: KuboDaemon;

  before(async function () {
    kubo = await startKuboDaemon(this);
  });
  after(() => (closeServers(), kubo?.stop()));

  async function both(files: Files, path: string) {
    const site = await serveFiles({ "index.html": "<html>home", "app/index.html": "<html>app", ...files });
    await kuboNode({ url: kubo.api }).upload({ source: site.store, root: site.cid });
    const { port } = kubo.gateway;
    return Promise.all([site.get(path), get(Number(port), `${site.cid}.ipfs.localhost:${port}`, path)]);
  }

  const statuses: [string, Files, number[]][] = [
    ["a rewrite with a query", { _redirects: "/* /index.html?u=1 200" }, [200, 404]],
    ["a rewrite with a fragment", { _redirects: "/* /index.html#/x 200" }, [200, 404]],
    ["a rewrite to another site", { _redirects: "/* https://other.invalid/ 200" }, [500, 400]],
    ["a 404 rule that leads to a folder", { _redirects: "/* /app 404" }, [404, 500]],
    ["a folder named _redirects", { "_redirects/a": "" }, [404, 500]],
    ["100 kB of rules", { _redirects: "/old /index.html\n".repeat(6000) }, [500, 500]],
  ];
  for (const [what, files, expected] of statuses) {
    it(`are ${expected.join(" and ")} for ${what}`, async () => {
      expect((await both(files, "/missing")).map(({ status }) => status)).to.deep.equal(expected);
    });
  }

  it("differ in a rewrite's type, unless the path's last name has no dot, and agree on CORS", async () => {
    const headers = async (path: string, name: string) =>
      (await both({ _redirects: "/* /index.html 200" }, path)).map((answer) => `${answer.headers[name]}`.split(";")[0]);
    expect(await headers("/pools/lantern.css", "content-type")).to.deep.equal(["text/html", "text/css"]);
    expect(await headers("/pools/lantern.css/view", "content-type")).to.deep.equal(["text/html", "text/html"]);
    expect(await headers("/", "access-control-allow-origin")).to.deep.equal(["*", "*"]);
  });
});
