import { expect } from "chai";
import hre from "hardhat";
import { parseSize } from "../../../../src/cli/inputs/values";
import { cidToContenthash } from "../../../../src/core/ipfs/contenthash";
import { sitemint } from "../../../support/cli";
import { deploySystem, mintSite } from "../../../support/fixture";
import { packFiles, tempDir } from "../../../support/folders";
import { eventually, get } from "../../../support/http";
import { startGateway } from "../../../support/storage-servers";

describe("sitemint serve", () => {
  it("hosts a site from a gateway, outlasts the node and the gateway, and stops when told", async () => {
    const { cid, store } = await packFiles({ "index.html": "hosted" });
    await mintSite(await deploySystem(), { contenthash: cidToContenthash(cid) });
    const remote = await startGateway({ blocks: store.blocks });
    const node = await hre.run("node:create-server", {
      hostname: "127.0.0.1",
      port: 0,
      provider: hre.network.provider,
    });
    const rpc = `http://127.0.0.1:${(await node.listen()).port}/secret-project-key`;

    const interrupt = new AbortController();
    let printed = "";
    const flags = ["--gateway", remote.url, "--store", tempDir(), "--cache-size", "1 MB", "--port", "0", "--json"];
    const running = sitemint(["serve", "--site", "docs.sites.eth", "--rpc", rpc, ...flags], {
      signal: interrupt.signal,
      onStdout: (text) => (printed += text),
    });
    try {
      const { host, port } = await eventually(() => JSON.parse(printed));
      expect(host).to.equal("127.0.0.1");
      expect((await get(port, "mirror.example")).text).to.equal("hosted");
      await Promise.all([node.close(), remote.close()]);
      expect((await get(port, "mirror.example")).text).to.equal("hosted");
    } finally {
      interrupt.abort();
    }

    const { code, stderr, json } = await running;
    expect(code).to.equal(0);
    expect(stderr).to.contain(`docs.sites.eth serves version 1, ${cid}`).and.contain("keeps its last build");
    expect(stderr).to.not.contain("secret-project-key");
    expect(await get(json.port, "mirror.example").catch((error) => error.code)).to.equal("ECONNREFUSED");
  });

  it("refuses a bad port or size in one line, before it needs a node", async () => {
    for (const [flag, value] of [
      ["--port", "65536"],
      ["--port", "80a"],
      ["--cache-size", "lots"],
    ]) {
      const { code, stderr } = await sitemint(["serve", flag!, value!]);
      expect(code).to.equal(2);
      expect(stderr).to.match(new RegExp(`^error: "${value}" is not a (port|size)\\. Give .+\n$`));
    }
  });

  it("reads sizes as people write them", () => {
    const sizes = ["4096", "500MB", " 1.5 gb ", "2GiB", "10k", "0"].map(parseSize);
    expect(sizes).to.deep.equal([4096, 500_000_000, 1_500_000_000, 2_147_483_648, 10_000, 0]);
  });
});
