import { expect } from "chai";
import { dnsEncode, hexlify } from "ethers";
import fc from "fast-check";
import { ethers, network } from "hardhat";
import { createPublicClient, custom } from "viem";
import { hashOf, HASHES, PARENT, PROFILE } from "../../support/fixture";
import { loadScene } from "../../support/scene";
import { installUniversalResolver, UNIVERSAL_RESOLVER } from "../../support/universal-resolver";
import { encode } from "../renderer/scripted";
import { queryOf } from "./query";

const NAME = "docs.sites.eth";
const QUERY = queryOf(NAME, "contenthash");

const wireOf = (labels: Uint8Array[]) =>
  Buffer.concat([...labels.flatMap((label) => [Buffer.of(label.length), label]), Buffer.of(0)]);

const isWellFormed = ([length, ...rest]: number[]): boolean =>
  length === 0 ? rest.length === 0 : length !== undefined && isWellFormed(rest.slice(length));

describe("SiteResolver: the protocol", () => {
  it("reports ERC-165, ENSIP-10 and its four getters, and nothing else", async () => {
    const { resolver } = await loadScene();
    for (const id of ["0x01ffc9a7", "0x9061b923", "0x3b3b57de", "0xf1cb7e06", "0xbc1c58d1", "0x59d1d43c"]) {
      expect(await resolver.supportsInterface!(id), id).to.be.true;
    }
    for (const id of ["0xffffffff", "0x00000000", "0xc8690233", "0x691f3431", "0xac9650d8"]) {
      expect(await resolver.supportsInterface!(id), id).to.be.false;
    }
  });

  it("refuses a getter that it does not have, for a site and for a name that is none", async () => {
    const { resolver } = await loadScene();
    for (const name of [NAME, `v1.${NAME}`, `blog.${PARENT}`]) {
      for (const [query, selector] of [
        [queryOf(name, "pubkey"), "0xc8690233"],
        ["0x", "0x00000000"],
      ]) {
        await expect(resolver.resolve!(dnsEncode(name), query))
          .to.be.revertedWithCustomError(resolver, "UnsupportedResolverProfile")
          .withArgs(selector);
      }
    }
  });

  it("refuses a name that is not in DNS wire format", async () => {
    const { resolver } = await loadScene();
    const wire = dnsEncode(NAME);
    for (const name of [
      "0x",
      "0x0000",
      "0x01",
      "0xff6100",
      wire.slice(0, -2),
      `${wire}00`,
      hexlify(Buffer.from(NAME)),
    ]) {
      await expect(resolver.resolve!(name, QUERY))
        .to.be.revertedWithCustomError(resolver, "MalformedName")
        .withArgs(name);
    }
  });

  it("gives the root an empty value", async () => {
    const { resolver } = await loadScene();
    expect(await resolver.resolve!("0x00", QUERY)).to.equal(encode(["bytes"], "0x"));
  });

  it("gives any bytes as a name the right answer or a named error", async () => {
    const { resolver } = await loadScene();
    const label = fc.oneof(
      fc.constantFrom("docs", "v1", "v2", "v01", "DOCS", "sites", "eth", "docs.sites").map((text) => Buffer.from(text)),
      fc.uint8Array({ minLength: 1, maxLength: 255, size: "max" }),
    );
    const ending = fc.constantFrom("", PARENT, NAME).map((name) => name.split(".").filter(Boolean));
    const encoded = fc
      .tuple(fc.array(label, { maxLength: 3 }), ending)
      .map(([labels, end]) => wireOf([...labels, ...end.map((text) => Buffer.from(text))]));
    const damaged = fc
      .tuple(encoded, fc.nat(), fc.nat(255))
      .map(([wire, at, byte]) => wire.with(at % wire.length, byte));
    const served = [NAME, `v1.${NAME}`].map((name) => dnsEncode(name));

    const property = fc.asyncProperty(fc.oneof(encoded, damaged, fc.uint8Array()), async (name) => {
      const reply = resolver.resolve!(name, QUERY);
      if (!isWellFormed([...name]))
        return void (await expect(reply).to.be.revertedWithCustomError(resolver, "MalformedName"));
      expect(await reply).to.equal(encode(["bytes"], served.includes(hexlify(name)) ? hashOf(1) : "0x"));
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("SiteResolver: stock clients, through a double of the Universal Resolver", () => {
  async function load() {
    const scene = await loadScene();
    await scene.site.publish(HASHES.ipfs, "0x");
    await installUniversalResolver();
    return scene;
  }

  it("answers ethers", async () => {
    const { owner } = await load();
    // With mainnet's ENS addresses, which ethers does not assume for another chain.
    const chain = new ethers.Network("local", network.config.chainId!);
    chain.attachPlugin(ethers.Network.from("mainnet").getPlugin("org.ethers.plugins.network.Ens")!);
    const provider = new ethers.BrowserProvider(network.provider, chain);
    try {
      const found = (await provider.getResolver(NAME))!;
      expect(await found.getContentHash()).to.equal("ipfs://QmRAQB6YaCyidP37UdDnjFY5vQuiBrcqdyoW1CuDgwxkD4");
      expect(await found.getText("url")).to.equal(PROFILE.externalURL);
      expect(await provider.resolveName(`v1.${NAME}`)).to.equal(owner.address);
      expect(await provider.resolveName(`blog.${PARENT}`)).to.be.null;
    } finally {
      provider.destroy();
    }
  });

  it("answers viem", async () => {
    const { owner, router } = await load();
    const client = createPublicClient({ transport: custom(network.provider) });
    const about = (name: string) => ({ name, universalResolverAddress: UNIVERSAL_RESOLVER, strict: true }) as const;
    expect(await client.getEnsAddress(about(NAME))).to.equal(owner.address);
    expect(await client.getEnsText({ ...about(`v1.${NAME}`), key: "sitemint.version" })).to.equal("1");
    expect(await client.getEnsText({ ...about(PARENT), key: "sitemint.router" })).to.equal(router.target);
    expect(await client.getEnsAddress(about(`blog.${PARENT}`))).to.be.null;
  });
});
