import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expect } from "chai";
import { concat, dnsEncode, id, namehash, ZeroAddress } from "ethers";
import { ethers, network } from "hardhat";
import { createPublicClient, custom } from "viem";
import { hashOf, PARENT } from "../../support/fixture";
import { loadScene } from "../../support/scene";
import { deployScripted, encode, ENS, WILDCARD_PROBE } from "../renderer/scripted";
import { ADDR, COIN_ADDR, queryOf, recordOf, textsOf } from "./query";

const NODE = namehash(PARENT);
const WIRE = dnsEncode(PARENT);
const QUERY = queryOf(PARENT, "contenthash");
const RESOLVE = ENS.encodeFunctionData("resolve", [WIRE, QUERY]);
const RECORD = encode(["bytes"], hashOf("parent"));
const CALLBACK = "0x12345678";

async function loadWithPrevious(previous?: string) {
  const scene = await loadScene();
  const scripted = await deployScripted();
  const resolver: any = await ethers.deployContract("SiteResolver", [
    scene.router,
    scene.mirrors,
    previous ?? scripted.address,
  ]);
  return { ...scene, resolver, previous: scripted };
}

/** What a call reverts with. */
const revertOf = (call: Promise<unknown>) =>
  call.then(
    () => expect.fail("It did not revert"),
    (error) => error.data,
  );

describe("SiteResolver: the parent's own records", () => {
  it("are what the real public resolver held before, but for Sitemint's two", async () => {
    const { resolver, publicResolver, router, mirrors, stranger }: any = await loadScene();
    expect(await resolver.previousResolver()).to.equal(publicResolver.target);
    await publicResolver.setContenthash(NODE, hashOf("parent"));
    await publicResolver["setAddr(bytes32,address)"](NODE, stranger);
    await publicResolver["setAddr(bytes32,uint256,bytes)"](NODE, 0, "0x0014ab");
    await publicResolver.setPubkey(NODE, id("x"), id("y"));
    for (const key of ["email", "sitemint.router"]) await publicResolver.setText(NODE, key, "before");

    expect(await recordOf(resolver, PARENT, "contenthash")).to.equal(hashOf("parent"));
    expect(await recordOf(resolver, PARENT, ADDR)).to.equal(stranger.address);
    expect(await recordOf(resolver, PARENT, COIN_ADDR, 0)).to.equal("0x0014ab");
    expect(await resolver.resolve(WIRE, queryOf(PARENT, "pubkey"))).to.equal(concat([id("x"), id("y")]));
    const texts = { email: "before", "sitemint.router": router.target, "sitemint.mirrors": mirrors.target, url: "" };
    expect(await textsOf(resolver, PARENT, Object.keys(texts))).to.deep.equal(texts);

    expect(await resolver.contenthash(NODE)).to.equal(hashOf("parent"));
    expect(await resolver[ADDR](NODE)).to.equal(stranger.address);
    expect(await resolver[COIN_ADDR](NODE, 0)).to.equal("0x0014ab");
    expect(await resolver.text(NODE, "email")).to.equal("before");
    expect(await resolver.text(NODE, "sitemint.router")).to.equal(router.target);
  });

  it("are empty if it had no resolver", async () => {
    const { resolver, router } = await loadWithPrevious(ZeroAddress);
    expect(await recordOf(resolver, PARENT, "contenthash")).to.equal("0x");
    expect(await recordOf(resolver, PARENT, ADDR)).to.equal(ZeroAddress);
    expect(await recordOf(resolver, PARENT, "text", "email")).to.equal("");
    expect(await recordOf(resolver, PARENT, "text", "sitemint.router")).to.equal(router.target);
  });

  it("are asked for through `resolve` if the previous resolver follows ENSIP-10", async () => {
    const { resolver, previous } = await loadWithPrevious();
    await previous.on(WILDCARD_PROBE, encode(["bool"], true));
    await previous.on(RESOLVE, encode(["bytes"], RECORD));
    expect(await resolver.resolve(WIRE, QUERY)).to.equal(RECORD);
    expect(await resolver.contenthash(NODE)).to.equal(hashOf("parent"));
  });

  it("are refused by name if the previous resolver answers or reverts with nothing", async () => {
    const { resolver, previous } = await loadWithPrevious();
    for (const reverts of [false, true]) {
      await previous.on(QUERY, "0x", { reverts });
      await expect(resolver.resolve(WIRE, QUERY))
        .to.be.revertedWithCustomError(resolver, "UnsupportedResolverProfile")
        .withArgs("0xbc1c58d1");
    }
  });

  it("fail with the previous resolver's own error, which does not touch the sites", async () => {
    const { resolver, previous } = await loadWithPrevious();
    await previous.on(QUERY, "0xdeadbeef", { reverts: true });
    expect(await revertOf(resolver.resolve(WIRE, QUERY))).to.equal("0xdeadbeef");
    expect(await recordOf(resolver, `docs.${PARENT}`, "contenthash")).to.equal(hashOf(1));
  });
});

describe("SiteResolver: parent records that are kept off chain", () => {
  // The gateway answers a request with the request and one more byte.
  const gateway = createServer((request, response) => {
    response.setHeader("content-type", "application/json");
    response.end(JSON.stringify({ data: `${request.url!.slice(1)}ff` }));
  });
  before(() => new Promise<void>((listening) => gateway.listen(0, "127.0.0.1", listening)));
  after(() => void gateway.close().closeAllConnections());

  const lookup = (sender: string, request: string, state: string) => {
    const url = `http://127.0.0.1:${(gateway.address() as AddressInfo).port}/{data}`;
    return ENS.encodeErrorResult("OffchainLookup", [sender, [url], request, CALLBACK, state]);
  };
  const callback = (response: string, state: string) => concat([CALLBACK, encode(["bytes", "bytes"], response, state)]);

  for (const wildcard of [false, true]) {
    it(`reach viem over two lookups, from a resolver ${wildcard ? "with" : "without"} ENSIP-10`, async () => {
      const { resolver, previous } = await loadWithPrevious();
      await previous.on(WILDCARD_PROBE, encode(["bool"], wildcard));
      await previous.on(wildcard ? RESOLVE : QUERY, lookup(previous.address, "0x01", "0xa1"), { reverts: true });
      await previous.on(callback("0x01ff", "0xa1"), lookup(previous.address, "0x02", "0xa2"), { reverts: true });
      await previous.on(callback("0x02ff", "0xa2"), wildcard ? encode(["bytes"], RECORD) : RECORD);

      const client = createPublicClient({ transport: custom(network.provider, { retryCount: 0 }) });
      const { data } = await client.call({ to: resolver.target, data: RESOLVE as `0x${string}` });
      expect(data).to.equal(encode(["bytes"], RECORD));
    });
  }

  it("are not vouched for if the lookup names another contract than the previous resolver", async () => {
    const { resolver, previous, stranger } = await loadWithPrevious();
    const foreign = lookup(stranger.address, "0x01", "0xa1");
    await previous.on(QUERY, foreign, { reverts: true });
    expect(await revertOf(resolver.resolve(WIRE, QUERY))).to.equal(foreign);
  });

  it("are not offered through a plain getter, whose caller would take the callback's reply for an address", async () => {
    const { resolver, previous } = await loadWithPrevious();
    const theirs = lookup(previous.address, "0x01", "0xa1");
    await previous.on(queryOf(PARENT, ADDR), theirs, { reverts: true });
    expect(await revertOf(resolver[ADDR](NODE))).to.equal(theirs);
  });

  it("are told apart from an answer that only looks like a lookup", async () => {
    const { resolver, previous } = await loadWithPrevious();
    const answer = lookup(previous.address, "0x01", "0xa1");
    await previous.on(QUERY, answer);
    expect(await resolver.resolve(WIRE, QUERY)).to.equal(answer);
  });
});
