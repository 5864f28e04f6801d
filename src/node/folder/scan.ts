import { lstatSync, readdirSync, type Stats } from "node:fs";
import { basename, join, sep } from "node:path";
import { type AnyCode, SitemintError } from "../../core/errors";
import { futureRealPath, isAscii, isWithin, realPath, toBinary, toFsPath, toText, withSeparator } from "./disk-path";
import { fileError, systemCode } from "../fs-errors";
import { checkLimit, Extent } from "../../core/ipfs/limits";
import { quote } from "../../core/text/names";
import type { Binary } from "./unixfs-encode";
import { packWarning, type ScanCode, type ScanWarning } from "./warnings";

export interface ScannedFile {
  name: Binary;
  /** Where it really is, with no link on the way. */
  path: Binary;
  /** The name of the file that it leads to, if it is a link. */
  target: Binary | undefined;
  size: number;
  inode: number;
  modified: number;
}

export interface ScannedFolder {
  /** Sorted by name. A folder that several links lead to is one object. */
  entries: (ScannedFile | { name: Binary; folder: ScannedFolder })[];
  extent: Extent;
}

export interface ScanOptions {
  folder: string;
  /** Take in dot files. `.well-known` always is. */
  hidden?: boolean;
  /** What the caller will write while it reads the folder, none of which may be part of it. */
  outputs?: { what: string; path: string }[];
}

const GIVE_FOLDER = "Give the folder that holds the built site, such as dist.";
const FILE_REMEDIES: [name: RegExp, remedy: string][] = [
  [/\.(zip|tar|t?gz|7z|rar|xz|bz2|zst)$/i, "Unpack the archive, and give the folder that holds its index.html."],
  [/(^|[/\\])index\.html$/, "Give the folder that holds this page, and all of that folder becomes the site."],
  [/\.html?$/i, "Put the page in a folder as index.html, and give that folder."],
  [/\.car$/i, "A CAR is packed already: publish, mint and pin take it as it is."],
];

/** Lists a folder and applies every rule and limit to it, so that a bad one is refused before any file is read. */
export function scanFolder(options: ScanOptions): { root: ScannedFolder; warnings: ScanWarning[] } {
  return new Scanner(options).run();
}

class Scanner {
  private readonly top: Binary;
  private readonly subject: string;
  private readonly outputs: { what: string; path: string; real: Binary }[];
  /** By real path. A folder is `undefined` while the scan is inside it. */
  private readonly folders = new Map<Binary, ScannedFolder | undefined>();
  private readonly notes = new Map<ScanCode, string[]>();
  private listed = 0;

  constructor(private readonly options: ScanOptions) {
    this.top = findFolder(options.folder);
    this.subject = `The folder ${quote(options.folder)}`;
    this.outputs = (options.outputs ?? []).map((output) => ({ ...output, real: futureRealPath(output.path) }));
  }

  run(): { root: ScannedFolder; warnings: ScanWarning[] } {
    this.refuseOutputsIn(this.top);
    const root = this.scan(this.top, "", 0);
    if (root.extent.files === 0) {
      const onlyHidden = this.notes.has("HiddenLeftOut");
      throw refusal(
        "FolderEmpty",
        `${this.subject} is empty${onlyHidden ? " but for dot files" : ""}.`,
        onlyHidden ? "Build the site first, or take dot files in with --hidden." : "Build the site first.",
      );
    }
    return { root, warnings: [...this.notes].map(([code, paths]) => packWarning(code, paths)) };
  }

  /** @param prefix The folder's path in the build, with a final slash unless it is the top. */
  private scan(real: Binary, prefix: Binary, depth: number): ScannedFolder {
    checkLimit("depth", depth, this.subject);
    this.folders.set(real, undefined);
    const folder: ScannedFolder = { entries: [], extent: new Extent() };
    const base = withSeparator(real);

    for (const name of this.list(real, prefix)) {
      const place = prefix + name;
      if (!isAscii(name) && toText(name).normalize() !== toText(name)) this.note("DecomposedName", place);
      let path = base + name;
      let stats = this.stat(path, place);
      let target: Binary | undefined;
      if (stats.isSymbolicLink()) {
        path = this.follow(path, place);
        target = basename(path);
        stats = this.stat(path, place);
      }

      if (stats.isFile()) {
        folder.entries.push({ name, path, target, size: stats.size, inode: stats.ino, modified: stats.mtimeMs });
        folder.extent.addFile(name.length, stats.size);
      } else if (stats.isDirectory()) {
        if (this.folders.has(path) && !this.folders.get(path)) throw this.loop(place);
        const child = this.folders.get(path) ?? this.scan(path, `${place}/`, depth + 1);
        folder.entries.push({ name, folder: child });
        folder.extent.addFolder(name.length, child.extent);
      } else {
        const message = `${quote(this.shown(place))} is a socket, pipe or device, which a site cannot hold.`;
        throw refusal("SpecialFile", message, "Move it out of the folder.");
      }
    }

    folder.extent.check(this.subject);
    this.folders.set(real, folder);
    return folder;
  }

  private list(real: Binary, prefix: Binary): Binary[] {
    let names: Binary[];
    try {
      names = readdirSync(toFsPath(real), "latin1").sort();
    } catch (error) {
      throw fileError(error, "read", this.shown(prefix));
    }
    const kept = names.filter((name) => {
      if (this.isLeftOut(name)) this.note("HiddenLeftOut", prefix + name);
      return !this.isLeftOut(name);
    });
    checkLimit("entries", (this.listed += kept.length), this.subject);
    return kept;
  }

  private stat(path: Binary, place: Binary): Stats {
    try {
      return lstatSync(toFsPath(path));
    } catch (error) {
      throw fileError(error, "read", this.shown(place));
    }
  }

  private follow(link: Binary, place: Binary): Binary {
    let target: Binary;
    try {
      target = realPath(link);
    } catch (error) {
      if (systemCode(error) === "ELOOP") throw this.loop(place);
      if (!isAbsent(error)) throw fileError(error, "read", this.shown(place));
      const message = `The link ${quote(this.shown(place))} leads to something that does not exist.`;
      throw refusal("LinkBroken", message, "Remove the link, or create its target.");
    }
    if (!isWithin(this.top, target)) {
      const message = `The link ${quote(this.shown(place))} leads outside the folder, to ${quote(toText(target))}.`;
      throw refusal("LinkOutside", message, "Replace the link with a copy, or remove it.");
    }
    if (this.isHiddenBelow(this.top, target)) {
      this.refuseOutputsIn(target);
      this.note("LinkToHidden", place);
    }
    return target;
  }

  private refuseOutputsIn(packed: Binary): void {
    for (const { what, path, real } of this.outputs) {
      if (isWithin(packed, real) && !this.isHiddenBelow(packed, real)) {
        const message = `The ${what} ${quote(path)} is inside the folder, so it would become part of the site.`;
        throw refusal("OutputInsideFolder", message, `Put the ${what} outside ${quote(this.options.folder)}.`);
      }
    }
  }

  private isLeftOut(name: Binary): boolean {
    return name.startsWith(".") && name !== ".well-known" && !this.options.hidden;
  }

  private isHiddenBelow(folder: Binary, path: Binary): boolean {
    const names = path.slice(folder.length).split(sep);
    return names.some((name) => this.isLeftOut(name));
  }

  private note(code: ScanCode, place: Binary): void {
    if (!this.notes.get(code)?.push(toText(place))) this.notes.set(code, [toText(place)]);
  }

  private shown(place: Binary): string {
    return join(this.options.folder, toText(place));
  }

  private loop(place: Binary): SitemintError {
    return refusal("LinkLoop", `The link at ${quote(this.shown(place))} forms a loop.`, "Remove the link.");
  }
}

function findFolder(folder: string): Binary {
  try {
    const real = realPath(toBinary(folder));
    if (lstatSync(toFsPath(real)).isDirectory()) return real;
  } catch (error) {
    if (!isAbsent(error)) throw fileError(error, "read", folder);
    throw refusal("FolderNotFound", `The folder ${quote(folder)} does not exist.`, GIVE_FOLDER);
  }
  const [, remedy = GIVE_FOLDER] = FILE_REMEDIES.find(([name]) => name.test(folder)) ?? [];
  throw refusal("NotAFolder", `${quote(folder)} is not a folder.`, remedy);
}

function isAbsent(error: unknown): boolean {
  return systemCode(error) === "ENOENT" || systemCode(error) === "ENOTDIR";
}

function refusal(code: AnyCode, message: string, remedy?: string): SitemintError {
  return new SitemintError("input", code, message, { remedy });
}
