import { createReadStream, statSync } from "node:fs";
import { SitemintError } from "../../core/errors";
import type { BlockStore } from "../../core/ipfs/blocks";
import { readCar } from "../../core/ipfs/car";
import type { Cid } from "../../core/ipfs/cid";
import { checkLimit } from "../../core/ipfs/limits";
import { verifyBuild } from "../../core/ipfs/verify";
import { requireFolder } from "../../core/storage/store-build";
import { quote } from "../../core/text/names";
import { packFolder, type PackResult } from "../folder/pack";
import { checkBlocks, type CheckOptions } from "../folder/rules/check";
import { fileError } from "../fs-errors";
import { outputKindAt } from "../outputs";
import { Spool } from "../store/spool";

export interface LocalBuildOptions extends CheckOptions {
  /** A folder or a CAR file. */
  path: string;
  /** Take in a folder's dot files. */
  hidden?: boolean;
  /** Where to put the build's blocks. */
  store?: BlockStore;
  signal?: AbortSignal;
  onProgress?(progress: { bytes: number; totalBytes: number }): void;
}

export function isCar(path: string): boolean {
  return outputKindAt(path) === "car" || (/\.car$/i.test(path) && isFile(path));
}

/** Packs a folder or reads a CAR, and applies the same rules to either. */
export function loadLocalBuild(options: LocalBuildOptions): Promise<PackResult> {
  return isCar(options.path) ? loadCar(options) : packFolder({ ...options, folder: options.path });
}

/** The blocks wait in a spool, so that the store gets none from a CAR that is refused, nor any stray one. */
async function loadCar(options: LocalBuildOptions): Promise<PackResult> {
  const { path, store, signal, onProgress } = options;
  const subject = `The CAR ${quote(path)}`;
  const source = new Spool();
  const refusal = (fault: string): SitemintError =>
    new SitemintError("input", "InvalidCar", `${subject} ${fault}.`, {
      remedy: "Make it again, as sitemint pack --car does.",
    });
  try {
    const totalBytes = statSync(path).size;
    checkLimit("bytes", totalBytes / 2, subject);
    const roots: Cid[] = [];
    let count = 0;
    for await (const block of readCar(createReadStream(path), subject, roots)) {
      signal?.throwIfAborted();
      checkLimit("blocks", ++count, subject);
      await source.add(block);
      onProgress?.({ bytes: source.size, totalBytes });
    }
    const [root, ...others] = new Set(roots);
    if (!root || others.length > 0) throw refusal(`has ${roots.length} roots, and a build has one`);

    const { files, bytes, blocks } = requireFolder(await verifyBuild({ source, root, signal }));
    const warnings = await checkBlocks({ source, root }, { ...options, everyByte: true });
    if (store) await verifyBuild({ source, root, signal, onBlock: (cid, block) => store.put(cid, block) });
    return { cid: root, files, bytes, blocks, warnings };
  } catch (error) {
    if (!(error instanceof SitemintError)) throw signal?.aborted ? error : fileError(error, "read", path);
    throw error.code === "BlockMissing" ? refusal("holds only part of its build") : error;
  } finally {
    await source.close();
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
