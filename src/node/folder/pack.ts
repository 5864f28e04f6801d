import { BlockWriter, cidFromBinary } from "./block-writer";
import type { BlockStore } from "../../core/ipfs/blocks";
import { type Cid, DAG_PB, RAW } from "../../core/ipfs/cid";
import { OpenFile } from "./open-file";
import { type ScannedFile, type ScannedFolder, scanFolder } from "./scan";
import { CHUNK_BYTES, encodeFile, encodeFolder } from "./unixfs-encode";
import type { Binary, FilePart, Link, Packed } from "./unixfs-encode";
import type { PackWarning } from "./warnings";

export type { PackWarning };

export interface PackProgress {
  files: number;
  bytes: number;
  totalFiles: number;
  totalBytes: number;
}

export interface PackOptions {
  folder: string;
  /** Where to write the build as a CAR. A file that is there is replaced only on success. */
  car?: string;
  /** Where to put the build's blocks. */
  store?: BlockStore;
  /** Take in dot files. `.well-known` always is. */
  hidden?: boolean;
  signal?: AbortSignal;
  onProgress?(progress: PackProgress): void;
}

export interface PackResult {
  cid: Cid;
  files: number;
  /** The sum of the files' sizes. */
  bytes: number;
  /** Distinct blocks. */
  blocks: number;
  warnings: PackWarning[];
}

/** Gives a folder's CID under the `unixfs-v1-2025` profile, and writes its blocks to a CAR, a store or both. */
export async function packFolder(options: PackOptions): Promise<PackResult> {
  const { folder, hidden, car, store } = options;
  const outputs = [
    ...(car ? [{ what: "CAR file", path: car }] : []),
    ...(store?.directory ? [{ what: "block store", path: store.directory }] : []),
  ];
  const { root, warnings } = scanFolder({ folder, hidden, outputs });
  return { ...(await packScanned(root, options)), warnings };
}

export interface Chunk {
  file: ScannedFile;
  offset: number;
  size: number;
}

interface PackScannedOptions extends Omit<PackOptions, "folder" | "hidden"> {
  /** Gets each block as its bytes or, if it is a chunk of a file, as its place there. */
  onBlock?(cid: Binary, block: Buffer | Chunk): void;
}

export async function packScanned(
  root: ScannedFolder,
  options: PackScannedOptions,
): Promise<Omit<PackResult, "warnings">> {
  const { files: totalFiles, bytes: totalBytes } = root.extent;
  const done = { files: 0, bytes: 0 };
  const packedFolders = new Map<ScannedFolder, Packed>();
  const writer = new BlockWriter(options);

  async function flush(): Promise<void> {
    await writer.flush();
    options.onProgress?.({ ...done, totalFiles, totalBytes });
    options.signal?.throwIfAborted();
  }

  async function emitNode(block: Buffer): Promise<Binary> {
    if (writer.due) await flush();
    const room = writer.reserve(block.length);
    room.set(block);
    const cid = writer.add(room, DAG_PB);
    options.onBlock?.(cid, block);
    return cid;
  }

  function packChunk(file: OpenFile): FilePart {
    const { offset } = file;
    const size = Math.min(file.remaining, CHUNK_BYTES);
    const room = writer.reserve(size);
    file.read(room);
    done.bytes += size;
    const cid = writer.add(room, RAW);
    options.onBlock?.(cid, { file: file.file, offset, size });
    return { cid, treeSize: size, fileSize: size };
  }

  async function packChunks(file: OpenFile): Promise<Packed> {
    const chunks: FilePart[] = [];
    while (file.remaining > 0) {
      if (writer.due) await flush();
      chunks.push(packChunk(file));
    }
    return encodeFile(chunks, emitNode);
  }

  async function packTree(folder: ScannedFolder): Promise<Packed> {
    const known = packedFolders.get(folder);
    if (known) {
      done.files += folder.extent.files;
      done.bytes += folder.extent.bytes;
      return known;
    }
    const links: Link[] = [];
    for (const entry of folder.entries) {
      if ("folder" in entry) {
        links.push({ name: entry.name, ...(await packTree(entry.folder)) });
        continue;
      }
      if (writer.due) await flush();
      const file = new OpenFile(entry);
      try {
        const { cid, treeSize } = entry.size <= CHUNK_BYTES ? packChunk(file) : await packChunks(file);
        links.push({ name: entry.name, cid, treeSize });
        done.files++;
      } finally {
        file.close();
      }
    }
    const packed = await encodeFolder(links, emitNode);
    packedFolders.set(folder, packed);
    return packed;
  }

  try {
    const { cid } = await packTree(root);
    await flush();
    await writer.finish(cid);
    return { cid: cidFromBinary(cid), files: totalFiles, bytes: totalBytes, blocks: writer.blocks };
  } catch (error) {
    await writer.abandon();
    throw error;
  }
}
