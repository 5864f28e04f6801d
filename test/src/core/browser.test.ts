import { createServer } from "node:http";
import { join } from "node:path";
import { expect } from "chai";
import { buildSync } from "esbuild";
import { cidToContenthash } from "../../../src/core/ipfs/contenthash";
import { openBrowser } from "../../support/browser";
import { useCommand } from "../../support/cli-chain";
import { packFiles } from "../../support/folders";
import { ROOT } from "../../support/hardhat-process";
import { listenOnLoopback } from "../../support/http";
import { guardian, loadSite } from "../../support/library";
import { walletOf } from "../../support/wallet";

const PROGRAM = `
  import { connect, diffVersions, findSite, getStatus, rollback, trustlessGateway } from "./src/core";

  globalThis.run = async (rpcUrl, gateway) => {
    const site = await findSite({ chain: await connect({ rpcUrl }), site: "docs.sites.eth" });
    const { live } = await getStatus({ site });
    const compare = (url) => diffVersions({ site, from: 2, to: 3, storage: { gateways: [trustlessGateway({ url })] } });
    const { changed, outside } = await compare(gateway);
    const corrupt = await compare(gateway + "/corrupt").catch((error) => error.code);
    const { outcome } = await rollback({ site, via: { mode: "send", signer: { request: globalThis.askWallet } } });
    return { live: live.version, changed: changed.map(({ path }) => path), outside: outside.map(({ url }) => url), corrupt, outcome };
  };`;

describe("core in Chromium", () => {
  const { setup } = useCommand();

  it("reads a site, compares two builds from a gateway whose blocks it checks, and writes through a wallet", async function () {
    const { page, blocked, close } = await openBrowser(this);
    const { contract } = await loadSite();
    const script = "https://cdn.example/drainer.js";
    const builds = [
      await packFiles({ "index.html": "<p>Hi" }),
      await packFiles({ "index.html": `<script src="${script}"></script>` }),
    ];
    for (const { cid } of builds) await contract.publish(cidToContenthash(cid), "0x");

    const { outputFiles } = buildSync({
      stdin: { contents: PROGRAM, resolveDir: join(ROOT) },
      bundle: true,
      write: false,
    });
    const server = createServer(async (request, response) => {
      const cid = /\/ipfs\/(\w+)/.exec(request.url!)?.[1];
      if (!cid)
        return void response.end(
          request.url === "/core.js" ? outputFiles[0].text : '<!doctype html><script src="core.js"></script>',
        );
      const blocks = await Promise.all(builds.map(({ store }) => store.get(cid)));
      response.end(request.url!.startsWith("/corrupt") ? "other bytes" : blocks.find(Boolean));
    });
    try {
      const origin = `http://127.0.0.1:${await listenOnLoopback(server)}`;
      await page.exposeFunction("askWallet", walletOf(guardian).request);
      await page.goto(origin);
      const result = await page.evaluate((urls) => (globalThis as any).run(...urls), [setup.url, origin]);
      expect(result).to.deep.equal({
        live: 3,
        changed: ["index.html"],
        outside: [script],
        corrupt: "CorruptBlock",
        outcome: "sent",
      });
      expect([await contract.liveVersion(), blocked]).to.deep.equal([2n, []]);
    } finally {
      server.close().closeAllConnections();
      await close();
    }
  });
});
