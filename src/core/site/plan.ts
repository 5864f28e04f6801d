import { nothingToDo, type Step, type WritePlan } from "../execute/plan";
import {
  describeOperation,
  encodeOperations,
  mayChangeLive,
  previewOperations,
  reducesHarm,
  type SiteOperation,
} from "./operations";
import type { SiteSnapshot } from "./state";

/** A plan for one site, with what it was made from. */
export interface SitePlan extends WritePlan {
  snapshot: SiteSnapshot;
  /** The account that the site sees as the caller. */
  sender: string;
  operations: SiteOperation[];
}

/** For a call that reduces harm. What lands before it can leave it more to do, such as a new build to lapse. */
export const SPARE_GAS = 300_000;
/** For one that may also change the live build, and must then offer a linked name's resolver 1,000,000 gas. */
const SPARE_GAS_FOR_LIVE = 1_500_000;

/**
 * Plans operations as one transaction. It has no steps if none of them would change anything.
 * @param options.evenIfRedundant Send them all the same.
 */
export function planOperations(
  snapshot: SiteSnapshot,
  sender: string,
  operations: SiteOperation[],
  options: { evenIfRedundant?: boolean } = {},
): SitePlan {
  const previews = previewOperations(snapshot, sender, operations);
  const warnings = previews.flatMap((preview) => preview.warnings ?? []);
  const call: Step = { to: snapshot.address, data: encodeOperations("Site", operations) };
  const basis = { snapshot, sender, operations, warnings };
  const reason = previews[0]?.redundant;
  if (reason && previews.every(({ redundant }) => redundant) && !options.evenIfRedundant)
    return { ...nothingToDo(reason, call), ...basis };

  const [only, second] = operations;
  const urgent = operations.some((operation) => reducesHarm(operation, snapshot));
  const spareGas = operations.some(mayChangeLive) ? SPARE_GAS_FOR_LIVE : SPARE_GAS;
  return {
    ...basis,
    summary:
      only && !second
        ? describeOperation(only, snapshot.name)
        : `Make ${operations.length} changes to ${snapshot.name}`,
    effects: previews.flatMap(({ effects = [] }) => effects),
    steps: [urgent ? { ...call, minGas: spareGas } : call],
    urgent,
    router: snapshot.router,
  };
}

/** A plan that changes nothing, for a reason that no one operation knows. */
export function planNothing(snapshot: SiteSnapshot, sender: string, reason: string): SitePlan {
  return { ...nothingToDo(reason), snapshot, sender, operations: [] };
}
