import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { AbiCoder, concat } from "ethers";
import { ethers } from "hardhat";
import { getBuild, getHistory } from "../../../../src/core/site/builds";
import { listSites } from "../../../../src/core/site/tokens";
import { updateSite } from "../../../../src/core/actions/settings";
import { getStatus } from "../../../../src/core/site/status";
import { failure } from "../../../support/failure";
import { commitOf, hashOf, mintSite, PROFILE } from "../../../support/fixture";
import { fund, guardian, loadSite, owner, publisher, send, stranger } from "../../../support/library";

describe("reading a site", () => {
  it("gives its status as plain JSON", async () => {
    const { site, contract } = await loadSite();
    await contract.setReviewDelay(3600);
    await fund(publisher);
    await contract.connect(publisher.connect(ethers.provider)).publish(hashOf(2), "0x");
    const now = await time.latest();

    const status = JSON.parse(JSON.stringify(await getStatus({ site })));
    expect(status).to.deep.include({
      owner: owner.address,
      profile: PROFILE,
      buildCount: 2,
      reviewDelay: 3600,
      warnings: [],
    });
    expect(status.roles).to.deep.equal({
      controller: [],
      publisher: [publisher.address],
      guardian: [guardian.address],
      reviewer: [],
    });
    expect(status.live).to.include({ version: 1, status: "released", live: true, commit: commitOf(1).slice(2) });
    expect(status.pending).to.include({
      version: 2,
      status: "pending",
      publishedAt: now,
      promotableAt: now + 3600,
      commit: "",
    });
    expect(status.pending.contenthash.hex).to.equal(hashOf(2));
  });

  it("reads text that is not UTF-8, and keeps its bytes when another field is set", async () => {
    const { site, contract } = await loadSite();
    const fields = ["0x61ff62", "0xc328", "0x", "0x", "0x80"];
    const encoded = (values: string[]) =>
      AbiCoder.defaultAbiCoder().encode(["(bytes,bytes,bytes,bytes,bytes)"], [values]);
    await contract.runner.sendTransaction({
      to: site.address,
      data: concat([contract.setProfile.fragment.selector, encoded(fields)]),
    });
    await contract.publish(hashOf(2), "0x");
    expect((await getStatus({ site })).profile).to.include({ name: "a\ufffdb", description: "\ufffd(" });
    expect((await getHistory({ site })).builds[0]!.repository).to.equal("\ufffd");

    await updateSite({ site, via: send(owner), profile: { externalURL: "x" } });
    const stored = await ethers.provider.call({ to: site.address, data: contract.profile.fragment.selector });
    expect(stored).to.equal(encoded(fields.with(2, "0x78")));
  });

  it("pages through a long history, newest first", async () => {
    const { site, contract } = await loadSite();
    const calls = Array.from({ length: 104 }, (_, n) =>
      contract.interface.encodeFunctionData("publish", [hashOf(n + 2), "0x"]),
    );
    await contract.multicall(calls, { gasLimit: 16_000_000 });
    const { total, builds } = await getHistory({ site });
    expect(total).to.equal(105);
    expect(builds.map(({ version, contenthash }) => [version, contenthash.hex])).to.deep.equal(
      Array.from({ length: 105 }, (_, n) => [105 - n, hashOf(105 - n)]),
    );
    const versions = async (options: object) =>
      (await getHistory({ site, ...options })).builds.map(({ version }) => version);
    expect(await versions({ limit: 2 })).to.deep.equal([105, 104]);
    expect(await versions({ limit: 5, before: 3 })).to.deep.equal([2, 1]);
  });

  it("says which build is missing", async () => {
    const { site, contract } = await loadSite();
    await failure(getBuild({ site, version: 2 }), "UnknownBuild");
    await failure(getBuild({ site, version: 0 }), "UnknownBuild");
    await failure(getBuild({ site, version: "pending" }), "NoPendingBuild");
    await contract.revokeBuild(1);
    await failure(getBuild({ site, version: "live" }), "NoLiveBuild");
  });

  it("lists a collection's sites, or one holder's", async () => {
    const { site, system } = await loadSite();
    for (let n = 2; n <= 9; n++)
      await mintSite(system, { label: `s${n}`, contenthash: "0x", owner: n === 9 ? stranger : undefined });
    await system.router.connect(system.accounts[0]).burn(2);
    const sites = await listSites({ collection: site.collection });
    expect(sites.map(({ label }) => label).join()).to.equal("docs,s2,s3,s4,s5,s6,s7,s8,s9");
    expect(sites[0]).to.include({
      name: "docs.sites.eth",
      owner: owner.address,
      liveVersion: 1,
      address: site.address,
    });
    expect(sites[1]).to.include({ burned: true, owner: undefined });
    const held = await listSites({ collection: site.collection, owner: stranger.address });
    expect(held.map(({ tokenId }) => tokenId)).to.deep.equal([9]);
  });
});
