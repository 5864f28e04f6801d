import { mine, setNextBlockBaseFeePerGas, takeSnapshot, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import type { Wallet } from "ethers";
import { ethers } from "hardhat";
import { trustlessGateway, vetoBuild, type WatchOptions, withdrawApproval } from "../../../../src";
import { healthOf } from "../../../../src/services/watch/monitor";
import { failure } from "../../../support/failure";
import { SiteRole } from "../../../support/fixture";
import { eventually } from "../../../support/http";
import { alice, bob, guardian, publisher } from "../../../support/library";
import { startGateway, type StorageServer } from "../../../support/storage-servers";
import { BLOCK_MS, payer, sentByPayer, SITE, useWatcher } from "./support";

describe("watch: spending on a chain that is not local", () => {
  const scene = useWatcher({ local: false });
  let gateway: StorageServer;
  let build: { version: number; hash: string };
  const live = async () => Number(await scene.loaded.contract.liveVersion());
  const messages = () => scene.events.map(({ message }) => message).join("\n");

  beforeEach(async () => {
    gateway = await startGateway({ blocks: scene.store.blocks });
    build = await scene.queue({ "index.html": "old" }, { "index.html": "new" });
    for (const reviewer of [alice, bob]) await scene.loaded.act(reviewer, "approveBuild", build.version, build.hash);
  });
  afterEach(() => gateway.close());

  async function open(options: Partial<WatchOptions> = {}) {
    const storage = { store: scene.store, gateways: [trustlessGateway({ url: gateway.url })] };
    const watcher = await scene.open({ promote: true, relayPort: 0, storage, ...options });
    const ticks = async (count: number) => {
      for (let tick = 0; tick < count; tick++) await watcher.tick();
    };
    const relayedBy = async (signer: Wallet) =>
      ({
        site: await scene.site(),
        via: { mode: "relay", signer, url: watcher.relayUrl },
        version: build.version,
      }) as const;
    /** Waits for the relay, which goes on after its answer. */
    const recorded = () => eventually(() => expect(scene.saved().spending.at(-1).mined).to.be.true);
    return { ...watcher, ticks, relayedBy, recorded, stop: () => scene.stop(watcher) };
  }

  /** Runs `work` near the end of the delay, and then puts in its place a longer chain on which the delay is over. */
  async function thenReorganise(work: () => Promise<unknown>) {
    await scene.wait(3570);
    const fork = await takeSnapshot();
    await work();
    await fork.restore();
    await time.increase(60);
    await mine(3);
  }

  it("needs a provider or a gateway to promote, since visitors cannot read its block store", () =>
    failure(scene.open({ promote: true }), "NoProvider"));

  it("asks nothing about a promotion until a block shows the delay's end, and then promotes", async () => {
    const watcher = await open();
    await watcher.tick();
    scene.node.requests.length = 0;
    await watcher.ticks(3);
    expect(scene.node.requests.map(({ method }) => method)).not.to.include("eth_call");
    await scene.wait(3600);
    await watcher.ticks(2);
    expect([await live(), await sentByPayer()]).to.deep.equal([build.version, 1]);
    await scene.hook.next("build.live", { version: build.version });
  });

  it("promotes nothing, and says so, while its node's newest block is old", async () => {
    await scene.wait(3600);
    scene.clock.advance(3_600_000);
    scene.node.intercept = ({ method, reply }) => method === "web3_clientVersion" && (reply({ result: "Geth" }), true);
    const watcher = await open();
    await watcher.ticks(11);
    expect((await scene.hook.next("watcher.node_lost")).data.reason).to.match(/latest block is .* old/);
    expect([healthOf(watcher).ok, await sentByPayer()]).to.deep.equal([false, 0]);
  });

  for (const seen of [true, false]) {
    it(`sends a relayed veto again when a reorganisation undoes a block that it ${seen ? "has" : "has not"} read`, async () => {
      const watcher = await open();
      await thenReorganise(async () => {
        await vetoBuild(await watcher.relayedBy(guardian));
        await watcher.recorded();
        if (seen) await watcher.tick();
      });
      await watcher.stop();
      await (await open()).ticks(2);
      expect((await scene.loaded.contract.getBuild(build.version)).status).to.equal(4);
      expect([await live(), await sentByPayer(), scene.saved().spending.length]).to.deep.equal([
        build.version - 1,
        1,
        1,
      ]);
      if (seen) expect(messages()).to.include(`${SITE}: a reorganisation undid the revocation of v${build.version}`);
    });
  }

  it("sends an undone withdrawal of an approval again before it would promote", async () => {
    const watcher = await open();
    await thenReorganise(async () => {
      await withdrawApproval(await watcher.relayedBy(bob));
      await watcher.recorded();
    });
    await watcher.ticks(8);
    expect([await scene.loaded.contract.hasApproved(build.version, bob), await live()]).to.deep.equal([
      false,
      build.version - 1,
    ]);
  });

  for (const [what, stop] of Object.entries({
    "a Guardian's own veto": () => scene.loaded.act(guardian, "veto", build.version, 1),
    "the removal of its Publisher": () =>
      scene.loaded.act(guardian, "revokeRole", SiteRole.Publisher, publisher.address),
    "a Reviewer's withdrawal": () => scene.loaded.act(bob, "withdrawApproval", build.version),
  })) {
    it(`never promotes a build after a reorganisation undoes ${what}`, async () => {
      const first = await open();
      await thenReorganise(() => stop().then(() => first.tick()));
      await first.ticks(2);
      await first.stop();
      await mine(200);
      await (await open()).tick(3_600_000);
      expect(messages()).to.include(
        `v${build.version} of ${SITE} was not promoted. The watcher saw it vetoed or stopped`,
      );
      expect(await sentByPayer()).to.equal(0);
    });
  }

  it("keeps a veto's request until its block is final, and counts only its real cost", async () => {
    const [watcher, before] = [await open(), await ethers.provider.getBalance(payer)];
    await vetoBuild(await watcher.relayedBy(guardian));
    await watcher.recorded();
    await mine(63);
    await watcher.tick();
    expect(scene.saved().spending[0]).to.include.keys("request", "flight");
    await mine();
    await watcher.tick();
    expect(scene.saved().spending[0]).not.to.have.any.keys("request", "flight");
    expect(watcher.payer!.spent).to.equal(before - (await ethers.provider.getBalance(payer)));
    await watcher.tick(86_400_000);
    expect(watcher.payer!.spent).to.equal(0n);
  });

  it("raises the fee of a promotion from before a restart, at its nonce", async () => {
    const first = await open();
    await scene.wait(3600);
    await ethers.provider.send("evm_setAutomine", [false]);
    const promoting = first.tick();
    await eventually(async () => expect(await ethers.provider.getTransactionCount(payer, "pending")).to.equal(1));
    await Promise.all([first.stop(), promoting]);
    await setNextBlockBaseFeePerGas(10n ** 10n);
    await mine();
    scene.node.intercept = async ({ method, reply, forward }) =>
      method === "eth_sendRawTransaction" && (reply(await forward().finally(mine)), true);
    await (await open()).tick(BLOCK_MS);
    expect([await live(), await sentByPayer(), scene.saved().spending.length]).to.deep.equal([build.version, 1, 1]);
  });
});
