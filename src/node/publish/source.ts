import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { parseCommit } from "../../core/chain/parse";
import type { ContentSource } from "../../core/actions/content-source";
import type { WriteOptions } from "../../core/execute/types";
import type { WriteContext } from "../../core/execute/context";
import type { SitemintError } from "../../core/errors";
import { cidToContenthash, type Contenthash, decodeContenthash, parseContenthash } from "../../core/ipfs/contenthash";
import { checkCopyOptions, type CopyOptions } from "../../core/storage/replication";
import { backendsOf, type Storage } from "../../core/storage/storage";
import { type Inspect, pastedSource, storeBuild, warnNoCommit } from "../../core/storage/store-build";
import { checkBlocks, type CheckOptions } from "../folder/rules/check";
import { findCommit } from "./git";
import { isCar, loadLocalBuild } from "./local-build";

export interface SourceOptions extends CheckOptions, CopyOptions {
  /** A folder, a CAR file, or content that is already stored: a CID or another content hash, as pasted. */
  source: string;
  storage: Storage;
  /** Recorded in place of the commit that the folder's git repository is at. Empty for none. */
  commit?: string;
  /** Take in the folder's dot files. */
  hidden?: boolean;
}

/** Packs a folder or reads a CAR, into the store unless this is a dry run, or takes a pasted content hash. */
export function contentSourceOf(options: SourceOptions & Pick<WriteOptions, "via">): ContentSource {
  return async (write) => {
    const { source: path, storage } = options;
    const checks = { ...options, secrets: secretsOf(options), signal: write.signal };
    const pasted = existsSync(path) ? undefined : asContenthash(path);
    if (pasted) {
      const inspect: Inspect = ({ cid: root }, source, everyByte) =>
        checkBlocks({ source, root }, { ...checks, everyByte });
      return pastedSource(pasted, options, inspect)(write);
    }

    checkCopyOptions(options, storage);
    const given = options.commit === undefined ? undefined : parseCommit(options.commit);
    const { cid, files, bytes, warnings } = await loadLocalBuild({
      ...checks,
      path,
      store: write.via.mode === "dry-run" ? undefined : storage.store,
      onProgress: ({ bytes: done, totalBytes: total }) => write.progress("pack", "Packing", { done, total }),
    });
    for (const warning of warnings) write.warn(warning);
    const contenthash = decodeContenthash(cidToContenthash(cid)) as Contenthash;
    const content = { contenthash, commit: given ?? (await commitOf(write, options)), files, bytes };
    return { content, store: (destination) => storeBuild(write, options, content, destination) };
  };
}

/** A folder in the git repository that a source comes from. For a CID, that can only be the current one. */
export function repositoryOf(source: string): string {
  return !existsSync(source) ? "." : isCar(source) ? dirname(source) : source;
}

async function commitOf(write: WriteContext, { source, storage }: SourceOptions): Promise<string> {
  const found = await findCommit(repositoryOf(source), { store: storage.store.directory, isBuild: !isCar(source) });
  if ("commit" in found) return found.commit;
  warnNoCommit(write, found.problem);
  return "";
}

/** What the caller named, the signer's key if it shows one, and each endpoint's token. */
function secretsOf({ secrets = [], via, storage }: SourceOptions & Pick<WriteOptions, "via">): string[] {
  const { privateKey } = ("signer" in via ? via.signer : {}) as { privateKey?: unknown };
  const tokens = backendsOf(storage).flatMap((backend) => backend.secrets?.() ?? []);
  return [...secrets, ...(typeof privateKey === "string" ? [privateKey] : []), ...tokens];
}

/** Undefined for text that is more likely a mistyped folder, which packing then reports. */
function asContenthash(text: string): Contenthash | undefined {
  try {
    return parseContenthash(text);
  } catch (error) {
    const meantAsOne = /^\W*([a-z]{2,}:\/\/|\/ip[fn]s\/|(baf|qm|k51|0x)\w{30})/i.test(text);
    if (meantAsOne || (error as SitemintError).code !== "InvalidContenthash") throw error;
    return undefined;
  }
}
