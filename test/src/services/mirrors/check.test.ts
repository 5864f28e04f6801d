import { execFile } from "node:child_process";
import { join } from "node:path";
import { loadFixture } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import hre from "hardhat";
import { connect } from "../../../../src/core/chain/rpc/connect";
import { findSite } from "../../../../src/core/site/find";
import { cidToContenthash } from "../../../../src/core/ipfs/contenthash";
import { openStore } from "../../../../src/node/store/store";
import { checkMirrors } from "../../../../src/services/mirrors/check";
import { failure } from "../../../support/failure";
import { deploySystem, HASHES, hashOf, mintSite } from "../../../support/fixture";
import { makeFolder, packFiles, tempDir } from "../../../support/folders";
import { certificate, closeMirrors, hosting, startMirror } from "./support";

const LIVE = { "index.html": "live", "app.js": "run()" };
const OTHER = { "index.html": "translated", "app.js": "run()" };

describe("mirrors: checking a site's list", () => {
  after(closeMirrors);

  async function withMirrors() {
    const system = await deploySystem();
    const store = await openStore({ directory: tempDir() });
    const [live, other] = [await packFiles(LIVE, store), await packFiles(OTHER, store)];
    const contract = await mintSite(system, { contenthash: cidToContenthash(live.cid) });
    const [copy, alternative] = [await startMirror(hosting(LIVE)), await startMirror(hosting(OTHER))];
    const offers = [
      [copy.url, "0x"],
      [alternative.url, cidToContenthash(other.cid)],
      [`${alternative.url}/`, "0x"],
      [`${copy.url}/swarm`, HASHES.swarm],
      [`${copy.url}/lost`, hashOf("nobody has this")],
      [`${copy.url}/pending`, "0x"],
    ];
    for (const [url, contenthash] of offers) await system.mirrors.addMirror(1, url, contenthash);
    for (const id of [1, 2, 3, 4, 5]) await (system.mirrors.connect(system.accounts[0]) as any).reviewMirror(id, true);
    const site = await findSite({ chain: await connect({ provider: hre.network.provider }), site: "docs.sites.eth" });
    return { site, contract, storage: { store }, copy, alternative };
  }

  it("goes through the approved mirrors, and by default connects to none that is private", async () => {
    const { site, storage, copy, alternative } = await loadFixture(withMirrors);
    const checks = await checkMirrors({ site, storage });
    expect(checks.map(({ id, kind, outcome, code }) => [id, kind, outcome, code])).to.deep.equal([
      [1, "copy", "failed", "PrivateAddress"],
      [2, "alternative", "failed", "PrivateAddress"],
      [3, "copy", "failed", "PrivateAddress"],
      [4, "alternative", "skipped", "UnsupportedContent"],
      [5, "alternative", "failed", "BlockMissing"],
    ]);
    expect(copy.connections + alternative.connections).to.equal(0);
  });

  it("checks one mirror that is not yet approved, and skips a copy of a site that is offline", async () => {
    const { site, storage, contract } = await loadFixture(withMirrors);
    await contract.revokeBuild(1);
    const checks = await checkMirrors({ site, storage, id: 6 });
    expect(checks.map(({ id, code }) => [id, code])).to.deep.equal([[6, "NoLiveBuild"]]);
    await failure(checkMirrors({ site, storage, id: 7 }), "UnknownMirror");
  });

  // In a process of its own, as Node reads extra certificates only when it starts.
  it("compares a copy with the live build and an alternative with its own, from the command", async () => {
    const { storage } = await loadFixture(withMirrors);
    const node = await hre.run("node:create-server", {
      hostname: "127.0.0.1",
      port: 0,
      provider: hre.network.provider,
    });
    const env = {
      NODE_EXTRA_CA_CERTS: join(makeFolder({ "ca.pem": certificate.cert }), "ca.pem"),
      SITEMINT_RPC_URL: `http://127.0.0.1:${(await node.listen()).port}`,
      SITEMINT_SITE: "docs.sites.eth",
      SITEMINT_STORE: storage.store.directory,
      TS_NODE_PROJECT: join(hre.config.paths.root, "tsconfig.json"),
    };
    const main = ["-r", require.resolve("ts-node/register"), require.resolve("../../../../src/cli/main")];
    const args = [...main, "mirror", "check", "--allow-private", "--json"];
    const { code, stdout } = await new Promise<{ code: unknown; stdout: string }>((resolve) => {
      execFile(process.execPath, args, { env, cwd: tempDir() }, (error, stdout) =>
        resolve({ code: error?.code, stdout }),
      );
    });
    await node.close();

    const { mirrors } = JSON.parse(stdout);
    expect(mirrors.map(({ outcome }) => outcome)).to.deep.equal(["matches", "matches", "differs", "skipped", "failed"]);
    expect(mirrors[2].differences).to.deep.equal([{ path: "index.html", problem: "changed", status: 200 }]);
    expect(code).to.equal(5);
  });
});
