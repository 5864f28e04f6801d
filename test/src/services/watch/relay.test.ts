import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { mine, setNextBlockBaseFeePerGas } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { formatEther, type Wallet } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";
import { approveBuild, findSite, relay, rollback, updateSite, vetoBuild, withdrawApproval } from "../../../../src";
import { signRequest } from "../../../../src/core/execute/request";
import { expectFailure, sitemint } from "../../../support/cli";
import { failure } from "../../../support/failure";
import { hashOf, mintSite, SiteRole } from "../../../support/fixture";
import { makeFolder, tempDir } from "../../../support/folders";
import { eventually, listenOnLoopback } from "../../../support/http";
import { alice, bob, guardian, owner, publisher, send, stranger, untouched } from "../../../support/library";
import { callData } from "../../../support/scene";
import { payer, sentByPayer, SITE, useWatcher } from "./support";

describe("watch: the relay", () => {
  const scene = useWatcher();
  let url = "";
  const start = async (options = {}) => {
    const watcher = await scene.start({ relayPort: 0, ...options });
    url = watcher.relayUrl!;
    return watcher;
  };
  const through = (signer: Wallet) => ({ mode: "relay", signer, url }) as const;
  const call = (name: string, ...args: unknown[]) => callData(scene.loaded.contract, name, ...args);

  async function signed(signer: Wallet, data: string, fields = {}) {
    const { system, contract } = scene.loaded;
    const [from, nonce] = [signer.address, Number(await system.forwarder.nonces(signer))];
    const request = { chainId: 31337, forwarder: system.forwarder.target, from, to: contract.target, gas: 600_000 };
    return signRequest(signer, { ...request, nonce, deadline: 2 ** 40, data, ...fields });
  }

  async function post(body: unknown) {
    const text = typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body);
    const response = await fetch(`${url}/relay`, { method: "POST", body: text });
    return { status: response.status, code: ((await response.json()) as any).error?.code };
  }

  it("sends what members sign, and the write gives its result from the chain", async () => {
    await start();
    const site = await scene.site();
    const approved = await approveBuild({ site, via: through(bob), version: 2 });
    expect(approved).to.include({ outcome: "sent", from: bob.address });
    expect(await scene.loaded.contract.hasApproved(2, bob)).to.be.true;
    const vetoed = await vetoBuild({ site, via: through(guardian), version: 2 });
    const receipt = await ethers.provider.getTransactionReceipt(
      vetoed.outcome === "sent" ? vetoed.transactions[0]!.hash : "",
    );
    expect(receipt!.from).to.equal(payer.address);
    expect(await scene.loaded.contract.pendingVersion()).to.equal(0);
  });

  it("is the command's mode by flag or variable, and gives way to a flag for another", async () => {
    await start();
    const env = {
      SITEMINT_RPC_URL: scene.node.url,
      SITEMINT_SITE: SITE,
      SITEMINT_PRIVATE_KEY: publisher.privateKey,
      SITEMINT_RELAY: `${url}/`,
    };
    const [folder, file] = [makeFolder({ "index.html": "new" }), `${tempDir()}/request.json`];
    const signing = await untouched(() => sitemint(["publish", folder, "--sign-only", file, "--json"], { env }));
    expect(signing.json.outcome).to.equal("signed");
    expectFailure(
      await sitemint(["publish", folder, "--sign-only", file, "--relay", url], { env }),
      2,
      /exclude each other/,
    );
    expectFailure(await sitemint(["publish", folder, "--relay", "none"], { env }), 3, /has 0\.0 ETH/);
    expectFailure(await sitemint(["publish", folder, "--relay", "ftp://a"], { env }), 2, /relay's address/);
    const { json } = await sitemint(["publish", folder, "--json"], { env });
    expect(json).to.include({
      outcome: "sent",
      version: 3,
      status: "pending",
      promotableAt: Number(await scene.loaded.contract.promotableAt()),
    });

    await sitemint(["unapprove", "3", "--sign-only", file], { env: { ...env, SITEMINT_PRIVATE_KEY: bob.privateKey } });
    const relayed = await sitemint(["relay", file], { env: { ...env, SITEMINT_PRIVATE_KEY: stranger.privateKey } });
    expect(relayed.code, relayed.stderr).to.equal(0);
    expect(await sentByPayer()).to.equal(1);
  });

  it("pays for the cancellation of a request by a key with no ether", async () => {
    await start();
    const file = `${tempDir()}/request.json`;
    const env = { SITEMINT_RPC_URL: scene.node.url, SITEMINT_SITE: SITE, SITEMINT_PRIVATE_KEY: bob.privateKey };
    for (const cancel of [["cancel", file], ["cancel"]]) {
      await sitemint(["unapprove", "2", "--sign-only", file], { env });
      const { code, stderr } = await sitemint([...cancel, "--relay", url], { env });
      expect(code, stderr).to.equal(0);
      expectFailure(await sitemint(["relay", file, "--dry-run"], { env }), 3, /took its place/);
    }
  });

  it("names the way round itself when it refuses a call that is not to a site", async () => {
    await start();
    const env = { SITEMINT_RPC_URL: scene.node.url, SITEMINT_PRIVATE_KEY: owner.privateKey, SITEMINT_RELAY: url };
    const transfer = await sitemint(["transfer", alice.address, "--site", SITE, "--yes"], { env });
    expectFailure(transfer, 3, /pass --relay none/);
  });

  it("pays for nothing but a member's call to a named site that will succeed and change something", async () => {
    const { system, contract } = scene.loaded;
    const blog = await mintSite(system, { label: "blog", owner: publisher as never });
    await contract.revokeBuild(2);
    await start({ parent: "sites.eth" });
    const publish = call("publish", hashOf(9), "0x");
    const good = await signed(publisher, publish);
    const burn = callData(system.router, "burn", 1);
    const cases: [unknown, number, string][] = [
      [await signed(stranger, call("syncName")), 403, "NotRelayed"],
      [await signed(publisher, publish, { to: blog.target }), 403, "NotRelayed"],
      [await signed(owner, burn, { to: system.router.target }), 403, "NotRelayed"],
      [{ ...good, data: call("publish", hashOf(8), "0x") }, 403, "RequestForged"],
      [await signed(publisher, publish, { nonce: 0 }), 409, "RequestUsed"],
      [await signed(publisher, publish, { nonce: 5 }), 422, "RequestOutOfOrder"],
      [await signed(publisher, publish, { deadline: 1 }), 422, "RequestExpired"],
      [await signed(publisher, publish, { chainId: 1 }), 400, "WrongChain"],
      [await signed(publisher, publish, { forwarder: stranger.address }), 400, "InvalidRequest"],
      [await signed(publisher, publish, { gas: 5_000_001 }), 400, "LimitExceeded"],
      [await signed(publisher, call("veto", 1, 0)), 422, "MissingSiteRole"],
      [await signed(owner, call("revokeRole", SiteRole.Publisher, stranger.address)), 422, "NoEffect"],
      [await signed(guardian, call("veto", 2, 1)), 422, "NoEffect"],
      [await signed(owner, call("multicall", [call("rollback", 1), call("setReviewDelay", 3600)])), 422, "NoEffect"],
      [await signed(publisher, call("publish", hashOf(2), "0x")), 422, "ContentRevoked"],
      [" ".repeat(65_537), 413, "LimitExceeded"],
      ["[]", 400, "InvalidRequest"],
    ];
    for (const [body, status, code] of cases) expect(await post(body)).to.deep.equal({ status, code });
    expect(await sentByPayer()).to.equal(0);
    const answers = await Promise.all([
      post(good),
      post(good),
      post(Buffer.from(`\ufeff${JSON.stringify(good)}\r\n`, "utf16le")),
    ]);
    for (const { status } of answers) expect(status).to.be.oneOf([202, 409]);
    expect(await sentByPayer()).to.equal(1);
  });

  it("offers no more than its cap on fees", async () => {
    await start({ maxFeeGwei: 5 });
    await setNextBlockBaseFeePerGas(10n ** 10n);
    await mine();
    expect(await post(await signed(publisher, call("publish", hashOf(9), "0x")))).to.include({ code: "FeeCapTooLow" });
  });

  it("holds a stolen Publisher key to a quarter of the budget, across a restart, and still sends a veto", async () => {
    const budget = 4n * 10n ** 15n;
    const [before, first] = [await ethers.provider.getBalance(payer), await start({ budget: formatEther(budget) })];
    const spend = async (data: string) => post(await signed(publisher, data));
    let builds = 0;
    while ((await spend(call("publish", hashOf(`spam ${builds}`), "0x"))).status === 202) builds++;
    expect(builds).to.be.within(2, 12);
    await scene.stop(first);
    await start({ budget: formatEther(budget) });
    expect(await spend(call("publish", hashOf("more"), "0x"))).to.deep.equal({ status: 402, code: "BudgetSpent" });
    for (let tries = 0; tries < 8; tries++) await spend(call("renounceRole", SiteRole.Guardian));
    expect(before - (await ethers.provider.getBalance(payer))).to.be.at.most(budget / 4n);
    await scene.hook.next("watcher.budget_spent");

    const [site, version] = [await scene.site(), 2 + builds];
    await withdrawApproval({ site, via: through(alice), version });
    await vetoBuild({ site, via: through(guardian), version });
    expect(await post(await signed(guardian, call("revokeRole", SiteRole.Publisher, publisher.address)))).to.include({
      status: 202,
    });
    expect(await spend(call("publish", hashOf("after the revocation"), "0x"))).to.include({ status: 403 });
  });

  it("does not let a Publisher's requests pile up ahead of a veto, or pay twice for one nonce", async () => {
    await start();
    const requests = [hashOf(8), hashOf(9)].map((hash) => signed(publisher, call("publish", hash, "0x")));
    await ethers.provider.send("evm_setAutomine", [false]);
    for (const request of requests) await post(await request);
    expect(await ethers.provider.getTransactionCount(payer, "pending")).to.equal(1);
    const vetoing = post(await signed(guardian, call("veto", 2, 1), { gas: 1_500_000 }));
    await eventually(async () => {
      await mine();
      expect((await scene.loaded.contract.getBuild(2)).status).to.equal(4);
    });
    expect([(await vetoing).status, await sentByPayer()]).to.deep.equal([202, 2]);
  });

  it("sends a second protective request behind the first, and not in its place", async () => {
    await start();
    const requests = [
      await signed(guardian, call("veto", 2, 1)),
      await signed(owner, call("revokeRole", SiteRole.Publisher, publisher.address)),
    ];
    await ethers.provider.send("evm_setAutomine", [false]);
    for (const request of requests) expect(await post(request)).to.include({ status: 202 });
    expect(scene.saved().spending.map(({ flight }: any) => flight.nonce)).to.deep.equal([0, 1]);
  });

  it("does not let replays of a Guardian's failed request use up that Guardian's rate", async () => {
    await start();
    const expired = await signed(guardian, call("veto", 2, 1), { deadline: 1 });
    for (let tries = 0; tries < 40; tries++) expect((await post(expired)).status).to.be.oneOf([422, 429]);
    expect(await post(await signed(guardian, call("veto", 2, 1)))).to.include({ status: 202 });
  });

  it("refuses a flood without asking its node, and takes a Guardian's request from the same address", async () => {
    await start();
    const [replay, veto] = [await signed(publisher, "0x", { nonce: 0 }), await signed(guardian, call("veto", 2, 1))];
    const junk = [replay, { ...replay, from: stranger.address }, { ...replay, nonce: 1 }, "{"];
    const before = scene.node.requests.filter(({ method }) => method === "eth_estimateGas").length;
    const answers = await Promise.all(Array.from({ length: 200 }, (_, index) => post(junk[index % 4])));
    expect(answers.map(({ status }) => status))
      .to.include(429)
      .and.not.to.include(202);
    expect(scene.node.requests.filter(({ method }) => method === "eth_estimateGas")).to.have.length(before);
    expect(await post(veto)).to.include({ status: 202 });
  });

  it("sends a Guardian's veto amid a flood of forgeries in that name from the same address", async () => {
    await start();
    const veto = await signed(guardian, call("veto", 2, 1));
    const forge = async (gas: number) => (await post({ ...veto, gas })).code;
    const flood = (first: number) => Promise.all(Array.from({ length: 120 }, (_, index) => forge(first + index)));
    const before = await flood(0);
    const [during, answer] = await Promise.all([flood(1000), post(veto)]);
    expect(answer.status).to.equal(202);
    expect([...new Set([...before, ...during])]).to.deep.equal(["RequestForged"]);
  });

  it("pays for nothing once the token has moved, across a restart, until it is told to", async () => {
    const { system, contract } = scene.loaded;
    await scene.stop(await start());
    await system.router.connect(owner.connect(ethers.provider)).transferFrom(owner, stranger, 1);
    const second = await start();
    await scene.hook.next("watcher.spending_stopped", { site: SITE });
    const request = await signed(stranger, call("revokeBuild", 1));
    expect(await post(request)).to.deep.equal({ status: 403, code: "NotRelayed" });
    await scene.stop(second);
    await scene.stop(await scene.start());
    await start();
    expect(await post(request)).to.include({ status: 202 });
    expect([await sentByPayer(), await contract.liveVersion()]).to.deep.equal([1, 0n]);
  });

  it("pays for a longer delay or a higher threshold from the reserve and with spare gas, and not for the reverse", async () => {
    await start();
    const site = await scene.site();
    const paid = [];
    for (const change of [
      { reviewDelay: 7200 },
      { approvalThreshold: 1 },
      { approvalThreshold: 2 },
      { reviewDelay: 60 },
    ]) {
      const result: any = await updateSite({ site, via: through(owner), ...change });
      const { gasLimit } = (await ethers.provider.getTransaction(result.transactions[0].hash))!;
      paid.push([scene.saved().spending.at(-1).purpose, gasLimit > 250_000n]);
    }
    const [urgent, usual] = [
      ["protection", true],
      ["routine", false],
    ];
    expect(paid).to.deep.equal([urgent, usual, urgent, usual]);
  });

  it("relays two jobs' requests to two sites, signed at once with one key", async () => {
    const { system, chain, contract } = scene.loaded;
    const blog: any = await mintSite(system, { label: "blog", owner: owner.connect(ethers.provider) as never });
    for (const each of [contract, blog]) await each.publish(hashOf("newer"), "0x");
    await start({ sites: [SITE, "blog.sites.eth"] });
    const sites = await Promise.all([SITE, "blog.sites.eth"].map((site) => findSite({ chain, site })));
    const results = await Promise.all(sites.map((site) => rollback({ site, via: through(owner), version: 1 })));
    expect(results.map(({ outcome }) => outcome)).to.deep.equal(["sent", "sent"]);
    expect([await contract.liveVersion(), await blog.liveVersion(), await sentByPayer()]).to.deep.equal([1n, 1n, 2]);
  });

  it("keeps one site's reserve from another's owner", async () => {
    const blog: any = await mintSite(scene.loaded.system, {
      label: "blog",
      owner: stranger.connect(ethers.provider) as never,
    });
    await blog.publish(hashOf("second"), "0x");
    await start({ sites: [SITE, "blog.sites.eth"], budget: "0.002" });
    const flip = async (version: number) =>
      post(await signed(stranger, call("rollback", version), { to: blog.target, gas: 100_000 }));
    let sent = 0;
    await eventually(async () => {
      let answer;
      while ((answer = await flip(1 + (sent % 2))).status === 202) sent++;
      expect(answer.status).to.equal(402);
    });
    expect(sent).to.be.above(5);
    await vetoBuild({ site: await scene.site(), via: through(guardian), version: 2 });
    expect(await sentByPayer()).to.equal(sent + 1);
  });

  it("answers any input with a refusal, and sends nothing", async () => {
    await start();
    const good = await signed(publisher, call("publish", hashOf(9), "0x"));
    const text = JSON.stringify(good);
    const bodies = fc.oneof(
      fc.uint8Array(),
      fc.json(),
      fc.nat(text.length - 1).map((length) => text.slice(0, length)),
      fc
        .tuple(fc.constantFrom(...Object.keys(good)), fc.jsonValue())
        .filter(([key, value]) => (good as any)[key] !== value)
        .map(([key, value]) => ({ ...good, [key]: value })),
    );
    const refused = async (body: unknown) => void expect((await post(body)).status).to.be.within(400, 499);
    await fc.assert(fc.asyncProperty(bodies, refused), { seed: 14, numRuns: 300 });
    // These are signed, and so get past the signature. Each of the members has its own rate.
    const selectors = ["publish", "multicall", "veto", "setProfile"].map(
      (name) => scene.loaded.contract.interface.getFunction(name).selector,
    );
    const calls = fc.tuple(
      fc.constantFrom(alice, bob),
      fc.constantFrom(...selectors),
      fc.uint8Array({ maxLength: 200, size: "max" }),
    );
    await fc.assert(
      fc.asyncProperty(calls, async ([signer, selector, bytes]) =>
        refused(await signed(signer, ethers.concat([selector, bytes]))),
      ),
      { seed: 14, numRuns: 30 },
    );
    expect(await sentByPayer()).to.equal(0);
  });

  describe("a write that trusts no relay", () => {
    async function withRelay(answer: (request: any) => Promise<[number, object]>, timeoutMs = 20_000) {
      const server = createServer(async (request, response) => {
        const [status, body] = await answer(await json(request));
        response.writeHead(status).end(JSON.stringify(body));
      });
      url = `http://127.0.0.1:${await listenOnLoopback(server)}`;
      const via = { ...through(guardian), timeoutMs };
      return vetoBuild({ site: await scene.site(), via, version: 2 }).finally(() =>
        server.close().closeAllConnections(),
      );
    }
    const sendIt = (request: any) => relay({ chain: scene.loaded.chain, via: send(stranger), request });

    it("fails if the relay only says that it sent it", async () => {
      await failure(
        withRelay(async () => [202, { ok: true, transaction: hashOf(1) }], 300),
        "RequestNotRelayed",
      );
    });

    it("succeeds if the relay sent it and says that it did not", async () => {
      expect(await withRelay(async (request) => (await sendIt(request), [403, {}]))).to.include({ outcome: "sent" });
    });

    it("fails if the relay sent another request of the key in its place", async () => {
      const other = await signed(guardian, call("rollback", 1));
      await failure(
        withRelay(async () => (await sendIt(other), [202, {}])),
        "TransactionReplaced",
      );
    });

    it("tries again while the relay is busy, and passes on a refusal as inert text", async () => {
      const answers: [number, object][] = [
        [429, {}],
        [422, { error: { message: "No\u001b[2J\nway" } }],
      ];
      const error = await failure(
        withRelay(async () => answers.shift()!),
        "RelayRefused",
      );
      expect(error.message).to.include("HTTP 422: No\\u001b[2J way");
    });
  });
});
