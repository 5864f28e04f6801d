import { loadFixture } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { Contract, ContractFactory, dnsEncode, ZeroAddress, ZeroHash } from "ethers";
import { ethers } from "hardhat";
import type { ContractName } from "../../hardhat/deployment/catalog";
import { frozenVersions, readRelease } from "../../scripts/release/release";
import { isOutdatedForwarder } from "../../src/core/site/forwarder";
import { upgradeBeacon } from "../support/beacon";
import {
  BuildStatus,
  commitOf,
  deploySystem,
  HASHES,
  hashOf,
  mintSite,
  PARENT,
  PROFILE,
  registerName,
  SiteRole,
  UPGRADE_DELAY,
} from "../support/fixture";
import { signRequest } from "../support/forwarding";

const IMAGE = `data:image/png;base64,${"A".repeat(200)}`;

for (const version of frozenVersions()) {
  describe(`A system deployed from the bytecode of ${version}, and upgraded to this Site`, () => {
    const { contracts } = readRelease(version);

    async function deployFrozen() {
      // The deploy scripts are run for their ENS alone.
      const { ens, publicResolver, admin, accounts } = await deploySystem();
      const deploy = async (name: ContractName, ...args: unknown[]) =>
        (await new ContractFactory(contracts[name].abi, contracts[name].bytecode, admin).deploy(...args)) as Contract;

      const forwarder = await deploy("Forwarder");
      const timelock = await deploy("Timelock", UPGRADE_DELAY, admin);
      const nameWriter = await deploy("NameWriter");
      const siteLogic = await deploy("Site", forwarder, nameWriter);
      const beacon = await deploy("SiteBeacon", siteLogic, timelock);
      const factory = await deploy("SiteFactory", beacon);
      const renderer = await deploy("SiteRenderer", ens, ZeroAddress);
      const router = await deploy("SiteRouter", admin, factory, renderer, forwarder, PARENT);
      const mirrors = await deploy("MirrorRegistry", router, forwarder);
      const resolver = await deploy("SiteResolver", router, mirrors, ZeroAddress);
      const frozen = { forwarder, timelock, nameWriter, siteLogic, beacon, router, mirrors, resolver };
      return { ...frozen, ens, publicResolver, admin, accounts };
    }

    type Frozen = Awaited<ReturnType<typeof deployFrozen>>;

    /** Leaves a site with something in every part of its storage, and every form and status of build. */
    async function fill(system: Frozen, label: string, firstBuild: string) {
      const [owner, publisher, ...others] = system.accounts;
      const site = await mintSite(system, { label, contenthash: firstBuild, profile: { image: IMAGE } });
      await site.grantRole!(SiteRole.Guardian, others[0]);
      await system.router.connect(owner!).getFunction("transferFrom")(owner, owner, await site.tokenId!());
      for (const account of [publisher, others[1], others[2]]) await site.grantRole!(SiteRole.Publisher, account);
      await site.grantRole!(SiteRole.Controller, others[3]);

      const node = await registerName(system, label, owner!);
      await system.publicResolver.connect(owner!).getFunction("setAuthorisation")(node, await site.nameWriter!(), true);
      await site.linkName!(`${label}.eth`, system.publicResolver);

      await site.publish!(HASHES.arweave, `0x${"c0".repeat(32)}`);
      await site.setProfile!({ ...PROFILE, image: IMAGE, repository: "https://git.example.org/moved" });
      await site.publish!(hashOf(3), "0x");
      await site.rollback!(2);
      await site.revokeBuild!(3);
      await site.connect(system.admin).getFunction("attest")(1, true);
      await site.setReviewDelay!(3600);
      for (const n of [4, 5]) await site.connect(publisher!).getFunction("publish")(hashOf(n), commitOf(n));
      await system.mirrors.addMirror!(await site.tokenId!(), "https://mirror.example", "0x");
      return { site, node };
    }

    /** Every view that the frozen ABI has without arguments, and the others for all that the site holds. */
    async function readAll({ router, resolver, mirrors }: Frozen, site: Contract) {
      const [tokenId, label] = [await site.tokenId!(), await site.label!()];
      const query = resolver.interface.encodeFunctionData("contenthash", [ZeroHash]);
      const reads: Record<string, unknown> = {
        builds: await site.getBuilds!(0, 100),
        roles: await Promise.all(Object.values(SiteRole).map((role) => site.roleMembers!(role))),
        tokenURI: await router.tokenURI!(tokenId),
        resolved: await resolver.resolve!(dnsEncode(`${label}.${PARENT}`), query),
        mirrors: await mirrors.getMirrors!(tokenId, 0, 100),
      };
      for (const { name, constant, inputs } of site.interface.fragments as any) {
        if (constant && inputs.length === 0 && name !== "implementation") reads[name] = await site[name]!();
      }
      return reads;
    }

    async function upgraded() {
      const system = await deployFrozen();
      const sites = [
        await fill(system, "usual", hashOf(1)),
        await fill(system, "swarm", HASHES.swarm),
        await fill(system, "stays", hashOf(1)),
      ];
      await sites[2]!.site.setAutoUpgrade!(false);
      const before = await Promise.all(sites.map(({ site }) => readAll(system, site)));

      const logic = await ethers.deployContract("Site", [system.forwarder, system.nameWriter]);
      await upgradeBeacon(system, logic);
      return { system, sites, before, logic };
    }

    it("runs the new logic, but for the site that opted out", async () => {
      const { system, sites, logic } = await loadFixture(upgraded);
      const running = await Promise.all(sites.map(({ site }) => site.implementation!()));
      expect(running).to.eql([logic.target, logic.target, system.siteLogic.target]);
    });

    it("reads everything back as it was", async () => {
      const { system, sites, before } = await loadFixture(upgraded);
      const { Released, Revoked, Lapsed, Pending } = BuildStatus;
      for (const [i, { site }] of sites.entries()) {
        expect(await readAll(system, site)).to.eql(before[i]);
        const statuses = (await site.getBuilds!(0, 100)).map(({ status }: any) => Number(status));
        expect([...statuses]).to.eql([Released, Released, Revoked, Lapsed, Pending]);
      }
    });

    it("promotes the pending build, and still writes the linked name under its old grant", async () => {
      const { system, sites } = await loadFixture(upgraded);
      for (const { site, node } of sites) {
        await site.connect(system.admin).getFunction("promote")(5);
        expect(await system.publicResolver.contenthash!(node)).to.equal(hashOf(5));
      }
    });

    it("is known by its forwarder's code if a stranger can void a relayed veto there", async () => {
      const { system, sites } = await loadFixture(upgraded);
      const { forwarder, accounts } = system;
      const { site } = sites[0]!;
      const data = site.interface.encodeFunctionData("revokeBuild", [2]);
      const request = await signRequest(forwarder, accounts[0]!, { to: site.target as string, data, gas: 1_500_000 });
      await forwarder.executeBatch!([request], ZeroAddress, { gasLimit: 400_000 }).catch(String);
      expect(await site.liveVersion!()).to.equal(2);
      const isVoided = (await forwarder.nonces!(accounts[0])) === 1n;
      expect(isVoided).to.equal(["1.0.0", "1.1.0"].includes(version));
      expect(isOutdatedForwarder(await ethers.provider.getCode(forwarder))).to.equal(isVoided);
    });

    it("mints through the frozen router", async () => {
      const { system, logic } = await loadFixture(upgraded);
      const site = await mintSite(system, { label: "fresh" });
      expect(await site.implementation!()).to.equal(logic.target);
      expect(await site.liveContenthash!()).to.equal(hashOf(1));
    });
  });
}
