import { takeSnapshot, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { dataLength, id, toQuantity } from "ethers";
import { ethers } from "hardhat";
import { hashOf, SiteRole } from "../../support/fixture";
import { signRequest } from "../../support/forwarding";
import { instrumented } from "../../support/instrumented";
import { callData, eventsOf, linkOwnName, linkUnruly, loadScene, Mode, OWN_NAME, OWN_NODE } from "../../support/scene";

const RESOLVER_GAS = 1_000_000;
// All but what it then needs to store the hash.
const NEARLY_ALL = RESOLVER_GAS - 15_000;

/** Build 2 is live, and the name is linked to a resolver in this mode. */
async function load(mode?: number) {
  const scene = await loadScene();
  await scene.site.publish(hashOf(2), "0x");
  const resolver = await linkUnruly(scene, mode);
  return { ...scene, resolver, served: () => resolver.contenthash(OWN_NODE) };
}

describe("Site: a linked resolver that misbehaves", () => {
  for (const [behaviour, mode, reason] of [
    ["refuses", Mode.Refuse, id("Refused()").slice(0, 10)],
    ["burns all its gas", Mode.BurnGas, "0x"],
    ["reverts with 500 kB", Mode.HugeRevert, (bytes) => dataLength(bytes) === 256],
  ] as const) {
    it(`does not stop a rollback, publish or revocation if it ${behaviour}, and cannot be linked`, async () => {
      const { site, resolver, served, guardian } = await load(mode);
      // No more than the estimate, which is what a wallet sends.
      const send = async (method, ...args) => method(...args, { gasLimit: await method.estimateGas(...args) });

      await expect(send(site.connect(guardian).rollback, 1))
        .to.emit(site, "NameSyncFailed")
        .withArgs(1, reason);
      expect([await site.liveVersion(), await served()]).to.deep.equal([1, hashOf(2)]);
      await expect(send(site.publish, hashOf(3), "0x"))
        .to.emit(site, "NameSyncFailed")
        .withArgs(3, reason);
      await expect(send(site.revokeBuild, 3)).to.emit(site, "NameSyncFailed").withArgs(0, reason);

      await expect(site.syncName()).to.be.revertedWithCustomError(site, "NameWriteRefused").withArgs(resolver, reason);
      await site.unlinkName();
      await expect(site.linkName(OWN_NAME, resolver))
        .to.be.revertedWithCustomError(site, "NameWriteRefused")
        .withArgs(resolver, reason);
    });
  }

  it("is taken to have accepted if it returns 500 kB", async () => {
    const { site, served } = await load(Mode.HugeReturn);
    await expect(site.rollback(1)).to.emit(site, "NameSynced").withArgs(1);
    expect(await served()).to.equal(hashOf(1));
  });

  it("gets 1,000,000 gas and no more, but any amount in syncName", async () => {
    const { site, resolver, served } = await load();
    await expect(site.rollback(1))
      .to.emit(resolver, "Offered")
      .withArgs((gas) => gas > RESOLVER_GAS - 1000 && gas < RESOLVER_GAS);

    await resolver.setCost(3 * RESOLVER_GAS);
    await expect(site.rollback(2)).to.emit(site, "NameSyncFailed");
    await expect(site.linkName(OWN_NAME, resolver)).to.be.revertedWithCustomError(site, "NameWriteRefused");
    await site.syncName({ gasLimit: await site.syncName.estimateGas() });
    expect(await served()).to.equal(hashOf(2));
  });

  it("has a stranger's rights when it calls back in, and finds the change complete", async () => {
    const { site, resolver } = await load();
    await resolver.setCallBack(site, callData(site, "rollback", 2));
    await site.rollback(1);
    expect(await resolver.callBackReply()).to.equal(
      site.interface.encodeErrorResult("MissingSiteRole", [resolver.target, SiteRole.Guardian]),
    );

    await resolver.setCallBack(site, callData(site, "liveContenthash"));
    await site.publish(hashOf(3), "0x");
    expect(site.interface.decodeFunctionResult("liveContenthash", await resolver.callBackReply())[0]).to.equal(
      hashOf(3),
    );
  });

  it("cannot disturb a rollback by calling syncName from inside it", async () => {
    const { site, resolver, served } = await load();
    await resolver.setCallBack(site, callData(site, "syncName"));
    expect(await eventsOf(site, site.rollback(1))).to.deep.equal([
      ["LiveVersionSet", 1],
      ["NameSynced", 1],
      ["NameSynced", 1],
    ]);
    expect([await resolver.callBackSucceeded(), await served()]).to.deep.equal([true, hashOf(1)]);
  });
});

describe("Site: the gas that a linked resolver is owed", () => {
  const WILLING = {
    "the real public resolver": async () => {
      const scene = await loadScene();
      await scene.site.publish(hashOf(2), "0x");
      await linkOwnName(scene);
      return { ...scene, served: () => scene.publicResolver.contenthash(OWN_NODE) };
    },
    "a resolver that uses nearly all of it": async () => {
      const scene = await load();
      await scene.resolver.setCost(NEARLY_ALL);
      return scene;
    },
  };

  const rollback = ({ site }) => ({ to: site.target, data: callData(site, "rollback", 1) });
  const relay = ({ forwarder, admin }, method, ...args) => ({
    from: admin.address,
    to: forwarder.target,
    data: callData(forwarder, method, ...args),
  });
  const signed = (scene, gas) => signRequest(scene.forwarder, scene.guardian, { ...rollback(scene), gas });

  /** Each gives the transaction that rolls back to build 1, with `gas` wherever this sender chooses it. */
  const ROUTES = {
    "a caller": async (scene, gas) => ({ ...rollback(scene), from: scene.guardian.address, gas }),
    "a signer": async (scene, gas) => relay(scene, "execute", await signed(scene, gas)),
    "a relayer": async (scene, gas) => ({ ...relay(scene, "execute", await signed(scene, 2 * RESOLVER_GAS)), gas }),
    "a relayer who lets requests fail": async (scene, gas) => ({
      ...relay(scene, "executeBatch", [await signed(scene, 2 * RESOLVER_GAS)], scene.admin.address),
      gas,
    }),
  };

  /** Whether the rollback happened. Either way the name must serve the live build. */
  async function attempt(scene, transaction) {
    const snapshot = await takeSnapshot();
    const before = await time.latestBlock();
    const outcome = await ethers.provider.send("eth_sendTransaction", [transaction]).catch(String);
    // A transaction that fails is still mined.
    expect(await time.latestBlock(), outcome).to.equal(before + 1);
    const live = await scene.site.liveContenthash();
    expect(await scene.served(), `with ${Number(transaction.gas)} gas`).to.equal(live);
    await snapshot.restore();
    return live === hashOf(1);
  }

  for (const [resolver, loadWilling] of Object.entries(WILLING)) {
    for (const [sender, build] of Object.entries(ROUTES)) {
      it(`is given to ${resolver} whatever limit ${sender} chooses`, async () => {
        const scene = await loadWilling();
        const succeeds = async (gas) => attempt(scene, await build(scene, toQuantity(gas)));

        let [low, high] = [60_000, 2 * RESOLVER_GAS];
        expect([await succeeds(low), await succeeds(high)]).to.deep.equal([false, true]);
        for (let gas = low; gas < high; gas += instrumented ? 800_000 : 130_000) await succeeds(gas);
        // A starved resolver would show at the least gas with which the rollback goes through.
        while (high - low > (instrumented ? 10_000 : 1)) {
          const middle = Math.floor((low + high) / 2);
          if (await succeeds(middle)) high = middle;
          else low = middle;
        }
      });
    }

    it(`is left for ${resolver} by eth_estimateGas, direct and forwarded`, async () => {
      const scene = await loadWilling();
      const estimate = (transaction) => ethers.provider.send("eth_estimateGas", [transaction]);
      const direct = await ROUTES["a caller"](scene, undefined);
      const gas = await estimate(direct);
      expect(await attempt(scene, { ...direct, gas })).to.be.true;

      const forwarded = await ROUTES["a signer"](scene, gas);
      expect(await attempt(scene, { ...forwarded, gas: await estimate(forwarded) })).to.be.true;
    });
  }

  it("is in the estimate even if the resolver only later starts to use it", async () => {
    const { site, resolver, served } = await load();
    const gasLimit = await site.rollback.estimateGas(1);
    await resolver.setCost(NEARLY_ALL);
    await site.rollback(1, { gasLimit });
    expect(await served()).to.equal(hashOf(1));
  });

  it("is in the estimate even if the resolver only later starts to burn it, also when asked for its setter", async () => {
    const { site, resolver } = await load();
    const gasLimit = await site.rollback.estimateGas(1);
    await resolver.setMode(Mode.BurnGas);
    await site.rollback(1, { gasLimit });
    expect(await site.liveVersion()).to.equal(1);
  });

  it("is named in the error when a caller offers too little", async () => {
    const { site, nameWriter } = await load();
    await expect(site.rollback(1, { gasLimit: RESOLVER_GAS }))
      .to.be.revertedWithCustomError(nameWriter, "InsufficientGas")
      .withArgs(
        (available) => available < RESOLVER_GAS,
        (needed) => needed > RESOLVER_GAS,
      );
  });
});
