// The operations with which Reviewers and Verifiers vouch for a build.
import { formatTime } from "../../chain/parse";
import { SitemintError, type Warning } from "../../errors";
import {
  approvalsText,
  countVotes,
  findBuild,
  requireApprovalSupport,
  revokedWarnings,
  type SiteSnapshot,
  type SiteState,
  voteOf,
} from "../state";
import { always, anyone, type SiteDefinitions } from "./operation";
import { contentText } from "./releases";

export type ApprovalOperation =
  /** Its content hash is hex. */
  | { type: "approveBuild"; version: number; contenthash: string }
  | { type: "withdrawApproval"; version: number }
  | { type: "attest"; version: number; verified: boolean };

const WHY_NOT_APPROVE = {
  awaited: undefined,
  approved: "You have approved it.",
  withdrawn: "You have withdrawn from this build.",
  ineligible: "You published it, or its publisher is not recorded.",
};

export const APPROVAL_OPERATIONS: SiteDefinitions<ApprovalOperation> = {
  approveBuild: {
    params: ["version", "contenthash"],
    describe: ({ version }, site) => `Approve v${version} of ${site}`,
    details: ({ contenthash }) => `, which is ${contentText(contenthash)}`,
    whyNot: (site, account) => whyNotVote(site, account) ?? WHY_NOT_APPROVE[voteOf(site, account) ?? "awaited"],
    preview({ version }, { site, sender }) {
      requireApprovalSupport(site);
      const build = findBuild(site, version);
      if (build.status === "pending" && voteOf(site, sender) === "approved")
        return { redundant: `${sender} has already approved v${version} of ${site.name}.` };

      const [effects, warnings] = [[`You vouch for ${build.contenthash.text}.`], revokedWarnings(site, build)];
      if (build.contenthash.mutable) {
        const message = `The content of v${version} can change after your review, so only the owner can promote it.`;
        warnings.push({ code: "MutableContent", message });
      } else effects.push(...approvalEffects(site));
      return { effects, warnings };
    },
  },

  withdrawApproval: {
    params: ["version"],
    describe: ({ version }, site) => `Withdraw from approving v${version} of ${site}`,
    whyNot: whyNotVote,
    reducesHarm: always,
    preview({ version }, { site, sender, batch }) {
      requireApprovalSupport(site);
      // The rest of a batch may still be worth sending.
      if (batch.length === 1) refuseReleased(site, version);
      const [{ status }, subject] = [findBuild(site, version), `v${version} of ${site.name}`];
      if (status !== "pending") return { redundant: `${subject} is ${status}, and takes no more votes.` };
      if (voteOf(site, sender) === "withdrawn")
        return { redundant: `${sender} has already withdrawn from ${subject}.` };
      return {
        effects: [
          `${sender} can never approve v${version}, not even with a request that it has already signed.`,
          "The build stays pending. Only the owner or a Guardian can veto it.",
        ],
      };
    },
    verify({ version }, { after, event }): Warning[] {
      // The contract takes a withdrawal that comes too late without a word.
      if (after && !event("ApprovalWithdrawn")) refuseReleased(after, version);
      return [];
    },
  },

  attest: {
    params: ["version", "verified"],
    describe: ({ version, verified }, site) =>
      `${verified ? "Attest" : "Withdraw the attestation of"} v${version} of ${site}`,
    // Verifiers are members of the router, which a site's state does not list.
    whyNot: anyone,
    reducesHarm: ({ verified }) => !verified,
    preview({ version, verified }, { site }) {
      const [build, subject] = [findBuild(site, version), `v${version} of ${site.name}`];
      if (build.verified === verified) return { redundant: `${subject} is ${verified ? "already" : "not"} attested.` };
      if (!verified) return {};
      const source = build.commit ? `commit ${build.commit}` : "its source";
      return {
        effects: [`You vouch that ${source} builds ${build.contenthash.text}.`],
        warnings: build.commit ? [] : [{ code: "NoCommit", message: `${subject} records no commit.` }],
      };
    },
  },
};

function whyNotVote({ approvalSupport, roles }: SiteState, account: string): string | undefined {
  if (approvalSupport !== "available") return "The site's logic has no approvals.";
  return roles.reviewer.includes(account) ? undefined : "Only a Reviewer can do this.";
}

function approvalEffects({ approvalThreshold, pending }: SiteState): string[] {
  if (approvalThreshold === 0)
    return ["The site needs no approvals, so this changes nothing about who may promote it."];
  if (!pending) return [];
  const count = countVotes(pending, "approved") + 1;
  const next = count < approvalThreshold ? "" : ` Anyone may promote it from ${formatTime(pending.promotableAt)}.`;
  return [`It then has ${approvalsText(count)}, and needs ${approvalThreshold}.${next}`];
}

function refuseReleased(site: SiteSnapshot, version: number): void {
  if (findBuild(site, version).status !== "released") return;
  const message = `v${version} of ${site.name} has been released, so it is too late to withdraw an approval.`;
  throw new SitemintError("refused", "WentLiveFirst", message, { remedy: "Have the owner or a Guardian veto it." });
}
