import { SitemintError } from "../errors";
import type { WriteContext } from "../execute/context";
import { nothingToDo } from "../execute/plan";
import { defineWrite, type Execution, runPlan } from "../execute/run";
import type { WriteOptions, WriteResult } from "../execute/types";
import type { MirrorRegistry } from "../generated";
import { parseContenthash } from "../ipfs/contenthash";
import { getBuild } from "../site/builds";
import type { Site } from "../site/find";
import { encodeOperations } from "../site/operations";
import type { MirrorOperation } from "../site/operations/collection";
import { SPARE_GAS } from "../site/plan";
import { quote } from "../text/names";
import { trimPasted } from "../text/pasted";
import { findEvent, interfaceOf } from "../chain/contracts";
import { parseVersion, type VersionRef } from "../chain/parse";
import { findMirror, findRegistry, type Mirror, type MirrorSource } from "../site/mirrors";

export type MirrorWriteOptions = MirrorSource & WriteOptions;

interface MirrorChange {
  operation: MirrorOperation;
  summary: string;
  effects?: string[];
  /** Why it would change nothing, if so. */
  redundant?: string;
}

/**
 * Offers a copy of the site, or with `contenthash` an alternative to it. `id` is known once it is sent.
 * @example
 * ```ts
 * import { addMirror } from "sitemint/core";
 *
 * const { id } = await addMirror({ site, via, url: "https://mirror.example.org" });
 * ```
 */
export const addMirror = defineWrite(
  async (
    write: WriteContext,
    options: MirrorWriteOptions & { url: string; contenthash?: string },
  ): Promise<WriteResult & { url: string; id?: number }> => {
    const url = parseMirrorUrl(options.url);
    const content = options.contenthash ? parseContenthash(options.contenthash) : undefined;
    const { plan, result, receipt } = await writeToRegistry(write, options, async ({ name, tokenId }, registry) => {
      const isApproved = !content && (await registry.autoApprove(tokenId));
      return {
        operation: { type: "addMirror", tokenId, url, contenthash: content?.hex ?? "0x" },
        summary: `Offer ${quote(url)} as ${content ? `an alternative to ${name}, serving ${content.text}` : `a copy of ${name}`}`,
        effects: [
          isApproved ? "The site approves all copies." : "It is pending until the owner or a Controller approves it.",
        ],
      };
    });
    const added = findEvent(receipt, [interfaceOf("MirrorRegistry"), plan.registry], "MirrorAdded");
    return { ...result, url, id: added && Number(added.id) };
  },
);

/**
 * Approves or rejects a mirror, as the owner or a Controller.
 * @example
 * ```ts
 * import { reviewMirror } from "sitemint/core";
 *
 * await reviewMirror({ site, via, id: 7, approved: true });
 * ```
 */
export const reviewMirror = defineWrite(
  (write: WriteContext, options: MirrorWriteOptions & { id: number; approved: boolean }) => {
    const { id, approved } = options;
    const status = approved ? "approved" : "rejected";
    return changeMirror(write, options, async (mirror, subject) => ({
      operation: { type: "reviewMirror", id, approved },
      summary: `${approved ? "Approve" : "Reject"} ${subject}`,
      redundant: mirror.status === status ? `Mirror ${id} is already ${status}.` : undefined,
    }));
  },
);

/**
 * Takes a mirror off the site's list.
 * @example
 * ```ts
 * import { removeMirror } from "sitemint/core";
 *
 * await removeMirror({ site, via, id: 7 });
 * ```
 */
export const removeMirror = defineWrite((write: WriteContext, options: MirrorWriteOptions & { id: number }) =>
  changeMirror(write, options, async ({ id }, subject) => ({
    operation: { type: "removeMirror", id },
    summary: `Remove ${subject}`,
  })),
);

/**
 * As a Verifier, says which version a mirror serves. Version 0 withdraws that.
 * @example
 * ```ts
 * import { attestMirror } from "sitemint/core";
 *
 * await attestMirror({ site, via, id: 7, version: "live" });
 * ```
 */
export const attestMirror = defineWrite(
  (write: WriteContext, options: MirrorWriteOptions & { id: number; version: VersionRef }) => {
    const wanted = parseVersion(String(options.version));
    return changeMirror(write, options, async ({ id, attestedVersion }, subject, site) => {
      const version = wanted === 0 ? 0 : (await getBuild({ site, version: wanted })).version;
      const state = version === 0 ? "not attested" : `already attested to serve v${version}`;
      return {
        operation: { type: "attestMirror", id, version },
        summary:
          version === 0 ? `Withdraw the attestation of ${subject}` : `Attest that v${version} is served by ${subject}`,
        redundant: attestedVersion === version ? `Mirror ${id} is ${state}.` : undefined,
      };
    });
  },
);

/**
 * Chooses whether copies that are added from now on are approved at once.
 * @example
 * ```ts
 * import { setAutoApprove } from "sitemint/core";
 *
 * await setAutoApprove({ site, via, enabled: false });
 * ```
 */
export const setAutoApprove = defineWrite(
  async (write: WriteContext, options: MirrorWriteOptions & { enabled: boolean }): Promise<WriteResult> => {
    const { enabled } = options;
    const { result } = await writeToRegistry(write, options, async ({ name, tokenId }, registry) => {
      const isSet = (await registry.autoApprove(tokenId)) === enabled;
      return {
        operation: { type: "setAutoApprove", tokenId, enabled },
        summary: `${enabled ? "Approve all" : "Review"} new copies of ${name}`,
        effects: [enabled ? "Anyone can then list any URL as an approved copy." : "Approved copies stay approved."],
        redundant: isSet ? `${name} already ${enabled ? "approves all" : "reviews"} new copies.` : undefined,
      };
    });
    return result;
  },
);

async function changeMirror(
  write: WriteContext,
  options: MirrorWriteOptions & { id: number },
  plan: (mirror: Mirror, subject: string, site: Site) => Promise<MirrorChange>,
): Promise<WriteResult> {
  const { result } = await writeToRegistry(write, options, async (site, registry) => {
    const mirror = await findMirror(registry, site, options.id);
    return plan(mirror, `mirror ${mirror.id} of ${site.name}, ${quote(mirror.url)}`, site);
  });
  return result;
}

function writeToRegistry(
  write: WriteContext,
  options: MirrorSource,
  plan: (site: Site, registry: MirrorRegistry) => Promise<MirrorChange>,
): Promise<Execution<{ registry: string }>> {
  return runPlan(write, async ({ chain }) => {
    const site = { ...options.site, chain };
    const { address: registry, contract } = await findRegistry({ ...options, site });
    const { operation, summary, effects = [], redundant } = await plan(site, contract);
    const call = { to: registry, data: encodeOperations("MirrorRegistry", [operation]) };
    if (redundant) return { ...nothingToDo(redundant, call), registry };
    // A review that lands first moves the mirror between lists, which leaves a later change of it more to do.
    const steps = ["id" in operation ? { ...call, minGas: SPARE_GAS } : call];
    return { summary, effects, warnings: [], steps, router: site.collection.router, registry };
  });
}

/** In the one spelling that the registry takes: ASCII, with no slash after a bare host. */
function parseMirrorUrl(text: string): string {
  const typed = trimPasted(text);
  const full = /^[a-z][a-z0-9+.-]*:\/\//i.test(typed) ? typed : `https://${typed}`;
  const url = URL.canParse(full) ? new URL(full) : undefined;
  if (url?.protocol === "https:" && !url.username && !url.password) {
    return url.origin + (url.pathname === "/" && !url.search ? "" : url.pathname) + url.search;
  }
  const problem =
    url?.protocol === "https:" ? "holds a login, which the chain would make public" : "is not an HTTPS URL";
  throw new SitemintError("input", "InvalidMirrorURL", `The mirror's address ${problem}.`, {
    remedy: "Give a URL such as https://mirror.example.org.",
  });
}
