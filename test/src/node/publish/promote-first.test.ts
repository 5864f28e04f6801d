import { time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { relay } from "../../../../src/core/actions/relay";
import { publish } from "../../../../src/node/publish/publish";
import { openStore } from "../../../../src/node/store/store";
import { HELLO } from "../../../support/cli";
import { BuildStatus, hashOf } from "../../../support/fixture";
import { makeFolder, tempDir } from "../../../support/folders";
import { alice, bob, fund, loadGatedSite, publisher, send, stranger, warningCodes } from "../../../support/library";
import { statusOf } from "../../../support/scene";

const { Released, Lapsed, Pending } = BuildStatus;

async function load({ approvers = [alice, bob], wait = 3600 } = {}) {
  const loaded = await loadGatedSite();
  const { site, contract, act } = loaded;
  await fund(publisher);
  for (const reviewer of approvers) await act(reviewer, "approveBuild", 2, hashOf(2));
  await time.increase(wait);
  const storage = { store: await openStore({ directory: tempDir() }) };
  return {
    ...loaded,
    next: (more = {}) => publish({ site, via: send(publisher), source: makeFolder(HELLO), storage, ...more }),
    state: async () => [Number(await contract.liveVersion()), await statusOf(contract, 2), await statusOf(contract, 3)],
  };
}

describe("publishing over a build that has passed review", () => {
  it("lapses it, with a warning", async () => {
    const { next, state } = await load();
    expect(warningCodes(await next())).to.include("ReviewedBuildLapses");
    expect(await state()).to.eql([1, Lapsed, Pending]);
  });

  it("promotes it first, in the same transaction or signed request, if told to", async () => {
    const direct = await load();
    const result: any = await direct.next({ promoteFirst: true });
    expect([result.transactions.length, result.version, result.status]).to.eql([1, 3, "pending"]);
    expect(warningCodes(result)).to.not.include("ReviewedBuildLapses");
    expect(await direct.state()).to.eql([2, Released, Pending]);

    const { chain, next, state } = await load();
    const { request }: any = await next({ promoteFirst: true, via: { mode: "sign", signer: publisher } });
    expect(warningCodes(await relay({ chain, via: send(stranger), request }))).to.eql([]);
    expect(await state()).to.eql([2, Released, Pending]);
  });

  it("promotes nothing that lacks its approvals or its delay", async () => {
    for (const unripe of [{ approvers: [alice] }, { wait: 60 }]) {
      const { next, state } = await load(unripe);
      const result = await next({ promoteFirst: true });
      expect(result.effects).to.include("It waits 1h for review, and needs 2 approvals.");
      expect(warningCodes(result)).to.not.include("ReviewedBuildLapses");
      expect(await state()).to.eql([1, Lapsed, Pending]);
    }
  });

  it("does not promote content that was vetoed under another version", async () => {
    const { contract, act, next } = await load();
    await contract.revokeBuild(2);
    await act(publisher, "publish", hashOf(2), "0x");
    for (const reviewer of [alice, bob]) await act(reviewer, "approveBuild", 3, hashOf(2));
    await time.increase(3600);
    await next({ promoteFirst: true });
    expect([Number(await contract.liveVersion()), await statusOf(contract, 3)]).to.eql([1, Lapsed]);
  });

  it("still publishes if someone else promotes or vetoes that build just before", async () => {
    for (const [call, after] of [
      ["promote", [2, Released, Pending]],
      ["revokeBuild", [1, BuildStatus.Revoked, Pending]],
    ] as const) {
      const { contract, next, state } = await load();
      let landed: Promise<unknown> | undefined;
      await next({ promoteFirst: true, confirm: () => (landed ??= contract[call](2)).then(() => true) });
      expect(await state()).to.eql(after);
    }
  });
});
