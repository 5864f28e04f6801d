import { nothingToDo, SITE, type SiteWriteOptions, submitToSite } from "../execute/calls";
import type { Open } from "../errors";
import { siteContract } from "../chain/contracts";
import { resolveAccount } from "../chain/ens/resolve";
import { getLiveBuild } from "./builds";
import type { Site } from "./find";
import { lapseEffects } from "./go-live";
import { getRoles, mutableLiveWarnings } from "./status";
import { REDUCES_HARM, watchingForBuilds } from "./recovery";
import { fewReviewersWarning, readReviewState, requireApprovalSupport } from "./review-state";
import { parseSiteRole, roleTitle, SITE_ROLES, type SiteRole } from "../chain/parse";
import { defineWrite } from "../execute/define";
import type { Write } from "../execute/write";
import type { WriteResult } from "../execute/types";

export interface RoleOptions extends SiteWriteOptions {
  /** `controller`, `publisher`, `guardian` or `reviewer`. */
  role: Open<SiteRole>;
  /** An address or an ENS name. */
  account: string;
}

export type RoleResult = WriteResult & { role: SiteRole; account: string };

const POWERS: Record<SiteRole, string> = {
  controller: "It can publish, change the profile and review mirrors.",
  publisher: "It can publish.",
  guardian: "It can roll back, revoke builds and Publishers, and remove mirrors.",
  reviewer: "It can approve builds that others publish, and do nothing else.",
};

/**
 * As the owner, gives an account a role. Every role ends when the token moves.
 * @example
 * ```ts
 * import { grantRole } from "sitemint/core";
 *
 * await grantRole({ site, via, role: "reviewer", account: "security.lantern.eth" });
 * ```
 */
export const grantRole = defineWrite(async (write: Write, options: RoleOptions): Promise<RoleResult> => {
  const { site } = options;
  const { role, index, title, account, isMember } = await begin(write, options);
  const data = SITE.encodeFunctionData("grantRole", [index, account]);
  if (isMember) {
    const reason = `${account} is already a ${title} of ${site.name}.`;
    return { ...(await nothingToDo(write, { to: site.address, data }, reason)), role, account };
  }

  const effects = [POWERS[role]];
  if (role === "reviewer" && (await requireApprovalSupport(site)).threshold === 0) {
    effects.push("The site needs no approvals yet: set a threshold.");
  }
  if (canPublish(role) && (await siteContract(site).reviewDelay()) === 0n) {
    effects.push("The site has no review delay, so its builds go live at once and it can roll back.");
  }
  const summary = `Make ${account} a ${title} of ${site.name}`;
  return { ...(await submitToSite(write, site, data, { summary, effects })), role, account };
});

/**
 * Takes a role from an account. If the role can publish, the pending build lapses.
 * @example
 * ```ts
 * import { revokeRole } from "sitemint/core";
 *
 * await revokeRole({ site, via, role: "publisher", account: "ci.lantern.eth" });
 * ```
 */
export const revokeRole = defineWrite(async (write: Write, options: RoleOptions): Promise<RoleResult> => {
  return endRole(write, options);
});

/**
 * Gives up the sender's own role.
 * @example
 * ```ts
 * import { renounceRole } from "sitemint/core";
 *
 * await renounceRole({ site, via, role: "guardian" });
 * ```
 */
export const renounceRole = defineWrite(
  async (write: Write, options: Omit<RoleOptions, "account">): Promise<RoleResult> => {
    return endRole(write, { ...options, account: undefined });
  },
);

type OwnOrOther = Omit<RoleOptions, "account"> & { account: string | undefined };

async function endRole(write: Write, options: OwnOrOther): Promise<RoleResult> {
  const { site } = options;
  const { role, index, title, account, isMember } = await begin(write, options);
  const data =
    options.account === undefined
      ? SITE.encodeFunctionData("renounceRole", [index])
      : SITE.encodeFunctionData("revokeRole", [index, account]);
  await warnOfWhatRemains(write, site, role, account);
  if (!isMember) {
    const reason = `${account} is not a ${title} of ${site.name}.`;
    return { ...(await nothingToDo(write, { to: site.address, data }, reason)), role, account };
  }

  const summary = `Remove ${account} as a ${title} of ${site.name}`;
  const effects =
    role === "reviewer"
      ? await reviewerEffects(write, site, account)
      : canPublish(role)
        ? await lapseEffects(site)
        : [];
  const result = await watchingForBuilds(write, site, () =>
    submitToSite(write, site, data, { summary, effects, ...REDUCES_HARM }),
  );
  return { ...result, role, account };
}

/** Whoever ends a role may think that the account is left with no power. */
export async function warnOfWhatRemains(write: Write, site: Site, ended: SiteRole, account: string): Promise<void> {
  const [live, roles] = await Promise.all([canPublish(ended) ? getLiveBuild({ site }) : undefined, getRoles({ site })]);
  write.warn(...mutableLiveWarnings(live));
  for (const [index, role] of SITE_ROLES.entries()) {
    if (role === ended || !roles[role].includes(account)) continue;
    const message = `${account} is still a ${roleTitle(SITE_ROLES, index)} of ${site.name}. ${POWERS[role]}`;
    write.warn({ code: "RoleRemains", message });
  }
}

function canPublish(role: SiteRole): boolean {
  return role === "controller" || role === "publisher";
}

async function reviewerEffects(write: Write, site: Site, account: string): Promise<string[]> {
  const [{ support, threshold, version, votes }, reviewers] = await Promise.all([
    readReviewState(site),
    siteContract(site).roleMembers(SITE_ROLES.indexOf("reviewer")),
  ]);
  // To 1.0.0's logic, every role but the Guardian's is one that can publish.
  if (support !== "available") return lapseEffects(site);
  if (reviewers.length <= threshold) write.warn(fewReviewersWarning(reviewers.length - 1, threshold));
  const hasApproved = votes.some(({ reviewer, vote }) => reviewer === account && vote === "approved");
  return hasApproved ? [`Its approval of v${version} ends.`] : [];
}

interface Membership {
  role: SiteRole;
  index: number;
  title: string;
  account: string;
  isMember: boolean;
}

async function begin(write: Write, options: OwnOrOther): Promise<Membership> {
  const { site } = options;
  const role = parseSiteRole(options.role);
  const index = SITE_ROLES.indexOf(role);
  const account = await resolveAccount({ chain: site.chain, account: options.account ?? write.from });
  const isMember = await siteContract(site).hasRole(index, account);
  return { role, index, title: roleTitle(SITE_ROLES, index), account, isMember };
}
