import { type Build, getBuild, getLiveBuild } from "../core/chain/site/builds";
import { atBlock } from "../core/chain/rpc/connect";
import type { Site } from "../core/chain/site/find";
import type { VersionRef } from "../core/chain/parse";
import type { Cid } from "../core/ipfs/cid";
import { compareFolder, type Comparison } from "./folder/compare";
import { type BuildDiff, diffBuilds } from "../core/review/diff";
import { SitemintError } from "../core/errors";
import { sourceOf, type Storage } from "../core/storage/storage";

export interface DiffVersionsOptions {
  site: Site;
  storage: Storage;
  /** The live build, unless given. With none, every file counts as added. */
  from?: VersionRef;
  /** The pending build, unless given. */
  to?: VersionRef;
  /** Give each text file a unified diff. */
  patches?: boolean;
}

export interface VerifyFolderOptions {
  site: Site;
  storage: Storage;
  folder: string;
  /** The live build, unless given. */
  version?: VersionRef;
  /** Take in the folder's dot files. */
  hidden?: boolean;
}

export type VersionDiff = BuildDiff & { from: Build | undefined; to: Build };
export type FolderCheck = Comparison & { build: Build };

/** What changes from one of a site's builds to another. Only the blocks that differ are fetched. */
export async function diffVersions(options: DiffVersionsOptions): Promise<VersionDiff> {
  const site = await atBlock(options.site);
  const [from, to] = await Promise.all([
    options.from === undefined ? getLiveBuild({ site }) : getBuild({ site, version: options.from }),
    getBuild({ site, version: options.to ?? "pending" }),
  ]);
  const source = sourceOf(options.storage);
  return {
    from,
    to,
    ...(await diffBuilds({ source, from: from && cidOf(from), to: cidOf(to), patches: options.patches })),
  };
}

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

function cidOf({ version, contenthash }: Build): Cid {
  if (contenthash.cid) return contenthash.cid;
  throw new SitemintError(
    "input",
    "UnsupportedContent",
    `v${version} is ${contenthash.text}, which is not an IPFS CID.`,
    {
      remedy: "Only builds that are fixed on IPFS can be compared.",
    },
  );
}
