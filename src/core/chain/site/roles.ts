import { nothingToDo, SITE, type SiteWriteOptions, submitToSite } from "../write/calls";
import { siteContract } from "../contracts";
import { resolveAccount } from "../ens/resolve";
import { lapseEffects } from "./go-live";
import { parseSiteRole, roleTitle, SITE_ROLES, type SiteRole } from "../parse";
import { Write } from "../write/write";
import type { WriteResult } from "../write/types";

export interface RoleOptions extends SiteWriteOptions {
  /** `controller`, `publisher` or `guardian`. */
  role: string;
  /** An address or an ENS name. */
  account: string;
}

export type RoleResult = WriteResult & { role: SiteRole; account: string };

const POWERS: Record<SiteRole, string> = {
  controller: "It can publish, change the profile and review mirrors.",
  publisher: "It can publish.",
  guardian: "It can roll back, revoke builds and Publishers, and remove mirrors.",
};

export async function grantRole(options: RoleOptions): Promise<RoleResult> {
  const { site } = options;
  const { write, role, index, title, account, isMember } = await begin(options);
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
}

export function revokeRole(options: RoleOptions): Promise<RoleResult> {
  return endRole(options);
}

/** Gives up the sender's own role. */
export function renounceRole(options: Omit<RoleOptions, "account">): Promise<RoleResult> {
  return endRole({ ...options, account: undefined });
}

type OwnOrOther = Omit<RoleOptions, "account"> & { account: string | undefined };

async function endRole(options: OwnOrOther): Promise<RoleResult> {
  const { site } = options;
  const { write, role, index, title, account, isMember } = await begin(options);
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
  return { ...(await submitToSite(write, site, data, { summary, effects })), role, account };
}

interface Membership {
  write: Write;
  role: SiteRole;
  index: number;
  title: string;
  account: string;
  isMember: boolean;
}

async function begin(options: OwnOrOther): Promise<Membership> {
  const { site } = options;
  const role = parseSiteRole(options.role);
  const index = SITE_ROLES.indexOf(role);
  const write = await Write.start(site.collection, options);
  const account = await resolveAccount({ chain: site.chain, account: options.account ?? write.from });
  const isMember = await siteContract(site).hasRole(index, account);
  return { write, role, index, title: roleTitle(SITE_ROLES, index), account, isMember };
}
