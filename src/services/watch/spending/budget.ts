import { formatEth } from "../../../core/tx/gas";
import { SitemintError } from "../../../core/errors";
import type { Expense } from "../state";

export type Claim = Pick<Expense, "what" | "purpose" | "account">;

export const DAY_MS = 86_400_000;

interface Limit {
  counts(expense: Expense, claim: Claim): boolean;
  /** Of the budget. */
  eighths: bigint;
  name(claim: Claim): string;
}

const ofPurpose: Limit["counts"] = (expense, claim) => expense.purpose === claim.purpose;
const ofAccount: Limit["counts"] = (expense, claim) => ofPurpose(expense, claim) && expense.account === claim.account;
const share: Limit["name"] = ({ account }) => `The share of ${account}`;
const WHOLE: Limit = { counts: () => true, eighths: 8n, name: () => "The budget" };

/** Whatever the others do, a quarter is left for protection, and a quarter for approvals. */
const LIMITS: Record<Claim["purpose"], Limit[]> = {
  routine: [
    { counts: ofAccount, eighths: 2n, name: share },
    { counts: ofPurpose, eighths: 4n, name: () => "The share for publishing and promoting" },
    WHOLE,
  ],
  approval: [
    { counts: ofAccount, eighths: 1n, name: share },
    { counts: ofPurpose, eighths: 2n, name: () => "The share for approvals" },
    WHOLE,
  ],
  protection: [WHOLE],
};

/** What counts against the budget: all of the last 24 hours, and whatever may still be mined. */
export function current(spending: Expense[]): Expense[] {
  return spending.filter(({ time, flight }) => flight !== undefined || time > Date.now() - DAY_MS);
}

export function total(expenses: Expense[]): bigint {
  return expenses.reduce((sum, { wei }) => sum + BigInt(wei), 0n);
}

/** The most wei that a claim may cost, and the refusal for one that costs more. */
export function allowance(
  budget: bigint,
  spending: Expense[],
  claim: Claim,
): { left: bigint; refusal(cost: bigint): SitemintError } {
  const counted = current(spending);
  const { left, limit } = LIMITS[claim.purpose]
    .map((limit) => ({
      limit,
      left: (budget * limit.eighths) / 8n - total(counted.filter((each) => limit.counts(each, claim))),
    }))
    .reduce((least, next) => (next.left < least.left ? next : least));
  const refusal = (cost: bigint): SitemintError => {
    const message = `${limit.name(claim)} has ${formatEth(left > 0n ? left : 0n, "down")} left for these 24 hours, and this may cost ${formatEth(cost, "up")}.`;
    return new SitemintError("refused", "BudgetSpent", message, { remedy: "Wait, or send it from a key with ether." });
  };
  return { left, refusal };
}
