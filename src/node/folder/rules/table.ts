import type { AnyCode } from "../../../core/errors";
import { listed, type ScanCode } from "../warnings";
import type { FileStart, Finding } from "./finding";
import { missingFiles, unbuiltSource } from "./loads";
import type { Outline } from "./outline";
import { emptyHomePage, noHomePage, redirectsOf } from "./top-files";
import { pagesBesideFolders, pagesWithoutExtension, routesWithoutRewrite, unusedNotFoundPage } from "./routes";
import { keyFile } from "./secrets";

/** What the first bytes of a file must not show. `find` gives the fault, to follow the word "which". */
export const REFUSAL = { code: "SecretInFolder", find: keyFile } as const;

/** Every warning of a build that is likely to be broken. A rule looks at each text file's start, or at the whole. */
export const RULES = [
  { code: "NoIndex", inBuild: noHomePage },
  { code: "EmptyIndex", inBuild: emptyHomePage },
  { code: "LfsPointer", inFile: isLfsPointer, says: lfsPointers },
  { code: "UnbuiltSource", inBuild: unbuiltSource },
  { code: "MissingFile", inBuild: missingFiles },
  { code: "InvalidRedirects", inBuild: redirectsOf("invalid") },
  { code: "UnportableRedirects", inBuild: redirectsOf("unportable") },
  { code: "IneffectiveRedirects", inBuild: redirectsOf("ineffective") },
  { code: "PageNeedsExtension", inBuild: pagesWithoutExtension },
  { code: "PageBesideFolder", inBuild: pagesBesideFolders },
  { code: "NotFoundPageUnused", inBuild: unusedNotFoundPage },
  { code: "RoutesNeedRewrite", inBuild: routesWithoutRewrite },
] as const satisfies readonly Rule[];

export interface PackWarning extends Finding {
  code: ScanCode | (typeof RULES)[number]["code"];
}

type Rule =
  | { code: AnyCode; inBuild(outline: Outline): Finding[] | Promise<Finding[]> }
  | { code: AnyCode; inFile(file: FileStart): boolean; says(paths: string[]): string };

function isLfsPointer({ size, bytes }: FileStart): boolean {
  return size < 1024 && /^version https:\/\/\S+\/spec\/v1\r?\n.*^oid sha256:/ms.test(bytes.toString("latin1"));
}

function lfsPointers(paths: string[]): string {
  return `These are Git LFS pointers, and not the files that they stand for: ${listed(paths)}. Run git lfs pull before the build, or set lfs: true in actions/checkout.`;
}
