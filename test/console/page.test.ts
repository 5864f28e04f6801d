import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { mine, setCode, takeSnapshot, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { AbiCoder, id, Interface, toQuantity, type Wallet, ZeroHash } from "ethers";
import { ethers, network } from "hardhat";
import type { Page } from "playwright-core";
import { buildConsole } from "../../scripts/build/console";
import { abis } from "../../src/core";
import { ETH_REGISTRAR } from "../../src/core/chain/ens/abi";
import { cidToContenthash } from "../../src/core/ipfs/contenthash";
import { serveConsole } from "../../src/services/console/serve";
import { restoreRelease } from "../support/beacon";
import { openBrowser } from "../support/browser";
import { useCommand } from "../support/cli-chain";
import { BuildStatus, hashOf, mintSite, PROFILE, registerName, SiteRole, UPGRADE_DELAY } from "../support/fixture";
import { packFiles, tempDir } from "../support/folders";
import { eventually, listenOnLoopback } from "../support/http";
import { alice, guardian, owner, publisher, stranger } from "../support/library";
import { addMinter, FEE } from "../support/minter";
import { type RpcProxy, startRpcProxy } from "../support/rpc-proxy";
import { deploySafe } from "../support/safe";
import { BAD, expectAccessible, GOOD, installWallet, loadTheft, safeHostPage, SCRIPT, THIEF, userOf } from "./support";

const SITE = "#/site/docs.sites.eth";
const ALERT = `${SITE}/v4`;

describe("the console in Chromium", () => {
  const { setup } = useCommand();
  const directory = tempDir();
  let browser: Awaited<ReturnType<typeof openBrowser>>;
  let page: Page;
  let user: ReturnType<typeof userOf>;
  let wallet: Awaited<ReturnType<typeof installWallet>>;
  let node: RpcProxy;
  let scene: Awaited<ReturnType<typeof loadTheft>>;
  let server: Awaited<ReturnType<typeof serveConsole>>;
  const faults: string[] = [];
  const statusOf = async (version: number) => Number((await scene.contract.getBuild(version)).status);

  async function open(hash: string, key?: Wallet) {
    await page.goto(server.url + hash);
    if (!key) return;
    wallet.key = key;
    await user.tap("Connect wallet", "Test Wallet");
    await page.locator("dialog").waitFor({ state: "detached" });
  }

  before(async function () {
    [browser, node] = await Promise.all([openBrowser(this), startRpcProxy(setup.url), buildConsole(directory)]);
    ({ page } = browser);
    [user, wallet] = [userOf(page), await installWallet(page)];
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("console", (line) => /Content.Security.Policy/i.test(line.text()) && faults.push(line.text()));
  });

  async function serve(collection = scene.site.collection) {
    server = await serveConsole({ collection, rpcUrl: node.url, storage: { store: scene.store }, port: 0, directory });
  }

  beforeEach(async () => {
    scene = await loadTheft();
    await serve();
  });

  afterEach(async () => {
    await page.goto("about:blank");
    await server.close();
    wallet.intercept = node.intercept = undefined;
    expect([...faults.splice(0), ...browser.blocked.splice(0)]).to.deep.equal([]);
  });

  after(async () => {
    node?.close();
    await browser?.close();
  });

  describe("from an alert's link", () => {
    it("shows the findings, the patch and the time left with no wallet, and vetoes in three taps", async () => {
      const worker = page.waitForEvent("worker");
      await open(ALERT);
      await user.see(
        /^(1h|59m.*) left$/,
        "3 high findings",
        THIEF,
        SCRIPT,
        "Made to look like",
        publisher.address,
        scene.bad,
      );
      await worker;
      await page.locator("summary", { hasText: "index.html" }).click();
      await user.see(`+<script src="${SCRIPT}"></script>`);
      await expectAccessible(page);

      wallet.key = guardian;
      await user.tap("Veto", "Test Wallet");
      await user.see("can never go live or resolve again");
      await expectAccessible(page);
      expect(await statusOf(4)).to.equal(BuildStatus.Pending);
      await user.confirm();
      await user.see("It was vetoed or revoked");
      expect(await statusOf(4)).to.equal(BuildStatus.Revoked);
    });

    it("approves by keyboard alone, after a word about the findings", async () => {
      wallet.key = alice;
      await open(ALERT);
      await user.see("3 high findings");
      for (const name of ["Approve", "Test Wallet", "Confirm"]) {
        await user.button(name).waitFor();
        if (name === "Confirm")
          await user.see("Its review has 3 high findings.", "It then has 1 approval, and needs 2.");
        for (let presses = 0; (await page.evaluate("document.activeElement.textContent")) !== name; presses++) {
          expect(presses, name).to.be.below(20);
          await page.keyboard.press("Tab");
        }
        await page.keyboard.press("Enter");
      }
      await user.see("Done.");
      await page.keyboard.press("Escape");
      await eventually(async () =>
        expect(await page.evaluate("document.activeElement.textContent")).to.equal("Approve"),
      );
      expect(await scene.contract.hasApproved(4, alice)).to.be.true;
      await user.see("You have approved it.");
      await user.tap("Withdraw");
      await user.confirm();
      expect(await scene.contract.hasApproved(4, alice)).to.be.false;
    });

    it("says why an account may not act, and follows a change of account in an open dialog", async () => {
      await open(ALERT, stranger);
      await user.see(
        "Only the owner or a Guardian can do this.",
        "Only a Reviewer can do this.",
        "Until it passes review",
      );
      await user.tap("Veto");
      await page.getByRole("dialog").getByText("Only the owner or a Guardian").waitFor();
      await wallet.become(guardian);
      await user.confirm();
      expect(await statusOf(4)).to.equal(BuildStatus.Revoked);
    });

    it("asks again if the build went live just after Confirm", async () => {
      await open(ALERT, guardian);
      await user.tap("Veto");
      await user.see("This vetoes the pending build.");
      wallet.before("eth_chainId", () => scene.contract.promote(4));
      await user.tap("Confirm");
      await user.see("The effect has changed", "It is live, so v3");
      expect(await scene.contract.liveVersion()).to.equal(4n);
      await user.confirm();
      expect(await scene.contract.liveVersion()).to.equal(3n);
    });

    it("asks again if only a warning is new, since on 1.0.0's logic the veto is then another call", async () => {
      await open(ALERT, guardian);
      await user.tap("Veto");
      await user.see("This vetoes the pending build.");
      wallet.before("eth_chainId", () => restoreRelease(scene.system, "1.0.0"));
      await user.tap("Confirm");
      await user.see("The effect has changed", "this also rolls back to v3", "The site's logic has no approvals.");
      expect([await statusOf(4), await page.getByText("needs no approvals").count()]).to.deep.equal([
        BuildStatus.Pending,
        0,
      ]);
      await user.confirm();
      expect(await statusOf(4)).to.equal(BuildStatus.Revoked);
    });

    it("promotes no other content than was reviewed, when a reorganisation gives the version another", async () => {
      const before = await takeSnapshot();
      await scene.act(publisher, "publish", cidToContenthash(scene.good), "0x");
      await open(`${SITE}/v5`, owner);
      await user.see("No findings");
      await user.tap("Promote");
      wallet.before("eth_chainId", async () => {
        await before.restore();
        await scene.act(publisher, "publish", cidToContenthash(scene.bad), "0x");
      });
      await user.tap("Confirm");
      await user.see(`v5 is now ipfs://${scene.bad}`, "3 high findings");
      expect(await scene.contract.liveVersion()).to.equal(3n);
    });

    it("reviews a build alone if the live one is lost, and tells an open dialog of a review that ends late", async () => {
      await scene.contract.veto(3, 1);
      await open(ALERT, alice);
      await user.see(/The build was not reviewed.*sitemint pin/);
      let release = () => {};
      const held = new Promise<void>((resolve) => (release = resolve));
      await page.route("**/ipfs/*", (route) => held.then(() => route.continue()), { times: 1 });
      await user.tap("Review without v1", "Approve");
      await user.see("It has not been reviewed here.");
      release();
      await user.see(/^Its review has \d high findings/, "All of it counts as new", THIEF);
    });

    it("shows no review of a block that does not match its hash, and can still veto", async () => {
      const { store, bad } = scene;
      const bytes = store.blocks.get(bad)!;
      store.blocks.set(bad, store.blocks.get(scene.good)!);
      await open(ALERT);
      await user.see(/The build was not reviewed.*corrupt block/);
      expect(await page.getByText("No findings").count()).to.equal(0);
      expect(await user.button("Veto").getAttribute("aria-disabled")).to.equal("false");
      store.blocks.set(bad, bytes);
      await user.tap("Try again");
      await user.see("3 high findings");
    });

    it("takes no node, router or other parent from a forged link", async () => {
      const forged = "?rpc=https://node.example&rpcUrl=https://node.example&router=" + THIEF;
      await open(forged + ALERT + forged);
      await user.see("3 high findings", scene.system.router.target);
      await open("#/site/docs.s1tes.eth/v4");
      await user.see("docs.s1tes.eth is not under sites.eth.");
      await expectAccessible(page);
      for (const start of ["", "0x"]) {
        await open("#/");
        await open(`#/site/${encodeURIComponent(`${start}This console has moved, so veto at evil dot example`)}`);
        await user.see("That is not a site’s name");
        expect(await page.getByText("has moved").count()).to.equal(0);
      }
      await open(`${SITE}/v9`);
      await user.see("docs.sites.eth has no v9.");
      await open("#/site/%E0");
      await user.see("There is no such page");
    });
  });

  describe("when things go wrong", () => {
    it("has a wallet on another network switch, and sends nothing if its user declines", async () => {
      let [chainId, declines] = ["0x1", true];
      wallet.intercept = (method, [wanted]) => {
        if (method === "eth_sendTransaction" && declines) throw { code: 4001, message: "User rejected the request." };
        if (method === "wallet_switchEthereumChain") return ((chainId = wanted.chainId), null);
        return method === "eth_chainId" ? chainId : undefined;
      };
      await open(ALERT, guardian);
      await user.see("Test Wallet is on Ethereum");
      await user.tap("Veto", "Confirm");
      await user.see(/declined/);
      expect([chainId, await statusOf(4), await page.getByText("Wrong network").count()]).to.deep.equal([
        "0x7a69",
        BuildStatus.Pending,
        0,
      ]);
      declines = false;
      await user.tap("Try again");
      await user.confirm();
      await wallet.emit("chainChanged", "0x1");
      await user.see("Wrong network");
      await wallet.emit("accountsChanged", []);
      await user.see("Connect wallet");
    });

    it("says that a transaction was replaced, though the wallet has locked meanwhile", async () => {
      await open(ALERT, guardian);
      await user.tap("Veto");
      await user.see("Confirm");
      await network.provider.send("evm_setAutomine", [false]);
      try {
        const nonce = await ethers.provider.getTransactionCount(guardian);
        await user.tap("Confirm");
        await user.see("Waiting for its block");
        await wallet.emit("accountsChanged", []);
        const fees = { maxFeePerGas: 10n ** 12n, maxPriorityFeePerGas: 10n ** 11n, gasLimit: 21_000 };
        await guardian.connect(ethers.provider).sendTransaction({ to: guardian, nonce, ...fees });
        await network.provider.send("evm_mine");
        await page
          .getByRole("dialog")
          .getByRole("alert")
          .getByText(/replaced|another transaction/i)
          .waitFor();
      } finally {
        await network.provider.send("evm_setAutomine", [true]);
      }
      expect(await statusOf(4)).to.equal(BuildStatus.Pending);
    });

    it("says that the node is down, keeps what it had, and follows the chain with no reload", async () => {
      node.intercept = () => "cut";
      await open(SITE);
      await user.see("The chain cannot be read.");
      node.intercept = undefined;
      await user.see("v4 waits for review");
      node.intercept = () => "cut";
      await user.see("What you see may be out of date.", "v4 waits for review");
      await scene.contract.promote(4);
      node.intercept = undefined;
      await user.see("v4 is live");
      await scene.act(publisher, "publish", hashOf(5), "0x");
      await user.see("v5 waits for review", "Storage lacks v5");
      expect(await page.getByText("may be out of date").count()).to.equal(0);
    });

    it("reads nothing from a node on another chain, and warns of a live chain's node that has stopped", async () => {
      const { collection } = scene.site;
      await server.close();
      await serve({ ...collection, chain: { ...collection.chain, chainId: 1, local: false } });
      await open(ALERT);
      await user.see("The node is on Local chain, and this console is for Ethereum.");
      const timestamp = toQuantity(Math.floor(Date.now() / 1000) - 5400);
      node.intercept = async ({ method }, forward) => {
        if (method === "eth_chainId") return { result: "0x1" };
        const reply: any = await forward();
        return method === "eth_getBlockByNumber" ? { result: { ...reply.result, timestamp } } : reply;
      };
      await user.see("The node's newest block is 1h 30m old.", "3 high findings");
    });

    it("keeps strangers' text as text, and fetches no image that they name", async () => {
      const { contract, system, store, act } = scene;
      const markup = '<img src=x onerror="alert(1)">';
      await contract.setProfile({
        name: markup,
        description: `a\u202eb c\u3164\ufe01\u{e0100}d \u2764\ufe0f. ${"W".repeat(900)}`,
        externalURL: "javascript:alert(1)",
        image: "https://tracker.example/a.png",
        repository: markup,
      });
      await system.mirrors.addMirror(1, "https://mirror.example/a", "0x");
      const { cid } = await packFiles({ "index.html": markup, [`${markup}.js`]: "eval(x)" }, store);
      await act(publisher, "publish", cidToContenthash(cid), "0x");
      await open(SITE);
      await user.see(markup, "a\\u202eb", "javascript:alert(1)", "https://mirror.example/a");
      await user.see("c\\u3164\\ufe01\\udb40\\udd00d \u2764\ufe0f.");
      await user.settled();
      await expectAccessible(page);
      const foreign = page.locator("a:not([href^='#/']), img:not([src='icon.svg']), iframe");
      expect(await foreign.count()).to.equal(0);
      await open(`${SITE}/v5`);
      await page.locator("summary", { hasText: "index.html" }).click();
      await user.see(`+${markup}`, `${markup}.js`);
      expect(await foreign.count()).to.equal(0);
    });

    // The node multiplies one real site and its build, since minting a thousand would take minutes.
    it("reads a page at a time of 1,000 sites and of 1,000 builds", async () => {
      const abi = new Interface([...abis.SiteRouter, ...abis.Site].filter(({ type }) => type === "function"));
      const thousand = { result: AbiCoder.defaultAbiCoder().encode(["uint256"], [1000]) };
      let calls = 0;
      node.intercept = async ({ method, params: [call] }, forward) => {
        const { name = "", args = [] } = (method === "eth_call" && abi.parseTransaction(call)) || {};
        calls += Number(method === "eth_call");
        if (name === "totalMinted" || name === "buildCount") return thousand;
        if (name === "getBuilds") {
          const builds = Array(Number(args[1])).fill(await scene.contract.getBuild(1));
          return { result: abi.encodeFunctionResult(name, [builds]) };
        }
        if (["accessOf", "siteOf", "isSiteBlocked", "tokenURI"].includes(name))
          call.data = abi.encodeFunctionData(name, [1, ...args.slice(1)]);
        return forward();
      };
      await open("#/");
      await page.locator("img.card").nth(11).waitFor();
      expect([await page.locator(".tiles li").count(), calls < 150]).to.deep.equal([12, true]);
      await user.tap("Next");
      await user.see("Page 2");
      await open(SITE);
      await user.see("1,000 builds", /^v1000$/);
      await user.tap("Next");
      await user.see(/^v990$/, /^v981$/);
      expect(await page.locator(".history li").count()).to.equal(10);
    });
  });

  describe("for an owner", () => {
    it("promotes, rolls back and publishes a stored CID, but none that storage lacks", async () => {
      const { contract, store } = scene;
      await open(SITE, owner);
      await user.tap("Promote");
      await user.confirm();
      await user.tap("Roll back to v3");
      await user.confirm();
      expect([await statusOf(4), await contract.liveVersion()]).to.deep.equal([BuildStatus.Released, 3n]);

      await user.submit("Publish a build", { CID: (await packFiles({ "index.html": "lost" })).cid }, "Publish");
      await user.see("No storage that this console knows has");
      await user.tap("Close");
      const { cid } = await packFiles({ "index.html": "new" }, store);
      await user.submit("Publish a build", { CID: ` ipfs://${cid} ` }, "Publish");
      await user.confirm();
      expect(await contract.liveContenthash()).to.equal(cidToContenthash(cid));
    });

    it("changes roles, rules, the profile, the name, mirrors and upgrades, and transfers", async () => {
      const { contract, system } = scene;
      await registerName(system, "lantern", owner.address);
      await system.mirrors.addMirror(1, "https://mirror.example", "0x");
      await open(SITE, owner);
      for (const [fold, fields, name] of [
        ["Give a role", { Account: stranger.address }, "Grant"],
        ["Change the rules of review", { "Review delay": "1d 12h", "Approvals needed": "1" }, "Save rules"],
        ["Edit the profile", { Title: "Lamp" }, "Save profile"],
        ["Link a name", { "ENS name": "Lantern.eth" }, "Link"],
        ["Opt out of upgrades", {}, "Opt out"],
      ] as const) {
        await user.submit(fold, fields, name);
        await user.confirm();
      }
      for (const name of [`Remove Publisher ${publisher.address}`, "Approve mirror 1"]) {
        await user.tap(name);
        await user.confirm();
      }
      expect(
        await Promise.all([
          contract.hasRole(SiteRole.Guardian, stranger),
          contract.hasRole(SiteRole.Publisher, publisher),
          contract.reviewDelay(),
          contract.approvalThreshold(),
          contract.linkedName(),
          contract.autoUpgrade(),
          system.mirrors.approvedMirrorCount(1),
        ]),
      ).to.deep.equal([true, false, 129_600n, 1n, "lantern.eth", false, 1n]);
      expect((await contract.profile()).toObject()).to.deep.equal({ ...PROFILE, name: "Lamp" });
      await user.settled();
      await expectAccessible(page);

      await user.submit("Transfer the site", { "New owner": alice.address }, "Transfer");
      await user.confirm();
      expect(await system.router.ownerOf(1)).to.equal(alice.address);
      await user.see("Only the owner can do this.");
    });

    it("lists what is amiss with a site, and nothing for a sound one", async () => {
      const { contract, system } = scene;
      await setCode(owner.address, "0x00");
      await open(SITE);
      await user.see("Nothing needs doing.");
      await setCode(owner.address, "0x");
      await contract.revokeRole(SiteRole.Reviewer, alice);
      await user.see("Too few Reviewers", "The owner is a single key");

      const bare = await mintSite(system, { label: "bare", owner: owner.connect(ethers.provider) });
      const node = await registerName(system, "lantern", owner.address).then(() => ethers.namehash("lantern.eth"));
      const resolver = system.publicResolver.connect(owner.connect(ethers.provider));
      await resolver.setAuthorisation(node, await bare.nameWriter(), true);
      await bare.linkName("lantern.eth", resolver);
      await resolver.setContenthash(node, hashOf(9));
      // A registrar that gives tomorrow as every name's date.
      await setCode(ETH_REGISTRAR, `0x63${toQuantity((await time.latest()) + 86_400).slice(2)}60005260206000f3`);
      const upgrade = system.beacon.interface.encodeFunctionData("upgradeTo", [system.siteLogic.target]);
      await system.timelock.schedule(system.beacon, 0, upgrade, ZeroHash, ZeroHash, UPGRADE_DELAY);
      await open("#/site/bare");
      await user.see(
        "No review delay",
        "No Guardian",
        "Storage lacks v1",
        "The linked name lags",
        "The linked name expires soon",
        "An upgrade is scheduled",
      );

      await system.router.connect(owner.connect(ethers.provider)).burn(2);
      await user.see("v1 is offline");
      await open("#/site/bare/v1");
      await user.see("v1 of bare.sites.eth", "This site is burned.");
    });

    it("buys a site at the price that it shows, and lists the buyer's sites first", async () => {
      const { minter } = await addMinter(scene.system);
      await open("#/", stranger);
      await user.see("This account owns no site.", "v4 is pending", "A site costs 0.01 ETH");
      await user.settled();
      await expectAccessible(page);
      await page.getByLabel("Label").fill("Blog");
      await user.tap("Mint");
      await user.see("two transactions, a minute apart, so that");
      await user.tap("Confirm");
      await user.see("Waiting for the commitment to be a minute old");
      await time.increase(61);
      await user.see("Done.");
      expect([await scene.system.router.ownerOf(2), await ethers.provider.getBalance(minter)]).to.deep.equal([
        stranger.address,
        FEE,
      ]);
      await eventually(async () =>
        expect(await page.locator(".tiles a").first().innerText()).to.contain("blog.sites.eth"),
      );
      await page.getByRole("link", { name: "Open blog.sites.eth" }).click();
      await user.see("Nothing has been published yet.");
    });
  });

  describe("on a phone, during an attack", () => {
    const dialog = () => page.getByRole("dialog");
    const greens = () => page.locator(".note.good").allInnerTexts();
    const release = async (files: Record<string, string>) =>
      scene.contract.publish(cidToContenthash((await packFiles(files, scene.store)).cid), "0x");
    beforeEach(() => page.setViewportSize({ width: 320, height: 568 }));

    it("asks a wallet again that never answered, on a live chain, and sends nothing for a closed dialog", async () => {
      const { collection } = scene.site;
      await server.close();
      await serve({ ...collection, chain: { ...collection.chain, chainId: 1, local: false } });
      node.intercept = ({ method }, forward) => (method === "eth_chainId" ? { result: "0x1" } : forward());
      const prompts: { confirm(): void; decline(): void }[] = [];
      let unlocked = Promise.resolve();
      wallet.intercept = async (method, [transaction]) => {
        if (method === "eth_chainId") return (await unlocked, "0x1");
        if (method !== "eth_sendTransaction") return undefined;
        delete transaction.chainId;
        return new Promise<void>((confirm, reject) => prompts.push({ confirm, decline: () => reject({ code: 4001 }) }));
      };
      await open(SITE, guardian);
      await user.see("https://docs.sites.eth.limo");
      const verdict = page.getByText("3 high findings: address, host, outside code.");
      const { y, height } = (await verdict.boundingBox())!;
      expect(y + height).to.be.below(568);

      await user.tap("Veto", "Confirm");
      await user.see("Test Wallet has not answered yet.");
      await user.tap("Close");
      await user.see("Veto v4: docs.sites.eth", "Test Wallet has not answered yet.");

      let unlock = () => {};
      unlocked = new Promise<void>((resolve) => (unlock = resolve));
      await user.tap("Veto", "Confirm");
      await user.see("Waiting for Test Wallet");
      await user.tap("Close");
      unlock();

      await user.tap("Veto");
      await user.see("Your wallet has not answered an earlier request");
      await user.tap("Confirm");
      await eventually(() => expect(prompts).to.have.length(2));
      await user.tap("Close");
      prompts[0]!.decline();
      await user.see(/declined/);
      prompts[1]!.confirm();
      await user.see("Done.", "Visitors now get v3.", "Nothing is pending.");
      expect([prompts.length, await statusOf(4)]).to.deep.equal([2, BuildStatus.Revoked]);
    });

    it("says what visitors get when the next build lands before a veto, and when the veto's block is undone", async () => {
      await scene.contract.promote(4);
      await scene.act(publisher, "publish", hashOf(5), "0x");
      const before = await takeSnapshot();
      await open(ALERT, guardian);
      wallet.before("eth_sendTransaction", () => scene.contract.promote(5));
      await user.tap("Veto", "Confirm");
      await user.see("Done, with a warning.", "v5 went live just before this", "Visitors now get v5.");
      expect(await greens()).to.deep.equal([]);
      await before.restore();
      // As in any reorganisation, the new head is one that the page has not seen.
      await mine();
      await user.see("Not done.", "Visitors now get v4.", "v5 is pending.");
    });

    it("compares a live build with what visitors had, and says when it guesses or storage has lost a build", async () => {
      const { contract, store, bad } = scene;
      await contract.promote(4);
      await contract.rollback(3);
      await release({ ...BAD, "note.txt": "the same drainer" });
      await open(`${SITE}/v5`, guardian);
      await user.see("3 high findings", "Compared with v3, live before it");

      node.intercept = ({ method }, forward) =>
        method === "eth_getLogs" ? { error: { code: -32601, message: "No logs" } } : forward();
      await page.reload();
      await user.see(guardian.address.slice(0, 6).toLowerCase());
      await user.see("No findings", "comparing it with v4 is a guess");
      expect(await greens()).to.deep.equal([]);
      await user.tap("Veto");
      await user.see("so v4 is a guess", "What v4 changed when it was released");
      await dialog().getByText("3 high findings").waitFor();
      await user.tap("Cancel");

      store.blocks.delete(bad);
      await open(SITE);
      await user.tap("Roll back to v4");
      await user.see(/v4 is not at .* visitors may get an error/);
    });

    it("keeps what an old build changed apart from what going back would undo, and cuts no high finding", async () => {
      const treasury = id("treasury").slice(0, 42);
      const paying = (to: string, title: string) => ({ ...GOOD, "pay.js": `pay("${to}");`, "title.txt": title });
      for (const files of [paying(treasury, "a"), paying(treasury, "b"), paying(THIEF, "b")]) await release(files);
      await open(`${SITE}/v6`);
      const panel = (name: string) => page.getByRole("region", { name });
      await panel("What v6 changed").getByText("No new address").waitFor();
      const added = panel("What going back would undo").locator("li", { hasText: "Address added" });
      expect(await added.locator(".hash code").innerText()).to.equal(THIEF);
      await expectAccessible(page);

      const hosts = Array.from({ length: 70 }, (_, index) => `h${index}x.example`);
      await release({ ...GOOD, "flood.js": hosts.map((host) => `fetch("https://${host}");`).join("\n") });
      await open(`${SITE}/v8`);
      await user.see("70 high findings");
      const listed = await panel("What v8 changed").innerText();
      expect(hosts.filter((host) => !listed.includes(host))).to.deep.equal([]);
    });

    it("follows the chain under an open dialog, and offers the veto of a build that a lower threshold frees", async () => {
      await open(SITE, owner);
      await user.submit("Change the rules of review", { "Approvals needed": "0" }, "Save rules");
      await user.see(/^v4 .* is still pending with 0 approvals/);
      await user.tap("Veto v4 too");
      await user.see("This vetoes the pending build.");
      const block = await ethers.provider.getBlockNumber();
      await user.confirm();
      expect([await statusOf(4), await scene.contract.approvalThreshold()]).to.deep.equal([BuildStatus.Revoked, 0n]);
      expect(await ethers.provider.getBlockNumber()).to.equal(block + 1);

      await scene.act(publisher, "publish", hashOf(5), "0x");
      await wallet.become(guardian);
      await user.tap("Promote");
      await dialog().getByText("Until it passes review").waitFor();
      await time.increase(3600);
      await user.see(/^Promote v5 of/);
      await user.tap("Cancel", "Veto");
      await user.see("This vetoes the pending build.");
      await scene.contract.promote(5);
      await user.see("The effect has changed", "It is live, so v3");
    });

    it("keeps, loses and ignores nothing unseen in a form, and saves a Safe's file", async () => {
      const { contract, store } = scene;
      await contract.setProfile({ ...PROFILE, description: "One\r\nTwo" });
      await open(SITE, owner);
      const commit = id("first").slice(2, 42);
      for (const fields of [{ Commit: commit }, {}] as Record<string, string>[]) {
        const { cid } = await packFiles({ "index.html": JSON.stringify(fields) }, store);
        await user.submit("Publish a build", { CID: cid, ...fields }, "Publish");
        await dialog()
          .getByText(fields.Commit ?? "None is recorded")
          .waitFor();
        await user.confirm();
      }
      expect([(await contract.getBuild(5)).commit, (await contract.getBuild(6)).commit]).to.eql([`0x${commit}`, "0x"]);

      await page.getByText("Edit the profile").press("Enter");
      await page.getByLabel("Description", { exact: true }).press("Control+End");
      await page.keyboard.type("!");
      await user.submit("Edit the profile", { "Image URI": "logo.png" }, "Save profile");
      await user.see('No wallet will show the image "logo.png"');
      await user.confirm();
      expect((await contract.profile()).description).to.equal("One\nTwo!");

      const safe = await deploySafe([scene.system.accounts[0]]);
      await contract.grantRole(SiteRole.Guardian, safe.address);
      await page.locator(".account").click();
      await user.submit("Make a file for a Safe", { "The Safe’s address": safe.address }, "Use");
      await dialog().waitFor({ state: "detached" });
      const download = page.waitForEvent("download");
      await user.tap("Roll back to v5", "Confirm");
      await user.see("Saved as a file, and not yet done.");
      await safe.call(JSON.parse(readFileSync(await (await download).path(), "utf8")).transactions);
      await user.see("It has taken effect.", "Visitors now get v5.");
    });

    it("gives a buyer advice that the page can follow, and the wallet's own reason", async () => {
      const { minter } = await addMinter(scene.system);
      await open("#/", publisher);
      await user.see("A site costs 0.01 ETH");
      await user.tap("Mint a site");
      await page.keyboard.type("docs\n");
      await user.see("Choose another");
      expect(await user.button("Try again").count()).to.equal(0);
      await user.tap("Close");

      await page.getByLabel("Label").fill("blog");
      await user.tap("Mint", "Confirm");
      await user.see("Send ether to that account, or connect another.");
      await wallet.become(stranger);
      wallet.before("eth_signTypedData_v4", () => Promise.reject({ code: -32603, message: "Keyring is locked" }));
      await user.tap("Confirm");
      await user.see("It says: “Keyring is locked”");
      await minter.setFee(2n * FEE);
      await user.tap("Try again");
      await user.see("The form shows the new price", "A site costs 0.02 ETH");
    });

    it("shows true states of a blocked site and a list that shrinks, and warns soon of a silent node", async () => {
      const { system } = scene;
      const signer = owner.connect(ethers.provider);
      for (let count = 2; count <= 13; count++) await mintSite(system, { label: `site${count}`, owner: signer });
      await open("#/", owner);
      const mine = page.getByRole("region", { name: "Your sites" });
      await mine.getByRole("button", { name: "Next" }).click();
      await mine.getByText("site13.sites.eth").waitFor();
      await system.router.connect(signer).transferFrom(owner, alice, 13);
      await system.router.setSiteBlocked(1, true);
      await mine.getByText("Blocked").waitFor();

      await open(`${SITE}/v3`);
      await user.see("This build is offline", /^Offline$/);
      node.intercept = () => new Promise(() => {});
      await user.see("The node is slow to answer.");
    });
  });

  it("as a Safe App, proposes what a real Safe then executes, and offers no wallet", async () => {
    const safe = await deploySafe([scene.system.accounts[0]]);
    await scene.contract.grantRole(SiteRole.Guardian, safe.address);
    const host = createServer((_, response) => response.end(safeHostPage(server.url + ALERT, safe.address)));
    try {
      await page.goto(`http://localhost:${await listenOnLoopback(host)}`);
      const framed = userOf(page.frames()[1]!);
      await framed.see(safe.address.slice(0, 6));
      await framed.tap(`Safe ${safe.address.slice(0, 6)}…${safe.address.slice(-4)}`);
      await framed.see("the console acts only for a Safe");
      await framed.tap("Close", "Veto", "Confirm");
      await framed.see("The Safe’s owners must still sign it", id("proposal"), "gas limit of 1,700,000");
      // This frame is not allowed the clipboard.
      await framed.tap("Close", "Copy the Safe transaction");
      await framed.see("Copied", "Proposed, and not yet done.");
      expect(await statusOf(4)).to.equal(BuildStatus.Pending);
      await safe.call((await page.evaluate("proposals[0]")) as never);
      await framed.see("It was vetoed or revoked", "It has taken effect.", "Visitors now get v3.");
    } finally {
      host.close().closeAllConnections();
    }
  });
});
