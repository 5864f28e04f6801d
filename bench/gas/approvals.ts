import { ethers } from "hardhat";
import type { Site } from "../../src/core/generated";
import { SiteRole } from "../../test/support/fixture";
import { build, gasOf, withSnapshot, type Workload } from "./workload";

const MOST_REVIEWERS = 32;

export async function measureApprovals(workload: Workload, site: Site): Promise<Record<string, number>> {
  const two = await withSnapshot(() => gatedRelease(workload, site, 2));
  const most = await withSnapshot(() => gatedRelease(workload, site, MOST_REVIEWERS));
  return {
    "Publish under a threshold": two.publish,
    Approve: two.approve,
    "A Reviewer's first approval": two.firstApproval,
    "Promote with two approvals": two.promote,
    "Promote with 32 approvals": most.promote,
    "Veto a pending build": two.veto,
  };
}

type Release = Record<"publish" | "approve" | "promote" | "veto", number>;

/** A site's second release that needs every Reviewer, since the first also creates their slots. */
export async function gatedRelease(
  { publisher, stranger }: Workload,
  site: Site,
  count: number,
): Promise<Release & { firstApproval: number }> {
  const reviewers = await Promise.all(
    Array.from({ length: count }, async (_, n) => {
      const address = ethers.id(`reviewer ${n}`).slice(0, 42);
      await ethers.provider.send("hardhat_setBalance", [address, ethers.toQuantity(ethers.WeiPerEther)]);
      return ethers.getImpersonatedSigner(address);
    }),
  );
  await site.setReviewDelay(1);
  await site.setApprovalThreshold(count);
  for (const reviewer of reviewers) await site.grantRole(SiteRole.Reviewer, reviewer);

  const release = async (n: number): Promise<Release> => {
    const publish = await gasOf(site.connect(publisher).publish(...build(n)));
    const version = await site.pendingVersion();
    const approvals: number[] = [];
    for (const reviewer of reviewers)
      approvals.push(await gasOf(site.connect(reviewer).approveBuild(version, build(n)[0])));
    const veto = await withSnapshot(() => gasOf(site.veto(version, 1)));
    return {
      publish,
      approve: Math.max(...approvals),
      veto,
      promote: await gasOf(site.connect(stranger).promote(version)),
    };
  };
  const first = await release(3);
  return { ...(await release(4)), firstApproval: first.approve };
}
