import { SitemintError } from "../errors";
import { parseContenthash } from "../ipfs/contenthash";
import { formatTime, type VersionRef } from "../chain/parse";
import { nothingToDo, SITE, type SiteWriteOptions, submitToSite } from "../execute/calls";
import { defineWrite } from "../execute/define";
import type { Write } from "../execute/write";
import { type Build, getBuild, getHistory } from "./builds";
import type { Site } from "./find";
import { unlessNodeFails } from "./go-live";
import { REDUCES_HARM } from "./recovery";
import type { ReleaseResult } from "./releases";
import { revokedWarnings } from "./revoked";
import { approvalsText, countVotes, requireApprovalSupport, type ReviewState } from "./review-state";

export interface ApproveOptions extends SiteWriteOptions {
  version: VersionRef;
  /** The CID or content hash that was reviewed. Nothing is approved unless the version has it. */
  contenthash?: string;
}

/**
 * As a Reviewer, approves the pending build.
 * @example
 * ```ts
 * import { approveBuild, getBuild } from "sitemint/core";
 *
 * const { version, contenthash } = await getBuild({ site, version: "pending" });
 * await approveBuild({ site, via, version, contenthash: contenthash.text });
 * ```
 */
export const approveBuild = defineWrite(async (write: Write, options: ApproveOptions): Promise<ReleaseResult> => {
  const { site } = options;
  const review = await requireApprovalSupport(site);
  const [build, { builds }] = await Promise.all([getBuild({ site, version: options.version }), getHistory({ site })]);
  const { version, contenthash } = build;
  const subject = `v${version} of ${site.name}`;
  const reviewed = options.contenthash === undefined ? contenthash : parseContenthash(options.contenthash);
  if (reviewed.text !== contenthash.text) {
    const message = `${subject} is ${contenthash.text}, and not the ${reviewed.text} that was reviewed.`;
    throw new SitemintError("mismatch", "WrongContenthash", message, { remedy: "Review that version again." });
  }

  const data = SITE.encodeFunctionData("approveBuild", [version, contenthash.hex]);
  if (build.status === "pending" && voteOf(review, write.from) === "approved") {
    const reason = `${write.from} has already approved ${subject}.`;
    return { ...(await nothingToDo(write, { to: site.address, data }, reason)), version };
  }
  write.warn(...revokedWarnings(builds, build));
  if (contenthash.mutable) {
    const message = `The content of v${version} can change after your review, so only the owner can promote it.`;
    write.warn({ code: "MutableContent", message });
  }

  const effects = [`You vouch for ${contenthash.text}.`, ...(contenthash.mutable ? [] : [approvalEffect(review)])];
  return { ...(await submitToSite(write, site, data, { summary: `Approve ${subject}`, effects })), version };
});

/**
 * As a Reviewer, withdraws from the pending build for good, which also voids a signed approval that is not yet relayed.
 * It fails if the build has gone live.
 * @example
 * ```ts
 * import { withdrawApproval } from "sitemint/core";
 *
 * await withdrawApproval({ site, via, version: 4 });
 * ```
 */
export const withdrawApproval = defineWrite(
  async (write: Write, options: SiteWriteOptions & { version: VersionRef }): Promise<ReleaseResult> => {
    const { site } = options;
    const review = await requireApprovalSupport(site);
    const build = await getBuild({ site, version: options.version });
    const { version, status } = build;
    const subject = `v${version} of ${site.name}`;
    const data = SITE.encodeFunctionData("withdrawApproval", [version]);
    refuseReleased(site, build);
    if (status !== "pending" || voteOf(review, write.from) === "withdrawn") {
      const reason =
        status === "pending"
          ? `${write.from} has already withdrawn from ${subject}.`
          : `${subject} is ${status}, and can never go live.`;
      return { ...(await nothingToDo(write, { to: site.address, data }, reason)), version };
    }

    const result = await submitToSite(write, site, data, {
      summary: `Withdraw from approving ${subject}`,
      effects: [
        `${write.from} can never approve v${version}, not even with a request that it has already signed.`,
        "The build stays pending. Only the owner or a Guardian can veto it.",
      ],
      ...REDUCES_HARM,
    });
    await confirmWithdrawal(write, site, version);
    return { ...result, version };
  },
);

/** The contract takes a withdrawal that comes too late without a word. */
export async function confirmWithdrawal(write: Write, site: Site, version: number): Promise<void> {
  if (!write.receipt || write.event(SITE, site.address, "ApprovalWithdrawn")) return;
  const build = await unlessNodeFails(write, () => getBuild({ site: write.at(site), version }));
  if (build) refuseReleased(site, build);
}

export function refuseReleased(site: Site, { version, status }: Build): void {
  if (status !== "released") return;
  const message = `v${version} of ${site.name} has been released, so it is too late to withdraw an approval.`;
  throw new SitemintError("refused", "WentLiveFirst", message, { remedy: "Have the owner or a Guardian veto it." });
}

function voteOf({ votes }: ReviewState, account: string): string | undefined {
  return votes.find(({ reviewer }) => reviewer === account)?.vote;
}

function approvalEffect(review: ReviewState): string {
  const { threshold, promotableAt } = review;
  if (threshold === 0) return "The site needs no approvals, so this changes nothing about who may promote it.";
  const count = countVotes(review, "approved") + 1;
  const next = count < threshold ? "" : ` Anyone may promote it from ${formatTime(promotableAt)}.`;
  return `It then has ${approvalsText(count)}, and needs ${threshold}.${next}`;
}
