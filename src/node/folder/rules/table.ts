import type { AnyCode } from "../../../core/errors";
import { type FileStart, type RuleFinding, listPaths, type ScanCode } from "../warnings";
import { compressedCode, missingFiles, staleIntegrity, unbuiltSource } from "./missing-files";
import type { Outline } from "./outline";
import { emptyHomePage, noHomePage, redirectsOf } from "./top-files";
import {
  linksToTemplates,
  pagesBesideFolders,
  pagesWithoutExtension,
  routesWithoutRewrite,
  unusedNotFoundPage,
} from "./routes";
import { keyFile } from "./secrets";

/** What the first bytes of a file must not show. `find` gives the fault, to follow the word "which". */
export const REFUSAL = { code: "SecretInFolder", find: keyFile } as const;

/** Every warning of a build that is likely to be broken. A rule looks at each text file's start, or at the whole. */
export const RULES = [
  { code: "NoIndex", inBuild: noHomePage },
  { code: "EmptyIndex", inBuild: emptyHomePage },
  { code: "LfsPointer", inFile: isLfsPointer, describe: lfsPointers },
  { code: "UnbuiltSource", inBuild: unbuiltSource },
  { code: "MissingFile", inBuild: missingFiles },
  { code: "StaleIntegrity", inBuild: staleIntegrity },
  { code: "CompressedCode", inBuild: compressedCode },
  { code: "InvalidRedirects", inBuild: redirectsOf("invalid") },
  { code: "UnportableRedirects", inBuild: redirectsOf("unportable") },
  { code: "IneffectiveRedirects", inBuild: redirectsOf("ineffective") },
  { code: "PageNeedsExtension", inBuild: pagesWithoutExtension },
  { code: "PageBesideFolder", inBuild: pagesBesideFolders },
  { code: "DynamicRouteNeedsRewrite", inBuild: linksToTemplates },
  { code: "NotFoundPageUnused", inBuild: unusedNotFoundPage },
  { code: "RoutesNeedRewrite", inBuild: routesWithoutRewrite },
] as const satisfies readonly Rule[];

export interface PackWarning extends RuleFinding {
  code: ScanCode | (typeof RULES)[number]["code"];
}

type Rule =
  | { code: AnyCode; inBuild(outline: Outline): RuleFinding[] | Promise<RuleFinding[]> }
  | { code: AnyCode; inFile(file: FileStart): boolean; describe(paths: string[]): string };

function isLfsPointer({ size, bytes }: FileStart): boolean {
  return size < 1024 && /^version https:\/\/\S+\/spec\/v1\r?\n.*^oid sha256:/ms.test(bytes.toString("latin1"));
}

function lfsPointers(paths: string[]): string {
  return `These are Git LFS pointers, and not the files that they stand for: ${listPaths(paths)}. Run git lfs pull before the build, or set lfs: true in actions/checkout.`;
}
