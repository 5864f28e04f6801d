import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { mine, setBalance, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { namehash, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { cloudflareDns, getNameExpiry, kuboNode, pinContent, trustlessGateway } from "../../../../src";
import { CAPS } from "../../../../src/services/watch/duties/content";
import { NOTIFY_SECRET } from "../../../support/alert-targets";
import { CLOUDFLARE_TOKEN, startCloudflare } from "../../../support/cloudflare";
import { mintSite, registerName } from "../../../support/fixture";
import { memoryStore, tempDir } from "../../../support/folders";
import { ROOT } from "../../../support/hardhat-process";
import { eventually } from "../../../support/http";
import { startKuboDaemon } from "../../../support/kubo";
import { alice, bob, owner, publisher, stranger } from "../../../support/library";
import { startRpcProxy } from "../../../support/rpc-proxy";
import { startGateway, startKubo, type StorageServer } from "../../../support/storage-servers";
import { installUniversalResolver, UNIVERSAL_RESOLVER } from "../../../support/universal-resolver";
import { payer, sentByPayer, SITE, useWatcher } from "./support";

const page = (text: string) => ({ "index.html": `<p>${text}`, "more.txt": text });

describe("watch: duties", () => {
  const scene = useWatcher();
  const live = async () => Number(await scene.loaded.contract.liveVersion());

  async function passReview() {
    const build = await scene.queue(page("old"), page("new"));
    for (const reviewer of [alice, bob]) await scene.loaded.act(reviewer, "approveBuild", build.version, build.hash);
    await time.increase(3600);
    return build;
  }

  describe("promoting", () => {
    it("waits until every target has the alert, and until a gateway gives the whole build", async () => {
      const { cid, version } = await passReview();
      const gateway = await startGateway({ blocks: new Map([[cid, scene.store.blocks.get(cid)!]]) });
      const storage = { store: scene.store, gateways: [trustlessGateway({ url: gateway.url })] };
      scene.hook.fault = () => [503];
      await scene.start({ promote: true, storage });
      await scene.polls(5);
      expect(scene.events.map(({ message }) => message).join()).not.to.include("promoted");
      scene.hook.fault = undefined;
      await scene.problem(/was not promoted\. No provider or gateway gives all/);
      expect(await sentByPayer()).to.equal(0);
      for (const [key, bytes] of scene.store.blocks) gateway.blocks.set(key, bytes);
      await scene.hook.next("build.live", { version });
      expect(await sentByPayer()).to.equal(1);
      await gateway.close();
    });

    it("does not promote content that was vetoed under another version", async () => {
      await scene.loaded.contract.revokeBuild((await passReview()).version);
      await passReview();
      await scene.start({ promote: true });
      await scene.problem(/was not promoted\. This content, .*, was revoked as v4/);
      expect(await sentByPayer()).to.equal(0);
    });

    it("loses no alert and sends nothing twice when its process is killed, and learns the cost", async () => {
      const { version } = await passReview();
      const [gateway, node] = [await startGateway({ blocks: scene.store.blocks }), await startRpcProxy(scene.node.url)];
      const env = {
        ...{ SITEMINT_RPC_URL: node.url, SITEMINT_SITE: SITE, SITEMINT_PRIVATE_KEY: payer.privateKey },
        ...{ SITEMINT_NOTIFY: scene.hook.url, SITEMINT_NOTIFY_SECRET: NOTIFY_SECRET, SITEMINT_GATEWAY: gateway.url },
        ...{ SITEMINT_STORE: tempDir(), TS_NODE_PROJECT: join(ROOT, "tsconfig.json") },
        // The review's thread looks for ts-node from the working folder, which must hold no .env.
        NODE_PATH: join(ROOT, "node_modules"),
      };
      const args = ["-r", "ts-node/register", join(ROOT, "src/cli/main"), "watch", "--promote", "--state", scene.state];
      let child: ChildProcess;
      const kill = () => void child.kill("SIGKILL");
      async function runUntilKilled() {
        child = spawn(process.execPath, args, { env, cwd: tempDir(), stdio: "ignore", timeout: 60_000 });
        expect(await once(child, "exit")).to.deep.equal([null, "SIGKILL"]);
      }

      await ethers.provider.send("evm_setAutomine", [false]);
      scene.hook.fault = () => (kill(), [503]);
      await runUntilKilled();
      scene.hook.fault = undefined;
      node.intercept = ({ method }, forward) =>
        method === "eth_sendRawTransaction" ? forward().finally(kill) : forward();
      await runUntilKilled();
      await Promise.all([gateway.close(), node.close()]);
      expect((await scene.hook.next("build.pending", { version })).id).to.equal(scene.hook.tries[0]!.id);

      const before = await ethers.provider.getBalance(payer);
      await scene.start({ promote: true });
      await scene.polls(8);
      await mine();
      expect([await live(), await sentByPayer()]).to.deep.equal([version, 1]);
      const cost = before - (await ethers.provider.getBalance(payer));
      await eventually(() => expect(scene.saved().spending.map(({ wei }: any) => wei)).to.deep.equal([`${cost}`]));
      expect(await ethers.provider.getTransactionCount(payer, "pending")).to.equal(1);
    });

    it("promotes after a kill between signing and sending", async () => {
      const { version } = await passReview();
      const atKill = join(tempDir(), "killed.json");
      let signed = false;
      scene.node.intercept = ({ method }) =>
        method === "eth_sendRawTransaction" && (copyFileSync(scene.state, atKill), (signed = true));
      const first = await scene.start({ promote: true });
      await eventually(() => expect(signed).to.be.true);
      await scene.stop(first);
      scene.node.intercept = undefined;
      copyFileSync(atKill, scene.state);
      await scene.start({ promote: true });
      await scene.hook.next("build.live", { version });
      expect([await sentByPayer(), scene.saved().spending.length]).to.deep.equal([1, 1]);
    });

    it("spends nothing on a site that is only under the parent, or past its budget", async () => {
      await passReview();
      await mintSite(scene.loaded.system, { label: "blog" });
      const first = await scene.start({ promote: true, sites: ["blog.sites.eth"], parent: "sites.eth" });
      await scene.hook.next("build.pending", { site: SITE });
      await scene.polls(5);
      await scene.stop(first);
      await scene.start({ promote: true, budget: "0.00001" });
      expect((await scene.hook.next("watcher.budget_spent")).data.reason).to.include(
        `The share of ${publisher.address}`,
      );
      expect(await sentByPayer()).to.equal(0);
    });
  });

  it("keeps the live, pending and last three released builds on Kubo, and puts back what it loses", async function () {
    const daemon = await startKuboDaemon(this);
    try {
      const kubo = [kuboNode({ url: daemon.url })];
      const released: string[] = [];
      for (const text of ["a", "b", "c", "d"]) {
        const { cid, hash } = await scene.pack(page(text));
        await scene.loaded.contract.publish(hash, "0x");
        released.push(cid);
      }
      const { cid, version } = await scene.queue(page("live"), page("pending"));
      // The pending build is on Kubo alone.
      const own = memoryStore();
      await pinContent({ storage: { store: scene.store, kubo }, cid });
      for (const [key, bytes] of scene.store.blocks) if (key !== cid) own.blocks.set(key, bytes);
      // Kubo starts with a pin on the empty folder, whose CID is of version 0.
      const pins = async () => (await daemon.ipfs("pin", "ls", "--type=recursive", "--quiet")).match(/^baf\w+/gm);
      const kept = [cid, (await scene.pack(page("live"))).cid, ...released.slice(1)];
      await scene.start({ keep: true, storage: { store: own, kubo }, checkMs: 300 });
      await eventually(async () => expect(await pins()).to.have.members(kept));

      await daemon.ipfs("pin", "rm", cid);
      await daemon.ipfs("repo", "gc");
      await eventually(async () => expect(await pins()).to.have.members(kept));
      expect(await daemon.ipfs("cat", `${cid}/more.txt`)).to.equal("pending");
      expect(scene.events.map(({ message }) => message)).to.include(`Copied v${version} of ${SITE} to ${daemon.url}`);
    } finally {
      await daemon.stop();
    }
  });

  describe("the caps on what it keeps", () => {
    const real = { ...CAPS };
    const ofSize = (bytes: number, letter: string) => ({ "index.html": letter.repeat(bytes) });
    let servers: StorageServer[];
    let own: ReturnType<typeof memoryStore>;

    /** The builds are at a gateway, and neither at the two nodes nor in the watcher's store. */
    async function start() {
      servers = await Promise.all([startGateway({ blocks: scene.store.blocks }), startKubo(), startKubo()]);
      const [gateway, ...nodes] = servers.map(({ url }) => ({ url, retryDelayMs: 1 }));
      own = memoryStore();
      const storage = { store: own, gateways: [trustlessGateway(gateway!)], kubo: nodes.map(kuboNode) };
      return Object.assign(await scene.start({ keep: true, storage }), { storage });
    }
    const copied = (version: number) =>
      eventually(() =>
        expect(scene.events.filter(({ message }) => message.startsWith(`Copied v${version} `))).to.have.length(2),
      );

    beforeEach(() => void Object.assign(CAPS, { build: 10_000, pendingInADay: 20_000 }));
    afterEach(() => (Object.assign(CAPS, real), Promise.all(servers.map(({ close }) => close()))));

    it("keeps a build that is within its cap on any number of providers, and none that is over it", async () => {
      const { cid, version } = await scene.queue(ofSize(9000, "a"), ofSize(11_000, "b"));
      await start();
      expect((await scene.hook.next("content.unkept", { version })).data.reason).to.include("The build has over");
      await copied(version - 1);
      expect(servers.slice(1).map(({ blocks }) => blocks.has(cid))).to.deep.equal([false, false]);
      expect([...own.blocks.values()].filter(({ length }) => length > 10_000)).to.be.empty;
    });

    it("stops at a day's worth of pending builds, across a restart too, and still keeps one that is released", async () => {
      const { contract, act } = scene.loaded;
      const { version } = await scene.queue(page("live"), ofSize(9000, "a"));
      const first = await start();
      await copied(version);
      await act(publisher, "publish", (await scene.pack(ofSize(9000, "b"))).hash, "0x");
      await copied(version + 1);
      await scene.stop(first);
      await scene.start({ keep: true, storage: first.storage });
      await act(publisher, "publish", (await scene.pack(ofSize(9000, "c"))).hash, "0x");
      const { data } = await scene.hook.next("content.unkept", { version: version + 2 });
      expect(data.reason).to.include("pending builds of one day");
      await contract.promote(version + 2);
      await copied(version + 2);
    });
  });

  it("alerts once of content that no provider has", async () => {
    const { cid, version } = await scene.queue(page("live"), page("pending"));
    const gateway = await startGateway({ blocks: new Map(scene.store.blocks) });
    await scene.start({
      storage: { store: scene.store, gateways: [trustlessGateway({ url: gateway.url })] },
      checkMs: 200,
    });
    gateway.blocks.delete(cid);
    await scene.hook.next("content.missing", { version, cid });
    await scene.polls(8);
    expect(scene.hook.ofType("content.missing")).to.have.length(1);
    await gateway.close();
  });

  it("keeps a DNSLink record, alerts of another hand, and stops for good when the token moves", async () => {
    const { contract, system } = scene.loaded;
    const cloudflare = await startCloudflare();
    const dnslink = {
      domain: "docs.example.org",
      dns: cloudflareDns({ url: cloudflare.url, token: CLOUDFLARE_TOKEN }),
    };
    const holds = (cid: string) =>
      eventually(() =>
        expect(cloudflare.records.map(({ content }) => content)).to.deep.equal([`"dnslink=/ipfs/${cid}"`]),
      );
    const [one, two] = [await scene.pack(page("one")), await scene.pack(page("two"))];
    cloudflare.pending.add("example.org");
    const first = await scene.start({ dnslink, checkMs: 200 });
    await scene.problem(/zone example.org as pending/);
    await contract.publish(one.hash, "0x");
    await holds(one.cid);
    await eventually(() => expect(scene.saved().dnslink.value).to.include(one.cid));
    expect(scene.hook.ofType("dnslink.changed")).to.be.empty;

    cloudflare.records[0]!.content = `"dnslink=/ipfs/${two.cid}"`;
    expect((await scene.hook.next("dnslink.changed")).data.found).to.deep.equal([`dnslink=/ipfs/${two.cid}`]);
    await holds(one.cid);

    await scene.stop(first);
    await system.router.connect(owner.connect(ethers.provider)).transferFrom(owner, stranger, 1);
    await contract.connect(stranger.connect(ethers.provider)).publish(two.hash, "0x");
    await scene.start({ dnslink, checkMs: 200 });
    await scene.hook.next("dnslink.stopped");
    await scene.polls(5);
    await holds(one.cid);
    await cloudflare.close();
  });

  it("alerts of a linked name that stops resolving or will soon expire, and of its own low balance", async () => {
    const { contract, system } = scene.loaded;
    const holder = owner.connect(ethers.provider);
    await registerName(system, "lantern", holder);
    await system.publicResolver
      .connect(holder)
      .setAuthorisation(namehash("lantern.eth"), await contract.nameWriter(), true);
    await contract.linkName("lantern.eth", system.publicResolver);
    await setBalance(payer.address, 10n ** 16n);
    const expiresAt = (await time.latest()) + 20 * 86_400;
    const selector = ethers.id("nameExpires(uint256)").slice(0, 10);
    scene.node.intercept = ({ method, params, reply }) =>
      method === "eth_call" &&
      params[0].data === selector + ethers.id("lantern").slice(2) &&
      (reply({ result: ethers.toBeHex(expiresAt, 32) }), true);
    await scene.start({ promote: true, checkMs: 200 });
    await scene.hook.next("watcher.balance_low", { account: payer.address, balance: `${10n ** 16n}` });
    await scene.hook.next("name.expiring", { name: "lantern.eth", expiresAt });
    expect(scene.hook.ofType("name.unresolved")).to.be.empty;
    await system.ens.connect(holder).setResolver(namehash("lantern.eth"), ZeroAddress);
    await scene.hook.next("name.unresolved", { name: "lantern.eth" });
    expect(scene.hook.ofType("name.expiring")).to.have.length(1);
  });

  it("takes the date of a name in ENSv2 from there or says that it is unknown, and never ENSv1's stale one", async () => {
    const { system } = scene.loaded;
    const universal: any = await installUniversalResolver();
    await universal.setV2Resolver(namehash("sites.eth"), await system.ens.resolver(namehash("sites.eth")));
    const [now, root, eth] = [await time.latest(), alice.address, bob.address];
    const abi = new ethers.Interface([
      "function ROOT_REGISTRY()",
      "function getSubregistry(string)",
      "function findExpiry(string)",
    ]);
    const key = (to: string, name: string, ...args: string[]) =>
      `${to}${abi.encodeFunctionData(name, args)}`.toLowerCase();
    const answers = new Map<string, bigint | number | string>([[key(UNIVERSAL_RESOLVER, "ROOT_REGISTRY"), root]]);
    scene.node.intercept = ({ method, params: [call], reply }) => {
      if (method !== "eth_call") return false;
      const isV1Date = call.data.startsWith(ethers.id("nameExpires(uint256)").slice(0, 10));
      const answer = isV1Date ? now + 60 : answers.get(`${call.to}${call.data}`.toLowerCase());
      return answer !== undefined && (reply({ result: ethers.toBeHex(answer, 32) }), true);
    };
    const watcher = await scene.open();
    await watcher.tick(600_000);
    expect(
      scene.hook.got.filter(({ type }) => type.startsWith("name.")).map(({ type, data }) => [type, data.name]),
    ).to.deep.equal([["name.expiry_unknown", "sites.eth"]]);
    const { chain } = watcher.context.sites;
    expect(await getNameExpiry({ chain, name: "sites.eth" })).to.be.undefined;

    const expiresAt = now + 5 * 86_400;
    answers.set(key(root, "getSubregistry", "eth"), eth).set(key(root, "findExpiry", "eth"), 2n ** 64n - 1n);
    answers.set(key(eth, "findExpiry", "sites"), expiresAt);
    await watcher.tick(600_000);
    expect(scene.hook.ofType("name.expiring").map(({ data }) => data)).to.deep.equal([
      { name: "sites.eth", expiresAt },
    ]);
    expect(await getNameExpiry({ chain, name: SITE })).to.equal(expiresAt);
    expect(await getNameExpiry({ chain, name: "unmoved.eth" })).to.equal(now + 60);
  });
});
