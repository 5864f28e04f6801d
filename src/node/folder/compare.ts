import { cidFromBinary } from "./block-writer";
import { type BlockSource, checkBlock } from "../../core/ipfs/blocks";
import type { Cid } from "../../core/ipfs/cid";
import { OpenFile } from "./open-file";
import { type Chunk, packScanned, type PackWarning } from "./pack";
import { scanFolder } from "./scan";
import { type Changes, findDifferences, groupChanges } from "../../core/review/tree-diff";

export interface CompareOptions {
  folder: string;
  /** Take in the folder's dot files. */
  hidden?: boolean;
  source: BlockSource;
  root: Cid;
}

/** `added` is what only the folder has, and `removed` what only the build has. */
export interface Comparison extends Changes {
  /** Whether the CIDs are. If not and no file differs, the build was packed with other settings. */
  equal: boolean;
  /** The folder's. */
  cid: Cid;
  warnings: PackWarning[];
}

/** Names the files in which a folder differs from a build. It writes nothing, and reads no block if they are equal. */
export async function compareFolder({ folder, hidden, source, root }: CompareOptions): Promise<Comparison> {
  const scan = scanFolder({ folder, hidden });
  const own = new Map<Cid, Buffer | Chunk>();
  const { cid } = await packScanned(scan.root, { onBlock: (cid, block) => own.set(cidFromBinary(cid), block) });
  const both: BlockSource = {
    async get(cid) {
      const block = own.get(cid);
      if (!block) return source.get(cid);
      return Buffer.isBuffer(block) ? block : readChunk(cid, block);
    },
  };
  return { equal: cid === root, cid, ...groupChanges(await findDifferences(both, root, cid)), warnings: scan.warnings };
}

function readChunk(cid: Cid, { file, offset, size }: Chunk): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  const opened = new OpenFile(file, offset);
  try {
    opened.read(bytes);
  } finally {
    opened.close();
  }
  checkBlock({ cid, bytes }, "The folder", "Let the build finish, then try again.");
  return bytes;
}
