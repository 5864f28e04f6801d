import { BlockWriter, cidFromBinary } from "./block-writer";
import type { BlockStore } from "../../core/ipfs/blocks";
import { type Cid, DAG_PB, RAW } from "../../core/ipfs/cid";
import { OpenFile } from "./open-file";
import { BuildCheck, type CheckOptions } from "./rules/check";
import { filesOnDisk } from "./rules/files";
import { type ScannedFile, type ScannedFolder, scanFolder } from "./scan";
import { CHUNK_BYTES, encodeFile, encodeFolder } from "./unixfs-encode";
import type { Binary, FilePart, Link, Packed } from "./unixfs-encode";
import type { PackWarning } from "./rules/table";

export type { PackWarning };

export interface PackProgress {
  files: number;
  bytes: number;
  totalFiles: number;
  totalBytes: number;
}

export interface PackOptions extends CheckOptions {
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

/**
 * Gives a folder's CID under the `unixfs-v1-2025` profile, and writes its blocks to a CAR, a store or both.
 * It refuses a folder that holds a key, and warns of one that looks broken.
 * @example
 * ```ts
 * import { packFolder } from "sitemint";
 *
 * export const { cid, warnings } = await packFolder({ folder: "dist", car: "site.car" });
 * ```
 */
export async function packFolder(options: PackOptions): Promise<PackResult> {
  const { folder, hidden, car, store } = options;
  const outputs = [
    ...(car ? [{ what: "CAR file", path: car }] : []),
    ...(store?.directory ? [{ what: "block store", path: store.directory }] : []),
  ];
  const scan = scanFolder({ folder, hidden, outputs });
  const check = new BuildCheck(options, folder);
  let warnings: PackWarning[] = [];
  const packed = await packScanned(scan.root, {
    ...options,
    onChunk: (path, file, offset, bytes) => check.checkChunk(path, file, offset, bytes),
    beforeFinish: async () => void (warnings = await check.finish(filesOnDisk(scan.root), scan.warnings)),
  });
  return { ...packed, warnings };
}

export interface Chunk {
  file: ScannedFile;
  offset: number;
  size: number;
}

interface PackScannedOptions extends Pick<PackOptions, "car" | "store" | "signal" | "onProgress"> {
  /** Gets each chunk of each file before it is written anywhere. */
  onChunk?(path: Binary, file: ScannedFile, offset: number, bytes: Buffer): void;
  /** If it throws, no CAR appears. */
  beforeFinish?(): Promise<void>;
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

  function packChunk(file: OpenFile, path: Binary): FilePart {
    const { offset } = file;
    const size = Math.min(file.remaining, CHUNK_BYTES);
    const room = writer.reserve(size);
    file.read(room);
    options.onChunk?.(path, file.file, offset, room);
    done.bytes += size;
    const cid = writer.add(room, RAW);
    options.onBlock?.(cid, { file: file.file, offset, size });
    return { cid, treeSize: size, fileSize: size };
  }

  async function packChunks(file: OpenFile, path: Binary): Promise<Packed> {
    const chunks: FilePart[] = [];
    while (file.remaining > 0) {
      if (writer.due) await flush();
      chunks.push(packChunk(file, path));
    }
    return encodeFile(chunks, emitNode);
  }

  async function packTree(folder: ScannedFolder, prefix: Binary): Promise<Packed> {
    const known = packedFolders.get(folder);
    if (known) {
      done.files += folder.extent.files;
      done.bytes += folder.extent.bytes;
      return known;
    }
    const links: Link[] = [];
    for (const entry of folder.entries) {
      const path = prefix + entry.name;
      if ("folder" in entry) {
        links.push({ name: entry.name, ...(await packTree(entry.folder, `${path}/`)) });
        continue;
      }
      if (writer.due) await flush();
      const file = new OpenFile(entry);
      try {
        const { cid, treeSize } = entry.size <= CHUNK_BYTES ? packChunk(file, path) : await packChunks(file, path);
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
    const { cid } = await packTree(root, "");
    await flush();
    await options.beforeFinish?.();
    await writer.finish(cid);
    return { cid: cidFromBinary(cid), files: totalFiles, bytes: totalBytes, blocks: writer.blocks };
  } catch (error) {
    await writer.discard();
    throw error;
  }
}
