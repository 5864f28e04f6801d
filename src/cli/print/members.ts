import { SITE_ROLES, type SiteRole } from "../../core/chain/parse";
import { capitalized } from "./format";
import type { Field } from "./text";

/** The owner, then each member of each role on a line of its own. */
export function memberFields(owner: string | undefined, roles: Record<SiteRole, string[]>): Field[] {
  const members = SITE_ROLES.flatMap((role) => roles[role].map((account): Field => [capitalized(role), account]));
  return [["Owner", owner ?? "nobody"], ...members];
}
