import { parseCommit } from "../chain/parse";
import type { Content, Destination, Stored, ContentSource } from "../actions/content-source";
import type { Progress } from "../execute/types";
import { SitemintError, type Warning } from "../errors";
import type { WriteContext } from "../execute/context";
import type { BlockSource, BlockStore } from "../ipfs/blocks";
import { type Cid, isRawCid } from "../ipfs/cid";
import type { Contenthash } from "../ipfs/contenthash";
import { type BuildSummary, verifyBuild } from "../ipfs/verify";
import { checkCopyOptions, type CopyOptions, Replication } from "./replication";
import { fetchBuild } from "./fetch";
import { allFailed } from "./remote";
import { backendsOf, isGateway, providersOf, remotesOf, sourceOf, type Sources, takesUploads } from "./storage";

export interface StoringOptions extends CopyOptions {
  storage: Sources;
}

/** Gives the warnings for a build that was not packed here. `inStore` is whether its blocks are in the block store. */
export type Inspect = (build: BuildSummary, source: BlockSource, inStore: boolean) => Promise<Warning[]>;

const NO_STORE: BlockStore = { get: async () => undefined, put: async () => undefined };

/** Content that is stored already. A CID is fetched and checked, and copied to each provider. */
export function pastedSource(
  contenthash: Contenthash,
  options: StoringOptions & { commit?: string },
  inspect: Inspect = warnOfNoIndex,
): ContentSource {
  return async (write) => {
    const { cid, text, mutable } = contenthash;
    checkCopyOptions(options, options.storage);
    const content = { contenthash, commit: parseCommit(options.commit ?? "") };
    if (cid && isRawCid(cid)) throw notAFolder(cid);
    if (mutable) {
      const message = `What ${text} serves can change with no transaction, which defeats review and rollback. Only the owner can promote it.`;
      write.warn({ code: "MutableContent", message });
    }
    if (!cid) {
      const message = `Sitemint cannot fetch ${text}, so check yourself that it is there.`;
      write.warn({ code: "ContentUnchecked", message });
    }
    if (options.commit === undefined) warnNoCommit(write, "the content was not packed from a folder here");
    return { content, store: (destination) => storeBuild(write, options, content, destination, inspect) };
  };
}

/**
 * Puts a build on every provider, and returns only if what is new has come back from somewhere and was checked.
 * @param inspect Given for a pasted CID. Any other build is in the block store, and has been checked.
 */
export async function storeBuild(
  write: WriteContext,
  { storage, fetchBack, minCopies }: StoringOptions,
  { contenthash: { cid: root } }: Content,
  { name, base, repeated }: Destination,
  inspect?: Inspect,
): Promise<Stored> {
  const { signal } = write;
  const providers = providersOf(storage);
  const keptLocally = write.chain.local && storage.store !== undefined && providers.length === 0;
  const nothingToAsk = providers.length === 0 && (keptLocally || remotesOf(storage).length === 0);
  if (!root || (repeated && (nothingToAsk || write.via.mode === "dry-run"))) return { storedAt: [] };
  const missing = repeated ? undefined : missingStorage(write, storage);

  async function accept(summary: BuildSummary, inStore: boolean): Promise<BuildSummary> {
    requireFolder(summary);
    for (const warning of (await inspect?.(summary, sourceOf(storage), inStore)) ?? []) write.warn(warning);
    return summary;
  }

  if (write.via.mode === "dry-run") {
    if (missing) warnOfRealRun(write, "would", missing);
    else if (inspect) await checkWithoutStoring(write, storage, root, accept);
    return { storedAt: [] };
  }
  if (missing) throw missing;

  const fetchFirst = inspect && (keptLocally || providers.some(takesUploads));
  let summary = fetchFirst ? await accept(await fetchLocally(write, storage, root), Boolean(storage.store)) : undefined;
  const source = storage.store ?? sourceOf(storage);
  const onProgress = ({ step, message, ...amount }: Progress): void => write.progress(step, message, amount);
  const job = { storage, source, root, name, base, fetchBack, minCopies, signal, onProgress };
  const replication = new Replication(keptLocally ? { ...job, storage: {}, minCopies: undefined } : job);

  // Counting after each step saves waiting for the next when too many have failed already.
  await replication.upload();
  replication.requireEnoughCopies();
  await replication.pin();
  replication.requireEnoughCopies();
  await replication.fetchBack();
  replication.requireEnoughCopies();
  for (const warning of replication.warnings()) write.warn(warning);

  const { replicas } = replication;
  let fetchedBack = replication.summary;
  if (!repeated && !replicas.some(({ verified }) => verified)) {
    const failures = replicas.flatMap(({ backend, failure }) => (backend.remote && failure) ?? []);
    if (failures.length > 0) throw allFailed(failures);
    write.progress("fetch", "Checking the local store");
    summary ??= fetchedBack = await verifyBuild({ source, root, signal });
  }
  if (inspect && !fetchFirst && fetchedBack) summary = await accept(fetchedBack, false);
  if (!write.chain.local && providers.length === 0) {
    const message = "A gateway serves the build now, but nothing here pinned it. See that something does.";
    write.warn({ code: "NotPinned", message });
  }
  const storedAt = [...new Set(replicas.filter(({ failure }) => !failure).map(({ backend }) => backend.name))];
  return {
    storedAt: storedAt.length > 0 ? storedAt : ["local store"],
    ...(summary && { files: summary.files, bytes: summary.bytes }),
  };
}

export function requireFolder(summary: BuildSummary): BuildSummary {
  if (summary.type === "directory") return summary;
  throw notAFolder(summary.cid);
}

export function warnNoCommit(write: WriteContext, problem: string): void {
  write.warn({ code: "NoCommit", message: `No commit is recorded: ${problem}.` });
}

/** A provider's word is not enough, and visitors to a live chain cannot reach a local store. */
function missingStorage({ chain }: WriteContext, storage: Sources): SitemintError | undefined {
  if (remotesOf(storage).length > 0) return undefined;
  const refusal = (message: string, remedy: string): SitemintError =>
    new SitemintError("input", "RemoteStorageRequired", message, { remedy });
  const writeOnly = providersOf(storage).find(takesUploads);
  if (writeOnly) {
    const message = `Nothing that was given can fetch the build back from ${writeOnly.name}, which gives no blocks itself.`;
    return refusal(message, "Add a trustless gateway that can reach it.");
  }
  if (chain.local && storage.store) return undefined;
  return providersOf(storage).length > 0
    ? refusal(
        "A pinning service takes no uploads and gives nothing back to check.",
        "Also give a Kubo node, or a gateway if something already serves the build.",
      )
    : refusal(
        storage.store
          ? `Chain ${chain.chainId} is live, and visitors cannot fetch from the local store.`
          : "No storage is given.",
        "Give a provider or a Kubo node to upload to, or a gateway if the build is already hosted.",
      );
}

/** A dry run reads a pasted CID and keeps none of it. A pinning service may yet fetch what is missing now. */
async function checkWithoutStoring(
  write: WriteContext,
  storage: Sources,
  root: Cid,
  accept: (summary: BuildSummary, inStore: boolean) => Promise<unknown>,
): Promise<void> {
  write.progress("fetch", `Fetching ${root}`);
  try {
    await accept(await verifyBuild({ source: sourceOf(storage), root, signal: write.signal }), false);
  } catch (error) {
    if (!(error instanceof SitemintError) || error.kind !== "network") throw error;
    warnOfRealRun(write, "may", error);
  }
}

function warnOfRealRun(write: WriteContext, chance: string, { code, message, remedy = "" }: SitemintError): void {
  write.warn({ code, message: `A real run ${chance} fail. ${message} ${remedy}`.trim() });
}

/** Brings a pasted CID into the block store, from which it is then served or uploaded. */
function fetchLocally(write: WriteContext, storage: Sources, root: Cid): Promise<BuildSummary> {
  const onProgress = ({ bytes: done }: { bytes: number }): void =>
    write.progress("fetch", `Fetching ${root}`, { done });
  // A node that lacks a block searches the network for it, so the gateways are asked first.
  const gateways = backendsOf(storage)
    .filter(isGateway)
    .flatMap(({ remote }) => remote ?? []);
  const remotes = [...new Set([...gateways, ...remotesOf(storage)])];
  return fetchBuild({ root, remotes, into: storage.store ?? NO_STORE, signal: write.signal, onProgress });
}

async function warnOfNoIndex({ hasIndex }: BuildSummary): Promise<Warning[]> {
  return hasIndex ? [] : [{ code: "NoIndex", message: "The build has no index.html, so the site has no home page." }];
}

function notAFolder(cid: Cid): SitemintError {
  return new SitemintError("input", "NotAFolder", `ipfs://${cid} is a single file, and a build is a folder.`);
}
