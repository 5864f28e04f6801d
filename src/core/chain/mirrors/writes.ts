import { trimPasted } from "../../text/pasted";
import { parseContenthash } from "../../ipfs/contenthash";
import { quote } from "../../text/names";
import { SitemintError } from "../../errors";
import { getBuild } from "../../site/builds";
import { nothingToDo } from "../../execute/calls";
import { interfaceOf } from "../contracts";
import { findMirror, findRegistry, type Mirror, type MirrorSource } from "./list";
import { parseVersion, type VersionRef } from "../parse";
import { REDUCES_HARM } from "../../site/recovery";
import { defineWrite } from "../../execute/define";
import type { Write } from "../../execute/write";
import type { WriteOptions, WriteResult } from "../../execute/types";

export type MirrorWriteOptions = MirrorSource & WriteOptions;

const MIRRORS = interfaceOf("MirrorRegistry");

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
    write: Write,
    options: MirrorWriteOptions & { url: string; contenthash?: string },
  ): Promise<WriteResult & { url: string; id?: number }> => {
    const { site } = options;
    const url = parseMirrorUrl(options.url);
    const content = options.contenthash ? parseContenthash(options.contenthash) : undefined;
    const { address, contract } = await findRegistry(options);
    const approved = !content && (await contract.autoApprove(site.tokenId));
    const result = await write.submit({
      summary: `Offer ${quote(url)} as ${content ? `an alternative to ${site.name}, serving ${content.text}` : `a copy of ${site.name}`}`,
      effects: [
        approved ? "The site approves all copies." : "It is pending until the owner or a Controller approves it.",
      ],
      steps: [
        { to: address, data: MIRRORS.encodeFunctionData("addMirror", [site.tokenId, url, content?.hex ?? "0x"]) },
      ],
    });
    const added = write.event(MIRRORS, address, "MirrorAdded");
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
  async (write: Write, options: MirrorWriteOptions & { id: number; approved: boolean }): Promise<WriteResult> => {
    const { approved } = options;
    const status = approved ? "approved" : "rejected";
    return changeMirror(write, options, (mirror, subject) => ({
      data: MIRRORS.encodeFunctionData("reviewMirror", [mirror.id, approved]),
      summary: `${approved ? "Approve" : "Reject"} ${subject}`,
      already: mirror.status === status ? `Mirror ${mirror.id} is already ${status}.` : undefined,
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
export const removeMirror = defineWrite(
  async (write: Write, options: MirrorWriteOptions & { id: number }): Promise<WriteResult> => {
    return changeMirror(write, options, (mirror, subject) => ({
      data: MIRRORS.encodeFunctionData("removeMirror", [mirror.id]),
      summary: `Remove ${subject}`,
    }));
  },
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
  async (write: Write, options: MirrorWriteOptions & { id: number; version: VersionRef }): Promise<WriteResult> => {
    const wanted = parseVersion(String(options.version));
    const version = wanted === 0 ? 0 : (await getBuild({ site: options.site, version: wanted })).version;
    const state = version === 0 ? "not attested" : `already attested to serve v${version}`;
    return changeMirror(write, options, (mirror, subject) => ({
      data: MIRRORS.encodeFunctionData("attestMirror", [mirror.id, version]),
      summary:
        version === 0 ? `Withdraw the attestation of ${subject}` : `Attest that v${version} is served by ${subject}`,
      already: mirror.attestedVersion === version ? `Mirror ${mirror.id} is ${state}.` : undefined,
    }));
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
  async (write: Write, options: MirrorWriteOptions & { enabled: boolean }): Promise<WriteResult> => {
    const { site, enabled } = options;
    const { address, contract } = await findRegistry(options);
    const call = { to: address, data: MIRRORS.encodeFunctionData("setAutoApprove", [site.tokenId, enabled]) };
    if ((await contract.autoApprove(site.tokenId)) === enabled) {
      return nothingToDo(write, call, `${site.name} already ${enabled ? "approves all" : "reviews"} new copies.`);
    }
    const summary = `${enabled ? "Approve all" : "Review"} new copies of ${site.name}`;
    const effects = enabled
      ? ["Anyone can then list any URL as an approved copy."]
      : ["Approved copies stay approved."];
    return write.submit({ summary, effects, steps: [call] });
  },
);

async function changeMirror(
  write: Write,
  options: MirrorWriteOptions & { id: number },
  plan: (mirror: Mirror, subject: string) => { data: string; summary: string; already?: string },
): Promise<WriteResult> {
  const { site, id } = options;
  const { address, contract } = await findRegistry(options);
  const mirror = await findMirror(contract, site, id);
  const { data, summary, already } = plan(mirror, `mirror ${id} of ${site.name}, ${quote(mirror.url)}`);
  const call = { to: address, data };
  // A review that lands first moves the mirror between lists, which leaves a removal more to do.
  const { minGas } = REDUCES_HARM;
  return already ? nothingToDo(write, call, already) : write.submit({ summary, steps: [{ ...call, minGas }] });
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
