import { existsSync } from "node:fs";
import { parseCommit } from "../../core/chain/parse";
import type { Write } from "../../core/chain/write/write";
import { isRawCid } from "../../core/ipfs/cid";
import { cidToContenthash, type Contenthash, decodeContenthash, parseContenthash } from "../../core/ipfs/contenthash";
import { packFolder } from "../folder/pack";
import { SitemintError } from "../../core/errors";
import { findCommit } from "./git";
import { checkFolderRedirects } from "./redirects";
import type { Storage } from "../../core/storage/storage";

export interface SourceOptions {
  /** A folder, or content that is already stored: a CID or another content hash, as pasted. */
  source: string;
  storage: Storage;
  /** Recorded in place of the commit that the folder's git repository is at. Empty for none. */
  commit?: string;
  /** Take in the folder's dot files. */
  hidden?: boolean;
}

/** What a build will hold. */
export interface Content {
  contenthash: Contenthash;
  /** As git prints it, or empty. */
  commit: string;
  files?: number;
  bytes?: number;
}

/** Stands for the content when rights are checked, before anything is packed. */
export const SOME_CONTENTHASH = `0xe30101701220${"11".repeat(32)}`;

/** Packs a folder, into the store unless this is a dry run, or reads a pasted content hash. */
export async function readSource(write: Write, options: SourceOptions): Promise<Content & { packed: boolean }> {
  const { source: folder, storage, hidden } = options;
  const given = options.commit === undefined ? undefined : parseCommit(options.commit);
  const pasted = existsSync(folder) ? undefined : asContenthash(folder);
  if (pasted) {
    checkPasted(write, pasted);
    if (given === undefined) warnNoCommit(write, "the content was not packed from a folder here");
    return { contenthash: pasted, commit: given ?? "", packed: false };
  }

  const { cid, files, bytes, warnings } = await packFolder({
    folder,
    hidden,
    store: write.via.mode === "dry-run" ? undefined : storage.store,
    signal: write.signal,
    onProgress: ({ bytes: done, totalBytes: total }) => write.progress("pack", "Packing", { done, total }),
  });
  for (const warning of warnings) write.warn(warning);
  await checkFolderRedirects(write, folder);
  const found = given === undefined ? await findCommit(folder, storage.store.directory) : { commit: given };
  if ("problem" in found) warnNoCommit(write, found.problem);
  const contenthash = decodeContenthash(cidToContenthash(cid)) as Contenthash;
  return { contenthash, commit: "commit" in found ? found.commit : "", files, bytes, packed: true };
}

export function notAFolder({ text }: Contenthash): SitemintError {
  return new SitemintError("input", "NotAFolder", `${text} is a single file, and a build is a folder.`, {
    remedy: "Put the file in a folder as index.html, and publish that.",
  });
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

function checkPasted(write: Write, contenthash: Contenthash): void {
  const { cid, text, mutable } = contenthash;
  if (cid && isRawCid(cid)) throw notAFolder(contenthash);
  if (mutable) {
    const message = `What ${text} serves can change with no transaction, which defeats review and rollback. Only the owner can promote it.`;
    write.warn({ code: "MutableContent", message });
  }
  if (!cid)
    write.warn({
      code: "ContentUnchecked",
      message: `Sitemint cannot fetch ${text}, so check yourself that it is there.`,
    });
}

function warnNoCommit(write: Write, problem: string): void {
  write.warn({ code: "NoCommit", message: `No commit is recorded: ${problem}.` });
}
