import type { Build } from "../site/builds";
import { SitemintError, type Warning } from "../errors";
import type { Cid } from "../ipfs/cid";
import { Copies, type CopyJob, isAboutContent, missingCopy, type Place, placesOf } from "./copies";
import { fetchBlocks, fetchBuild, verifyRemote } from "./fetch";
import type { Sources, Storage } from "./storage";

/** What one provider or gateway has of a build. */
export interface Copy {
  /** Its origin. */
  name: string;
  kind: "provider" | "gateway";
  /** `stored` if it lacked the build and now holds it. `failed` if it could not be asked, or could not store it. */
  state: "held" | "stored" | "missing" | "failed";
  /** For a copy that is missing or failed, if the endpoint gave a reason. */
  error?: { code: string; message: string; remedy?: string };
}

export interface CheckPinsOptions {
  storage: Sources;
  cid: Cid;
  /**
   * How much is fetched and checked. With `changed`, the default, it is the first block from a provider that says it
   * holds the build, and all of it from an endpoint that cannot be asked. With `root` it is the first block from each.
   */
  fetchBack?: "root" | "changed" | "all";
  signal?: AbortSignal;
}

export interface PinContentOptions extends Omit<CopyJob, "source" | "root" | "base"> {
  storage: Storage;
  cid: Cid;
  /** Also bring the build into the block store when no provider lacks it. No provider is then needed. */
  keepLocally?: boolean;
  /** Gets each warning as it arises. The result lists them too. */
  onWarning?(warning: Warning): void;
}

/**
 * Asks each provider and gateway whether it has a build, and changes nothing. An endpoint's failure is a result.
 * @example
 * ```ts
 * import { checkPins, getBuild } from "sitemint/core";
 *
 * const { cid } = (await getBuild({ site, version: "live" })).contenthash;
 * const copies = cid ? await checkPins({ storage, cid }) : [];
 * export const lacking = copies.filter(({ state }) => state !== "held").map(({ name }) => name);
 * ```
 */
export function checkPins(options: CheckPinsOptions): Promise<Copy[]> {
  return Promise.all(placesOf(options.storage).map(async (place) => (await look(place, options)).copy));
}

/**
 * Copies a build to each provider that lacks it, from the block store or any endpoint that has it, and fetches it
 * back. If too few hold it in the end it throws, but only after it has tried them all. A gateway's failure is a warning.
 * @example
 * ```ts
 * import { getBuild, pinContent } from "sitemint/core";
 *
 * const { cid } = (await getBuild({ site, version: "live" })).contenthash;
 * if (cid) await pinContent({ storage, cid, name: site.name });
 * ```
 */
export async function pinContent(options: PinContentOptions): Promise<{ copies: Copy[]; warnings: Warning[] }> {
  const { storage, cid: root, keepLocally, signal, onProgress } = options;
  const copies = new Copies({ ...options, source: storage.store, root, base: root });
  const { keepers, gateways } = copies;
  if (keepers.length === 0 && !keepLocally) throw noProvider("pin a build at");

  onProgress?.({ step: "check", message: `Looking for ${root}` });
  const found = await Promise.all(keepers.map((place) => look(place, options)));
  const held = keepers.filter((_, index) => found[index]?.copy.state === "held");
  // A node that may not be asked can have the blocks with no pin on them.
  const lacking = keepers.filter((place, index) => !held.includes(place) || !found[index]?.said);

  if (keepLocally || lacking.some(({ provider }) => provider?.takes !== "cid")) {
    // A node that lacks a block searches the network for it, so it is asked last.
    const places = [...held, ...gateways, ...lacking];
    const remotes = [...new Set(places.flatMap(({ remote }) => remote ?? []))];
    const report = ({ bytes: done }: { bytes: number }): void =>
      onProgress?.({ step: "fetch", message: `Fetching ${root}`, done });
    await fetchBuild({ root, remotes, into: storage.store, signal, onProgress: report });
  }
  await copies.upload(lacking);
  await copies.pin(lacking);
  const witnesses = lacking.some((place) => copies.blind.includes(place)) ? gateways : [];
  await copies.fetchBack([...lacking, ...witnesses]);

  const warnings = [
    ...(keepers.length > 0 ? copies.judge(keepers) : []),
    ...witnesses.flatMap(({ name, failure }) => (failure ? missingCopy(name, root, failure) : [])),
    ...copies.unchecked(lacking),
  ];
  for (const warning of warnings) options.onWarning?.(warning);
  const results = keepers.map((place) =>
    describe(place, place.failure ? "failed" : held.includes(place) ? "held" : "stored", place.failure),
  );
  return { copies: results, warnings };
}

export function cidToPin({ version, contenthash }: Build): Cid {
  if (contenthash.cid) return contenthash.cid;
  const message = `v${version} is ${contenthash.text}, which is not an IPFS CID.`;
  throw new SitemintError("input", "UnsupportedContent", message, { remedy: "Only content on IPFS can be pinned." });
}

export function noProvider(purpose: string): SitemintError {
  return new SitemintError("input", "NoProvider", `No provider is given to ${purpose}.`);
}

async function look(place: Place, options: CheckPinsOptions): Promise<{ copy: Copy; said?: boolean }> {
  const { cid: root, fetchBack, signal } = options;
  const { provider, remote } = place;
  try {
    const said = await provider?.holds(root, signal);
    if (said === false || (!said && !remote)) return { copy: describe(place, "missing"), said };
    const whole = fetchBack === "all" || (!said && fetchBack !== "root");
    if (remote) await (whole ? verifyRemote({ remote, root, signal }) : fetchBlocks({ remote, cids: [root], signal }));
    return { copy: describe(place, "held"), said };
  } catch (error) {
    if (!(error instanceof SitemintError)) throw error;
    return { copy: describe(place, isAboutContent(error) ? "missing" : "failed", error) };
  }
}

function describe({ name, provider }: Place, state: Copy["state"], failure?: SitemintError): Copy {
  const error = failure && { code: failure.code, message: failure.message, remedy: failure.remedy };
  return { name, kind: provider ? "provider" : "gateway", state, error };
}
