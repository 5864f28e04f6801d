import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { approveBuild, withdrawApproval } from "../../../../src/core/actions/approvals";
import { rollback, vetoBuild } from "../../../../src/core/actions/releases";
import { grantRole, revokeRole } from "../../../../src/core/actions/roles";
import { updateSite } from "../../../../src/core/actions/settings";
import { getStatus } from "../../../../src/core/site/status";
import { transferSite } from "../../../../src/core/actions/token";
import { relay } from "../../../../src/core/actions/relay";
import { restoreRelease, upgradeBeacon } from "../../../support/beacon";
import { failure } from "../../../support/failure";
import { FIXED_HASHES, HASHES, hashOf, SiteRole, UNSOUND_HASHES } from "../../../support/fixture";
import {
  alice,
  bob,
  loadGatedSite,
  loadSite,
  owner,
  publisher,
  send,
  sign,
  stranger,
  untouched,
  warningCodes,
} from "../../../support/library";

describe("approving", () => {
  it("moves a build from waiting for both to promotable, with a Reviewer that has no ether", async () => {
    const { site, chain } = await loadGatedSite();
    const pending = async () => (await getStatus({ site })).pending!;
    expect((await pending()).waitsFor).to.eql(["delay", "approvals"]);

    const first = await approveBuild({ site, via: send(alice), version: "pending" });
    expect(first).to.include({ outcome: "sent", version: 2 });
    expect(first.effects).to.include("It then has 1 approval, and needs 2.");
    expect((await pending()).votes).to.eql([
      { reviewer: alice.address, vote: "approved" },
      { reviewer: bob.address, vote: "awaited" },
    ]);
    expect((await untouched(() => approveBuild({ site, via: send(alice), version: 2 }))).outcome).to.equal("unchanged");

    const { request } = (await approveBuild({ site, via: sign(bob), version: 2 })) as any;
    const relayed = await relay({ chain, via: send(stranger), request });
    expect(relayed.summary).to.match(/^Approve v2 of docs.sites.eth, which is ipfs:\/\/bafy/);
    expect((await pending()).waitsFor).to.eql(["delay"]);
    await time.increase(3600);
    expect((await pending()).waitsFor).to.eql([]);
  });

  it("is refused, with the cause, for other content, another account, the publisher and a past build", async () => {
    const { site, contract, act } = await loadGatedSite();
    const attempt = (from: string, more = {}) =>
      approveBuild({ site, via: { mode: "dry-run", from }, version: 2, ...more });
    await failure(attempt(alice.address, { contenthash: hashOf(3) }), "WrongContenthash");
    expect((await failure(attempt(owner.address), "MissingSiteRole")).message).to.contain("is not a Reviewer");
    await contract.grantRole(SiteRole.Reviewer, publisher);
    await failure(attempt(publisher.address), "IneligibleReviewer");
    await act(publisher, "publish", hashOf(3), "0x");
    expect((await failure(attempt(alice.address), "BuildNotPending")).message).to.match(/^v2 is lapsed/);
  });

  it("warns of content that was revoked before, or that can change", async () => {
    const { site, contract, act } = await loadGatedSite();
    await contract.revokeBuild(2);
    for (const [hash, code] of [
      [hashOf(2), "ContentRevoked"],
      [HASHES.ipns, "MutableContent"],
    ]) {
      await act(publisher, "publish", hash, "0x");
      expect(warningCodes(await approveBuild({ site, via: send(alice), version: "pending" }))).to.eql([code]);
    }
  });

  it("counts for nothing once signed, if the token moves or another build comes", async () => {
    for (const change of ["transfer", "build"]) {
      const { site, chain, contract, system, act } = await loadGatedSite();
      const { request } = (await approveBuild({ site, via: sign(bob), version: 2 })) as any;
      if (change === "build") await act(publisher, "publish", hashOf(2), "0x");
      else await system.router.connect(contract.runner).transferFrom(owner, owner, 1);
      await contract.grantRole(SiteRole.Reviewer, bob);
      await failure(relay({ chain, via: send(stranger), request }), "BuildNotPending");
    }
  });

  it("is voided by a withdrawal, after which status says that the build cannot pass", async () => {
    const { site, chain } = await loadGatedSite();
    const { request } = (await approveBuild({ site, via: sign(alice), version: 2 })) as any;
    expect((await withdrawApproval({ site, via: send(alice), version: 2 })).outcome).to.equal("sent");
    await failure(relay({ chain, via: send(stranger), request }), "AlreadyWithdrawn");
    expect((await withdrawApproval({ site, via: send(alice), version: 2 })).outcome).to.equal("unchanged");
    expect(warningCodes(await getStatus({ site }))).to.eql(["ApprovalsOutOfReach"]);
  });
});

describe("the threshold", () => {
  it("starts and ends in one transaction with the delay", async () => {
    const { site, contract } = await loadSite();
    const rules = async () => [await contract.reviewDelay(), await contract.approvalThreshold()];
    await failure(updateSite({ site, via: send(owner), approvalThreshold: 1 }), "ThresholdNeedsDelay");
    const started = await updateSite({ site, via: send(owner), approvalThreshold: 1, reviewDelay: 60 });
    expect([await rules(), warningCodes(started)]).to.eql([[60n, 1n], ["TooFewReviewers"]]);
    expect((await updateSite({ site, via: send(owner), approvalThreshold: 1 })).outcome).to.equal("unchanged");
    await updateSite({ site, via: send(owner), approvalThreshold: 0, reviewDelay: 0 });
    expect(await rules()).to.eql([0n, 0n]);
    for (const approvalThreshold of [-1, 1.5, 33, NaN]) {
      await failure(updateSite({ site, via: send(owner), approvalThreshold }), "InvalidThreshold");
    }
  });

  it("brings a warning when a revoked role or a transfer leaves too few Reviewers", async () => {
    const { site, act } = await loadGatedSite();
    expect(warningCodes(await getStatus({ site }))).to.eql([]);
    await act(bob, "approveBuild", 2, hashOf(2));
    const revoked = await revokeRole({ site, via: send(owner), role: "reviewer", account: bob.address });
    expect([revoked.effects, warningCodes(revoked)]).to.eql([["Its approval of v2 ends."], ["TooFewReviewers"]]);

    const moved = await transferSite({ site, via: send(owner), to: stranger.address });
    expect(moved.effects).to.include(`${alice.address} is no longer a Reviewer.`);
    const status = await getStatus({ site });
    expect([warningCodes(moved), warningCodes(status)]).to.eql([["TooFewReviewers"], ["TooFewReviewers"]]);
    expect(status.warnings[0]!.message).to.contain("needs 2 approvals, and the site has no Reviewers");
  });
});

describe("a site on 1.0.0's logic", () => {
  it("is told why it has no approvals", async () => {
    const { site, system, contract } = await loadSite();
    await restoreRelease(system, "1.0.0");
    expect(await getStatus({ site })).to.deep.include({
      approvalSupport: "unavailable",
      approvalThreshold: 0,
      warnings: [],
    });
    const attempts = [
      () => updateSite({ site, via: send(owner), reviewDelay: 60, approvalThreshold: 1 }),
      () => grantRole({ site, via: send(owner), role: "reviewer", account: alice.address }),
      () => approveBuild({ site, via: send(owner), version: "pending" }),
      () => withdrawApproval({ site, via: send(owner), version: 1 }),
    ];
    for (const attempt of attempts) {
      expect((await failure(attempt, "ApprovalsUnavailable")).message).to.contain("the operator has not upgraded it");
    }
    await contract.setAutoUpgrade(false);
    await upgradeBeacon(system, system.siteLogic);
    expect((await failure(attempts[0]!, "ApprovalsUnavailable")).message).to.contain("its owner has opted out");
  });

  it("shows a threshold as suspended, and a build from that time as held after the next upgrade", async () => {
    const { site, system, act } = await loadGatedSite();
    await restoreRelease(system, "1.0.0");
    await act(publisher, "publish", hashOf(3), "0x");
    const summary = async () => {
      const status = await getStatus({ site });
      return [status.approvalSupport, status.pending!.waitsFor, warningCodes(status)];
    };
    expect(await summary()).to.eql(["suspended", ["owner"], ["ApprovalsSuspended"]]);
    const eased = await updateSite({ site, via: { mode: "dry-run", from: owner.address }, reviewDelay: 60 });
    expect(warningCodes(eased)).to.eql(["ThresholdEnds"]);

    await upgradeBeacon(system, system.siteLogic);
    expect(await summary()).to.eql(["available", ["owner"], ["BuildHeld"]]);
  });
});

describe("content that can change", () => {
  for (const logic of ["today's", "1.0.0's"]) {
    it(`is left to the owner by status exactly when ${logic} logic leaves it to the owner`, async () => {
      const { site, system, contract, act } = await loadGatedSite();
      await contract.setApprovalThreshold(0);
      if (logic === "1.0.0's") await restoreRelease(system, "1.0.0");
      for (const hash of [...FIXED_HASHES, ...UNSOUND_HASHES]) {
        await act(publisher, "publish", hash, "0x");
        await time.increase(3600);
        const status = await getStatus({ site });
        const promotion = contract.connect(system.admin).promote.staticCall(status.pending!.version);
        const allowed = await promotion.then(
          () => true,
          () => false,
        );
        expect(status.pending!.waitsFor, hash).to.eql(allowed ? [] : ["owner"]);
        expect(warningCodes(status), hash).to.eql(
          allowed && UNSOUND_HASHES.includes(hash) ? ["UnsoundContenthash"] : [],
        );
      }
    });
  }

  it("brings a warning from status, a revoked role and a transfer while it is live", async () => {
    const { site, contract } = await loadSite();
    const via = { mode: "dry-run", from: owner.address } as const;
    const warnings = async () =>
      [
        await getStatus({ site }),
        await revokeRole({ site, via, role: "publisher", account: publisher.address }),
        await transferSite({ site, via, to: stranger.address }),
      ].flatMap(warningCodes);
    expect(await warnings()).to.eql([]);
    for (const hash of [HASHES.ipns, HASHES.swarm]) {
      await contract.publish(hash, "0x");
      expect(await warnings()).to.eql(Array(3).fill("LiveContentMutable"));
    }
  });

  it("brings a warning from a veto or a rollback that would make it live again", async () => {
    const { site, contract } = await loadSite();
    const via = { mode: "dry-run", from: owner.address } as const;
    for (const hash of [HASHES.ipns, hashOf(3)]) await contract.publish(hash, "0x");
    const results = [await vetoBuild({ site, via, version: 3 }), await rollback({ site, via })];
    expect(results.flatMap(warningCodes)).to.eql(Array(2).fill("LiveContentMutable"));
    expect(warningCodes(await rollback({ site, via, version: 1 }))).to.eql([]);
  });
});
