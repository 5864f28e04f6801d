import { parseDuration } from "../../core/chain/parse";
import { updateSite } from "../../core/site/settings";
import { trimPasted } from "../../core/text/pasted";
import type { Run } from "../command";
import { inputError } from "../failure";
import { type ProfileInput, readProfile } from "../inputs/profile";
import { parseNumber, parseSwitch } from "../inputs/values";
import { type WriteInput, writeSite } from "../write";

interface SetInput extends WriteInput, ProfileInput {
  reviewDelay?: string;
  approvals?: string;
  autoUpgrade?: string;
  keepLogic?: string;
}

export const set: Run<SetInput> = (input, context) => {
  const profile = readProfile(input);
  const changes = {
    profile: Object.keys(profile).length > 0 ? profile : undefined,
    reviewDelay: input.reviewDelay ? parseDuration(input.reviewDelay) : undefined,
    approvalThreshold: input.approvals ? parseThreshold(input.approvals) : undefined,
    autoUpgrade: input.autoUpgrade ? parseSwitch(input.autoUpgrade) : undefined,
    keepLogic: input.keepLogic,
  };
  if (Object.values(changes).every((change) => change === undefined)) {
    const remedy = "Pass a flag such as --review-delay or --description; sitemint set --help lists them.";
    throw inputError("InvalidUsage", "There is nothing to set.", remedy);
  }
  return writeSite(input, context, (options) => updateSite({ ...options, ...changes }));
};

function parseThreshold(text: string): number {
  if (/^(0+|none|off)$/i.test(trimPasted(text))) return 0;
  return parseNumber(text, "a number of approvals", "Give a whole number, or 0 for none.");
}
