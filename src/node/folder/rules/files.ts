import type { BlockSource } from "../../../core/ipfs/blocks";
import { type Cid, isRawCid } from "../../../core/ipfs/cid";
import { folderEntries, isFolder, loadNode } from "../../../core/ipfs/nodes";
import { readFile } from "../../../core/ipfs/reader";
import { toBinary, toText } from "../disk-path";
import { readPart } from "../open-file";
import type { ScannedFile, ScannedFolder } from "../scan";
import type { Binary } from "../unixfs-encode";

interface Folder<File> {
  entries: ({ name: Binary } & (File | { folder: Folder<File> }))[];
}

/** A build's files by their paths, whether they are on disk or in blocks. */
export type BuildFiles = Pick<FileTree<object>, "kind" | "read" | "list">;

class FileTree<File extends object> {
  private readonly indexes = new Map<Folder<File>, Map<Binary, Folder<File>["entries"][number]>>();

  constructor(
    private readonly top: Folder<File>,
    private readonly readStart: (file: File, maxBytes: number) => Promise<Uint8Array>,
  ) {}

  kind(path: string): "file" | "folder" | undefined {
    const entry = this.find(path);
    return entry && ("folder" in entry ? "folder" : "file");
  }

  /** Empty if there is no such file. */
  async read(path: string, maxBytes: number): Promise<Uint8Array> {
    const entry = this.find(path);
    return entry && !("folder" in entry) ? this.readStart(entry, maxBytes) : new Uint8Array();
  }

  /** The first files whose names match, from the top down. */
  list(name: RegExp, most: number): [path: string, file: File][] {
    const found: [string, File][] = [];
    const folders = new Map([[this.top, ""]]);
    for (const [{ entries }, prefix] of folders) {
      for (const entry of entries) {
        if (!("folder" in entry)) {
          if (name.test(entry.name) && found.push([toText(prefix + entry.name), entry]) >= most) return found;
        } else if (!folders.has(entry.folder)) folders.set(entry.folder, `${prefix}${entry.name}/`);
      }
    }
    return found;
  }

  private find(path: string): Folder<File>["entries"][number] | undefined {
    let entry: Folder<File>["entries"][number] | undefined = { name: "", folder: this.top };
    for (const name of toBinary(path).split("/").filter(Boolean)) {
      if (!entry || !("folder" in entry)) return undefined;
      const folder: Folder<File> = entry.folder;
      if (!this.indexes.has(folder)) this.indexes.set(folder, new Map(folder.entries.map((each) => [each.name, each])));
      entry = this.indexes.get(folder)?.get(name);
    }
    return entry;
  }
}

export function filesOnDisk(root: ScannedFolder): FileTree<ScannedFile> {
  return new FileTree<ScannedFile>(root, async (file, maxBytes) => readPart(file, 0, Math.min(file.size, maxBytes)));
}

/** The build must have been verified, which bounds this walk. Its symlinks count as absent, as none is followed. */
export async function filesInBlocks(source: BlockSource, root: Cid): Promise<FileTree<{ cid: Cid }>> {
  type Content = { cid: Cid } | { folder: Folder<{ cid: Cid }> } | undefined;
  const known = new Map<Cid, Content>();

  async function load(cid: Cid): Promise<Content> {
    if (isRawCid(cid)) return { cid };
    const node = await loadNode(source, cid);
    if (!isFolder(node)) return node.type === "file" ? { cid } : undefined;
    const folder: Folder<{ cid: Cid }> = { entries: [] };
    for await (const entry of folderEntries(source, cid, node)) {
      if (!known.has(entry.cid)) known.set(entry.cid, await load(entry.cid));
      const content = known.get(entry.cid);
      if (content) folder.entries.push({ name: toBinary(entry.name), ...content });
    }
    return { folder };
  }

  const top = await load(root);
  const folder = top && "folder" in top ? top.folder : { entries: [] };
  return new FileTree(folder, ({ cid }, maxBytes) => readFile({ source, cid, maxBytes }));
}
