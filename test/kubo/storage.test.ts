import { expect } from "chai";
import { readFile, resolvePath } from "../../src/core/ipfs/reader";
import { fetchBuild, verifyRemote } from "../../src/core/storage/fetch";
import { trustlessGateway } from "../../src/core/storage/providers/gateway";
import { kuboNode } from "../../src/core/storage/providers/kubo";
import { useCommand } from "../support/cli-chain";
import { noise } from "../support/dags";
import { failure } from "../support/failure";
import { filled, makeFolder, memoryStore, packFiles, tempDir } from "../support/folders";
import { type KuboDaemon, startKuboDaemon } from "../support/kubo";
import { loadSite, owner } from "../support/library";
import { OTHER_CID } from "../support/storage-servers";

const SITE = { "index.html": "hi", empty: "", "é 100%/big": noise(2 ** 21 + 9), "exact/one": noise(2 ** 20, "x") };

describe("a real Kubo", () => {
  let kubo: KuboDaemon;
  const remotes = (options = {}) => [
    kuboNode({ url: kubo.api, ...options }),
    trustlessGateway({ url: kubo.gateway.href, ...options }),
  ];
  const { ok } = useCommand();

  before(async function () {
    kubo = await startKuboDaemon(this);
  });
  after(() => kubo?.stop());

  it("gives a folder the CID that we do, on both sides of the size at which it is sharded", async () => {
    for (const files of [SITE, filled(206), filled(207)]) {
      const { cid, folder } = await packFiles(files);
      expect(cid).to.equal(await kubo.ipfs("add", "-rQ", "--only-hash", folder));
    }
  });

  it("pins an upload, and gives it back through its RPC API and its gateway", async () => {
    const { cid: root, store: source } = await packFiles(SITE);
    await kuboNode({ url: kubo.api }).upload({ source, root });
    expect(await kubo.ipfs("pin", "ls", root)).to.equal(`${root} recursive`);
    for (const remote of remotes()) {
      expect(await verifyRemote({ remote, root })).to.include({ files: 4, blocks: source.blocks.size });
      expect(Buffer.from((await remote.get(root))!).equals(source.blocks.get(root)!)).to.equal(true);
    }
  });

  it("makes builds with its old defaults that we can read", async () => {
    const flags = ["--cid-version=0", "--raw-leaves=false", "--chunker=size-262144"];
    const root = await kubo.ipfs("cid", "base32", await kubo.ipfs("add", "-rQ", ...flags, makeFolder(SITE)));
    for (const remote of remotes()) {
      const source = memoryStore();
      await fetchBuild({ remotes: [remote], root, into: source });
      const { cid } = (await resolvePath({ source, root, path: "é 100%/big" }))!;
      expect(SITE["é 100%/big"].equals(await readFile({ source, cid, maxBytes: 2 ** 22 }))).to.equal(true);
    }
  });

  it("searches for content that it lacks, and the time-out says so", async () => {
    for (const remote of remotes({ timeoutMs: 200, attempts: 1 })) {
      for (const work of [() => remote.get(OTHER_CID), () => verifyRemote({ remote, root: OTHER_CID })]) {
        expect((await failure(work, "EndpointTimeout")).remedy).to.include("content that nobody serves");
      }
    }
  });

  it("redirects localhost to a subdomain, and the error gives the address that works", async () => {
    const remote = trustlessGateway({ url: `localhost:${kubo.gateway.port}` });
    expect((await failure(remote.get(OTHER_CID), "EndpointRedirected")).remedy).to.include("127.0.0.1");
  });

  it("takes a publish from the command, and gives the build to a machine that never had it", async () => {
    await loadSite();
    const folder = makeFolder({ "index.html": "published" });
    for (const each of [makeFolder(SITE), folder]) await ok(["publish", each, "--kubo", kubo.api], { as: owner });
    const cid = await kubo.ipfs("add", "-rQ", "--only-hash", folder);
    expect(await kubo.ipfs("cat", `${cid}/index.html`)).to.equal("published");
    const { stdout } = await ok(["diff", "2", "3", "--patch", "--kubo", kubo.api], {
      env: { SITEMINT_STORE: tempDir() },
    });
    expect(stdout).to.include("+published");
  });

  it("needs to allow a token only import and export, and refuses a wrong one", async function () {
    const AllowedPaths = ["/api/v0/dag/import", "/api/v0/dag/export"];
    const guarded = await startKuboDaemon(this, {
      ci: { AuthSecret: "bearer:right", AllowedPaths },
      person: { AuthSecret: "basic:user:password", AllowedPaths },
    });
    try {
      const { cid: root, store: source } = await packFiles(SITE);
      for (const token of ["right", "bearer:right", "basic:user:password"]) {
        const remote = kuboNode({ url: guarded.api, token });
        await remote.upload({ source, root });
        expect(await verifyRemote({ remote, root })).to.include({ files: 4 });
        expect(await remote.get(root)).to.have.length(source.blocks.get(root)!.length);
        expect(await remote.addresses()).to.be.empty;
      }
      const refused = kuboNode({ url: guarded.api, token: "wrong" }).upload({ source, root });
      expect((await failure(refused, "EndpointRefused")).remedy).to.include("token");
    } finally {
      await guarded.stop();
    }
  });
});
