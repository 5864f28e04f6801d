import { SitemintError } from "../../core/errors";
import { diffBuilds } from "../../core/review/diff";
import { type BuildsInput, NamedBuilds } from "../inputs/builds";
import type { Run } from "../command";
import { count } from "../print/format";
import { reviewLines } from "../print/review";
import { fields } from "../print/text";

interface DiffInput extends BuildsInput {
  from?: string;
  to?: string;
  patch: boolean;
  all: boolean;
  check: boolean;
}

export const diff: Run<DiffInput> = async (input, context) => {
  const [later = "pending", earlier] = [input.to, input.from].filter((text) => text !== undefined);
  const builds = await NamedBuilds.open(input, context);
  const to = await builds.find(later);
  const from = await (earlier === undefined ? builds.live() : builds.find(earlier));
  context.output.waiting("Comparing");
  const { source, site } = builds;
  const result = await diffBuilds({
    source,
    from: from?.cid,
    to: to.cid,
    patches: input.patch,
    signal: context.signal,
  });

  const header = fields([
    ["From", from?.title ?? "nothing"],
    ["To", to.title],
  ]);
  const report = {
    json: { site: site?.name, from: from?.json, to: to.json, ...result },
    lines: [...header, "", ...reviewLines(result, input)],
  };
  const { high } = result.findingCounts;
  if (!input.check || high === 0) return report;
  const message = `The review has ${count(high, "high finding")}.`;
  const remedy = "Check each against the change that was meant.";
  return { ...report, failure: new SitemintError("mismatch", "HighFindings", message, { remedy }) };
};
