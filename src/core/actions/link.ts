import { canWrite, isPermissioned, type NameGrant, type NameTarget, planGrant } from "../chain/ens/grant";
import type { Resolution } from "../chain/ens/resolve";
import { fixedAt } from "../chain/rpc/blocks";
import { SitemintError, type Warning } from "../errors";
import type { WriteContext } from "../execute/context";
import { isSigned } from "../execute/mode";
import { defineWrite, tryCall, unlessNodeFails } from "../execute/run";
import type { WriteResult } from "../execute/types";
import { utf8ToBytes } from "../text/bytes";
import { quote } from "../text/names";
import type { AnySigner } from "../tx/account";
import { joinParts, NO_CHANGE, planGrantStep, type PlanPart, planWithdrawal, revokeCommand } from "./link-grants";
import { findLinkTarget, findRivalLinks, type RivalLink } from "./link-target";
import { resolvesToLive } from "../site/names";
import { encodeOperations } from "../site/operations";
import { planNothing, planOperations, type SitePlan } from "../site/plan";
import type { SiteState } from "../site/state";
import { type PlanInput, type SiteWriteOptions, writeToSite } from "./site-write";

export interface GrantOptions extends SiteWriteOptions {
  name: string;
  /** In place of the resolver that ENS names. */
  resolver?: string;
}

export interface LinkOptions extends GrantOptions {
  /** Sends the grant, where the name's owner is another account than the site's. */
  nameSigner?: AnySigner;
}

export type LinkResult = WriteResult & {
  name: string;
  resolver: string;
  nameWriter: string;
  /** Undefined if the name writer had one already. */
  grant: NameGrant | undefined;
};

type LinkPlan = SitePlan & { target: NameTarget; grant?: NameGrant };

/** Under the dearest fork's prices: a first link, with its name writer and the room that its resolver must be offered. */
const ASSUMED_LINK_GAS = 1_800_000;
/** A name of over 31 bytes takes a new slot of storage for each 32. */
const GAS_PER_NAME_SLOT = 100_000;

/**
 * Has the site keep the owner's own ENS name at its live build, granting its name writer first if need be. Another
 * site's link to that name ends.
 * @example
 * ```ts
 * import { linkName } from "sitemint/core";
 *
 * await linkName({ site, via, name: "lantern.eth" });
 * ```
 */
export const linkName = defineWrite(async (write: WriteContext, options: LinkOptions): Promise<LinkResult> => {
  const { site } = options;
  const { plan, result, receipt } = await writeToSite(write, site, {}, (input) => planLink(write, input, options));
  if (!receipt) return toLinkResult(result, plan);

  const { name, resolver } = plan.target;
  write.progress("confirm", `Resolving ${name}`);
  const chain = fixedAt(site.chain, receipt.blockNumber);
  if ((await unlessNodeFails(write, resolvesToLive({ ...site, chain }, name, resolver))) === false) {
    const message = `${name} is linked, but does not resolve to the live build: ENS does not ask ${resolver} for it.`;
    const remedy = "Find the name's resolver in the ENS app, and link again with that address.";
    if (options.resolver === undefined) throw new SitemintError("mismatch", "NameOutOfSync", message, { remedy });
    // Someone who names the resolver may be about to switch to it.
    write.warn({ code: "NameOutOfSync", message });
  }
  return toLinkResult(result, plan);
});

/**
 * The grant alone, for a name's owner who does not own the site. The site's owner can then link.
 * @example
 * ```ts
 * import { grantName } from "sitemint/core";
 *
 * const { nameWriter } = await grantName({ site, via, name: "lantern.eth" });
 * ```
 */
export const grantName = defineWrite(async (write: WriteContext, options: GrantOptions): Promise<LinkResult> => {
  const { site } = options;
  const { plan, result, receipt } = await writeToSite(write, site, {}, async (input): Promise<LinkPlan> => {
    const { target, warnings } = await findLinkTarget(input, options);
    const nothing = planNothing(input.snapshot, write.from, `${site.name} may already write to ${target.name}.`);
    if (await canWrite(target)) return { ...nothing, warnings, target };
    const grant = await planGrant(target, write.from);
    const { steps, effects } = await planGrantStep(write, target, grant);
    effects.push("Once the site's owner links the name, the site decides what it serves.");
    const summary = `Let ${site.name} set the content hash of ${target.name}`;
    return { ...nothing, summary, effects, warnings, steps, target, grant };
  });
  const granted = receipt && { ...plan.target, chain: fixedAt(site.chain, receipt.blockNumber) };
  if (granted && (await unlessNodeFails(write, canWrite(granted))) === false) {
    const message = `The resolver took the grant from ${write.from}, and honours only one from the owner of ${granted.name}.`;
    throw new SitemintError("refused", "NameGrantMissing", message, {
      remedy: "Send the grant from the owner's account.",
    });
  }
  return toLinkResult(result, plan);
});

/**
 * As a name's owner, withdraws the grant that lets a site set the name's content hash. The name keeps its last build.
 * @example
 * ```ts
 * import { revokeNameGrant } from "sitemint/core";
 *
 * await revokeNameGrant({ site, via, name: "lantern.eth" });
 * ```
 */
export const revokeNameGrant = defineWrite(async (write: WriteContext, options: GrantOptions): Promise<LinkResult> => {
  const { site } = options;
  const { plan, result } = await writeToSite(write, site, {}, async (input): Promise<LinkPlan> => {
    const { target } = await findLinkTarget(input, options);
    const { steps, effects, warnings } = await planWithdrawal(write, target, site.name);
    const [remains] = warnings;
    if (remains) {
      const message = `${write.from} cannot withdraw the grant of ${target.name}${isSigned(write.via) ? " by a signed request" : ""}.`;
      throw new SitemintError("refused", "GrantRemains", message, { remedy: "Send it from the name's owner." });
    }
    const nothing = planNothing(input.snapshot, write.from, `${site.name} has no grant of ${target.name}.`);
    if (steps.length === 0) return { ...nothing, target };
    if (input.snapshot.link?.name === target.name)
      effects.push(`${target.name} stops following ${site.name}, whose owner should unlink it.`);
    return {
      ...nothing,
      summary: `Stop ${site.name} from setting the content hash of ${target.name}`,
      effects,
      steps,
      target,
    };
  });
  return toLinkResult(result, plan);
});

/**
 * Ends the link, and leaves the name at its last build. It withdraws the resolver's grant too, if the sender can.
 * @example
 * ```ts
 * import { unlinkName } from "sitemint/core";
 *
 * await unlinkName({ site, via });
 * ```
 */
export const unlinkName = defineWrite(
  async (write: WriteContext, options: SiteWriteOptions & Pick<LinkOptions, "nameSigner">): Promise<WriteResult> => {
    const { result } = await writeToSite(write, options.site, {}, async (input) => {
      const unlink = planOperations(input.snapshot, write.from, [{ type: "unlinkName" }]);
      return { ...unlink, ...joinParts(unlink, await planLeaving(write, input, options.nameSigner)) };
    });
    return result;
  },
);

/**
 * Writes the live build to the linked name again, after its resolver refused. Anyone may.
 * @example
 * ```ts
 * import { syncName } from "sitemint/core";
 *
 * await syncName({ site, via });
 * ```
 */
export const syncName = defineWrite(async (write: WriteContext, options: SiteWriteOptions): Promise<WriteResult> => {
  const { result } = await writeToSite(write, options.site, {}, async ({ snapshot, site }) => {
    const { link } = snapshot;
    return link && (await resolvesToLive(site, link.name, link.resolver))
      ? planNothing(snapshot, write.from, `${quote(link.name)} already resolves to the live build of ${site.name}.`)
      : planOperations(snapshot, write.from, [{ type: "syncName" }]);
  });
  return result;
});

async function planLink(write: WriteContext, input: PlanInput, options: LinkOptions): Promise<LinkPlan> {
  const { snapshot, site } = input;
  const { target, before, warnings } = await findLinkTarget(input, options);
  const { name, resolver } = target;
  const link = planOperations(snapshot, write.from, [{ type: "linkName", name, resolver }]);
  for (const step of link.steps) {
    await tryCall(write, site.chain, step).catch((error: unknown) => {
      if (!(error instanceof SitemintError) || error.code !== "NameWriteRefused") throw error;
    });
  }

  const [isGranted, rivals] = await Promise.all([canWrite(target), findRivalLinks(site, target, write.from)]);
  const isCurrent = snapshot.link?.name === name && snapshot.link.resolver === resolver;
  if (isGranted && isCurrent && rivals.length === 0 && before.contenthash?.hex === snapshot.live?.contenthash.hex)
    return { ...planNothing(snapshot, write.from, `${name} is already linked to ${site.name}.`), warnings, target };

  const grant = isGranted ? undefined : await planGrant(target, write.from);
  const assumedGas = grant && ASSUMED_LINK_GAS + GAS_PER_NAME_SLOT * Math.floor(utf8ToBytes(name).length / 32);
  // On an ENSv2 resolver one grant covers the old name and the new.
  const keepsGrant = isCurrent || (snapshot.link?.resolver === resolver && (await isPermissioned(target)));
  const parts = [
    grant ? await planGrantStep(write, target, grant, options.nameSigner) : NO_CHANGE,
    ...(await Promise.all(rivals.map((rival) => planEndingRival(write, target, rival, options.nameSigner)))),
    {
      steps: link.steps.map((step) => ({ ...step, assumedGas })),
      effects: [servesEffect(before, snapshot), ...link.effects],
      warnings: [...warnings, ...linkWarnings(snapshot, before, grant)],
    },
    keepsGrant ? NO_CHANGE : await planLeaving(write, input, options.nameSigner),
  ];
  return { ...link, ...joinParts(...parts), summary: `Link ${name} to ${site.name}`, target, grant };
}

/** Withdraws the grant of the name that the site is linked to now. */
async function planLeaving(write: WriteContext, input: PlanInput, nameSigner?: AnySigner): Promise<PlanPart> {
  const { link, nameWriter: writer, name } = input.snapshot;
  return link ? planWithdrawal(write, { chain: input.site.chain, ...link, writer }, name, nameSigner) : NO_CHANGE;
}

/** Unlinks the other site if the sender owns it, and withdraws its grant if that can be done. Either stops it. */
async function planEndingRival(
  write: WriteContext,
  target: NameTarget,
  rival: RivalLink,
  nameSigner?: AnySigner,
): Promise<PlanPart> {
  const withdrawal = await planWithdrawal(write, { ...target, writer: rival.writer }, rival.name, nameSigner);
  if (rival.isOwn && !isSigned(write.via)) {
    const unlink = { to: rival.address, data: encodeOperations("Site", [{ type: "unlinkName" }]) };
    const effects = [`${target.name} is linked to ${rival.name} now. That link ends.`];
    return joinParts({ steps: [unlink], effects, warnings: [] }, withdrawal);
  }
  if (withdrawal.steps.length > 0) return withdrawal;
  const message = `${target.name} is linked to ${rival.name}, whose next release would take it back.`;
  throw new SitemintError("refused", "NameAlreadyLinked", message, {
    remedy: `Have that site's owner unlink it, or have the name's owner run: ${revokeCommand(target.name, rival.name)}`,
  });
}

function servesEffect({ name, contenthash }: Resolution, { live }: SiteState): string {
  if (!live) return `${name} serves each build that goes live from now on.`;
  const replaced = contenthash && contenthash.hex !== live.contenthash.hex ? `, in place of ${contenthash.text}` : "";
  return `${name} serves ${live.contenthash.text}${replaced}, and follows every later build.`;
}

function linkWarnings(site: SiteState, before: Resolution, grant: NameGrant | undefined): Warning[] {
  const warnings: Warning[] = [];
  if (!site.live && before.contenthash) {
    const message = `${site.name} has no live build, so linking clears the content hash of ${before.name}, now ${before.contenthash.text}. Publish first to avoid that.`;
    warnings.push({ code: "ClearsContenthash", message });
  }
  if (grant?.method === "grantRootRoles") {
    const message =
      "Until the token moves, the site's owner could link any other name on this resolver, and so replace its content hash.";
    warnings.push({ code: "WideGrant", message });
  }
  return warnings;
}

function toLinkResult(result: WriteResult, { target: { name, resolver, writer }, grant }: LinkPlan): LinkResult {
  return {
    ...result,
    name,
    resolver,
    nameWriter: writer,
    grant: grant && { method: grant.method, reach: grant.reach },
  };
}
