import assert from "node:assert/strict";
import { setBalance, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { id, parseEther, Wallet } from "ethers";
import { ethers } from "hardhat";
import { SITE } from "../../../../src/core/chain/contracts";
import {
  decodeSiteOperations,
  describeCalldata,
  encodeOperations,
  reducesHarm,
  type SiteOperation,
  whyNotAllowed,
} from "../../../../src/core/site/operations";
import { planOperations } from "../../../../src/core/site/plan";
import { relay } from "../../../../src/core/actions/relay";
import { updateSite } from "../../../../src/core/actions/settings";
import { readSnapshot } from "../../../../src/core/site/snapshot";
import { getStatus } from "../../../../src/core/site/status";
import { failure } from "../../../support/failure";
import { BuildStatus, commitOf, hashOf, PROFILE, SiteRole } from "../../../support/fixture";
import {
  alice,
  bob,
  guardian,
  loadGatedSite,
  owner,
  publisher,
  send,
  sign,
  stranger,
  untouched,
  warningCodes,
} from "../../../support/library";

const controller = new Wallet(id("operations controller"));

/** One of each, for the gated site, with the arguments that ethers is to encode. */
const samples = (resolver: string): [SiteOperation, unknown[]][] => [
  [{ type: "publish", contenthash: hashOf(3), commit: commitOf(3) }, [hashOf(3), commitOf(3)]],
  [{ type: "promote", version: 2 }, [2]],
  [{ type: "rollback", version: 1 }, [1]],
  [{ type: "revokeBuild", version: 2 }, [2]],
  [{ type: "veto", version: 2, fallback: 1 }, [2, 1]],
  [{ type: "approveBuild", version: 2, contenthash: hashOf(2) }, [2, hashOf(2)]],
  [{ type: "withdrawApproval", version: 2 }, [2]],
  [{ type: "attest", version: 1, verified: true }, [1, true]],
  [{ type: "grantRole", role: SiteRole.Guardian, account: stranger.address }, [SiteRole.Guardian, stranger.address]],
  [
    { type: "revokeRole", role: SiteRole.Publisher, account: publisher.address },
    [SiteRole.Publisher, publisher.address],
  ],
  [{ type: "revokeRole", role: SiteRole.Reviewer, account: bob.address }, [SiteRole.Reviewer, bob.address]],
  [{ type: "renounceRole", role: SiteRole.Guardian }, [SiteRole.Guardian]],
  [{ type: "setProfile", profile: { ...PROFILE, name: "Zażółć" } }, [{ ...PROFILE, name: "Zażółć" }]],
  [{ type: "setReviewDelay", delay: 7200 }, [7200]],
  [{ type: "setApprovalThreshold", threshold: 1 }, [1]],
  [{ type: "setAutoUpgrade", enabled: false }, [false]],
  [{ type: "linkName", name: "lantern.eth", resolver }, ["lantern.eth", resolver]],
  [{ type: "unlinkName" }, []],
  [{ type: "syncName" }, []],
];

describe("an operation", () => {
  it("exists for every write of a site, and is the same call both ways", () => {
    const all = samples(stranger.address);
    const writes = SITE.fragments.filter((each: any) => each.type === "function" && !each.constant);
    expect([...new Set(all.map(([{ type }]) => type)), "initialize", "multicall"]).to.have.members(
      writes.map(({ name }: any) => name),
    );
    for (const [operation, args] of all) {
      const data = SITE.encodeFunctionData(operation.type as any, args as any);
      expect(encodeOperations("Site", [operation])).to.equal(data);
      assert.deepEqual(decodeSiteOperations(data), [operation]);
      expect(describeCalldata("Site", "docs.sites.eth", data)[0])
        .to.contain("docs.sites.eth")
        .and.not.match(/^Call /);
    }
    const batch = all.map(([operation]) => operation);
    assert.deepEqual(decodeSiteOperations(encodeOperations("Site", batch)), batch);
  });

  it("is allowed to just the accounts that the contract allows it to", async () => {
    const { site, contract, act } = await loadGatedSite();
    const resolver = await (await ethers.deployContract("UnrulyResolver")).getAddress();
    await contract.grantRole(SiteRole.Controller, controller);
    await contract.linkName("candle.eth", resolver);

    async function compare(types?: string[]) {
      const status = await getStatus({ site });
      for (const [operation] of samples(resolver)) {
        // A Verifier is a member of the router.
        if (operation.type === "attest" || (types && !types.includes(operation.type))) continue;
        for (const { address: account } of [owner, controller, publisher, guardian, alice, stranger]) {
          const call = { from: account, to: site.address, data: encodeOperations("Site", [operation]) };
          const isTaken = await ethers.provider.call(call).then(
            () => true,
            () => false,
          );
          expect(!whyNotAllowed({ status, account, operation }), `${operation.type} by ${account}`).to.equal(isTaken);
        }
      }
    }
    await compare();
    for (const reviewer of [alice, bob]) await act(reviewer, "approveBuild", 2, hashOf(2));
    await time.increase(3600);
    await compare(["promote"]);
    await contract.setApprovalThreshold(0);
    await contract.setReviewDelay(0);
    await compare(["rollback", "publish"]);

    const status = await getStatus({ site });
    const operation = { type: "constructor" } as any;
    await failure(() => whyNotAllowed({ status, account: owner.address, operation }), "InvalidUsage");
  });

  it("reduces harm only in the direction that protects", async () => {
    const snapshot = await readSnapshot((await loadGatedSite()).site);
    const protective = samples(stranger.address).filter(([operation]) => reducesHarm(operation, snapshot));
    expect([...new Set(protective.map(([{ type }]) => type))]).to.eql([
      ...["rollback", "revokeBuild", "veto", "withdrawApproval", "revokeRole", "renounceRole"],
      ...["setReviewDelay", "setAutoUpgrade"],
    ]);
    expect(reducesHarm({ type: "setApprovalThreshold", threshold: 3 }, snapshot)).to.equal(true);
    expect(reducesHarm({ type: "setReviewDelay", delay: 60 }, snapshot)).to.equal(false);
    expect(reducesHarm({ type: "setAutoUpgrade", enabled: true }, snapshot)).to.equal(false);
  });

  it("is planned from a snapshot alone, as data", async () => {
    const snapshot = structuredClone(await readSnapshot((await loadGatedSite()).site));
    const plan = planOperations(snapshot, guardian.address, [{ type: "veto", version: 2, fallback: 1 }]);
    assert.deepEqual(structuredClone(plan), plan);
    expect(plan).to.deep.include({ summary: "Veto v2 of docs.sites.eth", urgent: true });
    expect(plan.steps).to.eql([
      { to: snapshot.address, data: SITE.encodeFunctionData("veto", [2, 1]), minGas: 1_500_000 },
    ]);
  });

  for (const [name, change] of Object.entries({
    "a longer delay": { reviewDelay: 7200 },
    "a higher threshold": { approvalThreshold: 3 },
    "an opt-out": { autoUpgrade: false },
  })) {
    it(`gets all the gas that its signer allowed when ${name} is relayed`, async () => {
      const { site, chain } = await loadGatedSite();
      await setBalance(stranger.address, parseEther("100"));
      const { request } = (await updateSite({ site, via: sign(owner), ...change })) as any;
      const { transactions } = (await relay({ chain, via: send(stranger), request })) as any;
      expect((await ethers.provider.getTransaction(transactions[0].hash))!.gasLimit).to.be.above(request.gas);
    });
  }
});

describe("lowering the threshold under a pending build", () => {
  async function loadTurnedDown() {
    const loaded = await loadGatedSite();
    for (const reviewer of [alice, bob]) await loaded.act(reviewer, "withdrawApproval", 2);
    await time.increase(30 * 86_400);
    return loaded;
  }

  it("names a build that every Reviewer withdrew from, before anything is signed", async () => {
    const { site } = await loadTurnedDown();
    let shown: any;
    const confirm = (plan) => !(shown = plan.warnings.find(({ code }) => code === "ThresholdFreesBuild"));
    await untouched(() => failure(updateSite({ site, via: send(owner), approvalThreshold: 0, confirm }), "Cancelled"));
    expect(shown.message).to.match(/^v2 \(ipfs:.*0 approvals and 2 withdrawn.*promote it at once.*--veto 2/);
  });

  it("vetoes it in the same transaction, so that no stranger can promote it in between", async () => {
    const { site, contract } = await loadTurnedDown();
    const result: any = await updateSite({
      site,
      via: send(owner),
      approvalThreshold: 0,
      reviewDelay: 0,
      veto: "pending",
    });
    expect(warningCodes(result)).to.eql([]);
    expect(result.transactions).to.have.length(1);
    expect((await contract.getBuild(2)).status).to.equal(BuildStatus.Revoked);
    expect(await contract.approvalThreshold()).to.equal(0);
    await failure(updateSite({ site, via: send(owner), reviewDelay: 60, veto: 1 }), "WentLiveFirst");
  });

  it("still names it when another build is vetoed in the same transaction", async () => {
    const { site, act } = await loadGatedSite();
    await act(publisher, "publish", hashOf(3), "0x");
    const result = await updateSite({ site, via: sign(owner), approvalThreshold: 0, veto: 2 });
    expect(warningCodes(result)).to.eql(["ThresholdFreesBuild"]);
  });

  it("warns of a build that has some of its approvals, and of none that still lacks them", async () => {
    const { site, chain, act } = await loadGatedSite();
    const via = { mode: "dry-run", from: owner.address } as const;
    expect(warningCodes(await updateSite({ site, via, approvalThreshold: 1 }))).to.eql([]);

    const { request } = (await updateSite({ site, via: sign(owner), approvalThreshold: 1 })) as any;
    await act(alice, "approveBuild", 2, hashOf(2));
    const { warnings } = await relay({ chain, via: send(stranger), request });
    expect(warnings.map(({ message }) => message).join()).to.match(/v2 .* with 1 approval\. .* promote it from \d{4}-/);
  });
});
