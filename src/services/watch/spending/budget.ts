import { SitemintError } from "../../../core/errors";
import { max } from "../../../core/tx/fees";
import { formatEth } from "../../../core/tx/gas";
import type { Expense } from "../state";

/** What a transaction is paid for, and whose share of the budget it comes from. */
export type Claim = Pick<Expense, "what" | "purpose" | "account" | "site" | "request">;

export interface Ledger {
  /** The most wei to spend in any 24 hours. */
  budget: bigint;
  /** The addresses of the sites that have a reserve. */
  sites: string[];
  /** What counts against the budget now. */
  expenses: Expense[];
}

export const DAY_MS = 86_400_000;

/** In eighths of the budget: the most for one account, and for all together. Protection has no such limits. */
const SHARES = {
  routine: { account: 2n, all: 4n, name: "publishing and promoting" },
  approval: { account: 1n, all: 2n, name: "approvals" },
};
/** What the shares leave. It is divided among the sites, and only a site's own protection can spend its part. */
const RESERVE_EIGHTHS = 2n;

/** What counts against the budget: all of the last 24 hours, and whatever may still be mined. */
export function currentExpenses(spending: Expense[], now: number): Expense[] {
  return spending.filter(({ time, flight }) => flight !== undefined || time > now - DAY_MS);
}

export function total(expenses: Expense[]): bigint {
  return expenses.reduce((sum, { wei }) => sum + BigInt(wei), 0n);
}

/** The most wei that a claim may cost, and the name of the limit that decides it. */
export function allowance({ budget, sites, expenses }: Ledger, claim: Claim): { left: bigint; limit: string } {
  const eighths = (count: bigint): bigint => (budget * count) / 8n;
  const unusedReserve = (site: string): bigint => {
    const used = total(expenses.filter((each) => each.purpose === "protection" && each.site === site));
    return max(eighths(RESERVE_EIGHTHS) / BigInt(sites.length) - used, 0n);
  };
  const others = sites.filter((site) => claim.purpose !== "protection" || site !== claim.site);
  const reserved = others.reduce((sum, site) => sum + unusedReserve(site), 0n);
  const whole = {
    left: budget - total(expenses) - reserved,
    limit: reserved ? "The budget, less its reserves," : "The budget",
  };
  if (claim.purpose === "protection") return whole;

  const share = SHARES[claim.purpose];
  const ofPurpose = expenses.filter(({ purpose }) => purpose === claim.purpose);
  const ofAccount = ofPurpose.filter(({ account }) => account === claim.account);
  return [
    { left: eighths(share.account) - total(ofAccount), limit: `The share of ${claim.account}` },
    { left: eighths(share.all) - total(ofPurpose), limit: `The share for ${share.name}` },
    whole,
  ].reduce((least, next) => (next.left < least.left ? next : least));
}

export function requireAllowance(ledger: Ledger, claim: Claim, cost: bigint): void {
  const { left, limit } = allowance(ledger, claim);
  if (cost <= left) return;
  const message = `${limit} has ${formatEth(max(left, 0n), "down")} left for these 24 hours, and this may cost ${formatEth(cost, "up")}.`;
  throw new SitemintError("refused", "BudgetSpent", message, { remedy: "Wait, or send it from a key with ether." });
}
