import { cidFromBinary } from "./block-writer";
import { type BlockSource, checkBlock } from "../../core/ipfs/blocks";
import type { Cid } from "../../core/ipfs/cid";
import { readPart } from "./open-file";
import { type Chunk, packScanned, type PackWarning } from "./pack";
import { scanFolder } from "./scan";
import { type Cause, findCauses } from "../../core/review/causes";
import { withBlockCache } from "../../core/review/files";
import { pairFiles } from "../../core/review/pairs";
import { addPatches } from "../../core/review/patch/patch";
import { type Changes, findDifferences, groupChanges } from "../../core/review/tree-diff";

export interface FolderOptions {
  folder: string;
  /** Take in the folder's dot files. */
  hidden?: boolean;
  /** For the blocks that the folder does not have. */
  source: BlockSource;
}

export interface CompareOptions extends FolderOptions {
  root: Cid;
  /** Give each text file a patch. */
  patches?: boolean;
}

/** `added` is what only the folder has, and `removed` what only the build has. */
export interface Comparison extends Changes {
  /** Whether the CIDs are. If not and no file differs, the build was packed with other settings. */
  equal: boolean;
  /** The folder's. */
  cid: Cid;
  /** Why the files are likely to differ. */
  causes: Cause[];
  warnings: PackWarning[];
}

/** Names the files in which a folder differs from a build. It writes nothing, and reads no block if they are equal. */
export async function compareFolder({ root, patches, ...options }: CompareOptions): Promise<Comparison> {
  const { cid, warnings, ...folder } = await openFolder(options);
  const source = withBlockCache(folder.source);
  const differences = await findDifferences(source, root, cid);
  const pairing = await pairFiles(source, differences);
  const causes = await findCauses(source, pairing);
  if (patches) await addPatches(source, pairing);
  return { equal: cid === root, cid, ...groupChanges(differences), causes, warnings };
}

/** Makes a folder readable as a build, without storing it: a file's blocks are read from that file. */
export async function openFolder({
  folder,
  hidden,
  source,
}: FolderOptions): Promise<{ cid: Cid; source: BlockSource; warnings: PackWarning[] }> {
  const scan = scanFolder({ folder, hidden });
  const own = new Map<Cid, Buffer | Chunk>();
  const { cid } = await packScanned(scan.root, { onBlock: (cid, block) => own.set(cidFromBinary(cid), block) });
  async function get(cid: Cid): Promise<Uint8Array | undefined> {
    const block = own.get(cid);
    if (!block) return source.get(cid);
    return Buffer.isBuffer(block) ? block : readChunk(cid, block);
  }
  return { cid, source: { get }, warnings: scan.warnings };
}

function readChunk(cid: Cid, { file, offset, size }: Chunk): Buffer {
  const bytes = readPart(file, offset, size);
  checkBlock({ cid, bytes }, "The folder", "Let the build finish, then try again.");
  return bytes;
}
