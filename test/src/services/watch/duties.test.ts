import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { mine, setBalance, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { namehash, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { cloudflareDns, kuboNode, pinContent, trustlessGateway } from "../../../../src";
import { CLOUDFLARE_TOKEN, startCloudflare } from "../../../support/cloudflare";
import { mintSite, registerName } from "../../../support/fixture";
import { memoryStore, tempDir } from "../../../support/folders";
import { eventually } from "../../../support/http";
import { startKuboDaemon } from "../../../support/kubo";
import { alice, bob, owner, publisher, stranger } from "../../../support/library";
import { startGateway } from "../../../support/storage-servers";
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

    it("sends nothing twice when it is killed with a transaction in the pool, and learns its cost", async () => {
      const { version } = await passReview();
      const atKill = join(tempDir(), "killed.json");
      await ethers.provider.send("evm_setAutomine", [false]);
      scene.node.intercept = ({ method }) =>
        void (method === "eth_sendRawTransaction" && copyFileSync(scene.state, atKill));
      const first = await scene.start({ promote: true });
      await eventually(async () => expect(await ethers.provider.getTransactionCount(payer, "pending")).to.equal(1));
      await scene.stop(first);
      copyFileSync(atKill, scene.state);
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
      expect((await scene.hook.next("watcher.budget")).data.reason).to.include(`The share of ${publisher.address}`);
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
    const first = await scene.start({ dnslink, checkMs: 200 });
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
    await scene.hook.next("watcher.balance", { account: payer.address, balance: `${10n ** 16n}` });
    await scene.hook.next("name.expiring", { name: "lantern.eth", expiresAt });
    expect(scene.hook.ofType("name.unresolved")).to.be.empty;
    await system.ens.connect(holder).setResolver(namehash("lantern.eth"), ZeroAddress);
    await scene.hook.next("name.unresolved", { name: "lantern.eth" });
    expect(scene.hook.ofType("name.expiring")).to.have.length(1);
  });
});
