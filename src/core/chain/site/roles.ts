import { nothingToDo, SITE, type SiteWriteOptions, submitToSite } from "../write/calls";
import type { Open } from "../../errors";
import { siteContract } from "../contracts";
import { resolveAccount } from "../ens/resolve";
import { lapseEffects } from "./go-live";
import { parseSiteRole, roleTitle, SITE_ROLES, type SiteRole } from "../parse";
import { defineWrite } from "../write/define";
import type { Write } from "../write/write";
import type { WriteResult } from "../write/types";

export interface RoleOptions extends SiteWriteOptions {
  /** `controller`, `publisher` or `guardian`. */
  role: Open<SiteRole>;
  /** An address or an ENS name. */
  account: string;
}

export type RoleResult = WriteResult & { role: SiteRole; account: string };

const POWERS: Record<SiteRole, string> = {
  controller: "It can publish, change the profile and review mirrors.",
  publisher: "It can publish.",
  guardian: "It can roll back, revoke builds and Publishers, and remove mirrors.",
};

export const grantRole = defineWrite(async (write: Write, options: RoleOptions): Promise<RoleResult> => {
  const { site } = options;
  const { role, index, title, account, isMember } = await begin(write, options);
  const data = SITE.encodeFunctionData("grantRole", [index, account]);
  if (isMember) {
    const reason = `${account} is already a ${title} of ${site.name}.`;
    return { ...(await nothingToDo(write, { to: site.address, data }, reason)), role, account };
  }

  const effects = [POWERS[role]];
  if (role !== "guardian" && (await siteContract(site).reviewDelay()) === 0n) {
    effects.push("The site has no review delay, so its builds go live at once and it can roll back.");
  }
  const summary = `Make ${account} a ${title} of ${site.name}`;
  return { ...(await submitToSite(write, site, data, { summary, effects })), role, account };
});

export const revokeRole = defineWrite(async (write: Write, options: RoleOptions): Promise<RoleResult> => {
  return endRole(write, options);
});

/** Gives up the sender's own role. */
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
  if (!isMember) {
    const reason = `${account} is not a ${title} of ${site.name}.`;
    return { ...(await nothingToDo(write, { to: site.address, data }, reason)), role, account };
  }

  const summary = `Remove ${account} as a ${title} of ${site.name}`;
  const effects = role === "guardian" ? [] : await lapseEffects(site);
  return { ...(await submitToSite(write, site, data, { summary, effects, urgent: true })), role, account };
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
