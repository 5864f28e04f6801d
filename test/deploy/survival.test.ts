import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { parseUnits, toQuantity, Transaction } from "ethers";
import { CONTRACTS } from "../../hardhat/deployment/catalog";
import { mined } from "../support/anvil";
import { eventually } from "../support/http";
import { type Rehearsal, succeeded, useRehearsal } from "../support/rehearsal";

const SEND = "eth_sendRawTransaction";
// One for each contract, and one to set the parent's resolver.
const TRANSACTIONS = CONTRACTS.length + 1;
const IMPATIENT = { WAIT_SECONDS: "0.2" };

async function expectFinishedOnce(r: Rehearsal, transactions = TRANSACTIONS) {
  expect(await r.nonce()).to.equal(transactions);
  expect(readdirSync(r.path(""))).to.have.members([".chainId", ...CONTRACTS.map((name) => `${name}.json`)]);
  await succeeded(r.task("status"));
}

/** A node that takes every transaction, and mines the one that `choose` picks when it is offered another. */
function withhold(r: Rehearsal, choose: (offered: Transaction, offers: Transaction[]) => Transaction | undefined) {
  const offers: Transaction[] = [];
  r.proxy.intercept = async ({ method, params }, forward) => {
    if (method !== SEND) return forward();
    const offered = Transaction.from(params[0]);
    if (offers.some(({ hash }) => hash === offered.hash)) return { result: offered.hash };
    offers.push(offered);
    const chosen = choose(offered, offers);
    if (chosen) await mined(r.provider.broadcastTransaction(chosen.serialized));
    return { result: offered.hash };
  };
  return offers;
}

describe("a deployment that is interrupted", () => {
  const r = useRehearsal("empty");

  it("finishes after being killed several times on slow blocks, and deploys nothing twice", async () => {
    await r.provider.send("evm_setIntervalMining", [1]);
    const kills = [
      { nonce: 0, moment: "unsent" },
      { nonce: 3, moment: "pending" },
      { nonce: 7, moment: "mined" },
      { nonce: 10, moment: "pending" },
    ];
    try {
      for (const { nonce, moment } of kills) {
        const run = r.hardhat(["deploy"]);
        r.proxy.intercept = async ({ method, params }, forward) => {
          if (method !== SEND || Transaction.from(params[0]).nonce !== nonce) return forward();
          if (moment !== "unsent") await forward();
          if (moment === "mined") {
            await eventually(async () => expect(await r.provider.getTransactionCount(r.deployer)).to.equal(nonce + 1));
          }
          run.child.kill("SIGKILL");
          return "cut";
        };
        const { error, output } = await run;
        expect(error, output).to.equal("SIGKILL");
      }
      r.proxy.intercept = undefined;
      const { output } = await succeeded(r.hardhat(["deploy"]));
      expect(output).to.include("lantern.eth is wired").and.not.include(r.proxy.secret);
    } finally {
      await r.provider.send("evm_setIntervalMining", [0]);
    }
    await expectFinishedOnce(r);
  });

  it("finishes after losing its node at every transaction, in turn before and after the node has it", async () => {
    let [lostAt, down] = [0, false];
    r.proxy.intercept = async ({ method, params }, forward) => {
      if (down) return "cut";
      if (method !== SEND || Transaction.from(params[0]).nonce !== lostAt) return forward();
      if (lostAt % 2 === 1) await forward();
      down = true;
      return "cut";
    };
    for (; lostAt < TRANSACTIONS; lostAt++, down = false) {
      const { error, output } = await r.deploy({ variables: IMPATIENT });
      expect(error, output).to.equal("NodeUnreachable");
    }
    await succeeded(r.deploy());
    await expectFinishedOnce(r);
  });

  it("rides out a node that is gone for a moment", async () => {
    let requests = 0;
    r.proxy.intercept = async (_, forward) => {
      const reply = await forward();
      return ++requests % 40 === 0 ? "cut" : reply;
    };
    await succeeded(r.deploy());
    expect(requests).to.be.above(80);
    await expectFinishedOnce(r);
  });

  it("finishes behind a node that lags, has no pending block and replaces every third block", async () => {
    let [sends, snapshot]: [number, string?] = [0];
    await r.provider.send("anvil_mine", [2]);
    r.proxy.intercept = async ({ method, params }, forward) => {
      if (params.includes("pending")) return { error: { code: -32602, message: "not supported" } };
      if (/^eth_(call|estimateGas|getCode)$/.test(method) && (params[1] ?? "latest") === "latest") {
        params[1] = toQuantity((await r.provider.getBlockNumber()) - 2);
      }
      if (method === SEND && sends++ % 3 === 0) snapshot = await r.provider.send("evm_snapshot", []);
      const reply: any = await forward();
      if (method === "eth_getTransactionReceipt" && reply.result && snapshot) {
        await r.provider.send("evm_revert", [snapshot]);
        await r.provider.send("evm_mine", []);
        snapshot = undefined;
      }
      return reply;
    };
    expect((await succeeded(r.deploy())).output).to.include("its block was replaced, so it is sent again");
    r.proxy.intercept = undefined;
    await expectFinishedOnce(r);
  });

  it("records each transaction when its block comes between the answers on its receipt and its nonce", async () => {
    const asked = new Set<string>();
    r.proxy.intercept = async ({ method, params }, forward) => {
      const reply: any = await forward();
      if (method !== "eth_getTransactionReceipt" || !reply.result || asked.has(params[0])) return reply;
      asked.add(params[0]);
      return { result: null };
    };
    const { output } = await succeeded(r.deploy());
    expect(output).not.to.include("no receipt");
    for (const name of CONTRACTS) expect([...asked], name).to.include(r.record(name).transactionHash);
  });

  it("finds a contract whose receipt the node cannot show", async () => {
    r.proxy.intercept = ({ method }, forward) =>
      method === "eth_getTransactionReceipt" ? { result: null } : forward();
    await r.giveParentTo(r.stranger);
    await succeeded(r.deploy());
    expect(await r.nonce()).to.equal(CONTRACTS.length);
    expect(await r.contract("SiteRouter").factory()).to.equal(r.record("SiteFactory").address);
  });

  it("replaces a stuck transaction at its own nonce, at fees that the node's pool accepts", async () => {
    await r.provider.send("evm_setAutomine", [false]);
    const accepted: string[] = [];
    r.proxy.intercept = async ({ method, params }, forward) => {
      const reply = await forward();
      if (method !== SEND || !("result" in reply) || Transaction.from(params[0]).nonce !== 0) return reply;
      if (accepted.push(reply.result as string) === 3) {
        await r.provider.send("evm_mine", []);
        await r.provider.send("evm_setAutomine", [true]);
      }
      return reply;
    };
    expect((await succeeded(r.deploy({ variables: IMPATIENT }))).output).to.include("Forwarder: replacing nonce 0");
    expect(new Set(accepted).size).to.equal(3);
    expect(r.record("Forwarder").transactionHash).to.equal(accepted[2]);
    await expectFinishedOnce(r);
  });

  it("never offers more than the cap, and goes on from the same nonce once it is raised", async () => {
    const cap = parseUnits("4", "gwei");
    const offers = withhold(r, (offer) => (offer.nonce !== 1 || offer.maxFeePerGas! > cap ? offer : undefined));
    const { error, output } = await r.deploy({ variables: { ...IMPATIENT, MAX_FEE_GWEI: "4" } });
    expect(error, output).to.equal("TransactionStuck");
    expect(offers.map(({ maxFeePerGas }) => maxFeePerGas! <= cap)).not.to.include(false);
    expect(offers.at(-1)).to.include({ nonce: 1, maxFeePerGas: cap });
    expect((await r.task("status")).output).to.include('A run did not see "Deploy Timelock" to its end');

    await succeeded(r.deploy({ variables: { ...IMPATIENT, MAX_FEE_GWEI: "10" } }));
    await expectFinishedOnce(r);
  });

  it("records the first offer if that is the one that is mined after all", async () => {
    const offers = withhold(r, (offer, all) => (offer.nonce === 0 ? all.at(-2) : offer));
    await succeeded(r.deploy({ variables: IMPATIENT }));
    expect(offers[1]!.nonce).to.equal(0);
    expect(r.record("Forwarder").transactionHash).to.equal(offers[0]!.hash);
    await expectFinishedOnce(r);
  });

  describe("with a creation still in the journal", () => {
    beforeEach(async () => {
      r.proxy.intercept = ({ method, params }, forward) =>
        method === SEND && Transaction.from(params[0]).nonce === 1 ? "cut" : forward();
      expect((await r.deploy({ variables: IMPATIENT })).error).to.equal("NodeUnreachable");
      r.proxy.intercept = undefined;
    });

    it("deploys it anew if the key's owner spent its nonce on something else", async () => {
      await mined(r.deployer.sendTransaction({ to: r.stranger, value: 1 }));
      const { output } = await succeeded(r.deploy({ variables: IMPATIENT }));
      expect(output).to.include("It did not take effect: Deploy Timelock");
      await expectFinishedOnce(r, TRANSACTIONS + 1);
    });

    it("refuses another key and another admin", async () => {
      const variables = { DEPLOYER_PRIVATE_KEY: r.stranger.privateKey, ADMIN_ADDRESS: r.stranger.address };
      const { error, output } = await r.deploy({ variables });
      expect(error).to.equal("PreflightFailed");
      expect(output).to.include("is still pending at nonce 1").and.include(`begun for the admin ${r.safe.address}`);
    });
  });

  it("waits for a receipt that the node shows later than the nonce", async () => {
    let withheld = 0;
    r.proxy.intercept = async ({ method }, forward) => {
      const reply = await forward();
      if (method !== "eth_getTransactionReceipt" || withheld === 2 || (await r.nonce()) < TRANSACTIONS) return reply;
      withheld++;
      await sleep(300);
      return { result: null };
    };
    await succeeded(r.deploy({ variables: IMPATIENT }));
    expect(withheld).to.equal(2);
    await expectFinishedOnce(r);
  });

  it("leaves alone a pending transaction that is not its own", async () => {
    await r.provider.send("evm_setAutomine", [false]);
    const { hash } = await r.deployer.sendTransaction({ to: r.stranger, value: 1 });
    expect((await r.deploy()).error).to.equal("ForeignTransaction");
    expect(await r.provider.getTransaction(hash)).not.to.be.null;
  });

  it("says what to do when the ether runs out on the way, and then finishes", async () => {
    r.proxy.intercept = async ({ method, params }, forward) => {
      if (method === SEND && Transaction.from(params[0]).nonce === 2) {
        await r.provider.send("anvil_setBalance", [r.deployer.address, "0x1"]);
      }
      return forward();
    };
    const { error, output } = await r.deploy();
    expect(error, output).to.equal("TransactionRejected");
    expect(output).to.include(`Send ether to ${r.deployer.address}`);

    r.proxy.intercept = undefined;
    await r.provider.send("anvil_setBalance", [r.deployer.address, toQuantity(10n ** 18n)]);
    await succeeded(r.deploy());
    await expectFinishedOnce(r);
  });
});
