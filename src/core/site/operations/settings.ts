// A site's settings. To add one, give it a key in `SiteSettings`, and here a descriptor and an operation.
import { concat, getAddress, zeroPadValue } from "ethers";
import { probe, SITE } from "../../chain/contracts";
import { formatDuration, formatTime } from "../../chain/parse";
import { SitemintError, type Warning } from "../../errors";
import type { Site as SiteContract } from "../../generated";
import { utf8ToBytes } from "../../text/bytes";
import { quote } from "../../text/names";
import { fewReviewersWarnings } from "../checks";
import {
  approvalsText,
  countVotes,
  type PendingBuild,
  type Profile,
  PROFILE_FIELDS,
  requireApprovalSupport,
  type SiteSettings,
  type SiteSnapshot,
  type SiteState,
} from "../state";
import { lapseEffects, ownerOr, type SiteDefinitions, warnOfRacingBuilds } from "./operation";

/** A field that is given as bytes is kept as it is stored. */
export type ProfileValues = Record<keyof Profile, string | Uint8Array>;

export type SettingOperation =
  | { type: "setProfile"; profile: ProfileValues }
  | { type: "setReviewDelay"; delay: number }
  | { type: "setApprovalThreshold"; threshold: number }
  /** An opt-out names the logic that it means to keep, and fails if an upgrade lands first. */
  | { type: "setAutoUpgrade"; enabled: boolean; logic?: string };

/** Profile fields that are left out keep their bytes. */
export type SettingChanges = Partial<Omit<SiteSettings, "profile">> & { profile?: Partial<Profile> };

interface Descriptor<Key extends keyof SiteSettings> {
  read(contract: SiteContract): Promise<SiteSettings[Key]>;
  /** Checks a wanted value, and gives the call that sets it. Undefined if the value asks for nothing. */
  toOperation(value: NonNullable<SettingChanges[Key]>, site: SiteSnapshot): SettingOperation | undefined;
}

const MAX_REVIEWERS = 32;

/** In the order in which they are set. */
const SETTINGS: { [Key in keyof SiteSettings]: Descriptor<Key> } = {
  profile: {
    read: async (contract) => ((await contract.profile()) as unknown as { toObject(): Profile }).toObject(),
    toOperation(profile, { profileBytes }) {
      const given = PROFILE_FIELDS.flatMap((field) => (profile[field] === undefined ? [] : [[field, profile[field]]]));
      return given.length > 0
        ? { type: "setProfile", profile: { ...profileBytes, ...Object.fromEntries(given) } }
        : undefined;
    },
  },
  reviewDelay: {
    read: async (contract) => Number(await contract.reviewDelay()),
    toOperation(delay) {
      if (Number.isInteger(delay) && delay >= 0 && delay < 2 ** 32) return { type: "setReviewDelay", delay };
      throw new SitemintError("input", "InvalidDuration", `A review delay cannot be ${delay} seconds.`, {
        remedy: "Choose whole seconds, from none to 90 days.",
      });
    },
  },
  approvalThreshold: {
    read: async (contract) => Number((await probe(contract.approvalThreshold())) ?? 0),
    toOperation(threshold) {
      if (Number.isInteger(threshold) && threshold >= 0 && threshold <= MAX_REVIEWERS)
        return { type: "setApprovalThreshold", threshold };
      throw new SitemintError("input", "InvalidThreshold", `A build cannot need ${threshold} approvals.`, {
        remedy: `Choose a whole number from 0 to ${MAX_REVIEWERS}, which is the most Reviewers that a site can have.`,
      });
    },
  },
  autoUpgrade: {
    read: (contract) => contract.autoUpgrade(),
    toOperation: (enabled, { logic }) => ({ type: "setAutoUpgrade", enabled, logic: enabled ? undefined : logic }),
  },
};

export function readSettings(contract: SiteContract): { [Key in keyof SiteSettings]: Promise<SiteSettings[Key]> } {
  return Object.fromEntries(Object.entries(SETTINGS).map(([key, { read }]) => [key, read(contract)])) as never;
}

/** The calls that give a site these settings, in an order that the contract takes. */
export function settingOperations(site: SiteSnapshot, changes: SettingChanges): SettingOperation[] {
  const operations = Object.entries(SETTINGS).flatMap(([key, { toOperation }]) => {
    const value = changes[key as keyof SiteSettings];
    return (value === undefined ? undefined : toOperation(value as never, site)) ?? [];
  });
  // A threshold needs a delay, so it starts after one and ends before it.
  const endsApprovals = (each: SettingOperation): boolean => each.type === "setApprovalThreshold" && !each.threshold;
  return [...operations.filter(endsApprovals), ...operations.filter((each) => !endsApprovals(each))];
}

export const SETTING_OPERATIONS: SiteDefinitions<SettingOperation> = {
  setProfile: {
    params: ["profile"],
    describe: (_, site) => `Set the profile of ${site}`,
    details: ({ profile }) => ` to ${profileText(profile)}`,
    whyNot: ownerOr("controller"),
    preview({ profile }, { site }) {
      const effects = PROFILE_FIELDS.flatMap((field) => {
        const text = profile[field];
        if (typeof text !== "string" || String(utf8ToBytes(text)) === String(site.profileBytes[field])) return [];
        return text ? `Its ${field} becomes ${quote(text)}.` : `Its ${field} is cleared.`;
      });
      return effects.length > 0
        ? { effects, warnings: unshownImageWarnings(profile.image) }
        : { redundant: alreadySet(site) };
    },
  },

  setReviewDelay: {
    params: ["delay"],
    describe: ({ delay }, site) => `Set the review delay of ${site} to ${formatDuration(delay)}`,
    whyNot: ownerOr(),
    reducesHarm: ({ delay }, site) => delay > site.reviewDelay,
    preview({ delay }, { site }) {
      if (delay === site.reviewDelay) return { redundant: alreadySet(site) };
      const effect =
        delay === 0
          ? "Review ends: every build goes live as it is published."
          : `Later builds from anyone but the owner wait ${formatDuration(delay)} for review.`;
      const message =
        "Setting the delay under 1.0.0's logic ends the site's approval threshold. Set it again after the next upgrade.";
      const warnings: Warning[] = site.approvalSupport === "suspended" ? [{ code: "ThresholdEnds", message }] : [];
      return { effects: [effect], warnings };
    },
    verify: (operation, context) =>
      operation.delay > context.site.reviewDelay ? warnOfRacingBuilds(operation, context) : [],
  },

  setApprovalThreshold: {
    params: ["threshold"],
    describe: ({ threshold }, site) => `Have builds of ${site} need ${approvalsText(threshold)}`,
    whyNot: ownerOr(),
    reducesHarm: ({ threshold }, site) => threshold > site.approvalThreshold,
    preview({ threshold }, { site, vetoed }) {
      requireApprovalSupport(site);
      const warnings = fewReviewersWarnings(site.roles.reviewer.length, threshold);
      if (threshold === site.approvalThreshold) return { redundant: alreadySet(site), warnings };
      const effects = [
        threshold === 0
          ? "Builds need no approvals: anyone may promote one when its delay is over."
          : `Nobody but the owner can promote a build without ${approvalsText(threshold)}.`,
      ];
      if (!site.pending || vetoed.includes(site.pending.version)) return { effects, warnings };
      const holds = `That holds for the pending build, v${site.pending.version}, too.`;
      return {
        effects: [...effects, ...(site.approvalThreshold === 0 ? lapseEffects(site) : [holds])],
        warnings: [...warnings, ...freedBuildWarnings(site, threshold)],
      };
    },
    // A build that lands just before a lower threshold may be freed by it, as one before a higher threshold escapes it.
    verify: warnOfRacingBuilds,
  },

  setAutoUpgrade: {
    params: ["enabled"],
    // 1.0.0's logic ignores the extra word, and later logic reverts unless it is the one that is named.
    encode: ({ logic }) =>
      logic && concat([SITE.encodeFunctionData("setAutoUpgrade", [false]), zeroPadValue(logic, 32)]),
    decode(operation, data) {
      const digits = operation.enabled ? undefined : /^0x.{72}0{24}(?!0{40})(.{40})/.exec(data)?.[1];
      return digits ? { ...operation, logic: getAddress(`0x${digits}`) } : operation;
    },
    describe: ({ enabled }, site) => `Have ${site} ${enabled ? "follow" : "refuse"} upgrades`,
    details: ({ logic }) => (logic ? `, and keep the logic at ${logic}` : ""),
    whyNot: ownerOr(),
    reducesHarm: ({ enabled }) => !enabled,
    preview({ enabled, logic }, { site }) {
      if (logic) requireLogic(site, logic);
      if (enabled === site.autoUpgrade) return { redundant: alreadySet(site) };
      const effect = enabled
        ? "It follows the operator's upgrades, from now."
        : `It keeps the logic at ${site.logic}, and refuses upgrades.`;
      return { effects: [effect] };
    },
    verify({ logic }, { after, transactionHash }) {
      if (!logic || !after || after.logic === logic) return [];
      // The operator went back to 1.0.0's logic just before, which took the opt-out and did not check it.
      const message = `Transaction ${transactionHash} succeeded, but the logic changed just before it: ${after.name} now keeps that at ${after.logic}, and not ${logic}.`;
      throw new SitemintError("mismatch", "LogicChanged", message, {
        remedy: "If you do not want to keep that logic, have the site follow upgrades again.",
      });
    },
  },
};

export function requireLogic({ name, logic }: SiteState, wanted: string): void {
  if (wanted === logic) return;
  throw new SitemintError("refused", "LogicChanged", `${name} runs the logic at ${logic}, and not ${wanted}.`, {
    remedy: "An upgrade may have come first. Opt out again only if you accept that logic.",
  });
}

/** The pending build, if it lacks approvals now and would not under this threshold. */
export function findFreedBuild({ pending }: SiteState, threshold: number): PendingBuild | undefined {
  return pending?.waitsFor.includes("approvals") && countVotes(pending, "approved") >= threshold ? pending : undefined;
}

export function profileText(profile: ProfileValues): string {
  return PROFILE_FIELDS.map((field) => `${field} ${quote(String(profile[field]))}`).join(", ");
}

/** The renderer passes over any other image without a word. */
function unshownImageWarnings(image: string | Uint8Array): Warning[] {
  if (typeof image !== "string" || /^(https:|ipfs:|data:image\/|$)/i.test(image)) return [];
  const message = `No wallet will show the image ${quote(image)}: it must start with https:, ipfs: or data:image/.`;
  return [{ code: "InvalidImage", message }];
}

function alreadySet({ name }: SiteState): string {
  return `${name} already has these settings.`;
}

/** A pending build never expires, so one that its Reviewers turned down long ago is freed like any other. */
function freedBuildWarnings(site: SiteState, threshold: number): Warning[] {
  const build = findFreedBuild(site, threshold);
  if (!build) return [];
  const { version, contenthash, publishedAt, promotableAt } = build;
  const withdrawn = countVotes(build, "withdrawn");
  const votes = `${approvalsText(countVotes(build, "approved"))}${withdrawn ? ` and ${withdrawn} withdrawn` : ""}`;
  const when = site.now < promotableAt ? `from ${formatTime(promotableAt)}` : "at once";
  const message = `v${version} (${contenthash.text}), published at ${formatTime(publishedAt)}, is still pending with ${votes}. After this change anyone may promote it ${when}. To stop that, veto it in the same transaction (in the command, --veto ${version}).`;
  return [{ code: "ThresholdFreesBuild", message }];
}
