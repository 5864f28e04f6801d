import { createServer } from "node:http";
import { createRequire } from "node:module";
import { inspect } from "node:util";
import { expect } from "chai";
import { Replication } from "../../src/core/storage/replication";
import { verifyRemote } from "../../src/core/storage/fetch";
import { checkPins, pinContent } from "../../src/core/storage/pins";
import type { Provider, ProviderOptions } from "../../src/core/storage/provider";
import { PROVIDERS, storageProvider } from "../../src/core/storage/providers";
import { trustlessGateway } from "../../src/core/storage/providers/gateway";
import { kuboNode } from "../../src/core/storage/providers/kubo";
import { pinningService } from "../../src/core/storage/providers/pinning";
import { useCommand } from "../support/cli-chain";
import { expectFailure } from "../support/cli";
import { noise } from "../support/dags";
import { failure } from "../support/failure";
import { type Files, makeFolder, memoryStore, packFiles, tempDir } from "../support/folders";
import { listenOnLoopback } from "../support/http";
import { type KuboDaemon, startKuboDaemon } from "../support/kubo";
import { loadSite, owner, untouched } from "../support/library";
import { isWhole, startCluster, startFilebase, startKuboFront, startPinata, TOKEN } from "../support/provider-doubles";
import { type Fault, startGateway, startPinningService, type StorageServer } from "../support/storage-servers";

const QUICK = { token: TOKEN, retryDelayMs: 1, pollMs: 1, waitMs: 2000 };

describe("providers, on a real Kubo", () => {
  let kubo: KuboDaemon;
  const servers: StorageServer[] = [];
  let builds = 0;
  const backing = () => ({ kubo: kubo.url });
  const started = async <Server extends StorageServer>(server: Promise<Server>) => (servers.push(await server), server);
  const gateway = () => trustlessGateway({ url: kubo.gateway.href });
  const named = (name: string) => (options: ProviderOptions) => storageProvider({ name, ...options });
  /** No two tests share a block, since all share one node. */
  const site = (): Files => ({ "index.html": `build ${++builds}`, "a/b.txt": `file ${builds}` });
  const { run, ok } = useCommand();

  before(async function () {
    kubo = await startKuboDaemon(this, undefined, { NoFetch: true });
  });
  afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));
  after(() => kubo?.stop());

  const KINDS: Record<string, [() => Promise<StorageServer>, (options: ProviderOptions) => Provider]> = {
    kubo: [() => startKuboFront(backing()), (options) => kuboNode(options).provider!],
    pinata: [() => startPinata(backing()), named("pinata")],
    filebase: [() => startFilebase(backing()), named("filebase")],
    cluster: [() => startCluster(backing()), named("cluster")],
    pin: [
      () => startPinningService({ token: TOKEN, finds: (cid) => isWhole(backing(), cid) }),
      (options) => pinningService(options).provider!,
    ],
  };

  it("are all in the contract below", () => {
    expect(KINDS).to.include.keys(Object.keys(PROVIDERS));
  });

  for (const [kind, [start, create]] of Object.entries(KINDS)) {
    describe(`the contract of ${kind}`, () => {
      async function load(fault?: Fault, faultCount = Infinity, options = {}, files = site()) {
        const server = Object.assign(await started(start()), { fault, faultCount });
        const provider = create({ url: server.url, ...QUICK, ...options });
        const { cid: root, store: source } = await packFiles(files);
        if (provider.takes === "cid") await kuboNode({ url: kubo.api }).upload({ source, root });
        return {
          server,
          provider,
          root,
          source,
          store: () => provider.store({ source, root, name: "docs.sites.eth" }),
        };
      }

      it("stores a build, holds it, gives it back and removes it", async () => {
        const files = { ...site(), big: noise(2 ** 20 + 9, kind), "é 100%/": "" };
        const { provider, root, store } = await load(undefined, 0, {}, files);
        expect(await provider.holds(root)).to.equal(false);
        await store();
        expect(await provider.holds(root)).to.equal(true);
        expect(await verifyRemote({ remote: provider.remote ?? gateway(), root })).to.include({ files: 3 });
        expect(await kubo.ipfs("cat", `${root}/index.html`)).to.equal(files["index.html"]);
        expect([await provider.remove(root), await provider.holds(root)]).to.deep.equal([true, false]);
        expect(await provider.remove(root)).to.equal(false);
      });

      it("is refused with a wrong token, which it never shows", async () => {
        const { provider, root, store } = await load(undefined, 0, { token: "SECRET-but-wrong" });
        for (const work of [store, () => provider.holds(root), () => provider.remove(root)]) {
          const error = await failure(work, "EndpointRefused");
          expect(inspect([error, provider], { depth: 9 }))
            .to.include("token")
            .and.not.include("SECRET");
        }
      });

      it("takes its token to no other origin", async () => {
        const { server, store } = await load("redirect");
        await failure(store, "EndpointRedirected");
        expect(server.requests.map(({ path }) => path)).not.to.include("/redirected");
      });

      for (const [what, fault, code] of [
        ["a failure under status 200", "pin-error", "PinFailed"],
        ["another CID", "other-cid", "WrongCid"],
        ["a plan that does not allow it", "no-funds", kind === "pinata" ? "PlanLacksFeature" : "EndpointRefused"],
      ] as const) {
        it(`fails on ${what}, and names the endpoint`, async () => {
          const { server, store } = await load(fault);
          expect((await failure(store, code)).message).to.include(server.url);
        });
      }

      it("fails if it takes the build and then does not have it", async () => {
        const { store } = await load("swallow", Infinity, { waitMs: 30 });
        await failure(store, kind === "kubo" ? "PinFailed" : "EndpointTimeout");
      });

      it("is sent the build though its answer to what it holds is unclear", async () => {
        const { server, provider, root, source } = await load("unclear", 2);
        const replication = new Replication({ storage: { providers: [provider] }, source, root });
        await replication.upload();
        await replication.pin();
        replication.requireEnoughCopies();
        expect(server.faultCount).to.be.below(2);
        server.fault = undefined;
        expect(await provider.holds(root)).to.equal(true);
      });

      const passing = ["429", "500", "cut", ...(kind === "kubo" ? [] : ["late"])] as Fault[];
      for (const fault of passing) {
        it(`outlasts the passing fault "${fault}"`, async () => {
          const { server, provider, root, store } = await load(fault, 2);
          await store();
          expect([server.faultCount < 0, await provider.holds(root)]).to.deep.equal([true, true]);
        });
      }
    });
  }

  it("holds a build that Kubo pins only through a folder above it", async () => {
    const files = site();
    const inner = await packFiles(files);
    const nested = Object.entries(files).map(([path, content]) => [`releases/v1/${path}`, content]);
    const outer = await packFiles(Object.fromEntries(nested));
    const node = kuboNode({ url: kubo.api });
    const state = async () => (await checkPins({ storage: { kubo: [node] }, cid: inner.cid }))[0]!.state;
    await node.upload({ source: outer.store, root: outer.cid });
    expect(await kubo.ipfs("pin", "ls", inner.cid)).to.equal(`${inner.cid} indirect through ${outer.cid}`);
    expect([await state(), await node.provider!.remove(inner.cid)]).to.deep.equal(["held", false]);

    // Its blocks are all still there, but the next garbage collection takes them, or all but the root.
    await kubo.ipfs("pin", "rm", outer.cid);
    expect(await state()).to.equal("missing");
    await kubo.ipfs("pin", "add", "--recursive=false", inner.cid);
    expect(await state()).to.equal("missing");
  });

  it("resumes a large upload to Pinata from where it was cut, and only at Pinata", async () => {
    const server = Object.assign(await started(startPinata(backing())), { fault: "cut-upload", faultCount: 1 });
    const { cid: root, store: source } = await packFiles({ ...site(), big: noise(2 ** 25 + 2 ** 20) });
    const provider = storageProvider({ name: "pinata", url: server.url, ...QUICK });
    let last;
    await provider.store({ source, root, name: "docs.sites.eth", onProgress: (progress) => (last = progress) });
    const { length, received } = server.tus;
    expect([received, last]).to.deep.equal([length + 1000, { bytes: length, total: length }]);
    expect([...server.files.values()]).to.deep.equal([{ id: `id-${root}`, cid: root, name: "docs.sites.eth" }]);

    server.tus.location = server.redirectTo;
    await failure(provider.store({ source, root }), "EndpointRedirected");
    expect(server.requests.map(({ path }) => path)).not.to.include("/redirected");
  });

  it("sends Kubo only the rest after an upload was cut", async () => {
    const front = Object.assign(await started(startKuboFront(backing())), { fault: "cut-upload", faultCount: 1 });
    const files = Array.from({ length: 600 }, (_, n) => [`${n}`, noise(1000, `resumed ${n}`)]);
    const { cid: root, store: source } = await packFiles(Object.fromEntries(files));
    await kuboNode({ url: front.url, ...QUICK }).provider!.store({ source, root });
    expect(await isWhole(backing(), root)).to.equal(true);
    expect(front.traffic.up).to.be.within(1000, 400_000);
  });

  it("pins at an outside implementation of the Pinning Service API", async () => {
    const { setup } = createRequire(__filename)("mock-ipfs-pinning-service");
    const server = createServer(await setup({ token: TOKEN }));
    const url = `http://127.0.0.1:${await listenOnLoopback(server)}`;
    try {
      const { cid: root, store: source } = await packFiles(site());
      const provider = pinningService({ url, ...QUICK }).provider!;
      // That service takes a pin's status from the start of its name.
      await failure(provider.store({ source, root, name: "failed-docs" }), "PinFailed");
      expect(await provider.holds(root)).to.equal(false);
      await provider.store({
        source,
        root,
        name: "pinned-docs",
        origins: await kuboNode({ url: kubo.api }).addresses(),
      });
      expect([await provider.holds(root), await provider.remove(root), await provider.holds(root)]).to.deep.equal([
        true,
        true,
        false,
      ]);
      await failure(pinningService({ url, token: "wrong" }).pin({ root }), "EndpointRefused");
    } finally {
      server.close().closeAllConnections();
    }
  });

  describe("sending only what changed", () => {
    const withAssets = (): Files => ({
      ...site(),
      "assets/big": noise(2 ** 21, `${builds}`),
      "assets/c": `${builds}c`,
    });
    const cidOf = (files: Files) => packFiles(files).then(({ cid }) => cid);

    async function load() {
      await loadSite();
      const front = await started(startKuboFront(backing()));
      /** From a machine that has never seen the site. */
      async function publish(files: Files, ...flags: string[]) {
        Object.assign(front.traffic, { up: 0, down: 0 });
        const env = { SITEMINT_STORE: tempDir(), SITEMINT_KUBO_TOKEN: TOKEN };
        return run(["publish", makeFolder(files), "--kubo", front.url, "--json", ...flags], { as: owner, env });
      }
      const files = withAssets();
      expect((await publish(files)).code).to.equal(0);
      expect(Math.min(front.traffic.up, front.traffic.down)).to.be.above(2 ** 21);
      return { front, publish, files, changed: { ...files, "index.html": `changed ${builds}` } };
    }

    it("moves a few blocks for one page, and fetches everything back if asked to", async () => {
      const { front, publish, changed } = await load();
      const { json } = await publish(changed);
      expect(front.traffic.up + front.traffic.down).to.be.below(5000);
      expect(await kubo.ipfs("pin", "ls", json.cid)).to.equal(`${json.cid} recursive`);
      await publish({ ...changed, "new.txt": "new" }, "--fetch-back", "all");
      expect(front.traffic.up).to.be.below(5000);
      expect(front.traffic.down).to.be.above(2 ** 21);
    });

    it("sends what the node has lost of the live build, and nothing else", async () => {
      const { front, publish, files, changed } = await load();
      await kubo.loseBlock(await kubo.ipfs("resolve", `/ipfs/${await cidOf(files)}/assets/c`));
      const { json } = await publish(changed);
      expect(front.traffic.up).to.be.below(5000);
      expect(await kubo.ipfs("cat", "--offline", `${json.cid}/assets/c`)).to.equal(files["assets/c"]);
    });

    it("puts back a live build that the node collected, and adds no build", async () => {
      const { publish, files, changed } = await load();
      for (const [source, outcome] of [
        [files, "unchanged"],
        [changed, "sent"],
      ] as const) {
        await kubo.ipfs("pin", "rm", await cidOf(files));
        await kubo.ipfs("repo", "gc");
        const { json } = await publish(source);
        expect([json.outcome, await isWhole(backing(), json.cid)]).to.deep.equal([outcome, true]);
        expect(await kubo.ipfs("pin", "ls", json.cid)).to.equal(`${json.cid} recursive`);
      }
    });

    it("does not believe a node that has the new blocks from an earlier try, and gives them back corrupt", async () => {
      const { front, publish, changed } = await load();
      front.fault = "corrupt";
      for (let run = 0; run < 2; run++) expectFailure(await untouched(() => publish(changed)), 5, /corrupt block/);
    });
  });

  describe("several at once", () => {
    async function load() {
      await loadSite();
      const [pinata, filebase, cluster] = await Promise.all([
        started(startPinata(backing())),
        started(startFilebase(backing())),
        started(startCluster(backing())),
      ]);
      const env = {
        SITEMINT_PROVIDER: `pinata=${pinata.url}, filebase=${filebase.url},cluster=${cluster.url}`,
        SITEMINT_GATEWAY: kubo.gateway.href,
        ...Object.fromEntries(Object.keys(PROVIDERS).map((name) => [`SITEMINT_${name.toUpperCase()}_TOKEN`, TOKEN])),
      };
      return { pinata, filebase, cluster, env, as: owner };
    }
    const states = ({ json }: { json: any }) => json.copies.map(({ state }: any) => state);

    it("publishes to all, and to those that lack the build when it is run again", async () => {
      const { pinata, filebase, cluster, ...options } = await load();
      const args = ["publish", makeFolder(site()), "--commit", "none", "--json"];
      const { json } = await ok(args, options);
      expect(json).to.deep.include({
        storedAt: [pinata.url, filebase.url, cluster.url, kubo.gateway.origin],
        warnings: [],
      });
      cluster.pins.clear();
      const uploads = () => pinata.requests.filter(({ method }) => method === "POST").length;
      expect((await untouched(() => ok(args, options))).json.outcome).to.equal("unchanged");
      expect([cluster.pins.has(json.cid), uploads()]).to.deep.equal([true, 1]);
    });

    it("needs all of them, or as many as --min-copies says, and a gateway is none", async () => {
      const { pinata, filebase, cluster, ...options } = await load();
      const args = ["publish", makeFolder(site()), "--commit", "none"];
      pinata.fault = "no-funds";
      await untouched(async () => {
        expectFailure(await run(args, options), 4, /only on a paid plan/);
        expectFailure(await run([...args, "--min-copies", "3"], options), 4, /only on a paid plan/);
        for (const count of ["4", "0", "two"]) {
          expectFailure(await run([...args, "--min-copies", count], options), 2, /number of providers, which is 3/);
        }
      });
      const { json } = await ok([...args, "--min-copies", "2", "--json"], options);
      expect(json.storedAt).to.deep.equal([filebase.url, cluster.url, kubo.gateway.origin]);
      expect(json.warnings.map(({ code }: any) => code)).to.deep.equal(["CopyMissing"]);
    });

    it("never changes the name on a provider's word alone", async () => {
      const { pinata, filebase, env } = await load();
      const args = ["publish", makeFolder(site()), "--provider", `pinata=${pinata.url}`];
      const options = { as: owner, env: { ...env, SITEMINT_GATEWAY: undefined } };
      const both = [...args, "--provider", `filebase=${filebase.url}`, "--min-copies", "1"];
      await untouched(async () => {
        expectFailure(await run(args, options), 2, /Add a trustless gateway .* --gateway/);
        expect(pinata.requests).to.be.empty;
        filebase.fault = "missing";
        expectFailure(await run(both, options), 4, /does not have block/);
      });
      filebase.fault = undefined;
      expect((await ok(both, options)).stderr).to.include(`${pinata.url} says that it holds the build`);
    });

    it("sends a build again to a provider that lists it and has lost blocks", async () => {
      const { filebase } = await load();
      const { cid, store } = await packFiles(site());
      const storage = { store, providers: [storageProvider({ name: "filebase", url: filebase.url, ...QUICK })] };
      await pinContent({ storage, cid });
      await kubo.loseBlock(await kubo.ipfs("resolve", `/ipfs/${cid}/index.html`));
      expect((await checkPins({ storage, cid, fetchBack: "all" }))[0]).to.include({ state: "missing" });
      expect((await pinContent({ storage, cid, fetchBack: "all" })).copies[0]).to.include({ state: "stored" });
      expect(await isWhole(backing(), cid)).to.equal(true);
    });

    it("waits for a gateway to find what was just uploaded, but not for ever", async () => {
      const { pinata } = await load();
      for (const [faultCount, found] of [
        [4, true],
        [Infinity, false],
      ] as const) {
        const { cid: root, store: source } = await packFiles(site());
        const late = Object.assign(await started(startGateway(source)), { fault: "missing", faultCount });
        const providers = [storageProvider({ name: "pinata", url: pinata.url, ...QUICK })];
        const storage = { providers, gateways: [trustlessGateway({ url: late.url })] };
        const replication = new Replication({ storage, source, root, settleMs: 1, minCopies: 1 });
        await replication.upload();
        await replication.fetchBack();
        if (found) expect(replication.warnings()).to.be.empty;
        else await failure(async () => replication.requireEnoughCopies(), "BlockMissing");
      }
    });

    it("uploads side by side, with one count of progress", async () => {
      const { cid, store } = await packFiles(site());
      let release: () => void;
      const both = new Promise<void>((resolve) => (release = resolve));
      let begun = 0;
      const providers = ["a", "b"].map((name): Provider => ({
        name,
        takes: "car",
        holds: async () => false,
        remove: async () => false,
        async store({ onProgress }) {
          onProgress!({ bytes: 1, total: 10 });
          if (++begun === 2) release();
          return void (await both);
        },
      }));
      const seen: unknown[] = [];
      await pinContent({ storage: { store, providers }, cid, onProgress: (progress) => seen.push(progress) });
      expect(seen).to.deep.include({ step: "upload", message: "Uploading to a, b", done: 2, total: 20 });
    });

    it("checks, copies from wherever the build is, and unpins what is no longer live", async () => {
      const { pinata, filebase, cluster, env } = await load();
      const only = { ...env, SITEMINT_PROVIDER: `filebase=${filebase.url}`, SITEMINT_STORE: tempDir() };
      const { json: published } = await ok(["publish", makeFolder(site()), "--json"], { as: owner, env: only });
      const checked = await run(["pin", "--check", "--json"], { env });
      expectFailure(checked, 4, new RegExp(`not found at ${pinata.url}, ${cluster.url}\\.`));
      expect(states(checked)).to.deep.equal(["missing", "held", "missing", "held"]);
      expect(pinata.files.size).to.equal(0);
      expect(states(await ok(["pin", "v2", "--json"], { env }))).to.deep.equal(["stored", "held", "stored"]);
      await ok(["pin", "--check"], { env });

      expectFailure(await run(["unpin", "2"], { env }), 3, /is live as v2 of docs\.sites\.eth/);
      await ok(["publish", makeFolder(site())], { as: owner, env: only });
      const { json } = await ok(["unpin", "2", "--json"], { env });
      expect(json).to.deep.include({ cid: published.cid, removedFrom: [pinata.url, filebase.url, cluster.url] });
      expect(json.warnings[0].message).to.match(/^v2 can still be rolled back to/);
      expect((await ok(["unpin", "2"], { env })).stdout).to.match(/^Nothing to do/);
    });

    it("pins a folder with no chain, at every provider that works", async () => {
      const { pinata, cluster, env } = await load();
      const options = { env: { ...env, SITEMINT_RPC_URL: undefined, SITEMINT_SITE: undefined } };
      const folder = makeFolder(site());
      pinata.fault = "no-funds";
      expectFailure(await run(["pin", folder], options), 4, /paid plan/);
      expect(cluster.pins.size).to.equal(1);
      const { json } = await ok(["pin", folder, "--min-copies", "2", "--json"], options);
      expect(states({ json })).to.deep.equal(["failed", "held", "held"]);
    });

    it("keeps a build in the block store for a watcher", async () => {
      const { cid, store: source } = await packFiles(site());
      await kuboNode({ url: kubo.api }).upload({ source, root: cid });
      const storage = { store: memoryStore(), gateways: [gateway()] };
      await failure(pinContent({ storage, cid }), "NoProvider");
      await pinContent({ storage, cid, keepLocally: true });
      expect([...storage.store.blocks.keys()]).to.have.members([...source.blocks.keys()]);
    });
  });
});
