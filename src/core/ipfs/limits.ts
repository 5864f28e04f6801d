import { SitemintError } from "../errors";
import { grouped } from "../text/text";

/** What one build may hold, whether it is packed or fetched. A file or folder counts each time that it appears. */
export const LIMITS = {
  /** Files, folders and links together. */
  entries: 500_000,
  /** Folders within folders. */
  depth: 128,
  pathBytes: 4096,
  bytes: 16 * 2 ** 30,
  /** Distinct blocks. */
  blocks: 2_000_000,
  blockBytes: 2 * 2 ** 20,
} as const;

const DESCRIPTIONS: Record<keyof typeof LIMITS, string> = {
  entries: `more than ${grouped(LIMITS.entries)} files and folders`,
  depth: `more than ${LIMITS.depth} levels of nesting`,
  pathBytes: `a path of more than ${grouped(LIMITS.pathBytes)} bytes`,
  bytes: `more than ${LIMITS.bytes / 2 ** 30} GiB`,
  blocks: `more than ${grouped(LIMITS.blocks)} blocks`,
  blockBytes: `a block of more than ${LIMITS.blockBytes / 2 ** 20} MiB`,
};

export function checkLimit(limit: keyof typeof LIMITS, value: number, subject = "The content"): void {
  if (value <= LIMITS[limit]) return;
  throw new SitemintError("input", "LimitExceeded", `${subject} has ${DESCRIPTIONS[limit]}, which is the limit.`, {
    remedy: "Check that this is the built site and nothing more, or split it.",
  });
}

/** The totals of everything below a folder. Adding these up sizes a tree that repeats itself without expanding it. */
export class FolderSize {
  readonly type = "directory";
  entries = 0;
  files = 0;
  bytes = 0;
  depth = 0;
  pathBytes = 0;

  addFile(nameBytes: number, size: number): void {
    this.entries++;
    this.files++;
    this.bytes += size;
    this.pathBytes = Math.max(this.pathBytes, nameBytes);
  }

  addFolder(nameBytes: number, folder: FolderSize): void {
    this.entries += folder.entries + 1;
    this.files += folder.files;
    this.bytes += folder.bytes;
    this.depth = Math.max(this.depth, folder.depth + 1);
    this.pathBytes = Math.max(this.pathBytes, nameBytes + (folder.entries > 0 ? folder.pathBytes + 1 : 0));
  }

  check(subject?: string): void {
    checkLimit("entries", this.entries, subject);
    checkLimit("bytes", this.bytes, subject);
    checkLimit("depth", this.depth, subject);
    checkLimit("pathBytes", this.pathBytes, subject);
  }
}
