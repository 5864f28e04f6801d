import type { VersionRef } from "../core/chain/parse";
import { type Build, getBuild } from "../core/chain/site/builds";
import type { Site } from "../core/chain/site/find";
import { cidOf } from "../core/review/versions";
import { sourceOf, type Storage } from "../core/storage/storage";
import { compareFolder, type Comparison } from "./folder/compare";

export { diffVersions, type DiffVersionsOptions, type VersionDiff } from "../core/review/versions";

export interface VerifyFolderOptions {
  site: Site;
  storage: Storage;
  folder: string;
  /** The live build, unless given. */
  version?: VersionRef;
  /** Take in the folder's dot files. */
  hidden?: boolean;
}

export type FolderCheck = Comparison & { build: Build };

/** Whether a folder is one of the site's builds, and if not, which files differ. */
export async function verifyFolder({
  site,
  storage,
  folder,
  version,
  hidden,
}: VerifyFolderOptions): Promise<FolderCheck> {
  const build = await getBuild({ site, version: version ?? "live" });
  return { build, ...(await compareFolder({ folder, hidden, source: sourceOf(storage), root: cidOf(build) })) };
}
