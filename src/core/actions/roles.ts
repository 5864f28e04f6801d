import { resolveAccount } from "../chain/ens/resolve";
import { parseSiteRole, SITE_ROLES, type SiteRole } from "../chain/parse";
import type { Open } from "../errors";
import type { WriteContext } from "../execute/context";
import { defineWrite } from "../execute/run";
import type { WriteResult } from "../execute/types";
import type { RoleOperation } from "../site/operations/roles";
import { planOperations } from "../site/plan";
import { type SiteWriteOptions, writeToSite } from "./site-write";

export interface RoleOptions extends SiteWriteOptions {
  /** `controller`, `publisher`, `guardian` or `reviewer`. */
  role: Open<SiteRole>;
  /** An address or an ENS name. */
  account: string;
}

export type RoleResult = WriteResult & { role: SiteRole; account: string };

/**
 * As the owner, gives an account a role. Every role ends when the token moves.
 * @example
 * ```ts
 * import { grantRole } from "sitemint/core";
 *
 * await grantRole({ site, via, role: "reviewer", account: "security.lantern.eth" });
 * ```
 */
export const grantRole = defineWrite((write: WriteContext, options: RoleOptions) =>
  changeRole(write, options, "grantRole"),
);

/**
 * Takes a role from an account. If the role can publish, the pending build lapses.
 * @example
 * ```ts
 * import { revokeRole } from "sitemint/core";
 *
 * await revokeRole({ site, via, role: "publisher", account: "ci.lantern.eth" });
 * ```
 */
export const revokeRole = defineWrite((write: WriteContext, options: RoleOptions) =>
  changeRole(write, options, "revokeRole"),
);

/**
 * Gives up the sender's own role.
 * @example
 * ```ts
 * import { renounceRole } from "sitemint/core";
 *
 * await renounceRole({ site, via, role: "guardian" });
 * ```
 */
export const renounceRole = defineWrite((write: WriteContext, options: Omit<RoleOptions, "account">) =>
  changeRole(write, { ...options, account: write.from }, "renounceRole"),
);

async function changeRole(write: WriteContext, options: RoleOptions, type: RoleOperation["type"]): Promise<RoleResult> {
  const role = parseSiteRole(options.role);
  const { plan, result } = await writeToSite(write, options.site, {}, async ({ snapshot, site: { chain } }) => {
    const account = await resolveAccount({ chain, account: options.account });
    return { ...planOperations(snapshot, write.from, [{ type, role: SITE_ROLES.indexOf(role), account }]), account };
  });
  return { ...result, role, account: plan.account };
}
