import { setCode, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { id, namehash } from "ethers";
import { artifacts, ethers } from "hardhat";
import { grantName, linkName, syncName, unlinkName } from "../../../../src/core/site/link";
import { rollback } from "../../../../src/core/site/releases";
import { getStatus } from "../../../../src/core/site/status";
import { failure } from "../../../support/failure";
import { HASHES, hashOf, registerName } from "../../../support/fixture";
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

describe("linking a name", () => {
  const resolvers = [
    ["setAuthorisation", "every record of lantern.eth", []],
    ["approve", "every record of lantern.eth", ["ApprovingResolver"]],
    ["grantRootRoles", "content hash of every name", ["PermissionedResolver", owner.address]],
  ] as const;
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
