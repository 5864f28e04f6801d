import { mine, setCode } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { network } from "hardhat";
import { connect, findSite, getNameExpiry, getPublication, getTokenImage, listSites } from "../../../../src/core";
import { ETH_REGISTRAR } from "../../../../src/core/chain/ens/abi";
import { hashOf, mintSite, PROFILE } from "../../../support/fixture";
import { loadGatedSite, loadSite, owner, publisher } from "../../../support/library";

describe("details of a site", () => {
  it("names a build's publisher, also through a node that searches ten blocks at most, or none", async () => {
    const { site, contract } = await loadGatedSite();
    await mine(500);
    const { hash } = await contract.publish(hashOf(3), "0x");
    await mine(500);
    const limitedTo = async (blocks: number) => {
      const request = async ({ method, params }: any) => {
        if (method === "eth_getLogs" && params[0].toBlock - params[0].fromBlock >= blocks)
          throw { message: "range too wide" };
        return network.provider.request({ method, params });
      };
      return findSite({ chain: await connect({ provider: { request } }), site: site.name });
    };
    for (const each of [site, await limitedTo(10)]) {
      expect((await getPublication({ site: each, version: 2 }))?.publisher).to.equal(publisher.address);
      expect(await getPublication({ site: each, version: "live" })).to.deep.equal({
        publisher: owner.address,
        transactionHash: hash,
      });
    }
    expect(await getPublication({ site: await limitedTo(0), version: 2 })).to.be.undefined;
  });

  it("gives a token's card, or its owner's URL, and nothing for a token that does not exist", async () => {
    const { site, contract } = await loadSite();
    const imageOf = (tokenId: number) => getTokenImage({ collection: site.collection, tokenId });
    await contract.setProfile({ ...PROFILE, image: "" });
    expect(await (await fetch((await imageOf(1))!)).text()).to.match(/^<svg.*docs\.sites\.eth/);
    await contract.setProfile({ ...PROFILE, image: "https://lantern.example/é.png" });
    expect([await imageOf(1), await imageOf(2)]).to.deep.equal(["https://lantern.example/é.png", undefined]);
  });

  it("gives the registrar's date for a name and those under it", async () => {
    const { chain } = await loadSite();
    expect(await getNameExpiry({ chain, name: "lantern.eth" })).to.be.undefined;
    // It answers every call with 0x70000000.
    await setCode(ETH_REGISTRAR, "0x637000000060005260206000f3");
    expect(await getNameExpiry({ chain, name: " Docs.Lantern.eth" })).to.equal(0x70000000);
  });

  it("lists sites a page at a time, of all or of one owner", async () => {
    const { system, site } = await loadSite();
    for (const label of "abcde") await mintSite(system, { label, owner: "bd".includes(label) ? owner : undefined });
    const labels = async (options: object) =>
      (await listSites({ collection: site.collection, ...options })).map(({ label }) => label);
    expect(await labels({ after: 1, limit: 2 })).to.deep.equal(["a", "b"]);
    expect(await labels({ after: 5, limit: 2 })).to.deep.equal(["e"]);
    expect(await labels({ owner: owner.address, limit: 2 })).to.deep.equal(["docs", "b"]);
    expect(await labels({ owner: owner.address, after: 3 })).to.deep.equal(["d"]);
  });
});
