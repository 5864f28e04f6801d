import { readFileSync } from "node:fs";
import { join } from "node:path";
import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { id, Wallet } from "ethers";
import { ethers } from "hardhat";
import {
  type Chain,
  connect,
  findSite,
  parseContenthash,
  watch,
  type Watcher,
  type WatchEvent,
  type WatchOptions,
} from "../../../../src";
import { readOptions } from "../../../../src/services/watch/options";
import { openPass } from "../../../../src/services/watch/pass";
import { RelayHandler } from "../../../../src/services/watch/relay/handler";
import { createRelayServer } from "../../../../src/services/watch/relay/server";
import { NOTIFY_SECRET, startWebhook } from "../../../support/alert-targets";
import { type FaultyNode, startFaultyNode } from "../../../support/faulty-node";
import { type Files, memoryStore, packFiles, tempDir } from "../../../support/folders";
import { eventually, listenOnLoopback } from "../../../support/http";
import { fund, loadGatedSite, publisher } from "../../../support/library";

export const SITE = "docs.sites.eth";
export const payer = new Wallet(id("the watcher's key"));

export const sentByPayer = () => ethers.provider.getTransactionCount(payer.address);

/** It stands still until it is moved, and a sleep only moves it. */
export function testClock(start = Date.now()) {
  let now = start;
  const advance = (milliseconds: number) => void (now += milliseconds);
  return { now: () => now, advance, sleep: async (milliseconds: number) => advance(milliseconds) };
}

export const BLOCK_MS = 12_000;

/** Gives each test `docs.sites.eth`, gated and with v2 pending, a node that can fail, a webhook and a state file. */
export function useWatcher({ local = true } = {}) {
  const running = new Map<{ close(): Promise<void> }, Chain>();

  async function withDefaults(options: Partial<WatchOptions>): Promise<WatchOptions> {
    return {
      chain: { ...(await connect({ rpcUrl: scene.node.url, attempts: 1 })), local },
      storage: { store: scene.store },
      sites: [SITE],
      state: scene.state,
      notify: [scene.hook.url],
      notifySecret: NOTIFY_SECRET,
      signer: payer,
      reviewWaitMs: 0,
      onEvent: (event) => scene.events.push(event),
      ...options,
    };
  }

  const scene = {
    node: undefined as unknown as FaultyNode,
    hook: undefined as unknown as Awaited<ReturnType<typeof startWebhook>>,
    loaded: undefined as unknown as Awaited<ReturnType<typeof loadGatedSite>>,
    store: memoryStore(),
    state: "",
    events: [] as WatchEvent[],
    clock: testClock(),

    /** Starts a watcher with its loop, on the system's clock, and waits until it has read the newest block. */
    async start(given: Partial<WatchOptions> = {}) {
      const options = await withDefaults({ pollMs: 100, ...given });
      const watcher = await watch(options);
      running.set(watcher, options.chain);
      await scene.caughtUp(watcher);
      return watcher;
    },

    /** Opens a watcher with no loop, on `scene.clock`, and runs its first pass. `tick` moves the clock and runs another. */
    async open(given: Partial<WatchOptions> = {}, { firstPass = true } = {}) {
      const options = await withDefaults({ pollMs: BLOCK_MS, ...given });
      const pass = await openPass(await readOptions(options), scene.clock);
      const { context, payer, announcer } = pass;
      const server = payer && createRelayServer(new RelayHandler(context, payer, announcer), context);
      const opened = {
        ...pass,
        relayUrl: server ? `http://127.0.0.1:${await listenOnLoopback(server)}` : "",
        tick: (milliseconds = BLOCK_MS) => (scene.clock.advance(milliseconds), pass.run()),
        close: () => (server?.close().closeAllConnections(), pass.close()),
      };
      running.set(opened, options.chain);
      if (firstPass) await pass.run();
      return opened;
    },

    /** Moves the chain's time and the clock on together. */
    async wait(seconds: number) {
      scene.clock.advance(seconds * 1000);
      await time.increase(seconds);
    },

    async caughtUp(watcher: Watcher) {
      const head = await ethers.provider.getBlockNumber();
      await eventually(() => {
        const { block, problems } = watcher.health();
        expect(block).to.be.at.least(head);
        expect(problems.join()).not.to.match(/caught up/);
      });
    },

    async stop(watcher: { close(): Promise<void> }) {
      await watcher.close();
      running.get(watcher)?.close();
      running.delete(watcher);
    },

    /** Waits until the watchers have asked for the newest block this many more times. */
    async polls(count = 3) {
      const asked = () => scene.node.requests.filter(({ method }) => method === "eth_getBlockByNumber").length;
      const wanted = asked() + count;
      await eventually(() => expect(asked()).to.be.at.least(wanted));
    },

    saved: () => JSON.parse(readFileSync(scene.state, "utf8")),

    problem: (words: RegExp) =>
      eventually(() =>
        expect(
          scene.events
            .filter(({ type }) => type === "problem")
            .map(({ message }) => message)
            .join("\n"),
        ).to.match(words),
      ),

    /** Puts the files in the watcher's store, and gives their content hash. */
    async pack(files: Files) {
      const { cid } = await packFiles(files, scene.store);
      return { cid, hash: parseContenthash(cid).hex };
    },

    /** The owner releases the first, and the Publisher queues the second. */
    async queue(live: Files, pending: Files) {
      await scene.loaded.contract.publish((await scene.pack(live)).hash, "0x");
      const packed = await scene.pack(pending);
      await scene.loaded.act(publisher, "publish", packed.hash, "0x");
      return { ...packed, version: Number(await scene.loaded.contract.pendingVersion()) };
    },

    /** The site as a client sees it. */
    site: () => findSite({ chain: scene.loaded.chain, site: SITE }),
  };

  beforeEach(async () => {
    scene.loaded = await loadGatedSite();
    await fund(payer);
    [scene.node, scene.hook] = await Promise.all([startFaultyNode(), startWebhook()]);
    Object.assign(scene, { store: memoryStore(), state: join(tempDir(), "watch.json"), events: [] });
    scene.clock = testClock((await time.latest()) * 1000);
  });
  afterEach(async () => {
    await Promise.all([...running.keys()].map(scene.stop));
    await ethers.provider.send("evm_setAutomine", [true]);
    await Promise.all([scene.node.close(), scene.hook.close()]);
    expect(scene.events.map(({ message }) => message).join("\n")).not.to.include("Unexpected");
  });
  return scene;
}
