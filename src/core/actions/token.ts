import { probe, routerContract } from "../chain/contracts";
import { resolveAccount } from "../chain/ens/resolve";
import { findRegistry, type MirrorSource } from "../site/mirrors";
import { roleTitle, SITE_ROLES } from "../chain/parse";
import { SitemintError, type Warning } from "../errors";
import type { ChainSnapshot, WriteContext } from "../execute/context";
import type { WritePlan } from "../execute/plan";
import { defineWrite, runPlan } from "../execute/run";
import type { WriteResult } from "../execute/types";
import { mutableLiveWarnings } from "../site/checks";
import { encodeOperations } from "../site/operations";
import type { RouterOperation } from "../site/operations/collection";
import { linkEndsEffect } from "../site/operations/names";
import { lapseEffects } from "../site/operations/operation";
import { readSnapshot } from "../site/snapshot";
import { approvalsText, type SiteState } from "../site/state";
import type { SiteWriteOptions } from "./site-write";

type TokenOptions = SiteWriteOptions & MirrorSource;

/**
 * Moves the token, with a check that a contract can receive it. The effects list what the move clears.
 * @example
 * ```ts
 * import { transferSite } from "sitemint/core";
 *
 * await transferSite({ site, via, to: "vault.lantern.eth" });
 * ```
 */
export const transferSite = defineWrite(
  async (write: WriteContext, options: TokenOptions & { to: string }): Promise<WriteResult & { to: string }> => {
    const { name, tokenId, collection } = options.site;
    const { plan, result } = await runPlan(write, async (head) => {
      const { chain } = head;
      const to = await resolveAccount({ chain, account: options.to });
      const from = await routerContract({ chain, collection }).ownerOf(tokenId);
      const { state, ...move } = await planMove(head, options, { type: "safeTransferFrom", from, to, tokenId });
      const effects = [
        to === from
          ? `${to} owns it already, and the move still ends every grant.`
          : `${from} loses all control of it.`,
        ...move.effects,
        "Its builds, profile, review delay, approval threshold and upgrade choice stay as they are.",
      ];
      const warnings = state ? outlastingWarnings(state) : move.warnings;
      return { ...move, summary: `Transfer ${name} to ${to}`, effects, warnings, to };
    });
    return { ...result, to: plan.to };
  },
);

/**
 * Destroys the token, for good.
 * @example
 * ```ts
 * import { burnSite } from "sitemint/core";
 *
 * await burnSite({ site, via });
 * ```
 */
export const burnSite = defineWrite(async (write: WriteContext, options: TokenOptions): Promise<WriteResult> => {
  const { name, tokenId } = options.site;
  const { result } = await runPlan(write, async (head) => {
    const move = await planMove(head, options, { type: "burn", tokenId });
    const effects = [
      `${name} stops resolving for good, and its label can never be used again.`,
      ...move.effects,
      "Its history stays readable.",
    ];
    return { ...move, summary: `Burn ${name}`, effects };
  });
  return result;
});

/** Lists what a move clears. A token must still move when its site's logic is broken, so a failed read is only a warning. */
async function planMove(
  { chain, now }: ChainSnapshot,
  options: MirrorSource,
  operation: RouterOperation,
): Promise<Omit<WritePlan, "summary"> & { state?: SiteState }> {
  const site = { ...options.site, chain };
  const { router } = site.collection;
  const [state, mirrors] = await Promise.all([probe(readSnapshot(site, { now })), mirrorEffects({ ...options, site })]);
  const call = { steps: [{ to: router, data: encodeOperations("SiteRouter", [operation]) }], router };
  if (state) return { ...call, effects: [...grantEffects(state), ...mirrors], warnings: [], state };
  const message = "The site's contract does not answer, so its grants cannot be listed.";
  const effects = ["Every role, the pending build and the linked name end.", ...mirrors];
  return { ...call, effects, warnings: [{ code: "SiteUnreadable", message }] };
}

/** What the new owner gets that it may not expect. */
function outlastingWarnings({ live, approvalThreshold }: SiteState): Warning[] {
  const message = `Builds still need ${approvalsText(approvalThreshold)} afterwards, so only the new owner can release one until it names Reviewers.`;
  const warnings = mutableLiveWarnings(live);
  return approvalThreshold > 0 ? [...warnings, { code: "TooFewReviewers", message }] : warnings;
}

function grantEffects(site: SiteState): string[] {
  const members = SITE_ROLES.flatMap((role, index) =>
    site.roles[role].map((account) => `${account} is no longer a ${roleTitle(SITE_ROLES, index)}.`),
  );
  return [...members, ...lapseEffects(site), ...(site.link ? [linkEndsEffect(site.link.name)] : [])];
}

async function mirrorEffects(source: MirrorSource): Promise<string[]> {
  try {
    const { contract } = await findRegistry(source);
    const { tokenId } = source.site;
    const [count, allCopies] = await Promise.all([
      contract.approvedMirrorCount(tokenId),
      contract.autoApprove(tokenId),
    ]);
    return [
      ...(count > 0n ? [`${count} approved ${count === 1n ? "mirror is" : "mirrors are"} pending again.`] : []),
      ...(allCopies ? ["New copies are no longer approved as they are added."] : []),
    ];
  } catch (error) {
    if (error instanceof SitemintError && error.code === "RegistryNotFound")
      return ["Any approved mirror is pending again."];
    throw error;
  }
}
