import { quote } from "../../text/names";
import { SitemintError } from "../../errors";
import { type Build, getLiveBuild } from "../../site/builds";
import { nothingToDo, SITE, type SiteWriteOptions, submitToSite } from "../../execute/calls";
import { siteContract } from "../contracts";
import { findTarget } from "./link-target";
import type { Resolution } from "./resolve";
import { confirmLive, unlessNodeFails } from "../../site/go-live";
import { canWrite, type GrantPlan, mayGrant, type NameGrant, type NameTarget, planGrant } from "./grant";
import { getLink, serves } from "../../site/status";
import { defineWrite } from "../../execute/define";
import { openAccount, type AnySigner } from "../../tx/account";
import type { Step, Write } from "../../execute/write";
import type { WriteResult } from "../../execute/types";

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

/** A first link, which also creates the name writer, with the room that its resolver must be offered. */
const ASSUMED_LINK_GAS = 1_500_000;

/**
 * Has the site keep the owner's own ENS name at its live build, granting its name writer first if need be.
 * @example
 * ```ts
 * import { linkName } from "sitemint/core";
 *
 * await linkName({ site, via, name: "lantern.eth" });
 * ```
 */
export const linkName = defineWrite(async (write: Write, options: LinkOptions): Promise<LinkResult> => {
  const { site } = options;
  const { target, before } = await findTarget(write, options);
  const { name, resolver } = target;
  const link: Step = { to: site.address, data: SITE.encodeFunctionData("linkName", [name, resolver]) };
  await write.tryCall(link).catch((error: unknown) => {
    if (!(error instanceof SitemintError) || error.code !== "NameWriteRefused") throw error;
  });

  const [granted, live, current] = await Promise.all([canWrite(target), getLiveBuild({ site }), getLink(site)]);
  const hash = live?.contenthash.hex;
  if (granted && current?.name === name && current.resolver === resolver && before.contenthash?.hex === hash) {
    return describe(write.unchanged(`${name} is already linked to ${site.name}.`), target);
  }
  const grant = granted ? undefined : await planGrant(target, write.from);
  const steps = grant
    ? [await grantStep(write, target, grant, options.nameSigner), { ...link, assumedGas: ASSUMED_LINK_GAS }]
    : [link];
  warnOfLink(write, options, before, live, grant);

  const result = await write.submit({
    summary: `Link ${name} to ${site.name}`,
    effects: [
      ...(grant ? grantEffects(target, grant) : []),
      servesEffect(before, live),
      ...(current && current.name !== name
        ? [`The link to ${quote(current.name)} ends, and that name keeps its last build.`]
        : []),
    ],
    steps,
  });
  await confirmLink(write, options, target);
  return describe(result, target, grant);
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
export const grantName = defineWrite(async (write: Write, options: GrantOptions): Promise<LinkResult> => {
  const { site } = options;
  const { target } = await findTarget(write, options);
  if (await canWrite(target))
    return describe(write.unchanged(`${site.name} may already write to ${target.name}.`), target);
  const grant = await planGrant(target, write.from);
  const result = await write.submit({
    summary: `Let ${site.name} set the content hash of ${target.name}`,
    effects: [...grantEffects(target, grant), "Once the site's owner links the name, the site decides what it serves."],
    steps: [await grantStep(write, target, grant)],
  });
  if (write.receipt && (await unlessNodeFails(write, () => canWrite({ ...target, chain: write.chain }))) === false) {
    const message = `The resolver took the grant from ${write.from}, and honours only one from the owner of ${target.name}.`;
    throw new SitemintError("refused", "NameGrantMissing", message, {
      remedy: "Send the grant from the owner's account.",
    });
  }
  return describe(result, target, grant);
});

/**
 * Ends the link, and leaves the name at its last build.
 * @example
 * ```ts
 * import { unlinkName } from "sitemint/core";
 *
 * await unlinkName({ site, via });
 * ```
 */
export const unlinkName = defineWrite(async (write: Write, options: SiteWriteOptions): Promise<WriteResult> => {
  const { site } = options;
  const data = SITE.encodeFunctionData("unlinkName");
  const link = await getLink(site);
  if (!link) return nothingToDo(write, { to: site.address, data }, `${site.name} has no linked name.`);
  const writer = await siteContract(site).nameWriter();
  return submitToSite(write, site, data, {
    summary: `Unlink ${quote(link.name)} from ${site.name}`,
    effects: [
      "The name keeps its last build.",
      `The grant to ${writer} on the resolver ${link.resolver} stays until the name's owner withdraws it.`,
    ],
  });
});

/**
 * Writes the live build to the linked name again, after its resolver refused. Anyone may.
 * @example
 * ```ts
 * import { syncName } from "sitemint/core";
 *
 * await syncName({ site, via });
 * ```
 */
export const syncName = defineWrite(async (write: Write, options: SiteWriteOptions): Promise<WriteResult> => {
  const { site } = options;
  const [link, live] = await Promise.all([getLink(site), getLiveBuild({ site })]);
  if (link && (await serves(site, link.name, link.resolver))) {
    return write.unchanged(`${quote(link.name)} already resolves to the live build of ${site.name}.`);
  }
  const result = await submitToSite(write, site, SITE.encodeFunctionData("syncName"), {
    summary: `Sync the linked name of ${site.name}`,
    effects: [
      `${quote(link?.name ?? "")} serves ${live?.contenthash.text ?? "nothing, as the site has no live build"}.`,
    ],
  });
  await confirmLive(write, site);
  return result;
});

async function grantStep(write: Write, target: NameTarget, grant: GrantPlan, nameSigner?: AnySigner): Promise<Step> {
  const { name, resolver, writer } = target;
  const { mode } = write.via;
  const isOwn = await mayGrant(target, grant, write.from);
  if (isOwn && mode !== "sign") return grant.call;
  const account = nameSigner && (mode === "send" || mode === "dry-run") ? await openAccount(nameSigner) : undefined;
  if (account && (await mayGrant(target, grant, account.address))) return { ...grant.call, account };

  const who = grant.owner
    ? `its owner, ${grant.owner},`
    : grant.method === "grantRootRoles"
      ? "an admin of its resolver"
      : "its owner in ENSv2,";
  const problem = isOwn ? "a resolver takes no relayed request" : `${write.from} cannot give it`;
  const message = `${name} needs a grant from ${who} and ${problem}.`;
  throw new SitemintError("refused", "NameGrantMissing", message, {
    remedy: `Have that account grant the site's name writer, ${writer}, by ${grant.method} on ${resolver}, then link.`,
  });
}

function grantEffects({ resolver, writer }: NameTarget, { method, reach }: NameGrant): string[] {
  return [
    `The site's name writer, ${writer}, is granted by ${method} on the resolver ${resolver}.`,
    `${reach} The writer's own code can set nothing but a content hash, and only until the token moves.`,
  ];
}

function servesEffect({ name, contenthash }: Resolution, live: Build | undefined): string {
  if (!live) return `${name} serves each build that goes live from now on.`;
  const replaced = contenthash && contenthash.hex !== live.contenthash.hex ? `, in place of ${contenthash.text}` : "";
  return `${name} serves ${live.contenthash.text}${replaced}, and follows every later build.`;
}

function warnOfLink(write: Write, { site }: LinkOptions, before: Resolution, live?: Build, grant?: NameGrant): void {
  if (!live && before.contenthash) {
    const message = `${site.name} has no live build, so linking clears the content hash of ${before.name}, now ${before.contenthash.text}. Publish first to avoid that.`;
    write.warn({ code: "ClearsContenthash", message });
  }
  if (grant?.method === "grantRootRoles") {
    const message =
      "Until the token moves, the site's owner could link any other name on this resolver, and so replace its content hash.";
    write.warn({ code: "WideGrant", message });
  }
}

async function confirmLink(write: Write, options: LinkOptions, { name, resolver }: NameTarget): Promise<void> {
  if (!write.receipt) return;
  write.progress("confirm", `Resolving ${name}`);
  const check = (): Promise<boolean> => serves(write.at(options.site), name, resolver);
  if ((await unlessNodeFails(write, check)) !== false) return;

  const message = `${name} is linked, but does not resolve to the live build: ENS does not ask ${resolver} for it.`;
  // Someone who names the resolver may be about to switch to it.
  if (options.resolver !== undefined) return write.warn({ code: "NameOutOfSync", message });
  throw new SitemintError("mismatch", "NameOutOfSync", message, {
    remedy: "Find the name's resolver in the ENS app, and link again with that address.",
  });
}

function describe(result: WriteResult, { name, resolver, writer }: NameTarget, grant?: NameGrant): LinkResult {
  return {
    ...result,
    name,
    resolver,
    nameWriter: writer,
    grant: grant && { method: grant.method, reach: grant.reach },
  };
}
