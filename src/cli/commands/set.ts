import { parseDuration } from "../../core/chain/parse";
import { updateSite } from "../../core/chain/site/settings";
import type { Run } from "../command";
import { inputError } from "../failure";
import { type ProfileInput, readProfile } from "../profile";
import { parseSwitch } from "../values";
import { type WriteInput, writeSite } from "../write";

interface SetInput extends WriteInput, ProfileInput {
  reviewDelay?: string;
  autoUpgrade?: string;
}

export const set: Run<SetInput> = (input, context) => {
  const profile = readProfile(input);
  const changes = {
    profile: Object.keys(profile).length > 0 ? profile : undefined,
    reviewDelay: input.reviewDelay ? parseDuration(input.reviewDelay) : undefined,
    autoUpgrade: input.autoUpgrade ? parseSwitch(input.autoUpgrade) : undefined,
  };
  if (Object.values(changes).every((change) => change === undefined)) {
    const remedy = "Pass a flag such as --review-delay or --description; sitemint set --help lists them.";
    throw inputError("InvalidUsage", "There is nothing to set.", remedy);
  }
  return writeSite(input, context, (options) => updateSite({ ...options, ...changes }));
};
