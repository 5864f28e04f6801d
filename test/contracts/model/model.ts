import { mirrorRules } from "./rules/mirrors";
import { routerRules } from "./rules/router";
import { type Context, Refusal } from "./rules/rule";
import { siteRules } from "./rules/site";
import type { Call, State } from "./state";

export const RULES = { router: routerRules, site: siteRules, mirrors: mirrorRules };

/** The state after the calls, which stand or fall together, or every error that may refuse the first one to fail. */
export function predict(before: State, calls: Call[], world: Omit<Context, "state" | "tokenId">): State | Refusal {
  const state = structuredClone(before);
  try {
    for (const { target, name, tokenId, args } of calls) RULES[target][name]!({ ...world, state, tokenId }, ...args);
    return state;
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
