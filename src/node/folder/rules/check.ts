import { existsSync } from "node:fs";
import { basename, join, resolve, sep } from "node:path";
import { SitemintError } from "../../../core/errors";
import type { BlockSource } from "../../../core/ipfs/blocks";
import type { Cid } from "../../../core/ipfs/cid";
import { statEntry, streamFile } from "../../../core/ipfs/reader";
import { quote } from "../../../core/text/names";
import { toBinary, toText } from "../disk-path";
import { type ScannedFile, scanFolder } from "../scan";
import { type Binary, CHUNK_BYTES } from "../unixfs-encode";
import { type BuildFiles, filesInBlocks, filesOnDisk } from "./files";
import type { FileStart } from "../warnings";
import { readOutline } from "./outline";
import { BINARY_SUSPECT, ENV_FILE, isBinary, SecretSearch } from "./secrets";
import { type PackWarning, REFUSAL, RULES } from "./table";

export interface CheckOptions {
  /** Refuse a build that gets a warning, other than that dot files were left out. */
  strict?: boolean;
  /** Files or folders whose keys are harmless: paths in the build or on disk, in which `*` stands for part of a name. */
  allowSecrets?: string[];
  /** Keys, passwords and tokens that no file may hold. Of a URL, that is its password or key. */
  secrets?: string[];
}

type CheckedFile = Pick<ScannedFile, "name" | "size"> & Partial<Pick<ScannedFile, "target">>;

const FILE_RULES = RULES.filter((rule) => "inFile" in rule);

/** Applies the table of rules to one build: first to each chunk as it is packed, and then to the whole. */
export class BuildCheck {
  private readonly search: SecretSearch;
  private readonly flagged = new Map<string, string[]>();
  /** Whether the file whose chunks are being checked is binary. */
  private binary = false;

  /** @param folder Where the build is on disk, or empty. */
  constructor(
    private readonly options: CheckOptions,
    private readonly folder = "",
  ) {
    this.search = new SecretSearch(options.secrets ?? []);
  }

  /** Takes each file's chunks in order, and refuses a secret before its chunk is stored. */
  checkChunk(path: Binary, { name, target, size }: CheckedFile, offset: number, bytes: Buffer): void {
    if (offset === 0) {
      this.binary = isBinary(bytes);
      if (!this.binary || target || BINARY_SUSPECT.test(name))
        this.checkFileStart(path, { names: target ? [name, target] : [name], size, bytes });
    }
    if (this.binary && !this.search.hasSecrets) return;
    const found = this.search.find(bytes, {
      first: offset === 0,
      last: offset + bytes.length === size,
      binary: this.binary,
    });
    if (found) this.refuse(toText(path), found);
  }

  /** @param earlier What listing the folder warned of. */
  async finish(files: BuildFiles, earlier: PackWarning[] = []): Promise<PackWarning[]> {
    const outline = await readOutline(files);
    const warnings = [...earlier];
    for (const rule of RULES) {
      const { code } = rule;
      const paths = this.flagged.get(code);
      if ("inBuild" in rule) warnings.push(...(await rule.inBuild(outline)).map((finding) => ({ code, ...finding })));
      else if (paths) warnings.push({ code, message: rule.describe(paths), paths });
    }
    const faults = warnings.filter(({ code }) => code !== "HiddenLeftOut").map(({ message }) => message);
    if (!this.options.strict || faults.length === 0) return warnings;
    throw new SitemintError("input", "BuildHasWarnings", faults.join(" "), {
      remedy: "With --strict, a warning is a refusal.",
    });
  }

  private checkFileStart(path: Binary, start: FileStart): void {
    const secret = REFUSAL.find(start);
    if (secret) this.refuse(toText(path), secret);
    for (const rule of FILE_RULES) {
      if (!rule.inFile(start)) continue;
      if (!this.flagged.get(rule.code)?.push(toText(path))) this.flagged.set(rule.code, [toText(path)]);
    }
  }

  private refuse(path: string, fault: string): void {
    const onDisk = resolve(this.folder, path);
    const allowed = (this.options.allowSecrets ?? []).some((written) => {
      const given = written.replaceAll("\\", "/");
      return covers(resolve(this.folder, given), onDisk) || covers(resolve(given), onDisk);
    });
    if (allowed) return;
    throw new SitemintError(
      "input",
      REFUSAL.code,
      `This would publish ${quote(join(this.folder, path))}, which ${fault}.`,
      {
        remedy: `IPFS forgets nothing, so take it out of the build. If it is harmless, pass --allow-secret ${quote(path)}.`,
      },
    );
  }
}

/** Refuses a `.env` file that holds a key. Its name gives it away, so a command can say so before it does anything else. */
export async function refuseEnvFiles(folder: string, options: CheckOptions & { hidden?: boolean }): Promise<void> {
  // Packing reports whatever else is wrong, and no dot file is listed without `hidden`.
  if (!options.hidden || !existsSync(join(folder, sep))) return;
  const files = filesOnDisk(scanFolder({ folder, hidden: true }).root);
  const check = new BuildCheck(options, folder);
  for (const [path, file] of files.list(ENV_FILE, Infinity)) {
    check.checkChunk(toBinary(path), file, 0, Buffer.from(await files.read(path, CHUNK_BYTES)));
  }
}

/**
 * Checks a build that was not packed here, and that has been verified.
 * @param everyByte False to read only its pages, where each block would have to be fetched again.
 */
export async function checkBlocks(
  { source, root }: { source: BlockSource; root: Cid },
  options: CheckOptions & { everyByte: boolean; signal?: AbortSignal },
): Promise<PackWarning[]> {
  const check = new BuildCheck(options);
  const files = await filesInBlocks(source, root);
  for (const [path, { cid }] of options.everyByte ? files.list(/^/, Infinity) : []) {
    const file = { name: toBinary(basename(path)), size: (await statEntry({ source, cid })).size };
    const pieces: Uint8Array[] = [];
    let [seen, read] = [0, 0];
    for await (const piece of streamFile({ source, cid })) {
      options.signal?.throwIfAborted();
      pieces.push(piece);
      if ((read += piece.length) < Math.min(seen + CHUNK_BYTES, file.size)) continue;
      check.checkChunk(toBinary(path), file, seen, Buffer.concat(pieces.splice(0)));
      seen = read;
    }
  }
  return check.finish(files);
}

function covers(pattern: string, path: string): boolean {
  const names = pattern.split("*").map((piece) => piece.replace(/\W/g, "\\$&"));
  return new RegExp(`^${names.join("[^/\\\\]*")}($|[/\\\\])`).test(path);
}
