import { expect } from "chai";
import { openCache } from "../../../../src/node/store/cache";
import { verifyBuild } from "../../../../src/core/ipfs/verify";
import { fetchBuild, verifyRemote } from "../../../../src/core/storage/fetch";
import { trustlessGateway } from "../../../../src/core/storage/providers/gateway";
import { kuboNode } from "../../../../src/core/storage/providers/kubo";
import { withRemotes } from "../../../../src/core/storage/remote";
import { dagBuilder, folderBomb, importFiles, KUBO_DEFAULTS, noise } from "../../../support/dags";
import { failure } from "../../../support/failure";
import { memoryStore, type MemoryStore, packFiles, tempDir } from "../../../support/folders";
import { OTHER_CID, startGateway, startKubo, type StorageServer } from "../../../support/storage-servers";

const FILES = { "index.html": "home", "a/copy.html": "home", "a/b.bin": noise(5000), "c/d": "d" };

for (const [kind, startServer, connect] of [
  ["a gateway", startGateway, trustlessGateway],
  ["a Kubo node", startKubo, kuboNode],
] as const) {
  describe(`fetching a build back from ${kind}`, () => {
    let server: StorageServer, root: string, store: MemoryStore;
    const verify = (options = {}) =>
      verifyRemote({ remote: connect({ url: server.url, retryDelayMs: 1, ...options }), root });
    beforeEach(async () => {
      ({ cid: root, store } = await packFiles(FILES));
      server = await startServer({ blocks: store.blocks });
    });
    afterEach(() => server.close());

    it("takes one request, whatever the order, repeats and strays in the CAR", async () => {
      const stray = (await dagBuilder(store)).raw("stray");
      for (const arrange of [(cids: string[]) => cids, (cids: string[]) => [stray, ...cids.toReversed(), ...cids]]) {
        Object.assign(server, { arrange, requests: [] });
        expect(await verify()).to.include({ files: 4, bytes: 5009, blocks: 6 });
        expect(server.requests).to.have.length(1);
      }
    });

    it("fails for any one block that it lacks", async () => {
      for (const [cid, bytes] of [...store.blocks]) {
        store.blocks.delete(cid);
        expect((await failure(verify(), "BlockMissing")).message)
          .to.include(server.url)
          .and.include(cid);
        store.blocks.set(cid, bytes);
      }
    });

    it("asks singly for the blocks that a short CAR left out", async () => {
      server.arrange = (cids) => cids.slice(0, 4);
      expect(await verify()).to.include({ blocks: 6 });
      expect(server.requests).to.have.length(3);
    });

    it("recovers from a stream that is cut once", async () => {
      Object.assign(server, { fault: "cut", faultCount: 1 });
      expect(await verify()).to.include({ blocks: 6 });
      expect(server.requests).to.have.length(2);
    });

    const faults = {
      corrupt: "CorruptBlock",
      cut: "EndpointFailed",
      429: "EndpointFailed",
      500: "EndpointFailed",
      redirect: "EndpointRedirected",
    };
    for (const [fault, code] of Object.entries(faults)) {
      it(`fails with ${code} and its name when every answer is ${fault}`, async () => {
        server.fault = fault as any;
        expect((await failure(verify(), code)).message).to.include(server.url);
        expect(server.requests.length).to.be.at.most(6);
      });
    }

    it("times out when it is silent", async () => {
      server.fault = "silence";
      await failure(verify({ timeoutMs: 30 }), "EndpointTimeout");
    });

    it("reads a build that Kubo's defaults made, and refuses one that unfolds past the limits", async () => {
      ({ cid: root } = await importFiles(FILES, KUBO_DEFAULTS, store));
      expect(await verify()).to.include({ files: 4, bytes: 5009 });
      root = folderBomb(await dagBuilder(store));
      await failure(verify(), "LimitExceeded");
    });
  });
}

describe("fetching from several remotes", () => {
  let servers: StorageServer[], root: string, store: MemoryStore;
  const remotes = () => servers.map(({ url }) => trustlessGateway({ url, attempts: 1 }));
  beforeEach(async () => {
    ({ cid: root, store } = await packFiles(FILES));
    servers = [await startGateway(store), await startGateway(store)];
  });
  afterEach(() => Promise.all(servers.map((server) => server.close())));

  it("copies a build from the first remote that is honest, and then asks no more", async () => {
    servers[0].fault = "corrupt";
    const into = memoryStore();
    for (let run = 0; run < 2; run++) await fetchBuild({ root, remotes: remotes(), into });
    expect(into.blocks).to.deep.equal(store.blocks);
    expect(servers.map(({ requests }) => requests.length)).to.deep.equal([1, 1]);
  });

  it("goes on to the second remote while the first is silent, and does not ask the first again", async () => {
    servers[0].fault = "silence";
    // Waiting out this time-out would outlast the test's own.
    const patient = () => servers.map(({ url }) => trustlessGateway({ url, timeoutMs: 3_600_000 }));
    const into = memoryStore();
    const source = withRemotes({ local: [], remotes: patient() });
    await Promise.all([verifyBuild({ source, root }), fetchBuild({ root, remotes: patient(), into })]);
    expect(into.blocks).to.deep.equal(store.blocks);
    expect(servers[0].requests).to.have.length(2);
  });

  it("still takes a block from a slow remote when the next lacks it", async () => {
    let lacks!: () => void;
    const secondAnswered = new Promise<void>((resolve) => (lacks = resolve));
    const slow = { ...remotes()[0], get: (cid: string) => secondAnswered.then(() => store.get(cid)) };
    const empty = { ...remotes()[1], get: async () => void setImmediate(lacks) };
    expect(await withRemotes({ local: [], remotes: [slow, empty] }).get(root)).to.deep.equal(store.blocks.get(root));
  });

  it("keeps no stray block, and none that is local", async () => {
    const stray = (await dagBuilder(store)).raw("stray");
    servers[0].arrange = (cids) => [stray, ...cids];
    const [into, local] = [memoryStore(), (await packFiles({ d: "d" })).store];
    await fetchBuild({ root, remotes: remotes(), into, local });
    expect(into.blocks.size).to.equal(4);
    expect(into.blocks.has(stray)).to.be.false;
  });

  it("names every remote when all fail", async () => {
    for (const server of servers) server.fault = "500";
    const { message } = await failure(fetchBuild({ root, remotes: remotes(), into: memoryStore() }), "EndpointFailed");
    expect(message).to.include(servers[0].url).and.include(servers[1].url);
    await failure(fetchBuild({ root, remotes: [], into: memoryStore() }), "BlockMissing");
  });

  it("stops at a cache that is too small, without blaming a remote", async () => {
    const cache = await openCache({ directory: tempDir(), maxBytes: 8192 });
    await failure(
      cache.hold("site", (into) => fetchBuild({ root, remotes: remotes(), into })),
      "CacheFull",
    );
    expect(servers[1].requests).to.be.empty;
  });

  it("falls back block by block, caches what it fetched, and stops asking a remote that fails", async () => {
    servers[0].fault = "corrupt";
    const [cache, local] = [memoryStore(), (await packFiles({ d: "d" })).store];
    const source = withRemotes({ local: [local], remotes: remotes(), cache });
    for (let run = 0; run < 2; run++) await verifyBuild({ source, root });
    expect([cache.blocks.size, ...servers.map(({ requests }) => requests.length)]).to.deep.equal([4, 1, 4]);
    expect(await source.get(OTHER_CID)).to.be.undefined;
    servers[1].fault = "500";
    await failure(source.get(OTHER_CID), "EndpointFailed");
  });
});
