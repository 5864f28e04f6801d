import type { VersionRef } from "../core/chain/parse";
import { type Build, getBuild } from "../core/site/builds";
import type { Site } from "../core/site/find";
import { cidOf } from "../core/review/versions";
import { sourceOf, type Storage } from "../core/storage/storage";
import { compareFolder, type Comparison } from "./folder/compare";

export interface VerifyFolderOptions {
  site: Site;
  storage: Storage;
  folder: string;
  /** The live build, unless given. */
  version?: VersionRef;
  /** Take in the folder's dot files. */
  hidden?: boolean;
  /** Give each text file that differs a patch. */
  patches?: boolean;
}

export type FolderCheck = Comparison & { build: Build };

/**
 * Whether a folder is one of the site's builds. If not, it tells which files differ, and the likely causes.
 *
 * @example
 * ```ts
 * import { verifyFolder } from "sitemint";
 *
 * const { equal, causes } = await verifyFolder({ site, storage, folder: "dist", version: "pending" });
 * console.log(equal ? "The same" : causes.map(({ cause }) => cause));
 * ```
 */
export async function verifyFolder({ site, storage, version, ...options }: VerifyFolderOptions): Promise<FolderCheck> {
  const build = await getBuild({ site, version: version ?? "live" });
  return { build, ...(await compareFolder({ ...options, source: sourceOf(storage), root: cidOf(build) })) };
}
