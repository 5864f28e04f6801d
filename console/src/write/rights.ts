import type { SiteRole, SiteStatus } from "sitemint/core";
import { capitalized } from "../format";
import { isMe, session } from "../wallet/session";

/**
 * Why the account may not do what only the owner and these roles may. With no account there is no reason yet. This
 * only explains: the simulation and the contract decide.
 */
export function ownerOr(status: SiteStatus, ...roles: SiteRole[]): string | undefined {
  if (status.burned) return "The site is burned.";
  if (!session.value || isMe(status.owner) || roles.some((role) => status.roles[role].some(isMe))) return undefined;
  const who = ["the owner", ...roles.map((role) => `a ${capitalized(role)}`)];
  return `Only ${new Intl.ListFormat("en-GB", { type: "disjunction" }).format(who)} can do this.`;
}

export function whyNotRollBack(status: SiteStatus): string | undefined {
  return status.reviewDelay > 0 ? ownerOr(status, "guardian") : ownerOr(status, "guardian", "controller", "publisher");
}

export function whyNotApprove({ pending, approvalSupport }: SiteStatus): string | undefined {
  if (approvalSupport !== "available") return "The site’s logic has no approvals.";
  if (!session.value) return undefined;
  return {
    awaited: undefined,
    approved: "You have approved it.",
    withdrawn: "You have withdrawn from this build.",
    ineligible: "You published it, or its publisher is not recorded.",
    none: "Only a Reviewer can do this.",
  }[pending?.votes.find(({ reviewer }) => isMe(reviewer))?.vote ?? "none"];
}

export function whyNotPromote({ pending, owner }: SiteStatus, now: number): string | undefined {
  if (pending?.waitsFor.includes("operator")) return "The operator has paused or blocked the site.";
  if (!pending || !session.value || isMe(owner)) return undefined;
  if (pending.waitsFor.includes("owner")) return "Only the owner can promote this build.";
  const waits = now < pending.promotableAt || pending.waitsFor.includes("approvals");
  return waits ? "Until it passes review, only the owner can." : undefined;
}
