import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { loadFixture } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { network } from "hardhat";
import { connect } from "../../../../src/core/chain/rpc/connect";
import { cidToContenthash } from "../../../../src/core/ipfs/contenthash";
import { openStore } from "../../../../src/node/store/store";
import type { GatewayEvent } from "../../../../src/core/gateway/router";
import { serve, type ServeOptions } from "../../../../src/services/gateway/serve";
import { trustlessGateway } from "../../../../src/core/storage/providers/gateway";
import { kuboNode } from "../../../../src/core/storage/providers/kubo";
import { noise } from "../../../support/dags";
import { failure } from "../../../support/failure";
import { deploySystem, HASHES, mintSite, PARENT, registerName, SiteRole } from "../../../support/fixture";
import { memoryStore, packFiles, tempDir } from "../../../support/folders";
import { eventually, get } from "../../../support/http";
import { startGateway, startKubo } from "../../../support/storage-servers";

describe("gateway: following the chain", () => {
  const origin = memoryStore();
  const cleanUps: (() => unknown)[] = [];

  /** The content hash of a build whose page is this text. */
  async function build(text: string, padding = 0) {
    const files = { "index.html": text, "padding.bin": Buffer.concat([Buffer.from(text), noise(padding)]) };
    return cidToContenthash((await packFiles(files, origin)).cid);
  }

  async function withSite() {
    const system = await deploySystem();
    return { ...system, site: await mintSite(system, { contenthash: await build("one") }) };
  }

  async function start(options: Partial<ServeOptions> = {}) {
    const node = { state: "up" as "up" | "down" | "silent", methods: [] as string[] };
    const request = async (call: { method: string; params?: any }) => {
      node.methods.push(call.method);
      if (node.state === "down") throw new Error("connection refused");
      return node.state === "silent" ? new Promise(() => undefined) : network.provider.request(call);
    };
    const events: GatewayEvent[] = [];
    const chain = await connect({ provider: { request } });
    const onEvent = (event: GatewayEvent) => events.push(event);
    const gateway = await serve({ chain, parent: PARENT, storage: { store: origin }, port: 0, onEvent, ...options });
    cleanUps.push(gateway.close);
    /** The page's text, or the status if that is not 200. */
    const visit = async (label = "docs") => {
      const { status, text } = await get(gateway.port, label.endsWith(".example") ? label : `${label}.localhost`);
      return status === 200 ? text : status;
    };
    return { gateway, node, events, visit };
  }

  /** A host with an empty store of its own, which follows a trustless gateway. */
  async function startHost(cacheBytes?: number) {
    const remote = await startGateway({ blocks: origin.blocks });
    cleanUps.push(remote.close);
    const directory = tempDir();
    const storage = { store: await openStore({ directory }), gateways: [trustlessGateway({ ...remote, attempts: 1 })] };
    const diskUse = () =>
      readdirSync(join(directory, "cache"), { recursive: true, encoding: "utf8" })
        .map((name) => statSync(join(directory, "cache", name)))
        .reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);
    return { remote, diskUse, ...(await start({ storage, cacheBytes })) };
  }

  afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

  it("serves each site, version and name on its own host, on loopback", async () => {
    const system = await loadFixture(withSite);
    await system.site.publish(await build("two"), "0x");
    await mintSite(system, { label: "blog", contenthash: await build("blog") });
    await system.publicResolver.setContenthash(await registerName(system, "plain", system.admin), await build("plain"));
    const { gateway, visit } = await start();
    const labels = ["docs", "v1.docs", "v2.docs", "v3.docs", "docs.sites.eth", "blog", "plain.eth", "none", "none.eth"];
    const pages = ["two", "one", "two", 404, "two", "blog", "plain", 404, 404];
    expect(await Promise.all(labels.map((label) => visit(label)))).to.deep.equal(pages);
    expect(gateway).to.include({ host: "127.0.0.1", url: `http://localhost:${gateway.port}` });
  });

  it("shows a mint, a new build, a rollback, a block and a revocation at the very next request", async () => {
    const system = await loadFixture(withSite);
    const { site, router } = system;
    const { visit, events } = await start();
    const [two, blog] = [await build("two"), await build("blog")];
    expect([await visit(), await visit("blog")]).to.deep.equal(["one", 404]);
    await mintSite(system, { label: "blog", contenthash: blog });
    expect(await visit("blog")).to.equal("blog");
    await site.publish(two, "0x");
    expect(await Promise.all([visit(), visit(), visit()])).to.deep.equal(["two", "two", "two"]);
    await site.rollback(1);
    expect(await visit()).to.equal("one");
    await router.setSiteBlocked(1, true);
    expect(await visit()).to.equal(404);
    await router.setSiteBlocked(1, false);
    expect([await visit(), await visit("v1.docs")]).to.deep.equal(["one", "one"]);
    await site.revokeBuild(1);
    expect([await visit(), await visit("v1.docs"), await visit("v2.docs")]).to.deep.equal([404, 404, "two"]);
    expect(events.filter(({ type }) => type === "problem")).to.deep.equal([]);
  });

  it("does not serve a build that awaits review, and says that it is pending", async () => {
    const { site, accounts } = await loadFixture(withSite);
    await site.setReviewDelay(3600);
    await site.grantRole(SiteRole.Publisher, accounts[1]);
    await (site.connect(accounts[1]) as typeof site).publish(await build("two"), "0x");
    const { gateway, visit } = await start();
    expect([await visit(), await visit("v2.docs")]).to.deep.equal(["one", 404]);
    const page = async (label: string) => (await get(gateway.port, `${label}.localhost`)).text;
    expect(await page("v2.docs")).to.match(/v2\.docs\.sites\.eth is pending.*sitemint preview/);
    await site.revokeBuild(2);
    for (const label of ["v2.docs", "v3.docs", "v1.none"]) expect(await page(label)).to.include("does not resolve");
  });

  it("resolves a name once for each block, whether or not it exists", async () => {
    await loadFixture(withSite);
    const { visit, node } = await start();
    await Promise.all([visit(), visit("none")]);
    node.methods.length = 0;
    expect([await visit(), await visit("none")]).to.deep.equal(["one", 404]);
    expect(node.methods).to.not.include("eth_call");
  });

  it("says when a name resolves to what it cannot serve, and serves a build once the store has it", async () => {
    const { site } = await loadFixture(withSite);
    const store = memoryStore();
    const { visit } = await start({ storage: { store } });
    expect(await visit()).to.equal(502);
    for (const [cid, bytes] of origin.blocks) store.blocks.set(cid, bytes);
    expect(await visit()).to.equal("one");
    await site.publish(HASHES.swarm, "0x");
    expect(await visit()).to.equal(501);
  });

  it("serves one site on any domain, and has it before the first visitor", async () => {
    const system = await loadFixture(withSite);
    await mintSite(system, { label: "blog", contenthash: await build("blog") });
    const { gateway, visit, node, events } = await start({ parent: undefined, site: await system.site.getAddress() });
    await eventually(() => expect(events[0]).to.include({ type: "serving", name: "docs.sites.eth" }));
    expect(await visit("blog")).to.equal(404);
    node.state = "down";
    expect([await visit("mirror.example"), await visit()]).to.deep.equal(["one", "one"]);
    expect(gateway.url).to.equal(`http://docs.localhost:${gateway.port}`);
  });

  it("takes a version as its one site, and refuses a site that does not exist or a port that is taken", async () => {
    const { site } = await loadFixture(withSite);
    await site.publish(await build("two"), "0x");
    const { gateway, visit } = await start({ site: "V1.docs.sites.eth." });
    expect(await visit("mirror.example")).to.equal("one");
    await failure(start({ site: "dcos.sites.eth" }), "SiteNotFound");
    await failure(start({ port: gateway.port }), "PortTaken");
  });

  it("keeps the last build while the node is down, but not one that it saw revoked, and then catches up", async () => {
    const { site } = await loadFixture(withSite);
    await site.publish(await build("two"), "0x");
    const { visit, node, events } = await start();
    expect([await visit(), await visit("v1.docs")]).to.deep.equal(["two", "one"]);
    await site.revokeBuild(1);
    expect([await visit("v1.docs"), await visit()]).to.deep.equal([404, "two"]);

    node.state = "down";
    await site.publish(await build("three"), "0x");
    expect([await visit(), await visit("v1.docs"), await visit("blog")]).to.deep.equal(["two", 404, 503]);
    expect(events.filter(({ type }) => type === "problem")).to.have.length(1);
    node.state = "up";
    await eventually(async () => expect(await visit()).to.equal("three"));
    node.state = "silent";
    expect([await visit(), await visit()]).to.deep.equal(["three", "three"]);
  });

  it("takes a site's other names offline as soon as one of them is seen to be", async () => {
    const { router } = await loadFixture(withSite);
    const { visit, node, events } = await start();
    expect([await visit(), await visit("v1.docs")]).to.deep.equal(["one", "one"]);
    await router.setSiteBlocked(1, true);
    expect(await visit()).to.equal(404);
    await eventually(() => expect(events.at(-1)).to.include({ type: "offline", name: "v1.docs.sites.eth" }));
    node.state = "down";
    expect(await visit("v1.docs")).to.equal(404);
  });

  it("fetches a whole build at once, and needs the remote no more", async () => {
    await loadFixture(withSite);
    const { gateway, visit, remote } = await startHost();
    expect(await visit()).to.equal("one");
    await remote.close();
    expect((await get(gateway.port, "docs.localhost", "/padding.bin")).text).to.equal("one");
  });

  it("follows a Kubo node", async () => {
    await loadFixture(withSite);
    const kubo = await startKubo({ blocks: origin.blocks });
    cleanUps.push(kubo.close);
    const { visit } = await start({
      storage: { store: await openStore({ directory: tempDir() }), kubo: [kuboNode(kubo)] },
    });
    expect(await visit()).to.equal("one");
  });

  it("serves nothing of a build with a corrupt block, and tells only the host who sent it", async () => {
    await loadFixture(withSite);
    const { gateway, remote, events } = await startHost();
    remote.fault = "corrupt";
    const { status, text } = await get(gateway.port, "docs.localhost");
    expect(status).to.equal(502);
    expect(text).to.contain("CorruptBlock").and.not.contain(remote.url);
    expect(events[0]!.message).to.contain(remote.url);
  });

  it("keeps the last good build until the new one can be fetched", async () => {
    const { site } = await loadFixture(withSite);
    const { visit, remote } = await startHost();
    expect(await visit()).to.equal("one");
    remote.fault = "500";
    await site.publish(await build("two"), "0x");
    expect(await visit()).to.equal("one");
    remote.fault = undefined;
    await eventually(async () => expect(await visit()).to.equal("two"));
  });

  it("does not fall back on a build that has since been revoked", async () => {
    const { site } = await loadFixture(withSite);
    const { visit, remote } = await startHost();
    await visit();
    remote.fault = "500";
    await site.publish(await build("two"), "0x");
    expect(await visit()).to.equal("one");
    await site.revokeBuild(1);
    expect(await visit()).to.equal(502);
  });

  it("does not fall back on the build that was rolled back", async () => {
    const { site } = await loadFixture(withSite);
    await site.publish(await build("two"), "0x");
    const { visit, remote } = await startHost();
    expect(await visit()).to.equal("two");
    remote.fault = "500";
    await site.rollback(1);
    expect(await visit()).to.equal(502);
  });

  it("stays within its cache by giving up the site that was visited longest ago", async () => {
    const system = await loadFixture(withSite);
    for (const label of ["a", "b", "c"]) await mintSite(system, { label, contenthash: await build(label, 100_000) });
    const { gateway, visit, remote, diskUse } = await startHost(250_000);
    for (const label of ["a", "b", "a", "c"]) expect(await visit(label)).to.equal(label);
    expect(diskUse()).to.be.within(200_000, 250_000);
    remote.fault = "500";
    const padding = async (label: string) => (await get(gateway.port, `${label}.localhost`, "/padding.bin")).status;
    expect([await padding("a"), await padding("b"), await padding("c")]).to.deep.equal([200, 502, 200]);
    remote.fault = undefined;
    expect(await padding("b")).to.equal(200);
  });

  it("answers every visitor of more sites than fit in its cache at once, and does not fetch them over and over", async () => {
    const system = await loadFixture(withSite);
    const labels = ["a", "b", "c", "d", "e", "f"];
    for (const label of labels) {
      const chunks = Array.from({ length: 14 }, (_, n) => [`${n}.bin`, noise(10_000, label + n)]);
      const { cid } = await packFiles({ "index.html": label, ...Object.fromEntries(chunks) }, origin);
      await mintSite(system, { label, contenthash: cidToContenthash(cid) });
    }
    const { gateway, visit, remote, diskUse } = await startHost(580_000);
    const wholeFetches = () => remote.requests.filter(({ path }) => path.endsWith("format=car")).length;
    expect(await Promise.all(labels.map((label) => visit(label)))).to.deep.equal(labels);
    const fetched = wholeFetches();
    for (let n = 0; n < 14; n++) {
      const replies = await Promise.all(labels.map((label) => get(gateway.port, `${label}.localhost`, `/${n}.bin`)));
      expect(replies.map(({ body }) => body)).to.deep.equal(labels.map((label) => noise(10_000, label + n)));
    }
    expect(wholeFetches()).to.equal(fetched);
    expect(diskUse()).to.be.at.most(580_000);
  });

  it("replaces a build when both do not fit, but gives up nothing for one that never would", async () => {
    const { site } = await loadFixture(withSite);
    const { visit, events, diskUse } = await startHost(150_000);
    for (const text of ["two", "three"]) {
      await site.publish(await build(text, 100_000), "0x");
      expect(await visit()).to.equal(text);
    }
    await site.publish(await build("four", 200_000), "0x");
    expect(await visit()).to.equal("three");
    expect(events.at(-1)!.message).to.contain("more than the cache's 150000 bytes");
    expect(diskUse()).to.be.at.most(150_000);
  });
});
