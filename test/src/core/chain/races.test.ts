import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { ethers, network } from "hardhat";
import { syncName, unlinkName } from "../../../../src/core/actions/link";
import { removeMirror } from "../../../../src/core/actions/mirrors";
import { connect } from "../../../../src/core/chain/rpc/connect";
import { attestBuild, withdrawApproval } from "../../../../src/core/actions/approvals";
import { revokeBuild, rollback, vetoBuild } from "../../../../src/core/actions/releases";
import { renounceRole, revokeRole } from "../../../../src/core/actions/roles";
import { updateSite } from "../../../../src/core/actions/settings";
import { relay } from "../../../../src/core/actions/relay";
import { restoreRelease } from "../../../support/beacon";
import { failure } from "../../../support/failure";
import { BuildStatus, CollectionRole, hashOf, registerName, SiteRole } from "../../../support/fixture";
import {
  alice,
  bob,
  fund,
  guardian,
  loadGatedSite,
  owner,
  publisher,
  send,
  stranger,
  warningCodes,
} from "../../../support/library";
import { deploySafe } from "../../../support/safe";
import { MirrorStatus, OWN_NAME, OWN_NODE, statusOf } from "../../../support/scene";

/** Build 2 has passed review, so that anyone can promote it at any moment. */
async function loadRipe({ linked = true, logic = "today's" } = {}) {
  const loaded = await loadGatedSite();
  const { system, contract, act } = loaded;
  for (const reviewer of [alice, bob]) await act(reviewer, "approveBuild", 2, hashOf(2));
  if (logic === "1.0.0's") {
    await contract.setApprovalThreshold(0);
    await contract.revokeBuild(2);
    await act(publisher, "publish", hashOf(3), "0x");
    await restoreRelease(system, "1.0.0");
  }
  await time.increase(3600);
  await registerName(system, "lantern", system.admin);
  await system.publicResolver.setAuthorisation(OWN_NODE, await contract.nameWriter(), true);
  const link = () => contract.linkName(OWN_NAME, system.publicResolver);
  if (linked) await link();
  const version = Number(await contract.pendingVersion());
  return {
    ...loaded,
    version,
    link,
    promote: () => act(stranger, "promote", version),
    expectNoPromotion: () =>
      expect(act(stranger, "promote", version)).to.be.revertedWithCustomError(system.forwarder, "FailedCall"),
    served: async () => [Number(await contract.liveVersion()), await system.publicResolver.contenthash(OWN_NODE)],
  };
}

/** A write asks for confirmation after it has estimated its gas, so this lands between the estimate and the block. */
const after = (landFirst: () => Promise<unknown>) => ({ confirm: () => landFirst().then(() => true) });

describe("a veto and a promotion", () => {
  for (const logic of ["today's", "1.0.0's"]) {
    for (const [name, bar] of Object.entries({ vetoBuild, revokeBuild })) {
      for (const linked of [true, false]) {
        it(`end with the earlier build live in either order: ${name}, ${logic} logic, ${linked ? "a" : "no"} linked name`, async () => {
          for (const promotionFirst of [true, false]) {
            const { site, contract, version, promote, expectNoPromotion, served } = await loadRipe({ linked, logic });
            const result = await bar({ site, via: send(guardian), version, ...(promotionFirst && after(promote)) });
            await expectNoPromotion();
            expect(await statusOf(contract, version)).to.equal(BuildStatus.Revoked);
            expect(await served()).to.eql([1, linked ? hashOf(1) : "0x"]);
            expect(warningCodes(result)).to.eql([
              ...(logic === "1.0.0's" ? ["VetoRollsBack"] : []),
              ...(promotionFirst ? ["WentLiveFirst"] : []),
            ]);
          }
        });
      }
    }

    it(`end so for a veto that is given after the promotion, on ${logic} logic`, async () => {
      const { site, version, promote, served } = await loadRipe({ logic });
      await promote();
      await vetoBuild({ site, via: send(guardian), version });
      expect(await served()).to.eql([1, hashOf(1)]);
    });

    it(`end so for a signed veto whose relay the promotion overtakes, on ${logic} logic`, async () => {
      const { site, chain, version, promote, served } = await loadRipe({ logic });
      const { request } = (await vetoBuild({ site, via: { mode: "sign", signer: guardian }, version })) as any;
      await relay({ chain, via: send(alice), request, ...after(promote) });
      expect(await served()).to.eql([1, hashOf(1)]);
    });
  }

  it("do not bring back a build that a rollback had put aside, unless the node gives no logs to tell", async () => {
    const provider = {
      request: (call) =>
        call.method === "eth_getLogs" ? Promise.reject(new Error("not offered")) : network.provider.request(call),
    };
    const live: unknown[] = [];
    for (const withLogs of [true, false]) {
      const { site, contract, promote, served } = await loadRipe();
      await promote();
      await contract.rollback(1);
      await contract.publish(hashOf(3), "0x");
      const chain = withLogs ? site.chain : await connect({ provider });
      const trial = await rollback({ site: { ...site, chain }, via: { mode: "dry-run", from: guardian.address } });
      const veto = await vetoBuild({ site: { ...site, chain }, via: send(guardian), version: 3 });
      live.push([
        (await served())[0],
        trial.version,
        warningCodes(trial).includes("PreviousBuildGuessed"),
        ...warningCodes(veto),
      ]);
    }
    expect(live).to.eql([
      [1, 1, false],
      [2, 2, true, "PreviousBuildGuessed"],
    ]);
  });

  it("end so for a Safe's veto that is executed with the gas limit that its file names", async () => {
    const { site, contract, promote, served } = await loadRipe();
    const safe = await deploySafe((await ethers.getSigners()).slice(0, 3));
    await contract.grantRole(SiteRole.Guardian, safe.address);
    const { batch } = (await vetoBuild({ site, via: { mode: "safe", safe: safe.address }, version: 2 })) as any;
    const gasLimit = /gas limit of ([\d,]+),/.exec(batch.meta.description)![1]!.replaceAll(",", "");
    await promote();
    await safe.call(batch.transactions, { gasLimit });
    expect(await served()).to.eql([1, hashOf(1)]);
  });

  it("name a build that lands first, which stays live unless 1.0.0's logic undoes it", async () => {
    const outcomes: unknown[] = [];
    for (const logic of ["today's", "1.0.0's"]) {
      const { site, contract, version, served } = await loadRipe({ logic });
      const fix = after(() => contract.publish(hashOf("fix"), "0x"));
      const result = await vetoBuild({ site, via: send(guardian), version, ...fix });
      outcomes.push([(await served())[1], warningCodes(result)]);
    }
    expect(outcomes).to.eql([
      [hashOf("fix"), ["WentLiveFirst"]],
      [hashOf(1), ["VetoRollsBack", "NewerBuildUndone"]],
    ]);
  });

  it("leave the site offline, and say so, if the fallback is revoked too", async () => {
    const { site, contract, promote, served } = await loadRipe();
    const result = await vetoBuild({
      site,
      via: send(guardian),
      version: 2,
      ...after(() => promote().then(() => contract.revokeBuild(1))),
    });
    expect([await served(), warningCodes(result)]).to.eql([
      [0, "0x"],
      ["WentLiveFirst", "SiteOffline"],
    ]);
  });

  it("warn if the vetoed content is pending again", async () => {
    const { site, act } = await loadRipe();
    const again = after(() => act(publisher, "publish", hashOf(2), "0x"));
    expect(warningCodes(await vetoBuild({ site, via: send(guardian), version: 2, ...again }))).to.eql([
      "ContentStillPending",
    ]);
  });
});

describe("the other calls that reduce harm", () => {
  it("revoke an old build that a rollback has just brought back, and keep the site online", async () => {
    const { site, contract, promote, served } = await loadRipe();
    await promote();
    await revokeBuild({ site, via: send(guardian), version: 1, ...after(() => contract.rollback(1)) });
    expect(await served()).to.eql([2, hashOf(2)]);
  });

  it("roll back after a promotion and a new link, and fail if the target was revoked", async () => {
    const { site, contract, act, link, promote, served } = await loadRipe({ linked: false });
    await rollback({ site, via: send(guardian), version: 1, ...after(() => promote().then(link)) });
    expect(await served()).to.eql([1, hashOf(1)]);
    await act(publisher, "publish", hashOf(3), "0x");
    await failure(
      rollback({ site, via: send(guardian), version: 2, ...after(() => contract.revokeBuild(2)) }),
      "BuildNotReleased",
    );
  });

  const STOPS = {
    "revoke a Publisher": (options) =>
      revokeRole({ ...options, via: send(guardian), role: "publisher", account: publisher.address }),
    "renounce the Publisher role": (options) =>
      fund(publisher).then(() => renounceRole({ ...options, via: send(publisher), role: "publisher" })),
    "revoke a Reviewer": (options) =>
      revokeRole({ ...options, via: send(owner), role: "reviewer", account: bob.address }),
    "raise the threshold": (options) => updateSite({ ...options, via: send(owner), approvalThreshold: 3 }),
  };
  for (const [name, stop] of Object.entries(STOPS)) {
    it(`${name} in time to stop a promotion, or say that it came first`, async () => {
      for (const promotionFirst of [true, false]) {
        const { site, promote, expectNoPromotion, served } = await loadRipe();
        const result = await stop({ site, ...(promotionFirst && after(promote)) });
        await expectNoPromotion();
        expect([(await served())[0], warningCodes(result).includes("WentLiveFirst")]).to.eql([
          promotionFirst ? 2 : 1,
          promotionFirst,
        ]);
      }
    });
  }

  it("relay a role's revocation, and say that a promotion came first and which role is left", async () => {
    const { site, chain, contract, promote } = await loadRipe();
    await contract.grantRole(SiteRole.Controller, publisher);
    const via = { mode: "sign", signer: guardian } as const;
    const signed = (await revokeRole({ site, via, role: "publisher", account: publisher.address })) as any;
    expect(signed.warnings[0].message).to.contain("is still a Controller");
    const relayed = await relay({ chain, via: send(alice), request: signed.request, ...after(promote) });
    expect(warningCodes(relayed)).to.eql(["RoleRemains", "WentLiveFirst"]);
  });

  it("revoke a Publisher that has just published or renounced", async () => {
    for (const call of [
      ["publish", hashOf(3), "0x"],
      ["renounceRole", SiteRole.Publisher],
    ] as [string, ...unknown[]][]) {
      const { site, contract, act, promote } = await loadRipe();
      await promote();
      await STOPS["revoke a Publisher"]({ site, ...after(() => act(publisher, ...call)) });
      expect([await contract.pendingVersion(), await contract.hasRole(SiteRole.Publisher, publisher)]).to.eql([
        0n,
        false,
      ]);
    }
  });

  it("lengthen the delay, and name a build that got the former one", async () => {
    const { site, act } = await loadRipe();
    const result = await updateSite({
      site,
      via: send(owner),
      reviewDelay: 7200,
      ...after(() => act(publisher, "publish", hashOf(3), "0x")),
    });
    expect(warningCodes(result)).to.eql(["PublishedFirst"]);
  });

  it("withdraw an approval in time to stop a promotion, or fail and name the veto", async () => {
    const inTime = await loadRipe();
    await withdrawApproval({ site: inTime.site, via: send(alice), version: 2 });
    await inTime.expectNoPromotion();

    const { site, chain, promote } = await loadRipe();
    const { request } = (await withdrawApproval({ site, via: { mode: "sign", signer: bob }, version: 2 })) as any;
    const error = await failure(
      withdrawApproval({ site, via: send(alice), version: 2, ...after(promote) }),
      "WentLiveFirst",
    );
    expect(error.remedy).to.contain("veto");
    await failure(relay({ chain, via: send(stranger), request }), "WentLiveFirst");
  });

  it("sync and unlink a name, and withdraw an attestation, after a promotion", async () => {
    for (const call of [syncName, unlinkName, (options) => attestBuild({ ...options, version: 2, verified: false })]) {
      const { site, system, contract, promote, served } = await loadRipe();
      await system.router.grantRole(CollectionRole.Verifier, owner);
      await contract.attest(2, true);
      await system.publicResolver.setContenthash(OWN_NODE, hashOf(9));
      expect((await call({ site, via: send(owner), ...after(promote) })).outcome).to.equal("sent");
      expect(await served()).to.eql([2, hashOf(2)]);
    }
  });

  it("remove a mirror that has just been approved", async () => {
    const { site, system } = await loadRipe();
    await system.mirrors.addMirror(1, "https://mirror.example", "0x");
    const approve = () => system.mirrors.connect(owner.connect(ethers.provider)).reviewMirror(1, true);
    await removeMirror({ site, via: send(guardian), id: 1, ...after(approve) });
    expect((await system.mirrors.getMirror(1)).status).to.equal(MirrorStatus.Removed);
  });
});
