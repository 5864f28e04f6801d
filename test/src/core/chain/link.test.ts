import { setCode, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { concat, id, namehash, toBeHex } from "ethers";
import { artifacts, ethers, network } from "hardhat";
import { connect } from "../../../../src/core/chain/rpc/connect";
import { grantName, linkName, revokeNameGrant, syncName, unlinkName } from "../../../../src/core/actions/link";
import { findSite } from "../../../../src/core/site/find";
import { rollback } from "../../../../src/core/actions/releases";
import { getStatus } from "../../../../src/core/site/status";
import { failure } from "../../../support/failure";
import { HASHES, hashOf, mintSite, registerName } from "../../../support/fixture";
import { guardian, loadSite, owner, send, stranger, untouched, warningCodes } from "../../../support/library";
import { deploySafe } from "../../../support/safe";
import { installUniversalResolver } from "../../../support/universal-resolver";

const name = "lantern.eth";
const node = namehash(name);

/** `lantern.eth`, on the real public resolver of 2020 unless a double is named. */
async function loadName(holder = owner.address, double?: string, ...args: unknown[]) {
  const loaded = await loadSite();
  const { system } = loaded;
  const resolver: any = double
    ? await ethers.deployContract(double, double === "ApprovingResolver" ? [system.ens] : args)
    : system.publicResolver;
  await registerName(system, "lantern", holder, resolver);
  return { ...loaded, resolver, asOwner: resolver.connect(owner.connect(ethers.provider)) };
}

const resolvers = [
  ["setAuthorisation", "every record of lantern.eth", []],
  ["approve", "every record of lantern.eth", ["ApprovingResolver"]],
  ["grantRootRoles", "content hash of every name", ["PermissionedResolver", owner.address]],
] as const;

describe("linking a name", () => {
  for (const [method, reach, double] of resolvers) {
    it(`grants by ${method} where the resolver has that, and says how far it reaches`, async () => {
      const { site, contract, resolver } = await loadName(owner.address, ...double);
      const result = await linkName({ site, via: send(owner), name: "https://Lantern.eth.limo" });
      expect(result).to.include({ name, resolver: resolver.target, nameWriter: await contract.nameWriter() });
      expect(result.grant?.method).to.equal(method);
      expect(result.effects.join()).to.contain(reach);
      expect(warningCodes(result)).to.deep.equal(method === "grantRootRoles" ? ["WideGrant"] : []);
      expect(await resolver.contenthash(node)).to.equal(hashOf(1));
      expect((await untouched(() => linkName({ site, via: send(owner), name }))).outcome).to.equal("unchanged");
    });
  }

  it("looks past ENSv2's bridge, and past the stale entry of a name that has moved", async () => {
    const { site, system, resolver } = await loadName();
    const universal: any = await installUniversalResolver();
    await universal.setBridge(system.timelock);
    expect((await linkName({ site, via: send(owner), name })).resolver).to.equal(resolver.target);
    const moved: any = await ethers.deployContract("PermissionedResolver", [owner]);
    await universal.setV2Resolver(node, moved);
    await linkName({ site, via: send(owner), name });
    expect(await moved.contenthash(node)).to.equal(hashOf(1));
  });

  it("lets whoever the resolver obeys grant, for a name that has moved to ENSv2", async () => {
    const { site } = await loadName(stranger.address);
    const moved: any = await ethers.deployContract("MigratedResolver", [owner]);
    await ((await installUniversalResolver()) as any).setV2Resolver(node, moved);
    const { message } = await untouched(() =>
      failure(grantName({ site, via: send(stranger), name }), "NameGrantMissing"),
    );
    expect(message).to.include("its owner in ENSv2");

    await moved.connect(owner.connect(ethers.provider)).approve(node, guardian, true);
    await failure(grantName({ site, via: send(guardian), name }), "NameGrantMissing");
    await linkName({ site, via: send(owner), name });
    expect(await moved.contenthash(node)).to.equal(hashOf(1));
  });

  it("refuses the parent itself, with the reason", async () => {
    const { site } = await loadSite();
    for (const write of [linkName, grantName]) {
      const { message, remedy } = await failure(write({ site, via: send(owner), name: "Sites.eth" }), "InvalidName");
      expect(`${message} ${remedy}`).to.include("offline").and.not.include("public resolver");
    }
  });

  it("warns of a name that has expired", async () => {
    const { site } = await loadName();
    const address = "0x57f1887a8BF19b14fC0dF6Fd9B2acc9Af147eA85";
    await setCode(address, (await artifacts.readArtifact("RegistrarDouble")).deployedBytecode);
    const registrar: any = await ethers.getContractAt("RegistrarDouble", address);
    for (const [days, codes] of [
      [110, []],
      [-110, ["NameExpired"]],
    ] as const) {
      await registrar.setExpiry(id("lantern"), (await time.latest()) + days * 86_400);
      expect(warningCodes(await linkName({ site, via: send(owner), name }))).to.deep.equal(codes);
    }
  });

  it("takes a wrapped name's holder for its owner", async () => {
    const { site, system } = await loadSite();
    const wrapper: any = await ethers.deployContract("WrappingResolver", [owner]);
    await registerName(system, "lantern", wrapper.target);
    await untouched(() => failure(linkName({ site, via: send(owner), name }), "ResolverUnsupported"));
    await registerName(system, "lantern", wrapper.target, wrapper);
    await linkName({ site, via: send(owner), name });
    expect(await wrapper.contenthash(node)).to.equal(hashOf(1));
  });

  it("waits for the grant of a name that someone else owns", async () => {
    const { site, contract, resolver } = await loadName(stranger.address);
    const error = await untouched(() => failure(linkName({ site, via: send(owner), name }), "NameGrantMissing"));
    expect(`${error.message} ${error.remedy}`)
      .to.contain(stranger.address)
      .and.contain(await contract.nameWriter());
    await failure(linkName({ site, via: send(stranger), name }), "NotOwner");
    await grantName({ site, via: send(stranger), name });
    expect((await linkName({ site, via: send(owner), name })).grant).to.equal(undefined);
    expect(await resolver.contenthash(node)).to.equal(hashOf(1));
  });

  it("sends the grant from a second key", async () => {
    const { site, resolver } = await loadName(stranger.address);
    await linkName({ site, via: send(owner), name, nameSigner: stranger });
    expect(await resolver.contenthash(node)).to.equal(hashOf(1));
  });

  it("gives a Safe both calls in one file", async () => {
    const { site, system, contract, resolver } = await loadName();
    const safe = await deploySafe([system.admin]);
    await registerName(system, "lantern", safe.address);
    await system.router.connect(contract.runner).transferFrom(owner, safe.address, 1);
    const { batch }: any = await untouched(() => linkName({ site, via: { mode: "safe", safe: safe.address }, name }));
    await safe.execute(batch);
    expect(await resolver.contenthash(node)).to.equal(hashOf(1));
  });

  it("can be tried before its grant, but signed only after it", async () => {
    const { site } = await loadName();
    const dry = await untouched(() => linkName({ site, via: { mode: "dry-run", from: owner.address }, name }));
    expect(warningCodes(dry)).to.deep.equal(["CostIsUpperBound"]);
    await failure(linkName({ site, via: { mode: "sign", signer: owner }, name }), "NameGrantMissing");
    await grantName({ site, via: send(owner), name });
    expect((await linkName({ site, via: { mode: "sign", signer: owner }, name })).outcome).to.equal("signed");
  });

  it("says that the grant stands when the link then fails", async () => {
    const { site, system } = await loadName();
    const error = await failure(
      linkName({ site, via: send(owner), name, confirm: () => system.router.pause() }),
      "EnforcedPause",
    );
    expect(error.message).to.match(/The step before it, 0x\w{64}, succeeded/);
  });

  it("warns before a site with no live build clears the name's hash", async () => {
    const { site, contract, asOwner } = await loadName();
    await asOwner.setContenthash(node, HASHES.swarm);
    await contract.revokeBuild(1);
    let warned: string[] = [];
    await failure(
      linkName({ site, via: send(owner), name, confirm: (plan) => !(warned = warningCodes(plan)) }),
      "Cancelled",
    );
    expect(warned).to.deep.equal(["ClearsContenthash"]);
  });

  it("refuses a name with no resolver, or one that offers no grant", async () => {
    const { site } = await loadSite();
    await failure(linkName({ site, via: send(owner), name }), "NameHasNoResolver");
    await failure(linkName({ site, via: send(owner), name: "other.sites.eth" }), "ResolverUnsupported");
    await failure(linkName({ site, via: send(owner), name: site.name }), "InvalidName");
  });

  it("warns when the resolver that was named is not the one that ENS asks", async () => {
    const { site } = await loadName();
    const resolver = (await ethers.deployContract("UnrulyResolver")).target as string;
    expect(warningCodes(await linkName({ site, via: send(owner), name, resolver }))).to.deep.equal(["NameOutOfSync"]);
  });

  it("reports a name that falls behind, syncs it, and unlinks", async () => {
    const { site, contract, resolver, asOwner } = await loadName();
    const { nameWriter } = await linkName({ site, via: send(owner), name });
    await contract.publish(hashOf(2), "0x", { gasLimit: 2_000_000 });
    await asOwner.setAuthorisation(node, nameWriter, false);
    expect(warningCodes(await rollback({ site, via: send(guardian) }))).to.deep.equal(["NameSyncFailed"]);
    expect((await getStatus({ site })).link).to.deep.equal({ name, resolver: resolver.target, inSync: false });
    await failure(syncName({ site, via: send(stranger) }), "NameWriteRefused");

    await asOwner.setAuthorisation(node, nameWriter, true);
    await syncName({ site, via: send(stranger) });
    expect(await resolver.contenthash(node)).to.equal(hashOf(1));
    await unlinkName({ site, via: send(owner) });
    await failure(syncName({ site, via: send(stranger) }), "NoLinkedName");
  });
});

describe("a name that is linked to another site", () => {
  async function mintBlog({ system, chain }, holder = owner) {
    const options = { owner: holder.connect(ethers.provider), label: "blog", contenthash: hashOf("blog") };
    const contract: any = await mintSite(system, options);
    return { contract, site: await findSite({ chain, site: "blog.sites.eth" }) };
  }

  for (const [method, , double] of resolvers) {
    it(`is not taken back by the first site's next publish, under ${method}`, async () => {
      const loaded = await loadName(owner.address, ...double);
      const { site, contract, resolver } = loaded;
      const blog = await mintBlog(loaded);
      await linkName({ site, via: send(owner), name });
      const { effects } = await linkName({ site: blog.site, via: send(owner), name });
      expect(effects).to.include("lantern.eth is linked to docs.sites.eth now. That link ends.");
      expect(await contract.linkedName()).to.equal("");
      await contract.publish(hashOf(2), "0x", { gasLimit: 2_000_000 });
      expect(await resolver.contenthash(node)).to.equal(hashOf("blog"));
      await expect(contract.linkName(name, resolver)).to.be.revertedWithCustomError(contract, "NameWriteRefused");
    });
  }

  for (const [method, , double] of resolvers.slice(0, 2)) {
    it(`loses its grant by ${method} if the sender owns the name and not that site`, async () => {
      const loaded = await loadName(owner.address, ...double);
      const blog = await mintBlog(loaded, stranger);
      await grantName({ site: blog.site, via: send(owner), name });
      await linkName({ site: blog.site, via: send(stranger), name });
      await linkName({ site: loaded.site, via: send(owner), name });
      await blog.contract.publish(hashOf(2), "0x", { gasLimit: 2_000_000 });
      expect(await loaded.resolver.contenthash(node)).to.equal(hashOf(1));
    });
  }

  it("is refused if the sender owns neither the name nor that site, until the name's owner withdraws the grant", async () => {
    const loaded = await loadName(guardian.address);
    const { site, resolver } = loaded;
    const blog = await mintBlog(loaded, stranger);
    for (const each of [site, blog.site]) await grantName({ site: each, via: send(guardian), name });
    await linkName({ site: blog.site, via: send(stranger), name });
    const { remedy } = await untouched(() => failure(linkName({ site, via: send(owner), name }), "NameAlreadyLinked"));
    expect(remedy).to.contain("sitemint name revoke lantern.eth --site blog.sites.eth");

    await revokeNameGrant({ site: blog.site, via: send(guardian), name });
    await linkName({ site, via: send(owner), name });
    expect(await resolver.contenthash(node)).to.equal(hashOf(1));
  });

  it("believes nothing that a stranger's grantee says, such as that it is our own writer", async () => {
    const loaded = await loadName();
    const { site, contract, resolver } = loaded;
    const blog = await mintBlog(loaded, stranger);
    const { nameWriter } = await linkName({ site, via: send(owner), name });
    await resolver.connect(blog.contract.runner).setAuthorisation(node, await blog.contract.nameWriter(), true);
    await setCode(
      await blog.contract.nameWriter(),
      concat(["0x00", site.collection.router, toBeHex(2, 8), toBeHex(0, 8)]),
    );
    const lies = { linkedName: name, linkedResolver: resolver.target, nameWriter };
    const request = ({ method, params }) => {
      const [getter, value] =
        Object.entries(lies).find(([each]) => params[0]?.data === id(`${each}()`).slice(0, 10)) ?? [];
      return getter && params[0].to === blog.site.address.toLowerCase()
        ? Promise.resolve(contract.interface.encodeFunctionResult(getter, [value]))
        : network.provider.request({ method, params });
    };
    const lying = await findSite({ chain: await connect({ provider: { request } as any }), site: site.name });
    expect((await untouched(() => linkName({ site: lying, via: send(owner), name }))).outcome).to.equal("unchanged");
  });

  it("is not held up by a grant that a stranger recorded, which the resolver ignores", async () => {
    const loaded = await loadName();
    const blog = await mintBlog(loaded, stranger);
    await loaded.resolver.connect(blog.contract.runner).setAuthorisation(node, await blog.contract.nameWriter(), true);
    expect((await linkName({ site: loaded.site, via: send(owner), name })).effects.join()).not.to.contain("blog");
  });
});

describe("the grant of a name that a site leaves", () => {
  const relink = (contract, resolver) => expect(contract.linkName(name, resolver));

  for (const [method, , double] of resolvers) {
    it(`is withdrawn by an unlink, under ${method}`, async () => {
      const { site, contract, resolver } = await loadName(owner.address, ...double);
      await linkName({ site, via: send(owner), name });
      expect(warningCodes(await unlinkName({ site, via: send(owner) }))).to.eql([]);
      await relink(contract, resolver).to.be.revertedWithCustomError(contract, "NameWriteRefused");
      expect(await resolver.contenthash(node)).to.equal(hashOf(1));
    });
  }

  it("is withdrawn when another name is linked in its place", async () => {
    const { site, system, contract, resolver } = await loadName();
    await registerName(system, "candle", owner.address);
    await linkName({ site, via: send(owner), name });
    await linkName({ site, via: send(owner), name: "candle.eth" });
    await relink(contract, resolver).to.be.revertedWithCustomError(contract, "NameWriteRefused");
    expect(await contract.linkedName()).to.equal("candle.eth");
  });

  it("stays if the new name needs it too, on an ENSv2 resolver", async () => {
    const { site, system, contract, resolver } = await loadName(owner.address, "PermissionedResolver", owner.address);
    await linkName({ site, via: send(owner), name });
    const candle = await registerName(system, "candle", owner.address, resolver);
    await linkName({ site, via: send(owner), name: "candle.eth" });
    await contract.publish(hashOf(2), "0x", { gasLimit: 2_000_000 });
    expect(await resolver.contenthash(candle)).to.equal(hashOf(2));
  });

  it("is named where this key cannot withdraw it, and the name's owner then can", async () => {
    const { site, contract, resolver } = await loadName(stranger.address);
    await linkName({ site, via: send(owner), name, nameSigner: stranger });
    const { warnings } = await unlinkName({ site, via: send(owner) });
    expect(warningCodes({ warnings })).to.eql(["GrantRemains"]);
    expect(warnings[0].message).to.contain(stranger.address).and.contain("sitemint name revoke lantern.eth");

    await untouched(() => failure(revokeNameGrant({ site, via: send(owner), name }), "GrantRemains"));
    expect((await revokeNameGrant({ site, via: send(stranger), name })).outcome).to.equal("sent");
    await relink(contract, resolver).to.be.revertedWithCustomError(contract, "NameWriteRefused");
    expect((await revokeNameGrant({ site, via: send(stranger), name })).outcome).to.equal("unchanged");
  });

  it("is named, and stops no unlink, if the resolver refuses to withdraw it", async () => {
    const { site, contract, resolver } = await loadName();
    const { nameWriter } = await linkName({ site, via: send(owner), name });
    const withdrawal = resolver.interface.encodeFunctionData("setAuthorisation", [node, nameWriter, false]);
    const request = ({ method, params }) =>
      params[0]?.data === withdrawal
        ? Promise.reject({ code: 3, message: "execution reverted", data: "0x" })
        : network.provider.request({ method, params });
    const refusing = await findSite({ chain: await connect({ provider: { request } as any }), site: site.name });
    expect(warningCodes(await unlinkName({ site: refusing, via: send(owner) }))).to.eql(["GrantRemains"]);
    expect(await contract.linkedName()).to.equal("");
  });

  it("does not stop an unlink that is signed, or one of a name that ENS would not take", async () => {
    const { site, contract } = await loadName();
    await linkName({ site, via: send(owner), name });
    expect(warningCodes(await unlinkName({ site, via: { mode: "sign", signer: owner } }))).to.eql(["GrantRemains"]);
    await contract.linkName("a_b.eth", await ethers.deployContract("UnrulyResolver"));
    await unlinkName({ site, via: send(owner) });
    expect(await contract.linkedName()).to.equal("");
  });
});
