import { roleTitle, SITE_ROLES, type SiteRole } from "../../chain/parse";
import type { Warning } from "../../errors";
import { fewReviewersWarnings, mutableLiveWarnings } from "../checks";
import { requireApprovalSupport, type SiteState, voteOf } from "../state";
import {
  always,
  anyone,
  lapseEffects,
  ownerOr,
  type Preview,
  type SiteDefinitions,
  warnOfRacingBuilds,
} from "./operation";

/** A role is its number on chain: its index in `SITE_ROLES`. */
export type RoleOperation =
  | { type: "grantRole"; role: number; account: string }
  | { type: "revokeRole"; role: number; account: string }
  | { type: "renounceRole"; role: number };

const POWERS: Record<SiteRole, string> = {
  controller: "It can publish, change the profile and review mirrors.",
  publisher: "It can publish.",
  guardian: "It can roll back, revoke builds and Publishers, and remove mirrors.",
  reviewer: "It can approve builds that others publish, and do nothing else.",
};

export const ROLE_OPERATIONS: SiteDefinitions<RoleOperation> = {
  grantRole: {
    params: ["role", "account"],
    describe: ({ role, account }, site) => `Make ${account} ${memberOf(role, site)}`,
    whyNot: ownerOr(),
    preview({ role: index, account }, { site }) {
      const role = SITE_ROLES[index];
      if (!role) return {};
      if (site.roles[role].includes(account))
        return { redundant: `${account} is already ${memberOf(index, site.name)}.` };
      const effects = [POWERS[role]];
      if (role === "reviewer") requireApprovalSupport(site);
      if (role === "reviewer" && site.approvalThreshold === 0)
        effects.push("The site needs no approvals yet: set a threshold.");
      if (canPublish(role) && site.reviewDelay === 0)
        effects.push("The site has no review delay, so its builds go live at once and it can roll back.");
      return { effects };
    },
  },

  revokeRole: {
    params: ["role", "account"],
    describe: ({ role, account }, site) => `Remove ${account} as ${memberOf(role, site)}`,
    whyNot: (site, account, { role = -1 }) =>
      (SITE_ROLES[role] === "publisher" ? ownerOr("guardian") : ownerOr())(site, account),
    reducesHarm: always,
    preview: ({ role, account }, { site }) => previewRemoval(site, role, account),
    verify: warnOfRacingBuilds,
  },

  renounceRole: {
    params: ["role"],
    describe: ({ role }, site) => `Step down as ${memberOf(role, site)}`,
    whyNot: anyone,
    reducesHarm: always,
    preview: ({ role }, { site, sender }) => previewRemoval(site, role, sender),
    verify: warnOfRacingBuilds,
  },
};

function previewRemoval(site: SiteState, index: number, account: string): Preview {
  const role = SITE_ROLES[index];
  const warnings = role ? remainingPowerWarnings(site, role, account) : [];
  if (!role || !site.roles[role].includes(account))
    return { redundant: `${account} is not ${memberOf(index, site.name)}.`, warnings };
  if (role === "guardian") return { warnings };
  // To 1.0.0's logic, every role but the Guardian's is one that can publish.
  if (canPublish(role) || site.approvalSupport !== "available") return { effects: lapseEffects(site), warnings };
  return {
    effects: voteOf(site, account) === "approved" ? [`Its approval of v${site.pending?.version} ends.`] : [],
    warnings: [...warnings, ...fewReviewersWarnings(site.roles.reviewer.length - 1, site.approvalThreshold)],
  };
}

/** Whoever ends a role may think that the account is left with no power. */
function remainingPowerWarnings(site: SiteState, ended: SiteRole, account: string): Warning[] {
  const kept = SITE_ROLES.filter((role) => role !== ended && site.roles[role].includes(account));
  return [
    ...(canPublish(ended) ? mutableLiveWarnings(site.live) : []),
    ...kept.map((role): Warning => {
      const message = `${account} is still ${memberOf(SITE_ROLES.indexOf(role), site.name)}. ${POWERS[role]}`;
      return { code: "RoleRemains", message };
    }),
  ];
}

function memberOf(role: number, site: string): string {
  return `a ${roleTitle(SITE_ROLES, role)} of ${site}`;
}

function canPublish(role: SiteRole): boolean {
  return role === "controller" || role === "publisher";
}
