import { quote } from "../text/names";
import { SitemintError } from "../errors";
import { encodeWithBytes, SITE, type SiteWriteOptions, submitToSite } from "../execute/calls";
import { siteContract } from "../chain/contracts";
import type { Site } from "./find";
import { lapseEffects } from "./go-live";
import { formatDuration } from "../chain/parse";
import { PROFILE_FIELDS, profileBytes, readProfileBytes } from "./profile";
import { REDUCES_HARM, watchingForBuilds } from "./recovery";
import { approvalsText, fewReviewersWarning, readReviewState, requireApprovalSupport } from "./review-state";
import { confirmOptOut, logicToKeep, optOutData } from "./opt-out";
import { getRoles, type Profile } from "./status";
import { defineWrite } from "../execute/define";
import type { Write } from "../execute/write";
import type { WriteResult } from "../execute/types";

export interface UpdateOptions extends SiteWriteOptions {
  /** Fields that are left out keep their bytes. */
  profile?: Partial<Profile>;
  /** In seconds. */
  reviewDelay?: number;
  /** How many Reviewers must approve a build before anyone but the owner can promote it. */
  approvalThreshold?: number;
  autoUpgrade?: boolean;
  /** With `autoUpgrade: false`, the logic that the opt-out means to keep. Unless given, the one that the site runs. */
  keepLogic?: string;
}

const MAX_REVIEWERS = 32;

interface Change {
  data: string;
  /** Empty if the site is already so. */
  effects: string[];
  reducesHarm?: boolean;
}

/**
 * Changes any of a site's settings, in one transaction.
 * @example
 * ```ts
 * import { updateSite } from "sitemint/core";
 *
 * await updateSite({ site, via, reviewDelay: 7200, approvalThreshold: 2 });
 * ```
 */
export const updateSite = defineWrite(async (write: Write, options: UpdateOptions): Promise<WriteResult> => {
  const { site, profile = {}, reviewDelay, approvalThreshold, autoUpgrade, keepLogic } = options;
  if (keepLogic !== undefined && autoUpgrade !== false) {
    throw new SitemintError("input", "InvalidUsage", "The logic to keep belongs to an opt-out.", {
      remedy: "Turn automatic upgrades off in the same change.",
    });
  }
  const asked: Change[] = [];
  if (PROFILE_FIELDS.some((field) => profile[field] !== undefined)) asked.push(await changeProfile(site, profile));
  if (reviewDelay !== undefined) asked.push(await changeDelay(write, site, reviewDelay));
  if (approvalThreshold !== undefined) {
    // A threshold needs a delay, so it starts after one and ends before it.
    asked[approvalThreshold === 0 ? "unshift" : "push"](await changeThreshold(write, site, approvalThreshold));
  }
  const kept = autoUpgrade === false ? await logicToKeep(site, keepLogic) : undefined;
  if (autoUpgrade !== undefined) asked.push(await changeUpgrades(site, kept));
  if (asked.length === 0) {
    throw new SitemintError("input", "NothingToSet", "No setting was given.", {
      remedy: "Give a profile field, a review delay, an approval threshold or the upgrade choice.",
    });
  }

  const changes = asked.filter(({ effects }) => effects.length > 0);
  const [first, second] = changes;
  if (!first) return write.unchanged(`${site.name} already has these settings.`);
  const data = second ? SITE.encodeFunctionData("multicall", [changes.map((change) => change.data)]) : first.data;
  const effects = changes.flatMap((change) => change.effects);
  const action = { summary: `Change the settings of ${site.name}`, effects };
  const result = await (changes.some((change) => change.reducesHarm)
    ? watchingForBuilds(write, site, () => submitToSite(write, site, data, { ...action, ...REDUCES_HARM }))
    : submitToSite(write, site, data, action));
  if (kept) await confirmOptOut(write, site, kept);
  return result;
});

async function changeProfile(site: Site, profile: Partial<Profile>): Promise<Change> {
  const current = await readProfileBytes(site);
  const next = profileBytes(profile, current);
  const effects = PROFILE_FIELDS.filter((_, index) => String(next[index]) !== String(current[index])).map((field) =>
    profile[field] ? `Its ${field} becomes ${quote(profile[field])}.` : `Its ${field} is cleared.`,
  );
  return { data: encodeWithBytes(SITE.getFunction("setProfile"), [next]), effects };
}

async function changeDelay(write: Write, site: Site, delay: number): Promise<Change> {
  if (!Number.isInteger(delay) || delay < 0 || delay >= 2 ** 32) {
    throw new SitemintError("input", "InvalidDuration", `A review delay cannot be ${delay} seconds.`, {
      remedy: "Choose whole seconds, from none to 90 days.",
    });
  }
  const effect =
    delay === 0
      ? "Review ends: every build goes live as it is published."
      : `Later builds from anyone but the owner wait ${formatDuration(delay)} for review.`;
  const { delay: former, support } = await readReviewState(site);
  if (support === "suspended") {
    const message =
      "Setting the delay under 1.0.0's logic ends the site's approval threshold. Set it again after the next upgrade.";
    write.warn({ code: "ThresholdEnds", message });
  }
  const data = SITE.encodeFunctionData("setReviewDelay", [delay]);
  return { data, effects: delay === former ? [] : [effect], reducesHarm: delay > former };
}

async function changeThreshold(write: Write, site: Site, threshold: number): Promise<Change> {
  if (!Number.isInteger(threshold) || threshold < 0 || threshold > MAX_REVIEWERS) {
    throw new SitemintError("input", "InvalidThreshold", `A build cannot need ${threshold} approvals.`, {
      remedy: `Choose a whole number from 0 to ${MAX_REVIEWERS}, which is the most Reviewers that a site can have.`,
    });
  }
  const [{ threshold: former, version }, { reviewer: reviewers }] = await Promise.all([
    requireApprovalSupport(site),
    getRoles({ site }),
  ]);
  if (reviewers.length < threshold) write.warn(fewReviewersWarning(reviewers.length, threshold));
  const effects = [
    threshold === 0
      ? "Builds need no approvals: anyone may promote one when its delay is over."
      : `Nobody but the owner can promote a build without ${approvalsText(threshold)}.`,
  ];
  if (version !== 0)
    effects.push(
      ...(former === 0 ? await lapseEffects(site) : [`That holds for the pending build, v${version}, too.`]),
    );
  const data = SITE.encodeFunctionData("setApprovalThreshold", [threshold]);
  return { data, effects: threshold === former ? [] : effects, reducesHarm: threshold > former };
}

/** @param kept The logic to keep, or undefined to follow upgrades. */
async function changeUpgrades(site: Site, kept: string | undefined): Promise<Change> {
  const follows = await siteContract(site).autoUpgrade();
  if (kept) {
    return { data: optOutData(kept), effects: follows ? [`It keeps the logic at ${kept}, and refuses upgrades.`] : [] };
  }
  const effects = follows ? [] : ["It follows the operator's upgrades, from now."];
  return { data: SITE.encodeFunctionData("setAutoUpgrade", [true]), effects };
}
