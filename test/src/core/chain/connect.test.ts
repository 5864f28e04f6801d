import { inspect } from "node:util";
import { expect } from "chai";
import { ethers, network } from "hardhat";
import { connect } from "../../../../src/core/chain/rpc/connect";
import { findSite } from "../../../../src/core/site/find";
import { updateSite } from "../../../../src/core/actions/settings";
import { getStatus } from "../../../../src/core/site/status";
import { getHistory } from "../../../../src/core/site/builds";
import { rollback } from "../../../../src/core/actions/releases";
import { failure } from "../../../support/failure";
import { hashOf } from "../../../support/fixture";
import { guardian, loadSite, owner, send, warningCodes } from "../../../support/library";
import { type FaultyNode, startFaultyNode } from "../../../support/faulty-node";

const SECRET = "0123456789abcdef0123";

describe("a node over HTTP", () => {
  let node: FaultyNode;
  beforeEach(async () => (node = await startFaultyNode()));
  afterEach(async () => {
    await network.provider.send("evm_setAutomine", [true]);
    await node.close();
  });

  async function openSite(options = {}) {
    const { contract } = await loadSite();
    const chain = await connect({ rpcUrl: node.url, ...options });
    return { contract, site: await findSite({ chain, site: "docs.sites.eth" }) };
  }

  const count = (method: string) => node.requests.filter((request) => request.method === method).length;

  it("is given the URL's login and key, which are never shown", async () => {
    const chain = await connect({ rpcUrl: ` ${node.url.replace("//", "//alice:hunter2@")}/v3/${SECRET}\n` });
    expect(chain).to.include({ chainId: 31337, local: true, endpoint: node.url });
    expect(node.requests).to.deep.equal([
      { method: "eth_chainId", path: `/v3/${SECRET}`, authorization: "Basic YWxpY2U6aHVudGVyMg==" },
    ]);

    node.intercept = ({ reply }) => (reply({ error: { message: `bad key ${SECRET}\u001b[2J for hunter2` } }), true);
    const error = await failure(chain.provider.getBlockNumber(), "NodeFailed");
    expect(error.message).to.contain("bad key …\\u001b[2J for …");
    expect(inspect([error, chain], { depth: 9, showHidden: true })).not.to.match(/hunter2|0123456789/);
  });

  it("fails in bounded time, naming the origin, when it is down or silent", async () => {
    node.intercept = () => true;
    await failure(connect({ rpcUrl: node.url, timeoutMs: 50, attempts: 1 }), "NodeTimeout");
    await node.close();
    const error = await failure(connect({ rpcUrl: `${node.url}/${SECRET}`, attempts: 1 }), "NodeUnreachable");
    expect(error.message).to.equal(`The node at ${node.url} cannot be reached (ECONNREFUSED).`);
  });

  it("is refused if it is no node, or redirects", async () => {
    await failure(connect({ rpcUrl: `wss://127.0.0.1/${SECRET}` }), "InvalidRpcUrl");
    node.intercept = ({ response }) => response.end("<html>");
    await failure(connect({ rpcUrl: node.url }), "NodeFailed");
    node.intercept = ({ reply }) => (reply({ result: { id: 1 } }), true);
    await failure(connect({ rpcUrl: node.url }), "NodeFailed");
    node.intercept = ({ response }) => response.writeHead(307, { location: "/elsewhere" }).end();
    await failure(connect({ rpcUrl: node.url }), "NodeFailed");
    expect(node.requests.map(({ path }) => path)).to.deep.equal(["/", "/", "/"]);
  });

  it("is asked again when it is busy", async () => {
    node.intercept = ({ response }) => node.requests.length === 1 && response.writeHead(429).end();
    expect((await connect({ rpcUrl: node.url })).chainId).to.equal(31337);
  });

  it("is said to be out of quota when it answers 402, and is not asked again", async () => {
    for (const body of ["", '{"jsonrpc":"2.0","id":1,"error":{"code":-32005,"message":"daily limit"}}']) {
      node.intercept = ({ response }) => response.writeHead(402).end(body);
      expect((await failure(connect({ rpcUrl: node.url }), "NodeFailed")).remedy).to.include("quota");
    }
    expect(node.requests).to.have.length(2);
  });

  it("is not taken for a contract's refusal when it fails", async () => {
    const { site } = await openSite();
    node.intercept = ({ method, reply }) => method === "eth_call" && (reply({ error: { message: "disk full" } }), true);
    await failure(findSite({ chain: site.chain, site: site.name }), "NodeFailed");
  });

  it("is asked for logs only once by a status and a history", async () => {
    const { site } = await openSite();
    await getStatus({ site });
    await getHistory({ site });
    const methods = node.requests.map(({ method }) => method);
    const views = ["eth_chainId", "eth_call", "eth_blockNumber", "eth_getBlockByNumber", "eth_getCode"];
    expect(methods.filter((method) => !views.includes(method))).to.eql(["eth_getLogs"]);
  });

  it("is asked what a dry run would use, and for an estimate if it cannot tell", async () => {
    const { site } = await openSite();
    const dryRun = async () =>
      ((await updateSite({ site, via: { mode: "dry-run", from: owner.address }, reviewDelay: 60 })) as any).gas;
    expect(await dryRun()).to.be.within(30_000, 100_000);
    node.intercept = ({ method, reply }) =>
      method === "eth_simulateV1" && (reply({ result: [{ calls: [{ status: "0x1", gasUsed: "0x6000" }] }] }), true);
    expect(await dryRun()).to.equal(0x6000);
  });

  it("gets a nonce of its own for each of several writes at once", async () => {
    const { site, contract } = await openSite();
    await Promise.all(
      [{ reviewDelay: 60 }, { autoUpgrade: false }, { profile: { name: "New" } }].map((change) =>
        updateSite({ site, via: send(owner), ...change }),
      ),
    );
    expect([await contract.reviewDelay(), await contract.autoUpgrade(), (await contract.profile()).name]).to.deep.equal(
      [60n, false, "New"],
    );
    expect(count("eth_sendRawTransaction")).to.equal(3);
  });

  it("gets the write again when another process took its nonce", async () => {
    const { site, contract } = await openSite();
    node.intercept = async ({ method }) => {
      if (method === "eth_sendRawTransaction" && count(method) === 1) await contract.setAutoUpgrade(false);
    };
    await updateSite({ site, via: send(owner), reviewDelay: 60 });
    expect(await contract.reviewDelay()).to.equal(60);
  });

  it("gets no second transaction when its answer to the first is lost", async () => {
    const { site } = await openSite();
    const nonce = await ethers.provider.getTransactionCount(owner);
    node.intercept = async ({ method, forward, response }) =>
      method === "eth_sendRawTransaction" && count(method) === 1 && (await forward(), response.destroy());
    expect((await updateSite({ site, via: send(owner), reviewDelay: 60 })).outcome).to.equal("sent");
    expect(await ethers.provider.getTransactionCount(owner)).to.equal(nonce + 1);
  });

  it("names the transaction that is not mined in time", async () => {
    const { site } = await openSite();
    await network.provider.send("evm_setAutomine", [false]);
    const error = await failure(
      updateSite({ site, via: { ...send(owner), timeoutMs: 60 }, reviewDelay: 60 }),
      "TransactionPending",
    );
    const { transactions } = await network.provider.send("eth_getBlockByNumber", ["pending", false]);
    expect(error.message).to.contain(transactions[0]);
  });

  it("names the cause when a transaction fails in its block", async () => {
    const { site, contract } = await openSite();
    await contract.publish(hashOf(2), "0x");
    node.intercept = async ({ method, forward, reply }) => {
      if (method !== "eth_sendRawTransaction") return false;
      await contract.revokeBuild(1);
      await network.provider.send("evm_setAutomine", [false]);
      const answer = await forward();
      await network.provider.send("evm_mine");
      return (reply(answer), true);
    };
    const error = await failure(rollback({ site, via: send(guardian) }), "BuildNotReleased");
    expect(error.message).to.match(/^Transaction 0x\w{64} failed and changed nothing\. v1 is revoked/);
  });

  it("does not turn a write that succeeded into a failure by going down", async () => {
    const { site, contract } = await openSite({ attempts: 1 });
    await contract.publish(hashOf(2), "0x");
    node.intercept = ({ method, response }) =>
      method === "eth_call" && count("eth_sendRawTransaction") > 0 && response.destroy();
    const result = await rollback({ site, via: send(guardian) });
    expect([result.outcome, ...warningCodes(result)]).to.deep.equal(["sent", "Unconfirmed"]);
  });
});
