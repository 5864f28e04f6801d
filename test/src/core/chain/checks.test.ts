import { setCode } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { ContractFactory, id, namehash, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { readRelease } from "../../../../scripts/release/release";
import { checkCopies } from "../../../../src/core/site/checks";
import { relay } from "../../../../src/core/actions/relay";
import { promoteBuild, rollback, vetoBuild } from "../../../../src/core/actions/releases";
import { grantRole } from "../../../../src/core/actions/roles";
import { getStatus } from "../../../../src/core/site/status";
import { trustlessGateway } from "../../../../src/core/storage/providers/gateway";
import { mint, publish } from "../../../../src/node/publish/publish";
import { CollectionRole, hashOf, SiteRole } from "../../../support/fixture";
import { makeFolder, memoryStore } from "../../../support/folders";
import {
  guardian,
  loadGatedSite,
  loadSite,
  owner,
  publisher,
  send,
  sign,
  stranger,
  warningCodes,
} from "../../../support/library";
import { startGateway, type StorageServer } from "../../../support/storage-servers";

describe("a site's checks", () => {
  it("give a protection that is lacking as advice, and not as a warning", async () => {
    const { site, contract } = await loadSite();
    const codes = async () => (await getStatus({ site })).findings.map(({ level, code }) => `${level} ${code}`);
    expect(await codes()).to.eql(["advice NoReviewDelay", "advice OwnerIsKey"]);
    expect((await getStatus({ site })).warnings).to.eql([]);

    await contract.setReviewDelay(3600);
    await contract.setApprovalThreshold(1);
    await contract.revokeRole(2, guardian);
    await setCode(owner.address, "0x00");
    expect(await codes()).to.eql(["fault TooFewReviewers", "advice NoGuardian"]);
    expect(warningCodes(await getStatus({ site }))).to.eql(["TooFewReviewers"]);
  });

  it("clear only when a protection is real", async () => {
    const { site, contract } = await loadSite();
    const titles = async () => (await getStatus({ site })).findings.map(({ title }) => title);
    await contract.setReviewDelay(2);
    await contract.revokeRole(SiteRole.Guardian, guardian);
    for (const account of [owner, publisher]) await contract.grantRole(SiteRole.Guardian, account);
    await contract.grantRole(SiteRole.Reviewer, publisher);
    await contract.setApprovalThreshold(1);
    await setCode(owner.address, "0x00");
    expect(await titles()).to.eql([
      "A needed Reviewer also publishes",
      "The review delay is too short",
      "No separate Guardian",
    ]);

    await contract.setReviewDelay(600);
    await contract.grantRole(SiteRole.Guardian, guardian);
    await contract.grantRole(SiteRole.Reviewer, stranger);
    expect(await titles()).to.eql([]);
  });

  it("tell storage that lacks a build from storage that did not answer, or was not asked", () => {
    const titles = (...states) =>
      checkCopies({ version: 3, copies: states.map((state) => ({ name: "https://a.example", state })) }).map(
        ({ title }) => title,
      );
    expect(titles("held", "missing", "failed")).to.eql(["Storage lacks v3", "Storage may lack v3"]);
    expect(titles()).to.eql(["v3 was not looked for"]);
  });

  it("warn of the forwarder of 1.1.0 in a status, and of each signed or relayed call that reduces harm", async () => {
    const { site, chain, system } = await loadGatedSite();
    const veto = () => vetoBuild({ site, via: sign(guardian), version: 2 }) as any;
    const { request, warnings } = await veto();
    expect([...warnings, ...(await getStatus({ site })).warnings]).to.eql([]);

    // The code holds its domain for its own address, and works it out afresh at any other.
    const { abi, bytecode } = readRelease("1.1.0").contracts.Forwarder;
    const released = await new ContractFactory(abi, bytecode, system.admin).deploy();
    await setCode(system.forwarder.target, await ethers.provider.getCode(released));
    const outdated = ["ForwarderOutdated"];
    expect(warningCodes(await getStatus({ site }))).to.eql(outdated);
    expect(warningCodes(await veto())).to.eql(outdated);
    expect(warningCodes(await relay({ chain, via: send(stranger), request }))).to.eql(outdated);
    expect(
      warningCodes(await grantRole({ site, via: sign(owner), role: "guardian", account: stranger.address })),
    ).to.eql([]);
    expect(warningCodes(await vetoBuild({ site, via: send(guardian), version: 1 }))).to.eql([]);
  });

  it("warn a Minter of a subname that has an owner or a resolver in ENS, before anything is signed", async () => {
    const { site, system } = await loadSite();
    await system.router.grantRole(CollectionRole.Minter, owner);
    const warningsFor = async (label: string) => {
      let shown: string[] = [];
      const confirm = ({ warnings }) => Boolean((shown = warnings.map(({ code, message }) => `${code} ${message}`)));
      await mint({ collection: site.collection, label, via: sign(owner), confirm });
      return shown.join();
    };
    await system.ens.setSubnodeRecord(namehash("sites.eth"), id("x"), stranger, ZeroAddress, 0);
    await system.ens.setSubnodeRecord(namehash("sites.eth"), id("y"), ZeroAddress, system.publicResolver, 0);
    expect(await warningsFor("x"))
      .to.contain("SubnameShadowed")
      .and.contain(stranger.address);
    expect(await warningsFor("y"))
      .to.contain("SubnameShadowed")
      .and.contain(system.publicResolver.target);
    expect(await warningsFor("z")).to.equal("");
  });
});

describe("going back to a build that storage has lost", () => {
  let servers: StorageServer[] = [];
  afterEach(async () => {
    await Promise.all(servers.map((server) => server.close()));
    servers = [];
  });

  /** v1 is nowhere, and v2 is live and at the gateway. */
  async function load() {
    const loaded = await loadSite();
    const store = memoryStore();
    await publish({
      ...loaded,
      source: makeFolder({ "index.html": "2" }),
      storage: { store },
      commit: "",
      via: send(owner),
    });
    servers = [await startGateway({ blocks: store.blocks }), await startGateway()];
    const [holding, empty] = servers.map(({ url }) => trustlessGateway({ url, attempts: 1 }));
    return { ...loaded, store, holding, empty };
  }

  it("warns before a rollback, a veto or a promotion is signed, and goes on", async () => {
    const { site, contract, holding } = await load();
    const options = { site, storage: { gateways: [holding] } };
    let shown: string[] = [];
    const confirm = (plan) => Boolean((shown = warningCodes(plan)));
    await vetoBuild({ ...options, via: sign(guardian), version: "live", confirm });
    expect(shown).to.eql(["ContentLost"]);
    const { warnings } = await rollback({ ...options, via: send(guardian) });
    expect(warnings[0].message).to.contain(`v1 is not at ${servers[0].url}`);
    expect(await contract.liveVersion()).to.equal(1);

    await contract.setReviewDelay(60);
    await contract.grantRole(1, stranger);
    await contract.connect(stranger.connect(ethers.provider)).publish(hashOf(3), "0x");
    expect(warningCodes(await promoteBuild({ ...options, via: send(owner) }))).to.eql(["ContentLost"]);
  });

  it("says nothing if any one place has it", async () => {
    const { site, contract, store, holding, empty } = await load();
    for (const storage of [{ gateways: [empty, holding] }, { gateways: [empty], store }]) {
      await contract.rollback(1);
      expect(warningCodes(await rollback({ site, storage, via: send(guardian), version: 2 }))).to.eql([]);
    }
  });

  it("is not held up by storage that never answers, which hides no other's answer", async () => {
    const { site, holding, empty } = await load();
    servers[0].fault = "silence";
    const { warnings, outcome } = await rollback({
      site,
      storage: { gateways: [holding, empty] },
      via: send(guardian),
    });
    expect(outcome).to.equal("sent");
    expect(warnings.map(({ message }) => message).join())
      .to.contain(servers[1].url)
      .and.not.contain(servers[0].url);
  });
});

describe("a write that was sent", () => {
  it("says what is live and pending at its block, and not what it meant to leave", async () => {
    const { site, contract, act } = await loadGatedSite();
    const race = async () => {
      await contract.publish(hashOf(3), "0x");
      await act(publisher, "publish", hashOf(4), "0x");
      return true;
    };
    const { after } = await vetoBuild({ site, via: send(guardian), version: "live", confirm: race });
    expect([after?.live?.version, after?.pending?.version]).to.eql([3, 4]);
    expect((await rollback({ site, via: sign(guardian), version: 3 })).after).to.equal(undefined);
  });
});
