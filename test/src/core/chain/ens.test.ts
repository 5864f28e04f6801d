import { expect } from "chai";
import { setCode } from "@nomicfoundation/hardhat-network-helpers";
import { namehash, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { resolveAccount, resolveName } from "../../../../src/core/chain/ens/resolve";
import { findCollection, findSite } from "../../../../src/core/site/find";
import { getStatus } from "../../../../src/core/site/status";
import { upgradeToDouble } from "../../../support/beacon";
import { failure } from "../../../support/failure";
import { HASHES, hashOf, registerName } from "../../../support/fixture";
import { loadSite, owner, stranger, warningCodes } from "../../../support/library";
import { startGateway } from "../../../support/storage-servers";
import { installUniversalResolver } from "../../../support/universal-resolver";

for (const route of ["the registry", "the Universal Resolver"]) {
  describe(`resolving through ${route}`, () => {
    async function load() {
      const loaded = await loadSite();
      if (route !== "the registry") await installUniversalResolver();
      return {
        ...loaded,
        hashAt: async (name: string) => (await resolveName({ chain: loaded.chain, name })).contenthash,
      };
    }

    it("gives a site's live build and its versions, by wildcard", async () => {
      const { chain, contract, system, hashAt } = await load();
      await contract.publish(HASHES.ipfs, "0x");
      const { name, resolver, contenthash } = await resolveName({ chain, name: "https://Docs.sites.eth.limo/" });
      expect([name, resolver]).to.deep.equal(["docs.sites.eth", system.resolver.target]);
      expect(contenthash?.text).to.equal("ipfs://bafybeibj6lixxzqtsb45ysdjnupvqkufgdvzqbnvmhw2kf7cfkesy7r7d4");
      expect((await hashAt("v1.docs.sites.eth"))?.hex).to.equal(hashOf(1));
    });

    it("gives any name's hash, of kinds that ethers cannot read too", async () => {
      const { system, hashAt } = await load();
      await system.publicResolver.setContenthash(await registerName(system, "lantern", system.admin), HASHES.arweave);
      expect((await hashAt("lantern.eth"))?.text).to.equal("ar://ys32Pt8uC7TrVxHdOLByOspfPEq2LO63wREHQIM9SJQ");
      expect(await hashAt("www.lantern.eth"), "a resolver without wildcards answers for no subname").to.equal(
        undefined,
      );
    });

    it("gives nothing for a name with no site, no resolver or a resolver with no code", async () => {
      const { system, hashAt } = await load();
      await registerName(system, "codeless", owner.address, stranger.address);
      for (const name of ["none.sites.eth", "none.eth", "codeless.eth"]) expect(await hashAt(name)).to.equal(undefined);
    });

    it("tells a failing resolver from an empty record", async () => {
      const { system, hashAt } = await load();
      await upgradeToDouble(system, "BrokenSite");
      await failure(hashAt("docs.sites.eth"), "ResolverFailed");
    });

    it("takes a name for an account", async () => {
      const { chain } = await load();
      expect(await resolveAccount({ chain, account: " Docs.sites.eth. " })).to.equal(owner.address);
      await failure(resolveAccount({ chain, account: "none.sites.eth" }), "NameHasNoAddress");
    });

    it("contacts no server that a resolver names", async () => {
      const { system, hashAt } = await load();
      const server = await startGateway();
      try {
        await registerName(
          system,
          "offchain",
          owner.address,
          await ethers.deployContract("OffchainResolver", [server.url]),
        );
        await failure(hashAt("a.offchain.eth"), "OffchainName");
        expect(server.requests).to.deep.equal([]);
      } finally {
        await server.close();
      }
    });
  });
}

describe("finding a site", () => {
  it("finds the same site by subname, address, or label and parent", async () => {
    const { chain, contract, system } = await loadSite();
    const ways = [
      { site: "DOCS.sites.eth." },
      { site: contract.target.toLowerCase() },
      { site: "docs", parent: "sites.eth" },
      { site: contract.target, parent: system.router.target },
    ];
    for (const way of ways) {
      expect(await findSite({ chain, ...way })).to.include({
        address: contract.target,
        tokenId: 1,
        name: "docs.sites.eth",
      });
    }
  });

  it("finds a blocked or burned site, whose subname resolves to nothing", async () => {
    const { chain, system, contract } = await loadSite();
    await system.router.setSiteBlocked(1, true);
    await system.router.connect(contract.runner).burn(1);
    const status = await getStatus({ site: await findSite({ chain, site: "docs.sites.eth" }) });
    expect(status).to.deep.include({ burned: true, blocked: true, owner: undefined, buildCount: 1, warnings: [] });
  });

  it("finds a site by address when its parent name is lost, and says so", async () => {
    const { chain, system, contract } = await loadSite();
    await system.ens.setResolver(namehash("sites.eth"), ZeroAddress);
    await failure(findSite({ chain, site: "docs.sites.eth" }), "SiteNotFound");
    const site = await findSite({ chain, site: contract.target });
    expect(warningCodes(await getStatus({ site }))).to.deep.equal(["NotResolved"]);
  });

  it("refuses an impostor, with the real router or one of its own", async () => {
    const { chain, system } = await loadSite();
    const impostors = [system.router.target, ZeroAddress].map(
      (router) => () => ethers.deployContract("LookalikeSite", [router]),
    );
    for (const deploy of impostors)
      await failure(findSite({ chain, site: (await deploy()).target as string }), "NotASite");
    for (const other of [system.siteLogic, system.router, system.mirrors, system.ens]) {
      await failure(findSite({ chain, site: other.target }), "NotASite");
    }
  });

  it("says what is missing", async () => {
    const { chain, system } = await loadSite();
    for (const site of ["none.sites.eth", "docs", "v1.docs.sites.eth", "docs.other.eth", stranger.address]) {
      await failure(findSite({ chain, site }), "SiteNotFound");
    }
    for (const [site, parent] of [["lantern.eth"], ["www.lantern.eth"], ["docs.other.eth", "sites.eth"]]) {
      const { message } = await failure(findSite({ chain, site: site!, parent }), "SiteNotFound");
      expect(message).to.contain(`${site} is not`).and.contain("A linked name will not do");
    }
    await failure(findCollection({ chain, parent: "docs.sites.eth" }), "CollectionNotFound");
    await setCode(system.ens.target, "0x");
    await failure(findSite({ chain, site: "docs.sites.eth" }), "EnsNotFound");
  });
});
