import { readFileSync } from "node:fs";
import { join } from "node:path";
import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { ZeroHash } from "ethers";
import { restoreRelease } from "../../support/beacon";
import { expectFailure, HELLO } from "../../support/cli";
import { useCommand } from "../../support/cli-chain";
import { SiteRole, UPGRADE_DELAY } from "../../support/fixture";
import { makeFolder, tempDir } from "../../support/folders";
import { alice, bob, fund, guardian, loadGatedSite, loadSite, owner, publisher, stranger } from "../../support/library";
import { deploySafe } from "../../support/safe";
import { callData } from "../../support/scene";

const NEXT = { "index.html": '<script src="https://cdn.example/stats.js"></script>' };

describe("the command, with approvals", () => {
  const { run, ok } = useCommand();
  const file = (name: string) => join(tempDir(), name);
  const codes = ({ json }) => json.warnings.map(({ code }) => code);

  /** v3 is live and v4 is pending, and the store has both. */
  async function loadBuilds() {
    const loaded = await loadGatedSite();
    await fund(publisher);
    await ok(["publish", makeFolder(HELLO)], { as: owner });
    const folder = makeFolder(NEXT);
    await ok(["publish", folder], { as: publisher });
    return { ...loaded, folder };
  }

  it("turns them on and off", async () => {
    const { contract } = await loadSite();
    await ok(["role", "grant", "Reviewers", alice.address], { as: owner });
    expectFailure(await run(["set", "--approvals", "1"], { as: owner }), 3, /must have a review delay/);
    expectFailure(await run(["set", "--approvals", "two"], { as: owner }), 2, /not a number of approvals/);
    await ok(["set", "--approvals", "1", "--review-delay", "2h", "--json"], { as: owner });
    expect((await ok(["status"])).stdout)
      .to.match(/Approvals +1 needed, of 1 Reviewer\n/)
      .and.contain(alice.address);
    await ok(["set", "--approvals", "0"], { as: owner });
    expect(await contract.approvalThreshold()).to.equal(0);
  });

  it("shows the review before it asks, and then who has approved and what the build waits for", async () => {
    const { contract } = await loadBuilds();
    expectFailure(await run(["approve", "v4"], { as: alice }), 2, /--yes/);
    expectFailure(await run(["approve", "v4"], { as: alice, answers: ["n"] }), 2, /Cancelled/);
    expect(await contract.hasApproved(4, alice)).to.equal(false);
    expect((await ok(["approve", "v4"], { as: alice, answers: ["y"] })).stderr).to.match(/cdn\.example[^]+Go ahead\?/);

    expect((await ok(["status"])).stdout)
      .to.match(/in review for 1h more.*\n +needs 1 more approval: it has 1 of 2\n/)
      .and.contain(`${alice.address} has approved`)
      .and.contain(`${bob.address} has not approved`);
    await time.increase(3600);
    expectFailure(await run(["promote", "v4"], { as: stranger }), 3, /v4 has 1 of the 2 approvals/);

    await ok(["unapprove", "v4", "--json"], { as: alice });
    const status = await ok(["status", "--json"]);
    expect(status.json).to.include({ approvalThreshold: 2, approvalSupport: "available" });
    expect(status.json.pending.votes[0]).to.eql({ reviewer: alice.address, vote: "withdrawn" });
  });

  it("approves by a dry run, a signed request and a Safe, after which anyone promotes", async () => {
    const { contract, system } = await loadBuilds();
    const tried = await ok(["approve", "v4", "--dry-run", "--from", alice.address, "--json"]);
    expect([tried.json.outcome, tried.json.findingCounts.high > 0]).to.eql(["dry-run", true]);

    const request = file("approval.json");
    await ok(["approve", "v4", "--yes", "--sign-only", request], { as: bob });
    await ok(["relay", request], { as: stranger });

    const safe = await deploySafe(system.accounts.slice(0, 2));
    await contract.grantRole(SiteRole.Reviewer, safe.address);
    const batch = file("safe.json");
    await ok(["approve", "v4", "--yes", "--safe", safe.address, "--safe-file", batch]);
    await safe.execute(batch);

    await time.increase(3600);
    await ok(["promote", "v4"], { as: stranger });
    expect(await contract.liveVersion()).to.equal(4);
  });

  it("approves nothing that it cannot fetch, unless told to skip the review", async () => {
    const { contract } = await loadGatedSite();
    expect((await run(["approve", "v2", "--yes"], { as: alice })).code).to.equal(4);
    expect(await contract.hasApproved(2, alice)).to.equal(false);
    await ok(["approve", "v2", "--yes", "--skip-review", "--json"], { as: alice });
    expect(await contract.hasApproved(2, alice)).to.equal(true);
  });

  it("approves with verify only if the folder is the pending build", async () => {
    const { contract, folder } = await loadBuilds();
    expectFailure(await run(["verify", makeFolder(HELLO), "--approve"], { as: alice }), 5, /differs from v4/);
    expectFailure(await run(["verify", makeFolder(HELLO), "live", "--approve"], { as: alice }), 3, /v3 is released/);
    expect(await contract.hasApproved(4, alice)).to.equal(false);
    await ok(["verify", folder, "--approve", "--json"], { as: alice });
    expect(await contract.hasApproved(4, alice)).to.equal(true);
  });

  it("offers to veto a build that a lower threshold would free, and warns where it cannot ask", async () => {
    const lower = ["set", "--approvals", "0", "--json"];
    for (const [flags, answers, pending] of [
      [[], ["y"], 0],
      [["--veto", "v4"], undefined, 0],
      [[], ["n"], 4],
      [["--yes"], ["y"], 4],
      [[], undefined, 4],
    ] as [string[], string[] | undefined, number][]) {
      const { contract } = await loadBuilds();
      const result = await ok([...lower, ...flags], { as: owner, answers });
      expect([await contract.approvalThreshold(), await contract.pendingVersion()]).to.eql([0n, BigInt(pending)]);
      expect(result.json.transactions).to.have.length(1);
      expect(codes(result).includes("ThresholdFreesBuild")).to.equal(pending === 4);
    }
  });

  it("ends a write with what is live and pending, and the next step", async () => {
    await loadBuilds();
    const printed = async (...args: string[]) => (await ok(args, { as: owner })).stdout;
    expect(await printed("set", "--name", "x")).to.match(
      /\nLive +v3 +baf\w+\nPending +v4 +baf\w+\nNext .*veto v4.*promote v4\n$/,
    );
    expect(await printed("promote")).to.match(/\nLive +v4 +baf\w+\nPending +nothing\n$/);
    expect(await printed("revoke", "live", "--yes")).to.match(/\nLive +nothing\n.*\nNext .*sitemint rollback/);
    expect((await ok(["rollback", "--json"], { as: owner })).json.after.live.version).to.equal(3);
    expect(await printed("burn", "--yes")).not.to.match(/^Live/m);
  });

  it("warns of a build that storage has lost, and recovers whatever is wrong with storage", async () => {
    const { contract } = await loadBuilds();
    const recover = async (args: string[], env = {}) => codes(await ok([...args, "--json"], { as: owner, env }));
    expect(await recover(["promote"], { SITEMINT_STORE: tempDir() })).to.eql(["ContentLost"]);
    expect(await recover(["rollback", "3"])).to.eql([]);
    expect(await recover(["rollback", "4"], { SITEMINT_PROVIDER: "pinta" })).to.eql(["ContentUnchecked"]);
    const damaged = makeFolder({ "sitemint-store.json": '{"version":99}' });
    expect(await recover(["veto", "4", "--yes"], { SITEMINT_STORE: damaged })).to.include("ContentUnchecked");
    expect(await contract.liveVersion()).to.equal(3);
  });

  it("promotes a build that has passed review before it publishes the next", async () => {
    const { contract } = await loadBuilds();
    await contract.setApprovalThreshold(0);
    await time.increase(3600);
    await ok(["publish", makeFolder({ "index.html": "later" }), "--promote-first"], { as: publisher });
    expect([await contract.liveVersion(), await contract.pendingVersion()]).to.eql([4n, 5n]);
  });

  it("vetoes a build that has gone live, and brings back the one before", async () => {
    const { contract } = await loadBuilds();
    await contract.promote(4);
    expect((await ok(["veto", "v4", "--yes", "--json"], { as: guardian })).json.version).to.equal(4);
    expect(await contract.liveVersion()).to.equal(3);
  });

  it("refuses to relay revoked content, and cancels the request by its file alone", async () => {
    const { contract } = await loadBuilds();
    const request = file("request.json");
    const folder = makeFolder({ "index.html": "later" });
    await ok(["publish", folder, "--sign-only", request], { as: publisher });
    await ok(["publish", folder], { as: publisher });
    await contract.revokeBuild(5);
    expectFailure(await run(["relay", request], { as: stranger }), 3, /revoked as v5/);
    await ok(["relay", request, "--force", "--dry-run"], { as: stranger });

    const cancelled = await ok(["cancel", request, "--json"], { as: publisher, env: { SITEMINT_SITE: undefined } });
    expect(cancelled.json.nonce).to.equal(JSON.parse(readFileSync(request, "utf8")).nonce);
    expectFailure(await run(["relay", request, "--force"], { as: stranger }), 3, /already relayed/);
  });

  it("shows a scheduled upgrade, and opts out only of the logic that it names", async () => {
    const { contract, system } = await loadSite();
    const logic = system.siteLogic.target;
    await system.timelock.schedule(
      system.beacon,
      0,
      callData(system.beacon, "upgradeTo", logic),
      ZeroHash,
      ZeroHash,
      UPGRADE_DELAY,
    );
    const day = new Date(((await time.latest()) + UPGRADE_DELAY) * 1000).toISOString().slice(0, 10);
    expect((await ok(["status"])).stdout).to.contain(`an upgrade to ${logic} is scheduled for ${day}`);

    const optOut = ["set", "--auto-upgrade", "off", "--keep-logic"];
    expectFailure(await run([...optOut, stranger.address], { as: owner }), 3, /runs the logic at/);
    await ok([...optOut, logic], { as: owner });
    expect(await contract.autoUpgrade()).to.equal(false);
  });

  it("works on 1.0.0's logic, says what that lacks, and publishes there through a Safe", async () => {
    const { contract, system } = await loadSite();
    await restoreRelease(system, "1.0.0");
    expect((await ok(["status"])).stdout).to.match(/Approvals +not in the 1.0.0 logic .* has not upgraded it/);
    for (const args of [
      ["set", "--approvals", "1"],
      ["approve", "v1"],
      ["verify", makeFolder(HELLO), "--approve"],
    ]) {
      expectFailure(
        await run(args, { as: owner }),
        3,
        /1.0.0's logic, which has no approvals.*a Safe its only Publisher/,
      );
    }

    const safe = await deploySafe(system.accounts.slice(0, 2));
    await ok(["role", "grant", "publisher", safe.address], { as: owner });
    await ok(["role", "revoke", "publisher", publisher.address], { as: owner });
    const batch = file("safe.json");
    await ok(["publish", makeFolder(HELLO), "--safe", safe.address, "--safe-file", batch]);
    await safe.execute(batch);
    expect(await contract.liveVersion()).to.equal(2);
    expect(codes(await ok(["veto", "v2", "--yes", "--json"], { as: guardian }))).to.have.members([
      "VetoRollsBack",
      "ContentLost",
    ]);
    expect(await contract.liveVersion()).to.equal(1);
  });
});
