import { setCode } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { dnsEncode, ensNormalize } from "ethers";
import { ethers } from "hardhat";
import { hashOf, registerName } from "../../support/fixture";
import { linkOwnName, loadScene, OWN_NAME, OWN_NODE, type Scene, transfer } from "../../support/scene";
import { installUniversalResolver, UNIVERSAL_RESOLVER } from "../../support/universal-resolver";
import { register, registerAndLink } from "./names";
import { parseMetadata, readToken } from "./read";
import { deployScripted, encode, ENS, WILDCARD_PROBE } from "./scripted";

const SUBNAME = "docs.sites.eth";
const QUERY = ENS.encodeFunctionData("contenthash", [OWN_NODE]);
const RESOLVE = ENS.encodeFunctionData("resolve", [dnsEncode(OWN_NAME), QUERY]);
const LIVE = encode(["bytes"], hashOf(1));
const OTHER = encode(["bytes"], hashOf(9));

async function shown(scene: Scene) {
  const { traits, card } = await readToken(scene);
  expect(card().ensName.lines.join("")).to.equal(traits.ENS);
  return traits.ENS;
}

/** Links `lantern.eth` to a resolver that takes any write. The registry names it, unless told otherwise. */
async function linkScripted(scene: Scene, { registered = true } = {}) {
  const resolver = await deployScripted();
  if (registered) await register(scene, OWN_NAME, resolver.address);
  await scene.site.linkName(OWN_NAME, resolver.address);
  return resolver;
}

for (const universal of [false, true]) {
  describe(`SiteRenderer: the ENS attribute, ${universal ? "with" : "without"} a Universal Resolver`, () => {
    async function load() {
      const scene = await loadScene();
      if (universal) await installUniversalResolver();
      return scene;
    }

    it("is the linked name through a publish and a rollback, until it is unlinked", async () => {
      const scene = await load();
      await linkOwnName(scene);
      expect(await shown(scene)).to.equal(OWN_NAME);
      await scene.site.publish(hashOf(2), "0x");
      expect(await shown(scene)).to.equal(OWN_NAME);
      await scene.site.rollback(1);
      expect(await shown(scene)).to.equal(OWN_NAME);
      await scene.site.unlinkName();
      expect(await shown(scene)).to.equal(SUBNAME);
    });

    it("is the subname after a transfer, though the name still serves the build", async () => {
      const scene = await load();
      await linkOwnName(scene);
      await transfer(scene);
      expect(await shown(scene)).to.equal(SUBNAME);
    });

    it("is the subname while the name serves something else", async () => {
      const scene = await load();
      await linkOwnName(scene);
      await (scene.publicResolver.connect(scene.owner) as any).setContenthash(OWN_NODE, hashOf(9));
      expect(await shown(scene)).to.equal(SUBNAME);
      await scene.site.syncName();
      expect(await shown(scene)).to.equal(OWN_NAME);
    });

    it("is the subname with no live build, though the name is as empty as the site", async () => {
      const scene = await load();
      await linkOwnName(scene);
      await scene.site.revokeBuild(1);
      expect(await shown(scene)).to.equal(SUBNAME);
    });

    it("is the subname once the name has no resolver", async () => {
      const scene = await load();
      await linkOwnName(scene);
      await registerName(scene, "lantern", scene.owner, null);
      expect(await shown(scene)).to.equal(SUBNAME);
    });

    it("is not another's name whose hash the site copied, linked through a resolver of its own", async () => {
      const scene = await load();
      await registerName(scene, "lantern", scene.stranger);
      await (scene.publicResolver.connect(scene.stranger) as any).setContenthash(OWN_NODE, hashOf(1));
      await (await linkScripted(scene, { registered: false })).on(QUERY, LIVE);
      expect(await shown(scene)).to.equal(SUBNAME);
    });

    it("follows what an ENSIP-10 resolver tells clients, and not its getter", async () => {
      const scene = await load();
      const resolver = await linkScripted(scene);
      await resolver.on(WILDCARD_PROBE, encode(["bool"], true));
      await resolver.on(QUERY, LIVE);
      await resolver.on(RESOLVE, encode(["bytes"], OTHER));
      expect(await shown(scene)).to.equal(SUBNAME);
      await resolver.on(QUERY, OTHER);
      await resolver.on(RESOLVE, encode(["bytes"], LIVE));
      expect(await shown(scene)).to.equal(OWN_NAME);
    });

    it("is the subname if the resolver's reply is anything but the live build's hash", async () => {
      const scene = await load();
      const resolver = await linkScripted(scene);
      for (const [fault, data, options] of [
        ["nothing", "0x", {}],
        ["a revert with the right bytes", LIVE, { reverts: true }],
        ["half a reply", LIVE.slice(0, 130), {}],
        ["an offset past its end", encode(["uint256"], 2n ** 255n), {}],
        ["a longer hash", encode(["bytes"], `${hashOf(1)}00`), {}],
        ["500 kB", LIVE, { padding: 500_000 }],
        ["too much gas", LIVE, { gas: 1_000_000 }],
      ] as const) {
        await resolver.on(QUERY, data, options);
        expect(await shown(scene), fault).to.equal(SUBNAME);
      }
      await resolver.on(QUERY, LIVE, { gas: 800_000 });
      expect(await shown(scene)).to.equal(OWN_NAME);
    });

    it("cannot be turned to the subname by offering little gas", async () => {
      const scene = await load();
      const { router, renderer } = scene;
      await (await linkScripted(scene)).on(QUERY, LIVE, { gas: 800_000 });
      for (const gasLimit of [600_000, 900_000, 1_100_000]) {
        await expect(router.tokenURI!(1, { gasLimit })).to.be.revertedWithCustomError(renderer, "InsufficientGas");
      }
      const gasLimit = await router.tokenURI!.estimateGas(1);
      expect(parseMetadata(await router.tokenURI!(1, { gasLimit })).traits.ENS).to.equal(OWN_NAME);
    });
  });
}

describe("SiteRenderer: the ENS attribute in ENSv2", () => {
  it("is a name that only the Universal Resolver knows", async () => {
    const scene = await loadScene();
    const resolver = await linkScripted(scene, { registered: false });
    await resolver.on(QUERY, LIVE);
    await (
      await installUniversalResolver()
    ).setV2Resolver!(OWN_NODE, resolver.address);
    expect(await shown(scene)).to.equal(OWN_NAME);
  });

  it("is a name that has not moved, for which the Universal Resolver reports a bridge", async () => {
    const scene = await loadScene();
    await linkOwnName(scene);
    await (
      await installUniversalResolver()
    ).setBridge!(scene.stranger);
    expect(await shown(scene)).to.equal(OWN_NAME);
  });

  it("is not a name that has moved and serves something else, whatever the registry still says", async () => {
    const scene = await loadScene();
    await linkOwnName(scene);
    const current = await deployScripted();
    await current.on(QUERY, OTHER);
    await (
      await installUniversalResolver()
    ).setV2Resolver!(OWN_NODE, current.address);
    expect(await shown(scene)).to.equal(SUBNAME);
  });

  it("is the subname if the Universal Resolver's own reply is malformed", async () => {
    const scene = await loadScene();
    await linkOwnName(scene);
    await setCode(UNIVERSAL_RESOLVER, await ethers.provider.getCode((await deployScripted()).address));
    const universal: any = await ethers.getContractAt("ScriptedContract", UNIVERSAL_RESOLVER);
    const right = encode(["bytes", "address"], LIVE, scene.publicResolver.target);
    const wideAddress = encode(["bytes", "uint256"], LIVE, BigInt(scene.publicResolver.target as string) + 2n ** 160n);
    for (const data of ["0x", "0x01", right.slice(0, -64), wideAddress, right]) {
      await universal.script(RESOLVE, [data, false, 0, 0]);
      expect(await shown(scene), data).to.equal(data === right ? OWN_NAME : SUBNAME);
    }
  });
});

describe("SiteRenderer: the spelling of a linked name", () => {
  const isNormalised = (name: string) => {
    try {
      return ensNormalize(name) === name;
    } catch {
      return false;
    }
  };

  for (const name of ["a-b.eth", "a--b.eth", "abc--d.eth", "abc-d.eth", "-.eth", "$5.eth", "__a._b.c.eth"]) {
    it(`shows ${name}, which is normalised`, async () => {
      const scene = await loadScene();
      await registerAndLink(scene, name);
      expect(isNormalised(name)).to.be.true;
      expect(await shown(scene)).to.equal(name);
    });
  }

  for (const [fault, name] of Object.entries({
    "a Cyrillic letter among Latin ones": "l\u0430ntern.eth",
    "an invisible character": "lantern\u200b.eth",
    "a change of direction": "\u202enretnal.eth",
    "punycode's hyphens": "xn--lantern.eth",
    "those hyphens in a later label": "docs.xn--lantern.eth",
    "an underscore inside a label": "lan_tern.eth",
  })) {
    it(`does not show a name with ${fault}, though its node holds the build`, async () => {
      const scene = await loadScene();
      await registerAndLink(scene, name);
      expect(isNormalised(name)).to.be.false;
      expect(await shown(scene)).to.equal(SUBNAME);
    });
  }

  it("does not show a name beyond ASCII even if it is normalised, as that cannot be told on chain", async () => {
    const scene = await loadScene();
    await registerAndLink(scene, "灯台.eth");
    expect(await shown(scene)).to.equal(SUBNAME);
  });
});
