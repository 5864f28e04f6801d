import { lstatSync, readdirSync, type Stats } from "node:fs";
import { basename, join, sep } from "node:path";
import { REMEDIES } from "../../core/codes";
import { type AnyCode, SitemintError } from "../../core/errors";
import { futureRealPath, isAscii, isWithin, realPath, toBinary, toFsPath, toText, withSeparator } from "./disk-path";
import { fileError, systemCode } from "../fs-errors";
import { checkLimit, FolderSize } from "../../core/ipfs/limits";
import { quote } from "../../core/text/names";
import type { Binary } from "./unixfs-encode";
import { scanWarning, type ScanCode, type ScanWarning } from "./warnings";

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
  extent: FolderSize;
}

export interface ScanOptions {
  folder: string;
  /** Take in dot files. `.well-known` always is. */
  hidden?: boolean;
  /** What the caller will write while it reads the folder, none of which may be part of it. */
  outputs?: { what: string; path: string }[];
}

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
  private readonly warned = new Map<ScanCode, string[]>();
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
      const onlyHidden = this.warned.has("HiddenLeftOut");
      throw refusal(
        "FolderEmpty",
        `${this.subject} is empty${onlyHidden ? " but for dot files" : ""}.`,
        onlyHidden ? "Build the site first, or take dot files in with --hidden." : "Build the site first.",
      );
    }
    return { root, warnings: [...this.warned].map(([code, paths]) => scanWarning(code, paths)) };
  }

  /** @param prefix The folder's path in the build, with a final slash unless it is the top. */
  private scan(real: Binary, prefix: Binary, depth: number): ScannedFolder {
    checkLimit("depth", depth, this.subject);
    this.folders.set(real, undefined);
    const folder: ScannedFolder = { entries: [], extent: new FolderSize() };
    const base = withSeparator(real);

    for (const name of this.list(real, prefix)) {
      const buildPath = prefix + name;
      if (!isAscii(name) && toText(name).normalize() !== toText(name)) this.addWarning("DecomposedName", buildPath);
      let path = base + name;
      let stats = this.stat(path, buildPath);
      let target: Binary | undefined;
      if (stats.isSymbolicLink()) {
        path = this.follow(path, buildPath);
        target = basename(path);
        stats = this.stat(path, buildPath);
      }

      if (stats.isFile()) {
        folder.entries.push({ name, path, target, size: stats.size, inode: stats.ino, modified: stats.mtimeMs });
        folder.extent.addFile(name.length, stats.size);
      } else if (stats.isDirectory()) {
        if (this.folders.has(path) && !this.folders.get(path)) throw this.loop(buildPath);
        const child = this.folders.get(path) ?? this.scan(path, `${buildPath}/`, depth + 1);
        folder.entries.push({ name, folder: child });
        folder.extent.addFolder(name.length, child.extent);
      } else {
        const message = `${quote(this.displayPath(buildPath))} is a socket, pipe or device, which a site cannot hold.`;
        throw refusal("SpecialFile", message);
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
      throw fileError(error, "read", this.displayPath(prefix));
    }
    const kept = names.filter((name) => {
      if (this.isLeftOut(name)) this.addWarning("HiddenLeftOut", prefix + name);
      return !this.isLeftOut(name);
    });
    checkLimit("entries", (this.listed += kept.length), this.subject);
    return kept;
  }

  private stat(path: Binary, buildPath: Binary): Stats {
    try {
      return lstatSync(toFsPath(path));
    } catch (error) {
      throw fileError(error, "read", this.displayPath(buildPath));
    }
  }

  private follow(link: Binary, buildPath: Binary): Binary {
    let target: Binary;
    try {
      target = realPath(link);
    } catch (error) {
      if (systemCode(error) === "ELOOP") throw this.loop(buildPath);
      if (!isAbsent(error)) throw fileError(error, "read", this.displayPath(buildPath));
      const message = `The link ${quote(this.displayPath(buildPath))} leads to something that does not exist.`;
      throw refusal("LinkBroken", message);
    }
    if (!isWithin(this.top, target)) {
      const message = `The link ${quote(this.displayPath(buildPath))} leads outside the folder, to ${quote(toText(target))}.`;
      throw refusal("LinkOutside", message);
    }
    if (this.isHiddenBelow(this.top, target)) {
      this.refuseOutputsIn(target);
      this.addWarning("LinkToHidden", buildPath);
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

  private addWarning(code: ScanCode, buildPath: Binary): void {
    if (!this.warned.get(code)?.push(toText(buildPath))) this.warned.set(code, [toText(buildPath)]);
  }

  private displayPath(buildPath: Binary): string {
    return join(this.options.folder, toText(buildPath));
  }

  private loop(buildPath: Binary): SitemintError {
    return refusal("LinkLoop", `The link at ${quote(this.displayPath(buildPath))} forms a loop.`);
  }
}

function findFolder(folder: string): Binary {
  try {
    const real = realPath(toBinary(folder));
    if (lstatSync(toFsPath(real)).isDirectory()) return real;
  } catch (error) {
    if (!isAbsent(error)) throw fileError(error, "read", folder);
    throw refusal("FolderNotFound", `The folder ${quote(folder)} does not exist.`);
  }
  const [, remedy = REMEDIES.FolderNotFound] = FILE_REMEDIES.find(([name]) => name.test(folder)) ?? [];
  throw refusal("NotAFolder", `${quote(folder)} is not a folder.`, remedy);
}

function isAbsent(error: unknown): boolean {
  return systemCode(error) === "ENOENT" || systemCode(error) === "ENOTDIR";
}

function refusal(code: AnyCode, message: string, remedy?: string): SitemintError {
  return new SitemintError("input", code, message, { remedy });
}
