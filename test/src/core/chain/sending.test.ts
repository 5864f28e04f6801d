import { expect } from "chai";
import { parseUnits, toQuantity, Transaction, type Wallet } from "ethers";
import { ethers, network } from "hardhat";
import { connect, findSite, getLiveBuild, linkName, publish, revokeBuild, rollback, updateSite } from "../../../../src";
import { openStore } from "../../../../src/node/store/store";
import { HELLO, sitemint } from "../../../support/cli";
import { failure } from "../../../support/failure";
import { type FaultyNode, type NodeCall, startFaultyNode } from "../../../support/faulty-node";
import { hashOf, registerName } from "../../../support/fixture";
import { makeFolder, tempDir } from "../../../support/folders";
import { eventually } from "../../../support/http";
import { guardian, loadSite, owner, send, warningCodes } from "../../../support/library";

const SEND = "eth_sendRawTransaction";
const RECEIPT = "eth_getTransactionReceipt";
const rpc = (method: string, ...params: unknown[]) => network.provider.send(method, params);
const gwei = (amount: number) => parseUnits(`${amount}`, "gwei");

describe("a write behind a real node", () => {
  let node: FaultyNode;
  /** Every transaction that the node was offered. */
  let offers: Transaction[];
  beforeEach(async () => {
    node = await startFaultyNode();
    offers = [];
    node.onBody = ({ method, params }) => void (method === SEND && offers.push(Transaction.from(params[0])));
  });
  afterEach(async () => {
    await rpc("evm_setAutomine", true);
    await node.close();
  });

  /** v2 is live. */
  async function openSite() {
    const { contract, system } = await loadSite();
    await contract.publish(hashOf(2), "0x");
    const site = await findSite({ chain: await connect({ rpcUrl: node.url }), site: "docs.sites.eth" });
    return { contract, system, site };
  }

  async function publishing() {
    return { source: makeFolder(HELLO), commit: "", storage: { store: await openStore({ directory: tempDir() }) } };
  }

  const run = (as: Wallet, line: string, onStderr?: (text: string) => void) =>
    sitemint([...line.split(" "), "--json", "--rpc", node.url, "--site", "docs.sites.eth"], {
      env: { SITEMINT_PRIVATE_KEY: as.privateKey },
      onStderr,
    });

  it("offers a higher tip when geth says that it is below the minimum", async () => {
    const { contract, site } = await openSite();
    const error = { code: -32000, message: "transaction gas price below minimum: gas tip cap 1, minimum needed 2" };
    node.intercept = ({ method, reply }) => method === SEND && offers.length === 1 && (reply({ error }), true);
    await rollback({ site, via: send(owner) });
    expect(offers[1]!.nonce).to.equal(offers[0]!.nonce);
    expect(offers[1]!.maxPriorityFeePerGas).to.be.above(offers[0]!.maxPriorityFeePerGas);
    expect(await contract.liveVersion()).to.equal(1);
  });

  describe("that suggests a tip of 0", () => {
    /** Its pool takes no tip under `least`. Its recent blocks took the `rewards`, at the low and the high percentile. */
    function suggestNoTip(least: bigint, rewards?: bigint[]) {
      const history = rewards && { result: { reward: Array(10).fill(rewards.map(toQuantity)) } };
      node.intercept = ({ method, reply }) => {
        if (method === "eth_maxPriorityFeePerGas") return (reply({ result: "0x0" }), true);
        if (method === "eth_feeHistory") return (reply(history ?? { error: { message: "no such method" } }), true);
        const isTooLow = method === SEND && offers.at(-1)!.maxPriorityFeePerGas! < least;
        return isTooLow && (reply({ error: { code: -32000, message: "transaction underpriced" } }), true);
      };
    }
    const tips = () => offers.splice(0).map((offer) => offer.maxPriorityFeePerGas);
    const rename = (site: any, via: object = {}) =>
      updateSite({ site, via: { ...send(owner), ...via }, profile: { name: "Renamed" } });

    it("tips a floor at once, which is higher for a rollback", async () => {
      const { site } = await openSite();
      suggestNoTip(gwei(0.001));
      await rename(site);
      await rollback({ site, via: send(guardian) });
      expect(tips()).to.deep.equal([gwei(0.01), gwei(0.1)]);
    });

    it("tips what recent blocks took, unless that is far too much", async () => {
      const { site } = await openSite();
      suggestNoTip(0n, [gwei(0.2), gwei(900)]);
      await rename(site);
      await rollback({ site, via: send(guardian) });
      expect(tips()).to.deep.equal([gwei(0.2), gwei(3)]);
    });

    it("doubles the tip until the pool takes it, and blames the cap only when the tip has reached it", async () => {
      const { site } = await openSite();
      suggestNoTip(gwei(15));
      await failure(rename(site, { maxFeeGwei: 10 }), "FeeCapTooLow");
      expect(tips().at(-1)).to.equal(gwei(10));
      await rename(site);
      expect(tips()).to.have.lengthOf(12);
    });

    it("gives up the higher tip of a rollback before its spare gas, if the key has little ether", async () => {
      const { site } = await openSite();
      await rpc("hardhat_setBalance", guardian.address, toQuantity(gwei(3) * 1_500_000n));
      suggestNoTip(0n, [gwei(0.01), gwei(3)]);
      expect(warningCodes(await rollback({ site, via: send(guardian) }))).to.deep.equal([]);
      expect(tips()).to.deep.equal([gwei(0.01)]);
    });
  });

  describe("whose pool refuses it for a while", () => {
    const refusals = [
      "in-flight transaction limit reached for delegated accounts",
      "gapped-nonce tx from delegated accounts",
      "txpool is full",
      "future transaction tries to replace pending",
    ];

    it("sends the same transaction again until it is taken", async () => {
      const { site, contract } = await openSite();
      const left = [...refusals];
      node.intercept = ({ method, reply }) =>
        method === SEND && left.length > 0 && (reply({ error: { code: -32000, message: left.pop() } }), true);
      const result: any = await rollback({ site, via: send(guardian) });
      expect(offers.map(({ hash }) => hash)).to.deep.equal(Array(5).fill(result.transactions[0].hash));
      expect(await contract.liveVersion()).to.equal(1);
    });

    it("gives the node's words, and says that nothing was sent, if that never ends", async () => {
      const { site } = await openSite();
      node.intercept = ({ method, reply }) => method === SEND && (reply({ error: { message: refusals[0] } }), true);
      const { message } = await failure(rollback({ site, via: { ...send(guardian), timeoutMs: 100 } }), "NodeFailed");
      expect(message).to.include(refusals[0]).and.include("was not sent");
    });
  });

  describe("whose node reports a nonce that cannot be true", () => {
    function misreport(count: number, when: (tag: string) => unknown) {
      node.intercept = ({ method, params, reply }) =>
        method === "eth_getTransactionCount" && when(params[1]) && (reply({ result: toQuantity(count) }), true);
    }

    it("takes the true nonce, if the count of pending transactions jumps or the first answers do", async () => {
      let lies = 4;
      for (const [count, when] of [
        [1_000_000_001, (tag: string) => tag === "pending"],
        [50_000, (tag: string) => tag === "pending"],
        [1_000_000_001, () => lies-- > 0],
      ] as const) {
        const { site } = await openSite();
        misreport(count, when);
        expect(warningCodes(await rollback({ site, via: send(guardian) }))).to.deep.equal([]);
        expect(offers.pop()!.nonce).to.equal(0);
      }
    });

    for (const count of [1_000_000_001, 50_000]) {
      it(`does not take a private transaction for replaced at a count of ${count}, and sees its block`, async () => {
        const { site } = await openSite();
        await rpc("evm_setAutomine", false);
        misreport(count, () => offers.length > 0);
        const via = { ...send(guardian), timeoutMs: 3500 };
        const hide = node.intercept!;
        node.intercept = (call) =>
          call.method === "eth_getTransactionByHash" ? (call.reply({ result: null }), true) : hide(call);
        await failure(rollback({ site, via }), "TransactionPending");
        await rpc("evm_mine");

        await rpc("evm_setAutomine", true);
        offers.length = 0;
        expect((await rollback({ site, via, version: 2 })).outcome).to.equal("sent");
      });
    }

    it("signs nothing if no answer can be true", async () => {
      const { site } = await openSite();
      misreport(1_000_000_001, () => true);
      await failure(rollback({ site, via: send(guardian) }), "NodeFailed");
      expect(offers).to.deep.equal([]);
    });
  });

  describe("whose block is replaced just after its receipt is read", () => {
    function reorganise(times: number, instead: () => Promise<unknown> = () => rpc("evm_mine")) {
      let snapshot: string | undefined;
      node.intercept = async ({ method, forward, reply }) => {
        if (method === SEND && times-- > 0) snapshot = await rpc("evm_snapshot");
        if (method !== RECEIPT || !snapshot) return false;
        const answer = await forward();
        await rpc("evm_revert", snapshot);
        snapshot = undefined;
        await instead();
        return (reply(answer), true);
      };
    }

    it("is sent again as the same transaction, and reports the block that holds it", async () => {
      const { site, contract } = await openSite();
      const writes = [
        async () => publish({ site, via: send(owner), ...(await publishing()) }),
        () => rollback({ site, via: send(guardian), version: 1 }),
        () => revokeBuild({ site, via: send(guardian), version: 2 }),
      ];
      for (const write of writes) {
        reorganise(1);
        const result: any = await write();
        const [{ hash, blockNumber }] = result.transactions;
        expect(offers.splice(0).map((offer) => offer.hash)).to.deep.equal([hash, hash]);
        expect((await ethers.provider.getTransactionReceipt(hash))!.blockNumber).to.equal(blockNumber);
        expect(warningCodes(result)).to.include("Reorganised");
      }
      expect([await contract.buildCount(), await contract.liveVersion()]).to.deep.equal([3n, 1n]);
    });

    it("fails if that keeps happening", async () => {
      const { contract } = await openSite();
      reorganise(Infinity);
      const { code, json } = await run(guardian, "rollback");
      expect([code, json.error.code, await contract.liveVersion()]).to.deep.equal([4, "TransactionUndone", 2n]);
    });

    it("fails, naming the other, if the new block spends its nonce", async () => {
      const { site } = await openSite();
      let other = "";
      reorganise(
        1,
        async () => (other = (await guardian.connect(ethers.provider).sendTransaction({ to: owner })).hash),
      );
      expect((await failure(rollback({ site, via: send(guardian) }), "TransactionReplaced")).message).to.include(other);
    });

    it("waits for the confirmations that are asked for, and counts again after a later reorganisation", async () => {
      const { contract } = await openSite();
      const [start, snapshot] = [await ethers.provider.getBlockNumber(), await rpc("evm_snapshot")];
      let polls = 0;
      node.intercept = async ({ method }) => {
        if (method !== "eth_getTransactionCount" || offers.length === 0) return;
        if (++polls === 3) await rpc("evm_revert", snapshot);
        if (polls > 1) await rpc("evm_mine");
      };
      const { json } = await run(guardian, "rollback --confirmations 4");
      const [{ blockNumber }] = json.transactions;
      expect([blockNumber, await ethers.provider.getBlockNumber()]).to.deep.equal([start + 2, start + 5]);
      expect(await contract.liveVersion()).to.equal(1);
    });
  });

  describe("whose node lags", () => {
    /** Unless it is given a block's number, it answers as of two blocks ago. */
    function lag(also?: (call: NodeCall, behind: string) => unknown) {
      node.intercept = async (call) => {
        const { method, params, forward, reply } = call;
        const behind = toQuantity((await ethers.provider.getBlockNumber()) - 2);
        const isLatest = /^eth_(call|estimateGas|getCode)$/.test(method) && (params[1] ?? "latest") === "latest";
        return isLatest ? (reply(await forward([params[0], behind])), true) : also?.(call, behind);
      };
    }

    it("links a name, which takes a grant and then a link that depends on it", async () => {
      const { site, system, contract } = await openSite();
      await registerName(system, "lantern", owner);
      lag();
      const result: any = await linkName({ site, via: send(owner), name: "lantern.eth" });
      expect([result.transactions.length, await contract.linkedName()]).to.deep.equal([2, "lantern.eth"]);
    });

    it("does not take the build before the live one for live, whichever of its answers lag", async () => {
      for (const lagging of [0, 1, 2]) {
        const { contract, site } = await openSite();
        await contract.publish(hashOf(3), "0x");
        let asked = 0;
        lag(async ({ method, params, reply, forward }, behind) => {
          if (method === "eth_blockNumber" && asked++ < lagging) return (reply({ result: behind }), true);
          if (method !== "eth_getBlockByNumber" || params[0] !== "latest" || asked++ >= lagging) return false;
          return (reply(await forward([behind, false])), true);
        });
        expect((await rollback({ site, via: send(guardian), version: 2 })).outcome).to.equal("sent");
        node.intercept = undefined;
      }
    });

    it("reads at or past its own last write", async () => {
      const { site } = await openSite();
      await rollback({ site, via: send(guardian) });
      lag(({ method, reply }, behind) => method === "eth_blockNumber" && (reply({ result: behind }), true));
      expect((await getLiveBuild({ site }))!.version).to.equal(1);
    });

    it("asks again for a block that the node does not have yet", async () => {
      const { site } = await openSite();
      let missing = 2;
      node.intercept = ({ method, reply }) =>
        method === "eth_call" &&
        offers.length > 0 &&
        missing-- > 0 &&
        (reply({ error: { message: "header not found" } }), true);
      expect(warningCodes(await rollback({ site, via: send(guardian) }))).to.deep.equal([]);
    });

    it("does not say that there is nothing to do if the node stopped long ago", async () => {
      await openSite();
      node.intercept = async ({ method, reply, forward }) => {
        if (method === "eth_chainId") return (reply({ result: "0x1" }), true);
        if (method === "web3_clientVersion") return (reply({ result: "Geth" }), true);
        if (method !== "eth_getBlockByNumber") return false;
        const timestamp = toQuantity(Math.floor(Date.now() / 1000) - 3600);
        return (reply({ result: { ...((await forward()) as any).result, timestamp } }), true);
      };
      const { code, json } = await run(guardian, "rollback v2");
      expect([code, json.error.code]).to.deep.equal([4, "NodeBehind"]);
    });
  });

  describe("when the base fee jumps", () => {
    async function jump(to: number) {
      await rpc("hardhat_setNextBlockBaseFeePerGas", toQuantity(gwei(to)));
      await rpc("evm_mine");
    }

    /** The first offer is left under the base fee. Any later one is mined if it can be. */
    async function jumpAtFirstOffer(to: number) {
      await rpc("evm_setAutomine", false);
      node.intercept = async ({ method, forward, reply }) => {
        if (method !== SEND) return false;
        const answer = await forward();
        await jump(to);
        return (reply(answer), true);
      };
    }

    it("raises its own fee, at the same nonce and within the cap", async () => {
      const { contract } = await openSite();
      await jumpAtFirstOffer(30);
      const { json } = await run(guardian, "rollback --max-fee-gwei 40");
      expect(offers.map(({ nonce }) => nonce)).to.deep.equal([0, 0]);
      expect([offers[1].maxFeePerGas, offers[1].hash]).to.deep.equal([gwei(40), json.transactions[0].hash]);
      expect(await contract.liveVersion()).to.equal(1);
    });

    it("refuses a cap under the base fee, or one that is no amount", async () => {
      await openSite();
      await jump(30);
      expect((await run(guardian, "rollback --max-fee-gwei 20")).json.error.code).to.equal("FeeCapTooLow");
      expect((await run(guardian, "rollback --max-fee-gwei cheap")).json.error.code).to.equal("InvalidFeeCap");
      expect(offers).to.deep.equal([]);
    });

    it("keeps a rollback's higher tip when it takes the place of a stuck transaction", async () => {
      const { site } = await openSite();
      await rpc("evm_setAutomine", false);
      const stuck = { to: guardian.address, maxFeePerGas: 1, maxPriorityFeePerGas: 0, gasLimit: 21_000 };
      await guardian.connect(ethers.provider).sendTransaction(stuck);
      const answers = { eth_maxPriorityFeePerGas: "0x0", eth_feeHistory: { reward: [["0x0", "0x0"]] } };
      node.intercept = ({ method, reply }) => method in answers && (reply({ result: answers[method] }), true);
      const onProgress = ({ step }) => void (step === "wait" && rpc("evm_mine"));
      expect(warningCodes(await rollback({ site, via: send(guardian), onProgress }))).to.eql(["ReplacesTransaction"]);
      expect([offers[0]!.nonce, offers[0]!.maxPriorityFeePerGas]).to.eql([0, gwei(0.1)]);
    });

    it("lets a rollback take the place of a stuck publish, which is named and is not sent again", async () => {
      const { site, contract } = await openSite();
      await jumpAtFirstOffer(30);
      const warnings: string[] = [];
      const onWarning = ({ code }: { code: string }) => warnings.push(code);
      const via = { ...send(owner), maxFeeGwei: 5 };
      const stuck = failure(publish({ site, via, onWarning, ...(await publishing()) }), "TransactionReplaced");
      await eventually(() => expect(warnings).to.include("TransactionStuck"));
      const { hash, nonce } = offers.at(-1)!;

      let said = "";
      const waiting = updateSite({
        site,
        via: { ...send(owner), timeoutMs: 1 },
        profile: { name: "Renamed" },
        onWarning: ({ message }) => (said += message),
      });
      await failure(waiting, "TransactionPending");
      expect(said).to.include(hash);
      await rpc("hardhat_dropTransaction", offers.at(-1)!.hash);

      const { json, stderr } = await run(owner, "rollback v2");
      expect(stderr).to.include(`takes the place of transaction ${hash}`);
      expect(offers.at(-1)).to.include({ nonce, hash: json.transactions[0].hash });
      await stuck;
      expect(await contract.buildCount()).to.equal(2);
    });
  });

  it("is tried again when the node says in any way that it is busy", async () => {
    const { site } = await openSite();
    const errors = [
      { code: -32005, message: "limit exceeded" },
      { code: 429, message: "slow down" },
    ];
    node.intercept = ({ method, reply }) =>
      method === "eth_call" && errors.length > 0 && (reply({ error: errors.pop() }), true);
    expect((await rollback({ site, via: send(guardian) })).outcome).to.equal("sent");
  });

  it("offers the same transaction until a limit of two seconds is over", async () => {
    const { site } = await openSite();
    let until: number | undefined;
    node.intercept = ({ method, response }) => {
      if (method === SEND) until ??= Date.now() + 2000;
      return Date.now() < (until ?? 0) && response.writeHead(429).end();
    };
    const result: any = await rollback({ site, via: send(guardian) });
    expect(offers.length).to.be.above(1);
    expect(new Set(offers.map(({ hash }) => hash))).to.deep.equal(new Set([result.transactions[0].hash]));
  });

  it("says that nothing was sent if the limit never ends", async () => {
    await openSite();
    const site = await findSite({ chain: await connect({ rpcUrl: node.url, attempts: 2 }), site: "docs.sites.eth" });
    node.intercept = ({ method, response }) => method === SEND && response.writeHead(429).end();
    expect((await failure(rollback({ site, via: send(guardian) }), "NodeFailed")).message).to.include("was not sent");
  });

  it("works in every mode on a light client, which has no pending block, no tip and no estimate at a block", async () => {
    const { site, contract } = await openSite();
    node.intercept = ({ method, params, reply }) =>
      (params.includes("pending") ||
        method === "eth_maxPriorityFeePerGas" ||
        (method === "eth_estimateGas" && params[1])) &&
      (reply({ error: { code: -32602, message: "not supported" } }), true);
    expect((await rollback({ site, via: { mode: "sign", signer: guardian } })).outcome).to.equal("signed");
    await publish({ site, via: send(owner), ...(await publishing()) });
    await rollback({ site, via: send(guardian), version: 1 });
    expect([await contract.buildCount(), await contract.liveVersion()]).to.deep.equal([3n, 1n]);
  });

  describe("from two jobs that publish the same content with one key", () => {
    it("makes one build when they share a process", async () => {
      const { site, contract } = await openSite();
      const results = await Promise.all(
        [1, 2, 3].map(async () => publish({ site, via: send(owner), ...(await publishing()) })),
      );
      expect(results.map(({ outcome, version }) => `${outcome} ${version}`)).to.have.members([
        "sent 3",
        "unchanged 3",
        "unchanged 3",
      ]);
      expect(await contract.buildCount()).to.equal(3);
    });

    it("makes one build when the other lands at any moment, and two if its content differs", async () => {
      const options = await publishing();
      const { contenthash } = await publish({
        ...options,
        site: (await openSite()).site,
        via: { mode: "dry-run", from: owner.address },
      });
      for (const [moment, hash, builds] of [
        ["eth_getBalance", contenthash.hex, 3],
        [SEND, contenthash.hex, 3],
        [SEND, hashOf(9), 4],
      ] as const) {
        const { site, contract } = await openSite();
        let landed = false;
        node.intercept = async ({ method }) => {
          if (method === moment && !landed) landed = Boolean(await contract.publish(hash, "0x"));
        };
        expect((await publish({ site, via: send(owner), ...options })).version).to.equal(builds);
        expect(await contract.buildCount()).to.equal(builds);
        node.intercept = undefined;
      }
    });
  });

  describe("whose node limits batches", () => {
    const tooLarge = (id: unknown) => ({ jsonrpc: "2.0", id, error: { code: -32600, message: "batch too large" } });
    const refusals: Record<string, (calls: any[]) => [status: number, body: unknown]> = {
      "with one error for the whole": () => [200, tooLarge(null)],
      "with a list of one error": (calls) => [200, [tooLarge(calls[0].id)]],
      "with an error for each call": (calls) => [200, calls.map(({ id }) => tooLarge(id))],
      "with HTTP 413": () => [413, "Too large"],
      "with HTTP 500": () => [500, ""],
    };
    for (const [how, refuse] of Object.entries(refusals)) {
      it(`works when it refuses them ${how}`, async () => {
        const { contract } = await openSite();
        node.onBody = (body, response) => {
          if (!Array.isArray(body) || body.length <= 2) return false;
          const [status, answer] = refuse(body);
          return response.writeHead(status).end(JSON.stringify(answer));
        };
        expect((await run(guardian, "rollback")).code).to.equal(0);
        expect(await contract.liveVersion()).to.equal(1);
      });
    }
  });
});
