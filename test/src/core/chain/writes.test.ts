import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import {
  addMirror,
  attestMirror,
  removeMirror,
  reviewMirror,
  setAutoApprove,
} from "../../../../src/core/actions/mirrors";
import { listMirrors } from "../../../../src/core/site/mirrors";
import { attestBuild } from "../../../../src/core/actions/approvals";
import { promoteBuild, revokeBuild, rollback } from "../../../../src/core/actions/releases";
import { grantRole, renounceRole, revokeRole } from "../../../../src/core/actions/roles";
import { updateSite } from "../../../../src/core/actions/settings";
import { burnSite, transferSite } from "../../../../src/core/actions/token";
import { upgradeToDouble } from "../../../support/beacon";
import { failure } from "../../../support/failure";
import { BuildStatus, HASHES, hashOf, mintSite, PROFILE, SiteRole } from "../../../support/fixture";
import {
  fund,
  guardian,
  loadGatedSite,
  loadSite,
  owner,
  publisher,
  send,
  stranger,
  untouched,
  warningCodes,
} from "../../../support/library";

async function loadWithPending() {
  const loaded = await loadSite();
  await loaded.contract.setReviewDelay(3600);
  await fund(publisher);
  await loaded.contract.connect(publisher.connect(ethers.provider)).publish(hashOf(2), "0x");
  return loaded;
}

describe("releases", () => {
  it("are promoted by anyone once their review is over", async () => {
    const { site, contract } = await loadWithPending();
    await untouched(() => failure(promoteBuild({ site, via: send(stranger) }), "ReviewNotOver"));
    await time.increase(3600);
    expect(await promoteBuild({ site, via: send(stranger) })).to.deep.include({
      outcome: "sent",
      version: 2,
      warnings: [],
    });
    expect(await contract.liveVersion()).to.equal(2);
    expect((await promoteBuild({ site, via: send(stranger), version: 2 })).outcome).to.equal("unchanged");
  });

  it("tell the owner what a promotion skips", async () => {
    const { site, contract } = await loadGatedSite();
    const skipped = async () =>
      (await promoteBuild({ site, via: { mode: "dry-run", from: owner.address } })).effects[1];
    expect(await skipped()).to.equal(
      "As the owner, you skip the rest of the review delay and the approvals that the build lacks.",
    );
    await time.increase(3600);
    expect(await skipped()).to.equal("As the owner, you skip the approvals that the build lacks.");
    await contract.setApprovalThreshold(0);
    expect(await skipped()).to.equal(undefined);
  });

  it("roll back to the last other content that was released and never revoked", async () => {
    const { site, contract } = await loadSite();
    await failure(rollback({ site, via: send(guardian) }), "NoEarlierBuild");
    for (const n of [2, 3, 2, 3]) await contract.publish(hashOf(n), "0x");
    await contract.revokeBuild(4);
    expect((await rollback({ site, via: send(guardian) })).version).to.equal(1);
    expect(await contract.liveContenthash()).to.equal(hashOf(1));
  });

  it("refuse a stranger's rollback, even to the live build", async () => {
    const { site } = await loadSite();
    await failure(rollback({ site, via: send(stranger), version: 1 }), "MissingSiteRole");
    expect((await rollback({ site, via: send(guardian), version: 1 })).outcome).to.equal("unchanged");
  });

  it("are vetoed, or taken offline, by a revocation that says which", async () => {
    const { site, contract } = await loadWithPending();
    expect((await revokeBuild({ site, via: send(guardian), version: "pending" })).effects.join()).to.contain("vetoes");
    expect((await contract.getBuild(2)).status).to.equal(BuildStatus.Revoked);
    expect((await revokeBuild({ site, via: send(guardian), version: "live" })).effects.join()).to.contain(
      "goes offline",
    );
    expect(await contract.liveVersion()).to.equal(0);
  });

  it("warn when revoked content stays live under another version", async () => {
    const { site, contract } = await loadSite();
    await contract.publish(hashOf(1), "0x");
    expect(warningCodes(await revokeBuild({ site, via: send(owner), version: 1 }))).to.deep.equal(["ContentStillLive"]);
  });

  it("are attested by Verifiers only", async () => {
    const { site, contract, system } = await loadSite();
    await failure(attestBuild({ site, via: send(owner), version: 1 }), "MissingCollectionRole");
    await attestBuild({ site, via: send(system.admin), version: "live" });
    expect((await contract.getBuild(1)).verified).to.equal(true);
    await attestBuild({ site, via: send(system.admin), version: 1, verified: false });
    expect((await contract.getBuild(1)).verified).to.equal(false);
  });
});

describe("settings and roles", () => {
  it("change together in one transaction, and only once", async () => {
    const { site, contract } = await loadSite();
    const change = {
      site,
      via: send(owner),
      profile: { name: "日本語", description: "" },
      reviewDelay: 7200,
      autoUpgrade: false,
    };
    expect(await updateSite(change))
      .to.have.property("transactions")
      .with.length(1);
    expect((await contract.profile()).toObject()).to.deep.equal({ ...PROFILE, ...change.profile });
    expect([await contract.reviewDelay(), await contract.autoUpgrade()]).to.deep.equal([7200n, false]);
    expect((await untouched(() => updateSite(change))).outcome).to.equal("unchanged");
  });

  it("name the limit that a value passes, and what the router forbids", async () => {
    const { site, system } = await loadSite();
    const via = send(owner);
    const error = await failure(
      updateSite({ site, via, profile: { name: "é".repeat(65) }, reviewDelay: 5 }),
      "TooLong",
    );
    expect(error.message).to.equal('The value of "name" is 130 bytes long, and its limit is 128.');
    await failure(updateSite({ site, via, reviewDelay: 91 * 86_400 }), "ReviewDelayTooLong");
    await failure(updateSite({ site, via, reviewDelay: 2 ** 32 }), "InvalidDuration");
    await failure(updateSite({ site, via, profile: {} }), "NothingToSet");
    await system.router.pause();
    await failure(updateSite({ site, via, profile: { name: "x" } }), "EnforcedPause");
  });

  it("are granted, revoked and renounced, saying when the pending build lapses", async () => {
    const { site, contract } = await loadWithPending();
    await grantRole({ site, via: send(owner), role: "Controller", account: stranger.address.toLowerCase() });
    expect(await contract.roleMembers(SiteRole.Controller)).to.deep.equal([stranger.address]);
    const revoked = await revokeRole({ site, via: send(guardian), role: "publisher", account: publisher.address });
    expect(revoked.effects).to.deep.equal(["The pending build, v2, lapses."]);
    await renounceRole({ site, via: send(stranger), role: "controller" });
    expect([await contract.roleMembers(0), await contract.roleMembers(1)]).to.deep.equal([[], []]);
    expect((await renounceRole({ site, via: send(stranger), role: "controller" })).outcome).to.equal("unchanged");
  });
});

describe("moving the token", () => {
  it("says what a transfer will clear, and waits for a yes", async () => {
    const { site, contract, system } = await loadWithPending();
    await system.mirrors.connect(contract.runner).setAutoApprove(1, true);
    await system.mirrors.addMirror(1, "https://mirror.example", "0x");
    await contract.linkName("lantern.eth", await ethers.deployContract("UnrulyResolver"), { gasLimit: 2_000_000 });
    let effects: string[] = [];
    const transfer = (answer: boolean) =>
      transferSite({ site, via: send(owner), to: stranger.address, confirm: (plan) => (({ effects } = plan), answer) });

    await untouched(() => failure(transfer(false), "Cancelled"));
    for (const cleared of [
      publisher.address,
      guardian.address,
      "v2, lapses",
      "lantern.eth",
      "1 approved mirror",
      "New copies",
    ]) {
      expect(effects.join(" ")).to.contain(cleared);
    }
    await transfer(true);
    expect(await contract.owner()).to.equal(stranger.address);
  });

  it("refuses a stranger, and a receiver that would trap the token, before it asks", async () => {
    const { site } = await loadSite();
    const confirm = () => expect.fail("asked");
    await failure(
      transferSite({ site, via: send(stranger), to: stranger.address, confirm }),
      "ERC721InsufficientApproval",
    );
    await failure(transferSite({ site, via: send(owner), to: site.address, confirm }), "ReceiverIsSite");
    await failure(
      transferSite({ site, via: send(owner), to: site.collection.router, confirm }),
      "ERC721InvalidReceiver",
    );
  });

  it("still moves a token whose site is broken", async () => {
    const { site, system } = await loadSite();
    await upgradeToDouble(system, "BrokenSite");
    expect(warningCodes(await transferSite({ site, via: send(owner), to: stranger.address }))).to.deep.equal([
      "SiteUnreadable",
    ]);
    expect(await system.router.ownerOf(1)).to.equal(stranger.address);
  });

  it("burns, after which nothing is written", async () => {
    const { site } = await loadSite();
    await failure(burnSite({ site, via: send(guardian) }), "NotOwner");
    await burnSite({ site, via: send(owner) });
    await failure(updateSite({ site, via: send(owner), reviewDelay: 1 }), "NoSuchSite");
  });
});

describe("mirrors", () => {
  it("are added, reviewed, attested and removed in the registry that ENS names", async () => {
    const { site, system } = await loadSite();
    const copy = await addMirror({ site, via: send(stranger), url: " Bücher.example/ " });
    expect(copy).to.include({ id: 1, url: "https://xn--bcher-kva.example" });
    await addMirror({
      site,
      via: send(stranger),
      url: "https://b.example/a b/",
      contenthash: "QmRAQB6YaCyidP37UdDnjFY5vQuiBrcqdyoW1CuDgwxkD4",
    });
    await failure(reviewMirror({ site, via: send(stranger), id: 2, approved: true }), "MissingSiteRole");
    await reviewMirror({ site, via: send(owner), id: 2, approved: true });
    await attestMirror({ site, via: send(system.admin), id: 1, version: "live" });
    await setAutoApprove({ site, via: send(owner), enabled: true });

    const list = await listMirrors({ site });
    expect(list).to.include({ registry: system.mirrors.target, autoApprove: true, total: 2 });
    expect(list.mirrors.map((m) => [m.id, m.url, m.status, m.attestedVersion, m.contenthash?.hex])).to.deep.equal([
      [2, "https://b.example/a%20b/", "approved", 0, HASHES.ipfs],
      [1, "https://xn--bcher-kva.example", "pending", 1, undefined],
    ]);
    expect((await listMirrors({ site, limit: 1 })).mirrors.map(({ id }) => id)).to.deep.equal([2]);
    await removeMirror({ site, via: send(guardian), id: 2 });
    expect((await listMirrors({ site, approvedOnly: true })).mirrors).to.deep.equal([]);
  });

  it("refuse a bad URL, another site's mirror and a wrong registry", async () => {
    const { site, system } = await loadSite();
    for (const url of ["http://a.example", "https://u:secret@a.example", ""]) {
      await failure(addMirror({ site, via: send(stranger), url }), "InvalidMirrorURL");
    }
    await mintSite(system, { label: "other", owner });
    await system.mirrors.addMirror(2, "https://other.example", "0x");
    await failure(removeMirror({ site, via: send(owner), id: 1 }), "UnknownMirror");
    await failure(listMirrors({ site, registry: site.address }), "RegistryNotFound");
  });
});
