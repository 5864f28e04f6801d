import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { ContractFactory, Interface, toBeHex } from "ethers";
import { config } from "hardhat";
import solc from "solc";
import { BuildStatus, commitOf, hashOf, SiteRole } from "../support/fixture";
import { DAY, loadScene, transfer } from "../support/scene";

const INTERFACES = "sitemint/contracts/interfaces";

/** Compiles as another project would: plain solc with its default settings, and no file but these. */
function compile() {
  const source = (...path: string[]) => ({ content: readFileSync(join(config.paths.root, ...path), "utf8") });
  const sources = { "ReleaseBot.sol": source("examples/solidity/ReleaseBot.sol") };
  for (const file of readdirSync(join(config.paths.sources, "interfaces"))) {
    sources[`${INTERFACES}/${file}`] = source("contracts/interfaces", file);
  }
  const settings = { outputSelection: { "*": { "*": ["abi", "userdoc", "evm.bytecode.object"] } } };
  return JSON.parse(solc.compile(JSON.stringify({ language: "Solidity", sources, settings })));
}

describe("For integrators", () => {
  let output: any;
  before(() => (output = compile()));
  const compiled = (name: string) => output.contracts[`${INTERFACES}/${name}.sol`][name];

  describe("the interfaces", () => {
    it("compile alone, with no warning", () => {
      expect(output.errors ?? []).to.deep.equal([]);
      expect(compiled("ISite").abi).to.not.be.empty;
    });

    it("explain every function, event and error", () => {
      const all = Object.entries<any>(output.contracts).filter(([file]) => file.startsWith(INTERFACES));
      for (const { abi, userdoc } of all.flatMap(([, contracts]) => Object.values<any>(contracts))) {
        const explained = { ...userdoc.methods, ...userdoc.events, ...userdoc.errors };
        expect(explained).to.include.keys(new Interface(abi).fragments.map((fragment) => fragment.format()));
      }
    });

    it("have the ERC-165 ids that the router and a site report", async () => {
      const { router, site } = await loadScene();
      const xorOf = (name: string) => {
        let id = 0n;
        new Interface(compiled(name).abi).forEachFunction(({ selector }) => (id ^= BigInt(selector)));
        return id;
      };
      // An id leaves out inherited functions.
      const roles = xorOf("IRoles");
      const ids = [
        roles,
        xorOf("ISiteRouter") ^ roles,
        xorOf("ISite") ^ roles,
        xorOf("ISiteApprovals"),
        0x01ffc9a7,
        0xffffffff,
      ];
      const reported = (contract) => Promise.all(ids.map((id) => contract.supportsInterface(toBeHex(id, 4))));
      expect(await reported(router)).to.deep.equal([true, true, false, false, true, false]);
      expect(await reported(site)).to.deep.equal([true, false, true, true, true, false]);
      const standard = readFileSync(join(config.paths.root, "docs/standard.md"), "utf8");
      expect(standard.match(/0x\w{8}/g)).to.deep.equal([ids[2]!, roles, ids[3]!].map((id) => toBeHex(id, 4)));
    });
  });

  describe("the example contract", () => {
    async function load() {
      const scene = await loadScene();
      const { router, site, operator: governor } = scene;
      const { abi, evm } = output.contracts["ReleaseBot.sol"].ReleaseBot;
      const bots = new ContractFactory(abi, evm.bytecode.object, governor);
      const bot: any = await bots.deploy(router, site, governor);
      await site.grantRole(SiteRole.Publisher, bot);
      return { ...scene, bots, bot };
    }

    it("refuses a look-alike that runs the same logic under the same token id", async () => {
      const { router, factory, bots, stranger } = await load();
      await factory.connect(stranger).createSite(1);
      const lookAlike = await factory.siteAddress(stranger, 1);
      await expect(bots.deploy(router, lookAlike, stranger))
        .to.be.revertedWithCustomError(bots, "NotASite")
        .withArgs(lookAlike);
    });

    it("publishes as the site's Publisher, and reads the live build", async () => {
      const { site, bot } = await load();
      expect(await bot.release.staticCall(hashOf(2), commitOf(2))).to.deep.equal([2, true]);
      await expect(bot.release(hashOf(2), commitOf(2)))
        .to.emit(site, "BuildPublished")
        .withArgs(2, bot, hashOf(2), commitOf(2), 0);

      const [version, { contenthash, commit, status }] = await bot.liveBuild();
      expect([version, contenthash, commit, status]).to.deep.equal([2, hashOf(2), commitOf(2), BuildStatus.Released]);
      await expect(bot.release(hashOf(2), "0x"))
        .to.be.revertedWithCustomError(bot, "AlreadyLive")
        .withArgs(2);
    });

    it("is held to the review delay, obeys its governor alone, and loses its role in a transfer", async () => {
      const scene = await load();
      const { site, bot, stranger } = scene;
      await site.setReviewDelay(DAY);
      expect(await bot.release.staticCall(hashOf(2), "0x")).to.deep.equal([2, false]);
      await expect(bot.connect(stranger).release(hashOf(2), "0x")).to.be.revertedWithCustomError(bot, "NotGovernor");
      await transfer(scene);
      await expect(bot.release(hashOf(2), "0x")).to.be.revertedWithCustomError(site, "MissingSiteRole");
    });
  });
});
