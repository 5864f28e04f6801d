import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { promoteBuild, rollback } from "../../../../src/core/actions/releases";
import { cancelRequest } from "../../../../src/core/actions/cancel";
import { relay } from "../../../../src/core/actions/relay";
import { failure } from "../../../support/failure";
import { hashOf } from "../../../support/fixture";
import { signRequest } from "../../../support/forwarding";
import {
  alice,
  bob,
  fund,
  loadGatedSite,
  owner,
  publisher,
  send,
  stranger,
  untouched,
  warningCodes,
} from "../../../support/library";
import { callData } from "../../../support/scene";
import { startServer } from "../../../support/storage-servers";

/** The gated site, with a way to have its Publisher sign a call, and one to relay that. */
async function load() {
  const loaded = await loadGatedSite();
  const { system, contract, chain } = loaded;
  async function signed(data = callData(contract, "publish", hashOf(3), "0x"), ahead = 0) {
    const nonce = Number(await system.forwarder.nonces(publisher)) + ahead;
    const call = { to: contract.target, data, nonce, deadline: (await time.latest()) + 86_400 };
    const fields = await signRequest(system.forwarder, publisher, call);
    return {
      format: "sitemint-request",
      version: 1,
      chainId: 31337,
      forwarder: system.forwarder.target,
      nonce,
      ...fields,
    } as any;
  }
  const pass = (request, more = {}) => relay({ chain, via: send(stranger), request, ...more });
  return { ...loaded, collection: loaded.site.collection, signed, pass };
}

describe("relaying a request that the site has moved past", () => {
  it("refuses content that has since been revoked, in any spelling or batch, unless forced", async () => {
    const { contract, signed, pass } = await load();
    const publish = (hash: string) => callData(contract, "publish", hash, "0x");
    const asVersion0 = hashOf(2).replace("e30101701220", "e3011220");
    const requests = await Promise.all(
      [
        publish(hashOf(2)),
        publish(asVersion0),
        callData(contract, "multicall", [publish(hashOf(3)), publish(hashOf(2))]),
      ].map((data) => signed(data)),
    );
    await contract.revokeBuild(2);
    for (const request of requests) {
      expect((await untouched(() => failure(pass(request), "ContentRevoked"))).message).to.contain("revoked as v2");
    }
    expect(await pass(requests[0], { force: true })).to.include({ version: 3, status: "pending" });
  });

  it("warns, as the signer's own write does, of a promotion or a rollback whose content was revoked", async () => {
    const { site, contract, act, pass } = await load();
    await act(publisher, "publish", hashOf(1), "0x");
    await act(publisher, "publish", hashOf(1), "0x");
    await contract.revokeBuild(3);
    for (const [write, version] of [
      [promoteBuild, 4],
      [rollback, 1],
    ] as const) {
      const signed = (await write({ site, via: { mode: "sign", signer: owner }, version })) as any;
      const relayed = await pass(signed.request, { via: { mode: "dry-run", from: stranger.address } });
      const warnings = [{ code: "ContentRevoked", message: `The content of v${version} was revoked as v3.` }];
      expect([signed.warnings, relayed.warnings]).to.eql([warnings, warnings]);
    }
  });

  it("warns when it lapses a build that has passed review", async () => {
    const { act, signed, pass } = await load();
    const dryRun = async () =>
      warningCodes(await pass(await signed(), { via: { mode: "dry-run", from: stranger.address } }));
    await time.increase(3600);
    expect(await dryRun()).to.not.include("ReviewedBuildLapses");
    for (const reviewer of [alice, bob]) await act(reviewer, "approveBuild", 2, hashOf(2));
    expect(await dryRun()).to.include("ReviewedBuildLapses");
  });
});

describe("cancelling a request", () => {
  it("uses up its nonce, even in a pause, and changes nothing else", async () => {
    const { system, contract, collection, signed, pass } = await load();
    const request = await signed();
    await fund(publisher);
    await system.router.pause();
    const result = await cancelRequest({ collection, via: send(publisher), request });
    expect(result).to.include({ outcome: "sent", nonce: request.nonce });
    await system.router.unpause();

    await failure(pass(request), "RequestUsed");
    await expect(system.forwarder.execute({ ...request, value: 0 })).to.be.revertedWithCustomError(
      system.forwarder,
      "ERC2771ForwarderInvalidSigner",
    );
    expect(await contract.pendingVersion()).to.equal(2);
  });

  it("works through a relayer for a key with no ether, and without the file", async () => {
    const { collection, signed, pass } = await load();
    const request = await signed();
    const cancellation = (await cancelRequest({ collection, via: { mode: "sign", signer: publisher } })) as any;
    expect((await pass(cancellation.request)).summary).to.equal(
      `Cancel request number ${request.nonce} of ${publisher.address}`,
    );
    await failure(pass(request), "RequestUsed");
  });

  it("fails if the request is relayed first, however narrowly", async () => {
    const { collection, signed, pass } = await load();
    const request = await signed();
    await fund(publisher);
    const cancel = (more = {}) => cancelRequest({ collection, via: send(publisher), request, ...more });
    await failure(cancel({ confirm: () => pass(request).then(() => true) }), "RequestUsed");
    await failure(cancel(), "RequestUsed");
  });

  it("refuses another's request, a later one and a Safe, and leaves one that has expired", async () => {
    const { collection, signed } = await load();
    const [request, later] = [await signed(), await signed(undefined, 1)];
    await failure(cancelRequest({ collection, via: send(owner), request }), "NotTheSigner");
    await failure(cancelRequest({ collection, via: send(publisher), request: later }), "RequestOutOfOrder");
    await failure(cancelRequest({ collection, via: { mode: "safe", safe: owner.address } }), "InvalidEnding");
    await time.increase(86_401);
    expect((await cancelRequest({ collection, via: send(publisher), request })).outcome).to.equal("unchanged");
  });
});

describe("a relayed write whose nonce another request of its key takes", () => {
  /** A relay that lets the key's other request land first, and then sends whatever it is given. */
  async function race(other: (loaded) => Promise<unknown>, write: (loaded, via) => Promise<any>) {
    const loaded = await loadGatedSite();
    await loaded.contract.publish(hashOf("bad"), "0x");
    let posts = 0;
    const server = await startServer(async ({ body, send: answer }) => {
      await (posts++ === 0 ? other(loaded) : relay({ chain: loaded.chain, via: send(stranger), request: body }));
      answer(202, { ok: true });
    });
    const via = { mode: "relay", signer: owner, url: server.url };
    const result = await write(loaded, via).catch((error) => error);
    await server.close();
    return { ...loaded, result, posts };
  }
  const publishing = ({ act }) => act(owner, "publish", hashOf("newer"), "0x");

  it("is signed again for the build that it first chose, though another is live by then", async () => {
    const { result, contract } = await race(publishing, ({ site }, via) => rollback({ site, via }));
    expect([result.version, await contract.liveVersion()]).to.eql([1, 1n]);
  });

  it("is not signed again after a cancellation or a rollback, and a cancellation never is", async () => {
    for (const other of [({ act }) => act(owner, "multicall", []), ({ act }) => act(owner, "rollback", 3)]) {
      const { result, posts } = await race(other, ({ site }, via) => rollback({ site, via }));
      expect([result.code, posts]).to.eql(["TransactionReplaced", 1]);
    }
    const cancelling = ({ site }, via) => cancelRequest({ collection: site.collection, site, via });
    const { result, posts } = await race(publishing, cancelling);
    expect([result.code, posts]).to.eql(["RequestUsed", 1]);
  });
});
