import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { Wallet, id } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";
import { addMirror } from "../../../../src/core/actions/mirrors";
import { relay } from "../../../../src/core/actions/relay";
import { rollback } from "../../../../src/core/actions/releases";
import { parseRequest, type SignedRequest, signRequest } from "../../../../src/core/execute/request";
import { safeBatch } from "../../../../src/core/execute/safe-batch";
import { updateSite } from "../../../../src/core/actions/settings";
import { transferSite } from "../../../../src/core/actions/token";
import { SitemintError } from "../../../../src/core/errors";
import { failure } from "../../../support/failure";
import { hashOf, SiteRole } from "../../../support/fixture";
import { loadSite, owner, publisher, send, stranger, untouched, warningCodes } from "../../../support/library";

const sign = (signer: Wallet, validFor?: number) => ({ mode: "sign", signer, validFor }) as const;

describe("a write that is sent or tried", () => {
  it("reports what it cost, which a dry run foretells without sending", async () => {
    const { site } = await loadSite();
    const dry: any = await untouched(() =>
      updateSite({ site, via: { mode: "dry-run", from: "docs.sites.eth" }, reviewDelay: 60 }),
    );
    const before = await ethers.provider.getBalance(owner);
    const sent: any = await updateSite({ site, via: send(owner), reviewDelay: 60 });
    const paid = before - (await ethers.provider.getBalance(owner));
    expect(sent.transactions[0].cost).to.equal(String(paid));
    expect(Number(dry.cost) / Number(paid)).to.be.within(0.95, 1.2);
    expect([dry.summary, dry.effects, dry.from]).to.deep.equal([sent.summary, sent.effects, owner.address]);
  });

  it("is refused in every mode for an account with no rights", async () => {
    const { site } = await loadSite();
    const modes = [
      send(stranger),
      sign(stranger),
      { mode: "dry-run", from: stranger.address },
      { mode: "safe", safe: site.address },
    ] as const;
    for (const via of modes) await failure(updateSite({ site, via, reviewDelay: 60 }), "NotOwner");
  });

  it("tells an account with no ether what it needs", async () => {
    const { site } = await loadSite();
    const error = await failure(addMirror({ site, via: send(publisher), url: "a.example" }), "InsufficientFunds");
    expect(error.message).to.contain(`${publisher.address} has 0.0 ETH`);
  });
});

describe("a Safe file", () => {
  it("holds calls that do the write when the Safe makes them", async () => {
    const { site, contract } = await loadSite();
    const result: any = await untouched(() =>
      updateSite({ site, via: { mode: "safe", safe: `eth:${owner.address}` }, reviewDelay: 60 }),
    );
    expect(warningCodes(result)).to.deep.equal(["NotASafe"]);
    expect(result.batch).to.include({ version: "1.0", chainId: "31337" });
    for (const call of result.batch.transactions) await contract.runner.sendTransaction(call);
    expect(await contract.reviewDelay()).to.equal(60);
  });

  it("has the checksum of the Safe app's form, which leaves out the name", () => {
    const [safe, to] = [`0x${"11".repeat(20)}`, `0x${"22".repeat(20)}`];
    const batch = safeBatch({
      chainId: 1,
      safe,
      name: "Any",
      description: 'é "x"',
      calls: [{ to, data: "0x12" }],
      createdAt: 5,
    });
    const meta = `{["createdFromOwnerAddress","createdFromSafeAddress","description","name"]"","${safe}","é \\"x\\"",null,}`;
    const calls = `[{["data","to","value"]"0x12","${to}","0",}]`;
    expect(batch.meta.checksum).to.equal(
      id(`{["chainId","createdAt","meta","transactions","version"]"1",5,${meta},${calls},"1.0",}`),
    );
  });
});

describe("a signed request", () => {
  /** A rollback to v1, signed by a Publisher that has no ether. */
  async function loadRequest() {
    const loaded = await loadSite();
    await loaded.contract.publish(hashOf(2), "0x");
    const { request }: any = await untouched(() => rollback({ site: loaded.site, via: sign(publisher, 600) }));
    const relayed = (file: any, options = {}) =>
      relay({ chain: loaded.chain, request: file, via: send(stranger), ...options });
    const resigned = (change: Partial<SignedRequest>) => signRequest(publisher, { ...request, ...change });
    return { ...loaded, request: request as SignedRequest, relayed, resigned };
  }

  it("is shown from its calldata, relayed once, and refused as a replay", async () => {
    const { request, relayed, contract } = await loadRequest();
    const dry = await untouched(() =>
      relayed({ ...request, summary: "Harmless" }, { via: { mode: "dry-run", from: stranger.address } }),
    );
    expect(dry).to.include({
      summary: "Roll docs.sites.eth back to v1",
      signer: publisher.address,
      site: "docs.sites.eth",
    });
    await relayed(request);
    expect(await contract.liveVersion()).to.equal(1);
    expect(await ethers.provider.getBalance(publisher)).to.equal(0);
    await failure(relayed(request), "RequestUsed");
  });

  it("is relayed for the router, the mirror registry and a batch", async () => {
    const { site, relayed, system } = await loadRequest();
    const summaries = [];
    for (const write of [
      () => addMirror({ site, via: sign(owner), url: "a.example" }),
      () => updateSite({ site, via: sign(owner), reviewDelay: 7200, autoUpgrade: false }),
      () => transferSite({ site, via: sign(owner), to: stranger.address }),
    ]) {
      const { summary, effects } = await relayed(((await write()) as any).request);
      summaries.push(summary, ...effects.slice(0, -1));
    }
    expect(summaries).to.deep.equal([
      'Offer "https://a.example" as a mirror of site 1 of sites.eth',
      "Make 2 changes to docs.sites.eth",
      "Set the review delay of docs.sites.eth to 2h.",
      `Have docs.sites.eth refuse upgrades, and keep the logic at ${system.siteLogic.target}.`,
      `Transfer site 1 of sites.eth to ${stranger.address}`,
    ]);
    expect([await system.router.ownerOf(1), (await system.mirrors.getMirror(1)).host]).to.deep.equal([
      stranger.address,
      owner.address,
    ]);
  });

  it("leaves room for a name that is linked after the signing, and reports a resolver that then refuses", async () => {
    const { request, relayed, contract } = await loadRequest();
    const resolver: any = await ethers.deployContract("UnrulyResolver");
    await contract.linkName("lantern.eth", resolver, { gasLimit: 2_000_000 });
    await resolver.setMode(2);
    expect(warningCodes(await relayed(request))).to.deep.equal(["NameSyncFailed"]);
    expect(await contract.liveVersion()).to.equal(1);
  });

  it("names the cause when its call would now be refused", async () => {
    const { request, relayed, resigned, contract } = await loadRequest();
    await failure(relayed(await resigned({ gas: 1000 })), "InsufficientGas");
    await contract.revokeRole(SiteRole.Publisher, publisher);
    await untouched(() => failure(relayed(request), "MissingSiteRole"));
  });

  it("is refused when it is forged, early, expired, for another chain or from a later format", async () => {
    const { request, relayed, resigned } = await loadRequest();
    await failure(relayed({ ...request, from: owner.address }), "RequestForged");
    await failure(relayed({ ...request, data: request.data.replace(/1$/, "2") }), "RequestForged");
    await failure(relayed(await resigned({ nonce: 1 })), "RequestOutOfOrder");
    await failure(relayed(await resigned({ chainId: 1 })), "WrongChain");
    await failure(relayed({ ...request, version: 2 }), "UnsupportedRequestVersion");
    await time.increase(700);
    await failure(relayed(request), "RequestExpired");
  });

  it("is refused when it names a contract or a call that is not Sitemint's", async () => {
    const { request, relayed, resigned, system } = await loadRequest();
    const changes = [
      { to: system.ens.target },
      { to: system.resolver.target },
      { forwarder: system.timelock.target },
      { data: "0x12345678" },
      { data: "0x" },
      { data: request.data.slice(0, 20) },
      { gas: 2 ** 40 },
    ];
    for (const change of changes) await failure(relayed(await resigned(change)), "InvalidRequest");
    const lookalike = await ethers.deployContract("LookalikeSite", [system.router]);
    await failure(relayed(await resigned({ to: lookalike.target as string })), "NotASite");
  });

  it("reads the same however an editor saved it", async () => {
    const { request } = await loadRequest();
    const text = `\ufeff${JSON.stringify(request, null, "\t").replaceAll("\n", "\r\n")}\r\n`;
    for (const file of [text, Buffer.from(text), Buffer.from(text, "utf16le")])
      expect(parseRequest(file)).to.deep.equal(request);
  });

  it("is refused with a nonce of -0, which has the signature of 0", async () => {
    const { request } = await loadRequest();
    const file = JSON.stringify(request).replace('"nonce":0', '"nonce":-0');
    expect(() => parseRequest(file)).to.throw(SitemintError, "has a damaged nonce");
  });

  it("is refused in one clear line, or means the same, after any damage", async () => {
    const { request } = await loadRequest();
    const bytes = Buffer.from(JSON.stringify(request));
    const position = fc.nat(bytes.length - 1);
    const damaged = fc.oneof(
      position.map((end) => bytes.subarray(0, end)),
      fc.tuple(position, fc.nat(255)).map(([at, byte]) => Buffer.from(bytes).fill(byte, at, at + 1)),
      fc
        .tuple(position, fc.nat(9))
        .map(([at, length]) => Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + length)])),
      fc
        .tuple(fc.constantFrom(...Object.keys(request)), fc.jsonValue())
        .map(([key, value]) => JSON.stringify({ ...request, [key]: value })),
      fc.json(),
    );
    const property = fc.property(damaged, (file) => {
      let parsed;
      try {
        parsed = parseRequest(file);
      } catch (error) {
        expect(error)
          .to.be.instanceOf(SitemintError)
          .with.property("message")
          .match(/^The request \P{Cc}+\.$/u);
      }
      if (parsed) expect(parsed).to.deep.equal(request);
    });
    fc.assert(property, { seed: 4, numRuns: 500 });
  });
});
