import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect } from "chai";
import { ethers } from "hardhat";
import { buildConsole } from "../../scripts/build/console";
import { serveConsole } from "../../src/services/console/serve";
import { openBrowser } from "../support/browser";
import { expectFailure } from "../support/cli";
import { useCommand } from "../support/cli-chain";
import { BuildStatus, mintSite } from "../support/fixture";
import { makeFolder, tempDir } from "../support/folders";
import { ROOT } from "../support/hardhat-process";
import { eventually, get, listenOnLoopback } from "../support/http";
import { startKuboDaemon } from "../support/kubo";
import { guardian, loadSite, owner, stranger } from "../support/library";
import { type RpcProxy, startRpcProxy } from "../support/rpc-proxy";
import { BAD, GOOD, installWallet, loadTheft, SCRIPT, userOf } from "./support";

const TOKEN = "s3cr3t-gateway-token";

async function post(url: string, body: unknown, origin = new URL(url).origin) {
  const response = await fetch(`${url}rpc`, { method: "POST", headers: { origin }, body: JSON.stringify(body) });
  return { status: response.status, text: await response.text() };
}

describe("sitemint console", () => {
  const { setup, run, ok } = useCommand();
  let node: RpcProxy;
  before(
    async () => ([node] = await Promise.all([startRpcProxy(setup.url), buildConsole(join(ROOT, "dist", "console"))])),
  );
  after(() => node.close());

  describe("on loopback", () => {
    let [url, port, host, cid] = ["", 0, "", ""];
    let stop: () => Promise<unknown>;
    let scene: Awaited<ReturnType<typeof loadTheft>>;
    const gateway = createServer((request, response) => {
      const block = scene.store.blocks.get(/\/ipfs\/(\w+)/.exec(request.url!)![1]!);
      if (request.headers.authorization === `Bearer ${TOKEN}` && block) response.end(block);
      else response.writeHead(403).end(`No block for ${request.headers.authorization}`);
    });
    const own = (path: string) => get(port, host, path, { headers: { "sec-fetch-site": "same-origin" } });

    before(async () => {
      scene = await loadTheft();
      cid = scene.good;
      const env = {
        SITEMINT_RPC_URL: node.url,
        SITEMINT_GATEWAY: `http://127.0.0.1:${await listenOnLoopback(gateway)}`,
        SITEMINT_GATEWAY_TOKEN: TOKEN,
      };
      const interrupt = new AbortController();
      let printed = "";
      const options = { env, as: owner, signal: interrupt.signal, onStdout: (text: string) => (printed += text) };
      const ended = ok(["console", "--port", "0", "--json"], options);
      stop = () => (interrupt.abort(), ended);
      url = (await eventually(() => JSON.parse(printed).url)) as string;
      [host, port] = [new URL(url).host, Number(new URL(url).port)];
    });
    afterEach(() => void (node.intercept = undefined));
    after(() => (gateway.close(), stop()));

    it("reads the node and the storage for the page, and tells it no key, token or URL", async () => {
      const call = { id: 1, method: "eth_chainId" };
      expect(JSON.parse((await post(url, [call])).text)).to.deep.equal([{ jsonrpc: "2.0", id: 1, result: "0x7a69" }]);
      expect([...(await own(`/ipfs/${cid}?format=raw`)).body]).to.deep.equal([...scene.store.blocks.get(cid)!]);
      expect(JSON.parse((await own(`/copies/${cid}`)).text)[0].state).to.equal("held");

      node.intercept = () => ({ error: { code: -32000, message: `Bad key in ${node.url}`, data: { url: node.url } } });
      scene.store.blocks.delete(scene.bad);
      const replies = [
        await post(url, call),
        await own("/"),
        await own(`/ipfs/${scene.bad}?format=raw`),
        await own(`/copies/${scene.bad}`),
      ];
      const all = replies.map(({ text }) => text).join();
      expect(all).to.contain("Bad key in");
      for (const secret of [node.secret, TOKEN, owner.privateKey.slice(2)]) expect(all).not.to.contain(secret);
    });

    it("passes on nothing but reads", async () => {
      const from = scene.system.accounts[0].address;
      for (const method of ["eth_accounts", "eth_sendTransaction", "eth_sendRawTransaction", "hardhat_reset"]) {
        const { text } = await post(url, { id: 1, method, params: [{ from, to: from }] });
        expect(JSON.parse(text).error.message, method).to.equal("The console only reads");
      }
      for (const body of ["text", Array(101).fill({})]) expect((await post(url, body)).status).to.equal(400);
    });

    it("lets no other site in the browser reach its node or storage", async function () {
      const other = createServer((_, response) => response.end("<!doctype html>"));
      const { page, close } = await openBrowser(this);
      let asked = 0;
      node.intercept = (_, forward) => (asked++, forward());
      try {
        await page.goto(`http://127.0.0.1:${await listenOnLoopback(other)}`);
        for (const [path, init] of [
          ["rpc", { method: "POST", body: '{"id":1,"method":"eth_chainId"}' }],
          [`ipfs/${cid}?format=raw`, {}],
          [`copies/${cid}`, {}],
        ] as const) {
          const response = page.waitForResponse(url + path);
          await page.evaluate(
            `fetch(${JSON.stringify(url + path)}, ${JSON.stringify({ ...init, mode: "no-cors" })}).catch(() => 0)`,
          );
          expect((await response).status(), path).to.equal(403);
        }
      } finally {
        other.close().closeAllConnections();
        await close();
      }
      expect([
        asked,
        (await get(port, `rebound.example:${port}`)).status,
        (await post(url, {}, "null")).status,
      ]).to.deep.equal([0, 403, 403]);
    });

    it("sends for a demo account alone, and only on a local chain", async () => {
      const [demo, other] = await ethers.getSigners();
      const { collection } = scene.site;
      const sent = [];
      for (const local of [true, false]) {
        const server = await serveConsole({
          collection: { ...collection, chain: { ...collection.chain, local } },
          rpcUrl: setup.url,
          storage: {},
          port: 0,
          demoAccounts: [{ name: "Demo", address: demo!.address }],
        });
        for (const { address: from } of [demo!, other!]) {
          const { text } = await post(server.url, {
            id: 1,
            method: "eth_sendTransaction",
            params: [{ from, to: from }],
          });
          sent.push("result" in JSON.parse(text));
        }
        await server.close();
      }
      expect(sent).to.deep.equal([true, false, false, false]);
    });
  });

  describe("--export", () => {
    let origin = "";
    const gateways = createServer(({ url = "" }, response) => {
      if (url.startsWith("/moved/")) response.writeHead(301, { location: "http://localhost/" }).end();
      else if (url.startsWith("/dead/")) response.destroy();
      else response.writeHead(200, url.startsWith("/closed/") ? {} : { "access-control-allow-origin": "*" }).end();
    });
    before(async () => (origin = `http://127.0.0.1:${await listenOnLoopback(gateways)}`));
    after(() => void gateways.close());
    const flags = (gateway = origin) => ["--public-rpc", setup.url, "--public-gateway", gateway];

    it("takes no address from a variable, and none that a visitor could not or should not use", async () => {
      await loadSite();
      const folder = join(tempDir(), "console");
      const env = { SITEMINT_RPC_URL: node.url, SITEMINT_GATEWAY: `https://private.example/${TOKEN}` };
      expectFailure(await run(["console", "--export", folder], { env }), 2, /--public-rpc and --public-gateway/);
      expectFailure(await run(["console", ...flags()]), 2, /belong to an export/);
      for (const bad of [
        "http://ipfs.example",
        "https://me:pass@ipfs.example",
        "https://a;b.example",
        "ipfs.example",
      ]) {
        expectFailure(await run(["console", "--export", folder, ...flags(bad)]), 2, /--public-gateway (is not|holds)/);
      }
      expect(existsSync(folder)).to.be.false;

      const { json } = await ok(["console", "--export", folder, ...flags(`${origin}/${"k".repeat(32)}`), "--json"], {
        env,
      });
      expect(json.warnings.map(({ code }: any) => code)).to.deep.equal(["PublicUrlHasKey"]);
      const page = readFileSync(join(folder, "index.html"), "utf8");
      expect(page).to.contain(`connect-src ${setup.url} ${origin};`);
      for (const secret of [node.secret, TOKEN]) expect(page).not.to.contain(secret);
    });

    it("warns of a gateway that redirects, is dead or allows no other origin", async () => {
      await loadSite();
      const given = ["moved", "dead", "closed"].flatMap((path) => ["--public-gateway", `${origin}/${path}`]);
      const { warnings } = (await ok(["console", "--export", tempDir(), ...flags(), ...given, "--json"])).json;
      expect(warnings.map(({ code }: any) => code)).to.deep.equal(Array(3).fill("PublicGatewayFailed"));
      expect(warnings.map(({ message }: any) => message).join()).to.match(/a redirect to .*localhost.*CORS/);
    });

    it("replaces an earlier export, and no other folder", async () => {
      await loadSite();
      const [mine, folder] = [makeFolder(GOOD), tempDir()];
      expectFailure(await run(["console", "--export", mine, ...flags()]), 2, /holds files that are not the console's/);
      expect(readdirSync(mine)).to.deep.equal(["index.html"]);
      await ok(["console", "--export", folder, ...flags()]);
      const files = readdirSync(join(folder, "app"));
      writeFileSync(join(folder, "app", "index-Older123.js"), "");
      await ok(["console", "--export", folder, ...flags()]);
      expect(readdirSync(join(folder, "app"))).to.deep.equal(files);
    });

    it("is published as a site, and reviews and vetoes a build through a real Kubo's gateway", async function () {
      const { system, contract } = await loadTheft();
      const [kubo, { page, blocked, close }] = await Promise.all([startKuboDaemon(this), openBrowser(this)]);
      try {
        const [folder, env] = [tempDir(), { SITEMINT_KUBO: kubo.url }];
        for (const files of [GOOD, BAD]) await ok(["pin", makeFolder(files)], { env });
        await mintSite(system, { label: "console", owner: stranger.connect(ethers.provider) });
        await ok(["console", "--export", folder, ...flags(kubo.gateway.origin)]);
        const publish = ["publish", folder, "--site", "console.sites.eth", "--commit", "none", "--strict", "--json"];
        const { cid } = (await ok(publish, { env, as: stranger })).json;

        const user = userOf(page);
        (await installWallet(page)).key = guardian;
        await page.goto(`${kubo.gateway.origin}/ipfs/${cid}/`);
        await user.see("Other sites at this gateway could change this page.", "console.sites.eth");
        await page.goto(`http://${cid}.ipfs.localhost:${kubo.gateway.port}/#/site/docs.sites.eth/v4`);
        await user.see("3 high findings", SCRIPT);
        await user.tap("Veto", "Test Wallet");
        await user.confirm();
        expect([Number((await contract.getBuild(4)).status), blocked]).to.deep.equal([BuildStatus.Revoked, []]);
        // A Safe's page reads the manifest from its own origin, and frames the console.
        const { headers, text } = await get(Number(kubo.gateway.port), new URL(page.url()).host, "/manifest.json");
        expect([headers["access-control-allow-origin"], headers["x-frame-options"]]).to.deep.equal(["*", undefined]);
        expect(JSON.parse(text).safe_apps_permissions).to.deep.equal(["clipboard-write"]);
        const elsewhere = `fetch("${node.url}", { mode: "no-cors" }).then(() => "reached", () => "stopped")`;
        const violation = page.waitForEvent("console", (line) => /Content.Security.Policy/i.test(line.text()));
        expect(await page.evaluate(elsewhere)).to.equal("stopped");
        await violation;
      } finally {
        await Promise.all([close(), kubo.stop()]);
      }
    });
  });
});
