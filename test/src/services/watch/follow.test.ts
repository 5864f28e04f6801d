import { mine, takeSnapshot, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { concat, ZeroHash } from "ethers";
import { ethers } from "hardhat";
import { join } from "node:path";
import { startWebhook } from "../../../support/alert-targets";
import { commitOf, hashOf, mintSite, SiteRole, UPGRADE_DELAY } from "../../../support/fixture";
import { tempDir } from "../../../support/folders";
import { eventually } from "../../../support/http";
import { alice, guardian, owner, publisher, stranger } from "../../../support/library";
import { SITE, useWatcher } from "./support";

describe("watch: following the chain", () => {
  const scene = useWatcher();
  const OF_CHAIN = /^(build\.(?!reviewed)|role|delay|threshold|owner|site|upgrade|chain|name\.changed)/;
  const told = () => scene.hook.got.filter(({ type }) => OF_CHAIN.test(type));
  const summary = () => told().map(({ type, data }) => `${type} ${data.version ?? ""}`.trim());

  function limitLogs(blocks: number) {
    scene.node.intercept = ({ method, params, reply }) => {
      if (method !== "eth_getLogs" || Number(params[0].toBlock) - Number(params[0].fromBlock) < blocks) return false;
      reply({
        error: { code: -32600, message: `You can make eth_getLogs requests with up to a ${blocks} block range.` },
      });
      return true;
    };
  }

  it("tells of each change to a site, once and in order", async () => {
    const { contract, act, system } = scene.loaded;
    await scene.start({ consoleUrl: "https://console.example/app/" });
    await act(publisher, "publish", hashOf(3), commitOf(3));
    await act(alice, "approveBuild", 3, hashOf(3));
    await act(alice, "withdrawApproval", 3);
    const promotableAt = Number(await contract.promotableAt());
    await act(guardian, "veto", 3, 1);
    await contract.publish(hashOf(4), "0x");
    await contract.revokeBuild(4);
    await contract.revokeRole(SiteRole.Reviewer, alice);
    await contract.setApprovalThreshold(1);
    await contract.setReviewDelay(60);
    await contract.setAutoUpgrade(false);
    for (const blocked of [true, false]) await system.router.setSiteBlocked(1, blocked);
    await act(publisher, "publish", hashOf(5), "0x");
    await system.router.connect(owner.connect(ethers.provider)).transferFrom(owner, stranger, 1);
    await scene.hook.next("build.lapsed", { version: 5 });

    expect(summary()).to.deep.equal([
      ...["build.pending 2", "build.lapsed 2", "build.pending 3", "build.approved 3", "build.unapproved 3"],
      ...["build.revoked 3", "build.live 4", "build.revoked 4", "site.offline", "role.changed", "threshold.changed"],
      ...["delay.changed", "upgrade.choice_changed", "site.blocked", "site.unblocked"],
      ...["build.pending 5", "owner.changed", "build.lapsed 5"],
    ]);
    expect(told()[2].data).to.include({
      site: SITE,
      commit: commitOf(3).slice(2),
      publisher: publisher.address,
      promotableAt,
      url: `https://console.example/app/#/site/${SITE}/v3`,
    });
    await scene.hook.next("role.changed", { role: "reviewer", account: alice.address, granted: false });
    await scene.hook.next("owner.changed", { owner: stranger.address, previous: owner.address });
  });

  it("tells what happened while it was down, through a node that searches 10 blocks at a time", async () => {
    limitLogs(10);
    const first = await scene.start({ reviewWaitMs: 30_000 });
    await scene.hook.next("build.pending", { version: 2, publisher: publisher.address });
    await eventually(() => expect(scene.saved().outbox).to.be.empty);
    await scene.stop(first);
    await mine(95);
    await scene.loaded.act(publisher, "publish", hashOf(3), "0x");
    await mine(40);
    await scene.loaded.act(guardian, "veto", 3, 1);
    await scene.start();
    await scene.hook.next("build.revoked");
    expect(summary()).to.deep.equal(["build.pending 2", "build.lapsed 2", "build.pending 3", "build.revoked 3"]);
  });

  it("keeps an alert that no target took across a restart, under one id, and is unhealthy meanwhile", async () => {
    scene.hook.fault = () => [500, "down"];
    const first = await scene.start({ port: 0 });
    await eventually(async () => expect((await fetch(`${first.url}/healthz`)).status).to.equal(503));
    expect(await (await fetch(`${first.url}/metrics`)).text()).to.match(/^sitemint_watch_healthy 0$/m);
    await scene.stop(first);
    scene.hook.fault = undefined;
    const second = await scene.start({ port: 0 });
    expect((await scene.hook.next("build.pending")).id).to.equal(scene.hook.tries[0]!.id);
    expect((await fetch(`${second.url}/healthz`)).status).to.equal(200);
  });

  it("gives one event the same id in two watchers, however each found it", async () => {
    const other = await startWebhook();
    await scene.start();
    await scene.loaded.act(publisher, "publish", hashOf(3), "0x");
    await scene.start({ state: join(tempDir(), "other.json"), notify: [other.url] });
    await scene.loaded.act(alice, "approveBuild", 3, hashOf(3));
    for (const type of ["build.pending", "build.approved"]) {
      expect((await other.next(type, { version: 3 })).id).to.equal((await scene.hook.next(type, { version: 3 })).id);
    }
    await other.close();
  });

  it("says which alerts a reorganisation undid, and tells of the chain that took its place", async () => {
    const { act } = scene.loaded;
    await scene.start();
    const fork = await takeSnapshot();
    await act(guardian, "veto", 2, 1);
    await mine(8);
    const { id } = await scene.hook.next("build.revoked");
    await fork.restore();
    await act(alice, "approveBuild", 2, hashOf(2));
    await mine(12);
    expect((await scene.hook.next("chain.reorganised")).data.undone).to.deep.equal({ id, type: "build.revoked" });
    await scene.hook.next("build.approved");
    await eventually(() => expect(scene.hook.ofType("build.pending")).to.have.length(2));
    expect(scene.saved().builds.filter(({ pending }: any) => pending)).to.have.length(1);
  });

  it("finds a build whose log a lagging node left out", async () => {
    await scene.start({ checkMs: 300 });
    scene.node.intercept = ({ method, reply }) => method === "eth_getLogs" && (reply({ result: [] }), true);
    await scene.loaded.act(publisher, "publish", hashOf(3), "0x");
    await scene.hook.next("build.pending", { version: 3 });
    scene.node.intercept = undefined;
    await mine();
    await scene.hook.next("build.lapsed", { version: 2 });
    expect(summary().filter((line) => line === "build.pending 3")).to.have.length(1);
  });

  it("alerts when its node is lost and when it is back, and misses nothing", async () => {
    const watcher = await scene.start();
    scene.node.onBody = (_, response) => response.writeHead(502).end();
    await scene.loaded.act(guardian, "veto", 2, 1);
    await scene.hook.next("watcher.node_lost");
    expect(watcher.health().problems.join()).to.include("HTTP 502");
    scene.node.onBody = undefined;
    await Promise.all([scene.hook.next("watcher.node_back"), scene.hook.next("build.revoked")]);
    expect(watcher.health().ok).to.be.true;
    expect(scene.hook.ofType("watcher.node_lost")).to.have.length(1);
  });

  it("follows every site under a parent, new ones too, past one whose name is no text", async () => {
    const { system, contract } = scene.loaded;
    const first = await scene.start({ sites: [], parent: "sites.eth" });
    await scene.stop(first);
    const resolver = await ethers.deployContract("UnrulyResolver");
    const data = contract.interface.encodeFunctionData("linkName", ["zzzz.eth", resolver.target]);
    await contract.runner.sendTransaction({ to: contract.target, data: data.replace("7a7a7a7a", "ff61c062") });
    const blog: any = await mintSite(system, { label: "blog" });
    await blog.setReviewDelay(60);
    await scene.start({ sites: [], parent: "sites.eth" });
    await scene.hook.next("name.changed", { name: "\ufffda\ufffdb.eth" });
    await scene.hook.next("delay.changed", { site: "blog.sites.eth", delay: 60 });
    await scene.hook.next("name.unresolved", { site: SITE });
  });

  it("costs two requests for a block in which nothing happened", async () => {
    await scene.loaded.act(guardian, "veto", 2, 1);
    const watcher = await scene.start({ sites: [], parent: "sites.eth" });
    await scene.polls(8);
    scene.node.requests.length = 0;
    await mine();
    await scene.caughtUp(watcher);
    const others = scene.node.requests
      .map(({ method }) => method)
      .filter((method) => method !== "eth_getBlockByNumber");
    expect(others).to.deep.equal(["eth_getLogs"]);
  });

  it("tells of an upgrade that is scheduled before it starts or after, and of its execution", async () => {
    const { timelock, beacon } = scene.loaded.system;
    const logic = scene.loaded.system.siteLogic.target;
    const call = [beacon.target, 0, beacon.interface.encodeFunctionData("upgradeTo", [logic]), ZeroHash];
    const salt = concat([ZeroHash.slice(0, -2), "0x01"]);
    await timelock.schedule(...call, ZeroHash, UPGRADE_DELAY);
    await scene.start();
    await scene.hook.next("upgrade.scheduled", { logic, readyAt: (await time.latest()) + UPGRADE_DELAY });
    await timelock.schedule(...call, salt, UPGRADE_DELAY);
    await scene.hook.next("upgrade.scheduled", { logic, readyAt: (await time.latest()) + UPGRADE_DELAY });
    await time.increase(UPGRADE_DELAY);
    await timelock.execute(...call, salt);
    await scene.hook.next("upgrade.executed", { logic });
  });
});
