import { parseVersion } from "../../core/chain/parse";
import { approveBuild } from "../../core/site/approvals";
import { getBuild } from "../../core/site/builds";
import type { Site } from "../../core/site/find";
import { requireApprovalSupport } from "../../core/site/review-state";
import { diffVersions, type VersionDiff } from "../../core/review/versions";
import type { Context, Run } from "../command";
import { reviewLines } from "../print/review";
import { openStorage, type StorageInput } from "../inputs/storage";
import { openSite } from "../inputs/target";
import { bold, type Text } from "../print/text";
import { write, type WriteInput } from "../write";

interface ApproveInput extends WriteInput, StorageInput {
  version: string;
  patch: boolean;
  all: boolean;
  skipReview: boolean;
}

export const approve: Run<ApproveInput> = async (input, context) => {
  const wanted = parseVersion(input.version);
  const site = await openSite(input, context);
  await requireApprovalSupport(site);
  const { version, contenthash, status } = await getBuild({ site, version: wanted });
  // The write says why any other build cannot be approved, and needs no download for that.
  const diff = input.skipReview || status !== "pending" ? undefined : await review(site, version, input, context);
  const lines = diff ? [heading(diff), "", ...reviewLines(diff, input), ""] : [];

  // The question goes to standard error, and the review must come before it.
  const asks = !input.yes && !input.dryRun;
  context.output.endProgress();
  if (asks) context.output.note(...lines);
  const report = await write(input, context, (options) =>
    approveBuild({ ...options, site, version, contenthash: (diff?.to.contenthash ?? contenthash).hex }),
  );
  return {
    json: { site: site.name, ...report.json, findings: diff?.findings, findingCounts: diff?.findingCounts },
    lines: [...(asks ? [] : lines), ...report.lines],
  };
};

async function review(site: Site, to: number, input: ApproveInput, context: Context): Promise<VersionDiff> {
  const storage = await openStorage(input, context);
  context.output.waiting("Comparing");
  return diffVersions({ site, storage, to, patches: input.patch, signal: context.signal });
}

function heading({ from, to }: VersionDiff): Text {
  const commit = to.commit ? `commit ${to.commit}` : "no commit";
  return [bold(`v${to.version}`), ` (${commit}), against ${from ? `the live build, v${from.version}` : "nothing"}`];
}
