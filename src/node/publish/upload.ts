import type { Write } from "../../core/chain/write/write";
import type { Cid } from "../../core/ipfs/cid";
import { type BuildSummary, verifyBuild } from "../../core/ipfs/verify";
import { SitemintError } from "../../core/errors";
import { fetchBuild, verifyRemote } from "../../core/storage/fetch";
import { type Content, notAFolder } from "./source";
import { checkBuildRedirects } from "./redirects";
import { remotesOf, sourceOf, type Storage } from "../../core/storage/storage";

export interface Stored {
  /** The endpoints that gave the build back or pinned it, or `local store` if none was asked. */
  storedAt: string[];
  files?: number;
  bytes?: number;
}

/** Visitors cannot reach a local store, so a live chain needs somewhere from which the build can be fetched back. */
function missingStorage(write: Write, storage: Storage): SitemintError | undefined {
  if (write.chain.local || remotesOf(storage).length > 0) return undefined;
  const [message, remedy] = storage.pinning?.length
    ? [
        "A pinning service takes no uploads and gives nothing back to check.",
        "Also give a Kubo node, or a gateway if something already serves the build.",
      ]
    : [
        `Chain ${write.chain.chainId} is live, and visitors cannot fetch from the local store.`,
        "Give a Kubo node to upload to, or a gateway if the build is already hosted.",
      ];
  return new SitemintError("input", "RemoteStorageRequired", message, { remedy });
}

/** Uploads and pins a build, then fetches every block back. It returns only if the build is whole everywhere. */
export async function storeBuild(
  write: Write,
  storage: Storage,
  content: Content & { packed: boolean },
  name: string,
): Promise<Stored> {
  const { cid: root } = content.contenthash;
  const { store, kubo = [], pinning = [] } = storage;
  if (!root) return { storedAt: [] };
  const missing = missingStorage(write, storage);
  if (write.via.mode === "dry-run") {
    if (missing) warnOfRealRun(write, "would", missing);
    else if (!content.packed) await tryPasted(write, storage, content, root);
    return { storedAt: [] };
  }
  if (missing) throw missing;

  const { signal } = write;
  const keptLocally = write.chain.local && kubo.length + pinning.length === 0;
  let summary: BuildSummary | undefined;
  if (!content.packed && (keptLocally || kubo.length > 0)) {
    summary = checkFolder(content, await fetchLocally(write, storage, root));
  }
  for (const node of kubo) {
    const onProgress = ({ bytes: done }: { bytes: number }): void =>
      write.progress("upload", `Uploading to ${node.name}`, { done });
    await node.upload({ source: store, root, onProgress });
  }
  const origins = pinning.length > 0 ? (await Promise.all(kubo.map((node) => node.addresses()))).flat() : [];
  for (const service of pinning) {
    signal?.throwIfAborted();
    write.progress("pin", `Pinning at ${service.name}`);
    await service.pin({ root, name, origins });
  }

  const remotes = keptLocally ? [] : remotesOf(storage);
  for (const remote of remotes) {
    const onProgress = ({ bytes: done }: { bytes: number }): void =>
      write.progress("fetch", `Fetching back from ${remote.name}`, { done });
    summary = await verifyRemote({ remote, root, signal, onProgress });
  }
  if (!summary) write.progress("fetch", "Checking the local store");
  const { files, bytes, hasIndex } = checkFolder(
    content,
    summary ?? (await verifyBuild({ source: store, root, signal })),
  );

  if (!content.packed) await warnOfPasted(write, storage, root, hasIndex);
  if (!write.chain.local && kubo.length + pinning.length === 0) {
    write.warn({
      code: "NotPinned",
      message: "A gateway serves the build now, but nothing here pinned it. See that something does.",
    });
  }
  const storedAt = [...new Set([...remotes, ...pinning].map((endpoint) => endpoint.name))];
  return { storedAt: storedAt.length > 0 ? storedAt : ["local store"], files, bytes };
}

/** A dry run reads a pasted CID and keeps none of it. A pinning service may yet fetch what is missing now. */
async function tryPasted(write: Write, storage: Storage, content: Content, root: Cid): Promise<void> {
  write.progress("fetch", `Fetching ${root}`);
  try {
    const { hasIndex } = checkFolder(
      content,
      await verifyBuild({ source: sourceOf(storage), root, signal: write.signal }),
    );
    await warnOfPasted(write, storage, root, hasIndex);
  } catch (error) {
    if (!(error instanceof SitemintError) || error.kind !== "network") throw error;
    warnOfRealRun(write, "may", error);
  }
}

function warnOfRealRun(write: Write, chance: string, { code, message, remedy = "" }: SitemintError): void {
  write.warn({ code, message: `A real run ${chance} fail. ${message} ${remedy}`.trim() });
}

/** What packing would have said of a folder. */
async function warnOfPasted(write: Write, storage: Storage, root: Cid, hasIndex: boolean): Promise<void> {
  if (!hasIndex) write.warn({ code: "NoIndex", message: "The build has no index.html, so the site has no home page." });
  await checkBuildRedirects(write, sourceOf(storage), root);
}

/** Brings a pasted CID into the local store, from which it is then served or uploaded. */
async function fetchLocally(write: Write, storage: Storage, root: Cid): Promise<BuildSummary> {
  const onProgress = ({ bytes: done }: { bytes: number }): void =>
    write.progress("fetch", `Fetching ${root}`, { done });
  // A node that lacks a block searches the network for it, so the gateways are asked first.
  const remotes = [...(storage.gateways ?? []), ...(storage.kubo ?? [])];
  return fetchBuild({ root, remotes, into: storage.store, signal: write.signal, onProgress });
}

function checkFolder({ contenthash }: Content, summary: BuildSummary): BuildSummary {
  if (summary.type !== "directory") throw notAFolder(contenthash);
  return summary;
}
