import { quote } from "../../core/text/names";

/** What listing a folder has to say of the names in it. */
export type ScanCode = "HiddenLeftOut" | "LinkToHidden" | "DecomposedName";

export interface ScanWarning extends RuleFinding {
  code: ScanCode;
}

const NAMED_PATHS = 10;

const MESSAGES: Record<ScanCode, (paths: string) => string> = {
  HiddenLeftOut: (paths) => `Dot files were left out, which --hidden takes in: ${paths}.`,
  LinkToHidden: (paths) => `These links lead to dot files, whose content is therefore in the build: ${paths}.`,
  DecomposedName: (paths) =>
    `These names hold decomposed accents, as macOS writes them, so links to them may fail and another machine may get another CID: ${paths}.`,
};

export function scanWarning(code: ScanCode, paths: string[]): ScanWarning {
  return { code, message: MESSAGES[code](listPaths(paths)), paths };
}

export function listPaths(paths: string[]): string {
  const more = paths.length > NAMED_PATHS ? ` and ${paths.length - NAMED_PATHS} more` : "";
  return paths.slice(0, NAMED_PATHS).map(quote).join(", ") + more;
}

/** A file, with its first mebibyte. */
export interface FileStart {
  /** As the build has it, and as the disk has it if a link leads there. */
  names: string[];
  size: number;
  bytes: Buffer;
}

export interface RuleFinding {
  /** It names the first few paths, and says what to do. */
  message: string;
  /** From the top of the build. */
  paths: string[];
}
