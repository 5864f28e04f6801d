import type { Build } from "../site/builds";
import { SitemintError, type Warning } from "../errors";
import type { Cid } from "../ipfs/cid";
import { type CopyJob, isAboutContent, Replication } from "./replication";
import { fetchBlocks, fetchBuild, verifyRemote } from "./fetch";
import { type Backend, backendsOf, isGateway, type Sources, type Storage, takesUploads } from "./storage";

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
  return Promise.all(backendsOf(options.storage).map(async (backend) => (await checkCopy(backend, options)).copy));
}

/** What `checkPins` finds of a build's first block, at those endpoints that answer in time. It never fails. */
export async function checkPinsWithin(storage: Sources, cid: Cid, timeoutMs: number): Promise<Copy[]> {
  const signal = AbortSignal.timeout(timeoutMs);
  const copies: Copy[] = [];
  const checks = backendsOf(storage).map(async (backend, index) => {
    copies[index] = (await checkCopy(backend, { storage, cid, fetchBack: "root", signal })).copy;
  });
  // A provider that the caller wrote may ignore the signal.
  await Promise.race([Promise.allSettled(checks), new Promise((resolve) => signal.addEventListener("abort", resolve))]);
  return copies.filter(Boolean);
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
  const replication = new Replication({ ...options, source: storage.store, root, base: root });
  const { providers, gateways } = replication;
  if (providers.length === 0 && !keepLocally) throw noProvider("pin a build at");

  onProgress?.({ step: "check", message: `Looking for ${root}` });
  const found = await Promise.all(providers.map(({ backend }) => checkCopy(backend, options)));
  const held = providers.filter((_, index) => found[index]?.copy.state === "held");
  // A node that cannot be asked for its pins may have the blocks with no pin on them.
  const lacking = providers.filter((replica, index) => !held.includes(replica) || !found[index]?.pinned);

  if (keepLocally || lacking.some(({ backend }) => takesUploads(backend))) {
    // A node that lacks a block searches the network for it, so it is asked last.
    const remotes = [...new Set([...held, ...gateways, ...lacking].flatMap(({ backend }) => backend.remote ?? []))];
    const report = ({ bytes: done }: { bytes: number }): void =>
      onProgress?.({ step: "fetch", message: `Fetching ${root}`, done });
    await fetchBuild({ root, remotes, into: storage.store, signal, onProgress: report });
  }
  await replication.upload(lacking);
  await replication.pin(lacking);
  const needsGateways = replication.writeOnly.some((replica) => lacking.includes(replica));
  const involved = needsGateways ? [...lacking, ...gateways] : lacking;
  await replication.fetchBack(involved);
  if (providers.length > 0) replication.requireEnoughCopies(providers);

  const warnings = replication.warnings(involved);
  for (const warning of warnings) options.onWarning?.(warning);
  const copies = providers.map((replica) =>
    toCopy(replica.backend, replica.failure ? "failed" : held.includes(replica) ? "held" : "stored", replica.failure),
  );
  return { copies, warnings };
}

export function cidToPin({ version, contenthash }: Build): Cid {
  if (contenthash.cid) return contenthash.cid;
  const message = `v${version} is ${contenthash.text}, which is not an IPFS CID.`;
  throw new SitemintError("input", "UnsupportedContent", message, { remedy: "Only content on IPFS can be pinned." });
}

export function noProvider(purpose: string): SitemintError {
  return new SitemintError("input", "NoProvider", `No provider is given to ${purpose}.`);
}

/** `pinned` is the endpoint's own claim, if it can be asked. */
async function checkCopy(backend: Backend, options: CheckPinsOptions): Promise<{ copy: Copy; pinned?: boolean }> {
  const { cid: root, fetchBack, signal } = options;
  const { remote } = backend;
  try {
    const pinned = await backend.holds(root, signal);
    if (pinned === false || (!pinned && !remote)) return { copy: toCopy(backend, "missing"), pinned };
    const whole = fetchBack === "all" || (!pinned && fetchBack !== "root");
    if (remote) await (whole ? verifyRemote({ remote, root, signal }) : fetchBlocks({ remote, cids: [root], signal }));
    return { copy: toCopy(backend, "held"), pinned };
  } catch (error) {
    if (!(error instanceof SitemintError)) throw error;
    return { copy: toCopy(backend, isAboutContent(error) ? "missing" : "failed", error) };
  }
}

function toCopy(backend: Backend, state: Copy["state"], failure?: SitemintError): Copy {
  const error = failure && { code: failure.code, message: failure.message, remedy: failure.remedy };
  return { name: backend.name, kind: isGateway(backend) ? "gateway" : "provider", state, error };
}
