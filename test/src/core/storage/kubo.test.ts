import { expect } from "chai";
import { verifyRemote } from "../../../../src/core/storage/fetch";
import { kuboNode } from "../../../../src/core/storage/providers/kubo";
import { noise } from "../../../support/dags";
import { failure } from "../../../support/failure";
import { type MemoryStore, packFiles } from "../../../support/folders";
import { OTHER_CID, startKubo, type StorageServer } from "../../../support/storage-servers";

describe("a Kubo node", function () {
  this.timeout(20_000);
  let server: StorageServer, root: string, source: MemoryStore;
  const node = (options = {}) => kuboNode({ url: server.url, retryDelayMs: 1, ...options });
  const upload = (options = {}) => node(options).upload({ source, root });

  before(
    async () => ({ cid: root, store: source } = await packFiles({ "index.html": "hi", "a/big": noise(2 ** 20 + 9) })),
  );
  beforeEach(async () => (server = await startKubo()));
  afterEach(() => server.close());

  it("takes every block in one request, and gives them back in another", async () => {
    let sent = 0;
    await node().upload({ source, root, onProgress: ({ bytes }) => (sent = bytes) });
    expect([...server.blocks.keys()]).to.have.members([...source.blocks.keys()]);
    expect(sent).to.be.above(2 ** 20);
    expect(await verifyRemote({ remote: node(), root })).to.include({ files: 2, blocks: 6 });
    expect(server.requests.map(({ path }) => path)).to.deep.equal([
      "/api/v0/dag/import?pin-roots=true",
      `/api/v0/dag/export?arg=${root}`,
    ]);
  });

  it("is found from its address as people paste it", async () => {
    const { host, port } = new URL(server.url);
    for (const url of [` ${server.url}/\n`, `${server.url}/api/v0/`, host, `/ip4/127.0.0.1/tcp/${port}`]) {
      expect(await node({ url }).addresses(), url).to.have.length(1);
    }
  });

  it("fails a pin that failed under HTTP 200", async () => {
    server.fault = "pin-error";
    expect((await failure(upload(), "PinFailed")).message)
      .to.include(server.url)
      .and.include("not found locally");
  });

  it("fails when it pinned another CID", async () => {
    server.fault = "other-cid";
    expect((await failure(upload(), "WrongCid")).message)
      .to.include(server.url)
      .and.include(OTHER_CID);
  });

  for (const fault of ["cut", "429", "500"] as const) {
    it(`is tried three times in all when the answer is ${fault}`, async () => {
      server.fault = fault;
      expect((await failure(upload(), "EndpointFailed")).message).to.include(server.url);
      expect(server.requests).to.have.length(3);
      server.faultCount = 2;
      await upload();
      expect(server.requests).to.have.length(6);
    });
  }

  it("times out when it is silent", async () => {
    server.fault = "silence";
    expect((await failure(upload({ timeoutMs: 50 }), "EndpointTimeout")).message).to.include(server.url);
  });

  it("is not blamed, nor tried again, for a block that we lack", async () => {
    const partial = { get: async (cid: string) => (cid === root ? source.get(cid) : undefined) };
    expect((await failure(node().upload({ source: partial, root }), "BlockMissing")).message).not.to.include(
      server.url,
    );
    expect(server.requests.length).to.be.below(2);
  });

  it("gives single blocks, also if it allows only import and export", async () => {
    for (const allowed of [undefined, ["dag/import", "dag/export"]]) {
      await server.close();
      server = await startKubo({ blocks: source.blocks, allowed });
      expect(await node().get(root)).to.deep.equal(source.blocks.get(root));
      expect(await node().get(OTHER_CID)).to.be.undefined;
    }
    expect(await node().addresses()).to.be.empty;
  });
});
