import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect } from "chai";
import { readPage } from "../../../support/markdown";
import { type Answer, notice, WORKER_REMOVER } from "../../../../src/core/gateway/answers";
import { createRouter } from "../../../../src/core/gateway/router";
import { toListener } from "../../../../src/services/gateway/node-server";
import { openBrowser } from "../../../support/browser";
import { type CliOptions, expectFailure, sitemint } from "../../../support/cli";
import { useCommand } from "../../../support/cli-chain";
import { deploySystem, mintSite, SiteRole } from "../../../support/fixture";
import { type Files, makeFolder, memoryStore, packFiles, tempDir } from "../../../support/folders";
import { eventually, get, listenOnLoopback } from "../../../support/http";
import { needProgram } from "../../../support/programs";
import { cidToContenthash } from "../../../../src/core/ipfs/contenthash";
import { openStore } from "../../../../src/node/store/store";

describe("in Chromium", function () {
  this.timeout(120_000);
  const cleanUps: (() => unknown)[] = [];
  let browser: Awaited<ReturnType<typeof openBrowser>>;

  before(async function () {
    browser = await openBrowser(this);
  });
  afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));
  after(() => browser?.close());

  async function start(listener: Parameters<typeof createServer>[1]) {
    const server = createServer(listener);
    cleanUps.push(() => server.close().closeAllConnections());
    return listenOnLoopback(server);
  }

  /** A gateway for one site, whose live build can be replaced by another or by a notice. */
  async function startSite(files: Files) {
    const source = memoryStore();
    let root: string | Answer;
    const release = async (next: Files | Answer) =>
      (root = "status" in next ? (next as Answer) : (await packFiles(next, source)).cid);
    await release(files);
    const port = await start(toListener(createRouter({ source, rootOf: () => root, report() {} })));
    return { url: `http://docs.localhost:${port}/`, release };
  }

  it("shows the live build to a visitor who goes Back to a vetoed one", async () => {
    // Routes turn the HTTP cache off, so this tab has a context without them.
    const context = await browser.page.context().browser()!.newContext();
    cleanUps.push(() => context.close());
    const page = await context.newPage();
    const build = (name: string) => ({
      "index.html": `<title>${name}</title><link rel="stylesheet" href="a.css"><body><script src="a.js"></script>`,
      "a.css": `body { --build: ${name} }`,
      "a.js": `document.title += " ${name} " + getComputedStyle(document.body).getPropertyValue("--build")`,
    });
    const [{ url, release }, elsewhere] = [await startSite(build("bad")), await startSite({ "index.html": "" })];
    await page.goto(url);
    expect(await page.title()).to.equal("bad bad bad");
    await page.goto(elsewhere.url);
    await release(build("good"));
    await page.goBack();
    expect(await page.title()).to.equal("good good good");
  });

  it("leaves the caches and the worker of a build that registers a worker that it lacks", async () => {
    const { page } = browser;
    const { url } = await startSite({ "index.html": "", "own.js": "" });
    const register = (script: string) =>
      page.evaluate(`navigator.serviceWorker.register("${script}").then(() => "installed", () => "refused")`);
    await page.goto(url);
    await page.evaluate("caches.open('kept').then(() => {})");
    expect(await register("/sw.js")).to.equal("refused");
    expect(await register("/own.js")).to.equal("installed");
    await page.evaluate("navigator.serviceWorker.ready.then(() => {})");
    expect(await register("/sw.js")).to.equal("refused");
    const left = "navigator.serviceWorker.ready.then(async ({ active }) => [active.scriptURL, await caches.keys()])";
    expect(await page.evaluate(left)).to.deep.equal([`${url}own.js`, ["kept"]]);
  });

  describe("a service worker of a build that is no longer served", () => {
    const BAD = {
      "index.html": '<title>bad</title><script>navigator.serviceWorker.register("/sw.js")</script>',
      "sw.js": `oninstall = (event) => event.waitUntil(caches.open("bad").then((cache) => cache.add("/")));
        onfetch = (event) => event.respondWith(caches.match(event.request).then((kept) => kept ?? fetch(event.request)));`,
    };
    const GOOD = { "index.html": "<title>good</title>" };
    const cases: [string, Files | Answer, string][] = [
      ["an earlier build lacks it", GOOD, "good"],
      ["a rewrite answers for it with a page", { ...GOOD, _redirects: "/* /index.html 200" }, "good"],
      ["the site is offline", notice(404), "404 Not Found"],
    ];

    for (const [what, next, title] of cases) {
      it(`leaves a returning tab when ${what}`, async () => {
        const { page } = browser;
        const { url, release } = await startSite(BAD);
        await page.goto(url);
        await page.evaluate("navigator.serviceWorker.ready.then(() => {})");
        await page.goto("about:blank");

        await release(next);
        expect((await page.goto(url))!.fromServiceWorker()).to.equal(true);
        await eventually(async () => expect(await page.title()).to.equal(title));
        const left =
          "Promise.all([navigator.serviceWorker.getRegistrations(), caches.keys()]).then((all) => all.flat().length)";
        expect(await page.evaluate(left)).to.equal(0);
      });
    }

    it("is removed by the very script that the manual gives for other gateways", () => {
      expect(readPage("docs/hosting.md").replace(/^ {3}/gm, "")).to.include(WORKER_REMOVER);
    });
  });

  describe("sitemint preview", () => {
    const { setup, run } = useCommand();

    async function startPreview(args: string[], options: CliOptions = {}) {
      const interrupt = new AbortController();
      const printed = { stdout: "", stderr: "" };
      const onStdout = (text: string) => (printed.stdout += text);
      const onStderr = (text: string) => (printed.stderr += text);
      const running = run(["preview", ...args, "--json"], { ...options, signal: interrupt.signal, onStdout, onStderr });
      const stop = () => (interrupt.abort(), running);
      cleanUps.push(stop);
      return { json: await eventually(() => JSON.parse(printed.stdout)), printed, stop } as any;
    }

    it("shows the pending build on an origin of its own, and blocks and prints what it tries", async () => {
      const reached: string[] = [];
      const outside = `127.0.0.1:${await start((request, response) => (reached.push(request.url!), response.end()))}`;
      const files = {
        "index.html": `<!-- a --><!doctype html><title>loading</title><script src="app.js"></script><script src="http://${outside}/a.js"></script>
          <img src="http://${outside}/a.png"><iframe src="http://${outside}/a.html"></iframe><form action="http://${outside}/form"></form>
          <a href="http://${outside}/link" target="_blank">link</a>`,
        "app.js": `new Worker("worker.js").onmessage = ({ data }) => (document.title = data);
          fetch("http://${outside}/fetch").catch(() => {});
          new WebSocket("ws://${outside}/socket");
          navigator.serviceWorker.register("sw.js").catch(() => {});
          open("http://${outside}/window");`,
        "worker.js": `fetch("http://${outside}/worker").catch(() => postMessage("pending"))`,
        "sw.js": "",
        _redirects: `/away http://${outside}/away 302`,
      };
      const system = await deploySystem();
      const site = await mintSite(system);
      await site.setReviewDelay(3600);
      await site.grantRole(SiteRole.Publisher, system.accounts[1]);
      const { cid } = await packFiles(files, await openStore({ directory: setup.store }));
      await (site.connect(system.accounts[1]) as typeof site).publish(cidToContenthash(cid), "0x");

      const { json, printed, stop } = await startPreview([]);
      expect([json.build.status, json.cid, json.warnings[0].code]).to.deep.equal(["pending", cid, "WalletExposed"]);
      expect(json.url).to.match(/^http:\/\/[0-9a-f]{24}\.localhost:\d+\/$/);
      const { page } = browser;
      await page.goto(json.url);
      await eventually(async () => expect(await page.title()).to.equal("pending"));
      expect(await page.evaluate("navigator.serviceWorker.getRegistrations().then(({ length }) => length)")).to.equal(
        0,
      );
      expect(await page.evaluate("[document.compatMode, document.scripts.length]")).to.deep.equal(["CSS1Compat", 2]);
      await page.evaluate("document.links[0].click(), document.forms[0].submit()");
      const tried = [
        `script: http://${outside}/a.js`,
        `img: http://${outside}/a.png`,
        `frame: http://${outside}`,
        `connect: http://${outside}/fetch`,
        `connect: ws://${outside}/socket`,
        `connect: http://${outside}/worker`,
        `form: http://${outside}/form`,
        `window: http://${outside}/window`,
        `window: http://${outside}/link`,
        "service worker: /sw.js",
      ];
      await eventually(() =>
        expect(tried.filter((line) => !printed.stderr.includes(`blocked ${line}`))).to.deep.equal([]),
      );
      expect((await page.goto(`${json.url}away`))!.status()).to.equal(403);
      expect(printed.stderr).to.include(`blocked redirect: http://${outside}/away`);
      expect(reached).to.deep.equal([]);
      expect((await get(Number(new URL(json.url).port), "docs.localhost")).status).to.equal(404);
      expect((await stop()).code).to.equal(0);
    });

    it("opens a new profile with --open, and removes it", async function () {
      const chromium = needProgram(this, "Chromium", ["chromium", "chromium-browser", "google-chrome"]);
      const [program, log] = ["browser", "log"].map((name) => join(tempDir(), name)) as [string, string];
      writeFileSync(program, `#!/bin/sh\necho "$1" >${log}\nexec ${chromium} --headless --no-sandbox "$@"\n`, {
        mode: 0o755,
      });
      const folder = makeFolder({ "index.html": '<img src="https://opened.invalid/a.png">' });
      const { json, printed, stop } = await startPreview([folder, "--open", "--browser", program]);
      await eventually(() => expect(printed.stderr).to.include("blocked img: https://opened.invalid/a.png"));
      const profile = /^--user-data-dir=(\S+)\n$/.exec(readFileSync(log, "utf8"))![1]!;
      expect([json.warnings, existsSync(profile)]).to.deep.equal([[], true]);
      await stop();
      await eventually(() => expect(existsSync(profile)).to.equal(false));
      expectFailure(
        await sitemint(["preview", folder, "--open", "--browser", log + "-none"]),
        2,
        /browser .* failed \(ENOENT\)/,
      );
    });
  });
});
