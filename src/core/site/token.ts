import { quote } from "../text/names";
import { SitemintError } from "../errors";
import { ROUTER, type SiteWriteOptions } from "../execute/calls";
import { probe, routerContract } from "../chain/contracts";
import { resolveAccount } from "../chain/ens/resolve";
import { getLiveBuild } from "./builds";
import type { Site } from "./find";
import { lapseEffects } from "./go-live";
import { findRegistry, type MirrorSource } from "../chain/mirrors/list";
import { roleTitle, SITE_ROLES } from "../chain/parse";
import { approvalsText, readReviewState } from "./review-state";
import { getLink, getRoles, mutableLiveWarnings } from "./status";
import { defineWrite } from "../execute/define";
import type { Write } from "../execute/write";
import type { Warning, WriteResult } from "../execute/types";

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
  async (
    write: Write,
    options: SiteWriteOptions & MirrorSource & { to: string },
  ): Promise<WriteResult & { to: string }> => {
    const { site } = options;
    const to = await resolveAccount({ chain: site.chain, account: options.to });
    const holder = await routerContract(site).ownerOf(site.tokenId);
    const data = ROUTER.encodeFunctionData("safeTransferFrom(address,address,uint256)", [holder, to, site.tokenId]);
    const [cleared, outlasting = []] = await Promise.all([
      clearedByMove(write, options),
      probe(outlastingWarnings(site)),
    ]);
    write.warn(...outlasting);
    const result = await write.submit({
      summary: `Transfer ${site.name} to ${to}`,
      effects: [
        to === holder
          ? `${to} owns it already, and the move still ends every grant.`
          : `${holder} loses all control of it.`,
        ...cleared,
        "Its builds, profile, review delay, approval threshold and upgrade choice stay as they are.",
      ],
      steps: [{ to: site.collection.router, data }],
    });
    return { ...result, to };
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
export const burnSite = defineWrite(
  async (write: Write, options: SiteWriteOptions & MirrorSource): Promise<WriteResult> => {
    const { site } = options;
    return write.submit({
      summary: `Burn ${site.name}`,
      effects: [
        `${site.name} stops resolving for good, and its label can never be used again.`,
        ...(await clearedByMove(write, options)),
        "Its history stays readable.",
      ],
      steps: [{ to: site.collection.router, data: ROUTER.encodeFunctionData("burn", [site.tokenId]) }],
    });
  },
);

/** A token must still move when its site's logic is broken, so a failed read here is only a warning. */
async function clearedByMove(write: Write, source: MirrorSource): Promise<string[]> {
  const { site } = source;
  const [grants, mirrors] = await Promise.all([probe(grantEffects(site)), mirrorEffects(source)]);
  if (!grants)
    write.warn({
      code: "SiteUnreadable",
      message: "The site's contract does not answer, so its grants cannot be listed.",
    });
  return [...(grants ?? ["Every role, the pending build and the linked name end."]), ...mirrors];
}

/** What the new owner gets that it may not expect. */
async function outlastingWarnings(site: Site): Promise<Warning[]> {
  const [live, { threshold }] = await Promise.all([getLiveBuild({ site }), readReviewState(site)]);
  const message = `Builds still need ${approvalsText(threshold)} afterwards, so only the new owner can release one until it names Reviewers.`;
  return [...mutableLiveWarnings(live), ...(threshold > 0 ? [{ code: "TooFewReviewers", message }] : [])];
}

async function grantEffects(site: Site): Promise<string[]> {
  const [roles, lapses, link] = await Promise.all([getRoles({ site }), lapseEffects(site), getLink(site)]);
  const members = SITE_ROLES.flatMap((role, index) =>
    roles[role].map((account) => `${account} is no longer a ${roleTitle(SITE_ROLES, index)}.`),
  );
  return [
    ...members,
    ...lapses,
    ...(link ? [`The link to ${quote(link.name)} ends, and that name keeps its last build.`] : []),
  ];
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
