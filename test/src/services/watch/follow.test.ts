import { mine, takeSnapshot, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { concat, ZeroAddress, ZeroHash } from "ethers";
import { ethers } from "hardhat";
import { join } from "node:path";
import { startWebhook } from "../../../support/alert-targets";
import { commitOf, hashOf, mintSite, SiteRole, UPGRADE_DELAY } from "../../../support/fixture";
import { tempDir } from "../../../support/folders";
import { alice, guardian, owner, publisher, stranger } from "../../../support/library";
import { healthOf } from "../../../../src/services/watch/monitor";
import { BLOCK_MS, SITE, useWatcher } from "./support";

describe("watch: following a local chain", () => followsTheChain(true));
describe("watch: following a chain that is not local", () => followsTheChain(false));

function followsTheChain(local: boolean) {
  const scene = useWatcher({ local });
  const OF_CHAIN = /^(build\.(?!reviewed)|role|delay|threshold|owner|site|upgrade\.(?!unknown)|chain|name\.changed)/;
  const told = () => scene.hook.got.filter(({ type }) => OF_CHAIN.test(type));
  const summary = () => told().map(({ type, data }) => `${type} ${data.version ?? ""}`.trim());

  const types = () => told().map(({ type }) => type);

  /** Has the node refuse the searches for logs that `refuses` picks. */
  function refuseLogs(refuses: (from: number, to: number) => boolean, asHttp = false) {
    scene.node.intercept = ({ method, params, reply, response }) => {
      if (method !== "eth_getLogs" || !refuses(Number(params[0].fromBlock), Number(params[0].toBlock))) return false;
      if (asHttp) response.writeHead(403).end("Archive requests need a token");
      else reply({ error: { code: -32600, message: "This search is not on your plan." } });
      return true;
    };
  }

  /** Has the node leave out the logs from this block on, with no error. */
  function hideLogs(fromBlock: number) {
    scene.node.intercept = async ({ method, reply, forward }) => {
      if (method !== "eth_getLogs") return false;
      const { result } = (await forward()) as { result: { blockNumber: string }[] };
      reply({ result: result.filter(({ blockNumber }) => Number(blockNumber) < fromBlock) });
      return true;
    };
  }

  it("tells of each change to a site, once and in order", async () => {
    const { contract, act, system } = scene.loaded;
    const watcher = await scene.open({ consoleUrl: "https://console.example/app/" });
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
    await watcher.tick();
    await watcher.tick(600_000);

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

  it("tells what happened while it was down, and says once what a node that searches 10 blocks hides", async () => {
    refuseLogs((from, to) => !(to - from < 10));
    await scene.stop(await scene.open({ reviewWaitMs: 30_000 }));
    await scene.hook.next("build.pending", { version: 2, publisher: publisher.address });
    await mine(95);
    await scene.loaded.act(publisher, "publish", hashOf(3), "0x");
    await mine(40);
    await scene.loaded.act(guardian, "veto", 3, 1);
    await scene.open();
    expect(summary()).to.deep.equal(["build.pending 2", "build.lapsed 2", "build.pending 3", "build.revoked 3"]);
    expect(scene.hook.ofType("upgrade.unknown").map(({ data }) => data)).to.deep.equal([
      { parent: "sites.eth", searchedFrom: null },
    ]);
    expect(scene.hook.ofType("watcher.logs_missing")).to.be.empty;
  });

  for (const asHttp of [false, true]) {
    it(`tells of a gap, checks the present state and goes on, when old logs get ${asHttp ? "HTTP 403" : "an error"}`, async () => {
      const { contract, act } = scene.loaded;
      await scene.stop(await scene.open());
      const stoppedAt = await time.latestBlock();
      await contract.grantRole(SiteRole.Publisher, stranger);
      await act(stranger, "publish", hashOf(3), "0x");
      await mine(300);
      await contract.setReviewDelay(60);
      const oldest = (await time.latestBlock()) - 100;
      refuseLogs((from) => from < oldest, asHttp);
      const watcher = await scene.open();
      await act(guardian, "veto", 3, 1);
      await watcher.tick();
      expect(summary()).to.have.members([
        "build.pending 2",
        "delay.changed",
        "role.changed",
        "build.pending 3",
        "build.revoked 3",
      ]);
      expect(scene.hook.ofType("watcher.logs_missing").map(({ data }) => [data.fromBlock, data.toBlock])).to.deep.equal(
        [[stoppedAt + 1, oldest - 1]],
      );
      expect(healthOf(watcher).ok).to.be.true;
    });
  }

  it("takes a node that gives no logs for a while for one that is down, and skips nothing", async () => {
    const watcher = await scene.open();
    await scene.loaded.act(guardian, "veto", 2, 1);
    await mine(200);
    refuseLogs(() => true);
    expect(await watcher.tick()).to.be.false;
    scene.node.intercept = undefined;
    await watcher.tick();
    expect(summary()).to.deep.equal(["build.pending 2", "build.revoked 2"]);
    expect(scene.hook.ofType("watcher.logs_missing")).to.be.empty;
  });

  it("tells of a change whose log comes 4 blocks late", async () => {
    const watcher = await scene.open();
    await scene.loaded.contract.grantRole(SiteRole.Publisher, stranger);
    for (let blocks = 0; blocks <= 4; blocks++) {
      hideLogs((await time.latestBlock()) - 3);
      await watcher.tick();
      await mine();
    }
    expect(
      told()
        .slice(1)
        .map(({ data }) => data),
    ).to.deep.equal([
      { site: SITE, role: "publisher", account: stranger.address, granted: true, sender: owner.address },
    ]);
  });

  it("tells of changes whose logs it never gets, and not again if they come after all", async () => {
    const { contract, system } = scene.loaded;
    const watcher = await scene.open();
    hideLogs((await time.latestBlock()) + 1);
    await contract.grantRole(SiteRole.Publisher, stranger);
    await contract.revokeRole(SiteRole.Guardian, guardian);
    await contract.setApprovalThreshold(0);
    await contract.setReviewDelay(1);
    await contract.linkName("lantern.eth", await ethers.deployContract("UnrulyResolver"));
    await watcher.tick(600_000);
    const found = [
      "build.pending",
      "role.changed",
      "role.changed",
      "delay.changed",
      "threshold.changed",
      "name.changed",
    ];
    expect(types()).to.deep.equal(found);
    await scene.hook.next("role.changed", { account: stranger.address, granted: true, sender: ZeroAddress });
    await scene.hook.next("role.changed", { account: guardian.address, granted: false });
    scene.node.intercept = undefined;
    await mine();
    await watcher.tick(600_000);
    expect(types()).to.deep.equal(found);

    await scene.stop(watcher);
    hideLogs(0);
    await system.router.connect(owner.connect(ethers.provider)).transferFrom(owner, stranger, 1);
    await scene.open();
    expect(types()).to.deep.equal([...found, "owner.changed"]);
    await scene.hook.next("owner.changed", { owner: stranger.address, previous: owner.address });
  });

  it("keeps an alert that no target took across a restart, with its id and its back-off", async () => {
    scene.hook.fault = () => [429, "", { "retry-after": "100" }];
    const first = await scene.open();
    expect(healthOf(first).problems.join()).to.include("HTTP 429");
    await scene.stop(first);
    scene.hook.fault = undefined;
    const second = await scene.open();
    await second.tick(99_000);
    expect(scene.hook.tries).to.have.length(1);
    await second.tick(1000);
    expect(scene.hook.ofType("build.pending").map(({ id }) => id)).to.deep.equal([scene.hook.tries[0]!.id]);
    expect(healthOf(second).ok).to.be.true;
  });

  it("gives one event the same id in two watchers, however each found it", async () => {
    const other = await startWebhook();
    const first = await scene.open();
    await scene.loaded.act(publisher, "publish", hashOf(3), "0x");
    const second = await scene.open({ state: join(tempDir(), "other.json"), notify: [other.url] });
    await scene.loaded.act(alice, "approveBuild", 3, hashOf(3));
    for (const watcher of [first, second]) await watcher.tick();
    for (const type of ["build.pending", "build.approved"]) {
      expect((await other.next(type, { version: 3 })).id).to.equal((await scene.hook.next(type, { version: 3 })).id);
    }
    await other.close();
  });

  it("says which alerts a reorganisation undid, and tells of the chain that took its place", async () => {
    const { act } = scene.loaded;
    const watcher = await scene.open();
    const fork = await takeSnapshot();
    await act(guardian, "veto", 2, 1);
    await mine(8);
    await watcher.tick();
    const { id } = await scene.hook.next("build.revoked");
    await fork.restore();
    await act(alice, "approveBuild", 2, hashOf(2));
    await mine(12);
    await watcher.tick();
    expect((await scene.hook.next("chain.reorganised")).data).to.deep.equal({
      site: SITE,
      version: 2,
      undone: { id, type: "build.revoked" },
    });
    expect(scene.events.map(({ message }) => message)).to.include(
      `${SITE}: a reorganisation undid the revocation of v2`,
    );
    expect(summary().slice(2)).to.deep.equal(["build.approved 2", "chain.reorganised 2", "build.pending 2"]);
    expect(scene.saved().builds.filter(({ pending }: any) => pending)).to.have.length(1);
  });

  it("finds a build whose log a lagging node left out", async () => {
    const watcher = await scene.open();
    hideLogs(0);
    await scene.loaded.act(publisher, "publish", hashOf(3), "0x");
    await watcher.tick(600_000);
    await scene.hook.next("build.pending", { version: 3 });
    scene.node.intercept = undefined;
    await mine();
    await watcher.tick();
    await scene.hook.next("build.lapsed", { version: 2 });
    expect(summary().filter((line) => line === "build.pending 3")).to.have.length(1);
  });

  it("alerts when its node has been lost for 10 polls and when it is back, and misses nothing", async () => {
    const watcher = await scene.open();
    scene.node.onBody = (_, response) => response.writeHead(502).end();
    await scene.loaded.act(guardian, "veto", 2, 1);
    await watcher.tick(10 * BLOCK_MS);
    expect(scene.hook.ofType("watcher.node_lost")).to.be.empty;
    await watcher.tick();
    expect(healthOf(watcher).problems.join()).to.include("HTTP 502");
    scene.node.onBody = undefined;
    await watcher.tick();
    await Promise.all([scene.hook.next("watcher.node_back"), scene.hook.next("build.revoked")]);
    expect(healthOf(watcher).ok).to.be.true;
    expect(scene.hook.ofType("watcher.node_lost")).to.have.length(1);
  });

  it("follows every site under a parent, new ones too, past one whose name is no text", async () => {
    const { system, contract } = scene.loaded;
    const first = await scene.open({ sites: [], parent: "sites.eth" });
    await scene.stop(first);
    const resolver = await ethers.deployContract("UnrulyResolver");
    const data = contract.interface.encodeFunctionData("linkName", ["zzzz.eth", resolver.target]);
    await contract.runner.sendTransaction({ to: contract.target, data: data.replace("7a7a7a7a", "ff61c062") });
    const blog: any = await mintSite(system, { label: "blog" });
    await blog.setReviewDelay(60);
    await scene.open({ sites: [], parent: "sites.eth" });
    await scene.hook.next("name.changed", { name: "\ufffda\ufffdb.eth" });
    await scene.hook.next("delay.changed", { site: "blog.sites.eth", delay: 60 });
    await scene.hook.next("name.unresolved", { site: SITE });
  });

  it("costs two requests for a block in which nothing happened", async () => {
    await scene.loaded.act(guardian, "veto", 2, 1);
    const watcher = await scene.open({ sites: [], parent: "sites.eth" });
    scene.node.requests.length = 0;
    await mine();
    await watcher.tick();
    const methods = scene.node.requests.map(({ method }) => method);
    expect(methods.filter((method) => method !== "web3_clientVersion")).to.deep.equal([
      "eth_getBlockByNumber",
      "eth_getLogs",
    ]);
  });

  it("tells of an upgrade that is scheduled before it starts or after, and of its execution", async () => {
    const { timelock, beacon } = scene.loaded.system;
    const logic = scene.loaded.system.siteLogic.target;
    const call = [beacon.target, 0, beacon.interface.encodeFunctionData("upgradeTo", [logic]), ZeroHash];
    const salt = concat([ZeroHash.slice(0, -2), "0x01"]);
    await timelock.schedule(...call, ZeroHash, UPGRADE_DELAY);
    const watcher = await scene.open();
    await scene.hook.next("upgrade.scheduled", { logic, readyAt: (await time.latest()) + UPGRADE_DELAY });
    await timelock.schedule(...call, salt, UPGRADE_DELAY);
    await watcher.tick();
    await scene.hook.next("upgrade.scheduled", { logic, readyAt: (await time.latest()) + UPGRADE_DELAY });
    await time.increase(UPGRADE_DELAY);
    await timelock.execute(...call, salt);
    await watcher.tick();
    await scene.hook.next("upgrade.executed", { logic });
    expect(scene.hook.ofType("upgrade.unknown")).to.be.empty;
  });
}
