import { expect } from "chai";
import { AbiCoder } from "ethers";
import { connectToSite } from "../../../../src/core/site/connect";
import { getStatus } from "../../../../src/core/site/status";
import { failure } from "../../../support/failure";
import { type FaultyNode, startFaultyNode } from "../../../support/faulty-node";
import { mintSite } from "../../../support/fixture";
import { loadSite } from "../../../support/library";

const HINT = ["address", "address", "address", "uint256", "address"];

describe("finding a site with a hint", () => {
  let node: FaultyNode;
  beforeEach(async () => (node = await startFaultyNode()));
  afterEach(() => node.close());

  const isHint = ({ method, params }) => method === "eth_call" && !params[0].to;

  for (const given of [{ site: "Docs.Sites.eth" }, { site: "docs", parent: "sites.eth" }]) {
    it(`asks nothing twice, given ${JSON.stringify(given)}`, async () => {
      const { site } = await loadSite();
      const calls: string[] = [];
      node.intercept = ({ method, params }) => void (method === "eth_call" && calls.push(JSON.stringify(params)));
      const found = await connectToSite({ rpcUrl: node.url, ...given });
      expect(calls.join()).to.contain(site.address.toLowerCase());
      expect((await getStatus({ site: found })).live?.version).to.equal(1);
      expect(new Set(calls).size).to.equal(calls.length);
    });
  }

  it("finds the true site whatever the hint is: another site, rubbish or a refusal", async () => {
    const { system, site } = await loadSite();
    const other = await mintSite(system, { label: "other" });
    const lie = [system.resolver.target, system.router.target, system.beacon.target, 2, other.target];
    for (const body of [
      { result: AbiCoder.defaultAbiCoder().encode(HINT, lie) },
      { result: `0x${"ff".repeat(160)}` },
      { result: "0x" },
      { error: { code: -32602, message: "missing field `to`" } },
    ]) {
      node.intercept = (call) => isHint(call) && (call.reply(body), true);
      expect(await connectToSite({ rpcUrl: node.url, site: site.name })).to.include({
        address: site.address,
        tokenId: 1,
      });
    }
  });

  it("finds a site by its address, and names what is wrong with any other", async () => {
    const { site } = await loadSite();
    expect((await connectToSite({ rpcUrl: node.url, site: site.address })).name).to.equal(site.name);
    await failure(connectToSite({ rpcUrl: node.url, site: "none.sites.eth" }), "SiteNotFound");
    await failure(connectToSite({ rpcUrl: node.url, site: "docs.nowhere.eth" }), "SiteNotFound");
    await failure(connectToSite({ rpcUrl: node.url, site: "a b.sites.eth" }), "InvalidName");
  });
});
