import type { VersionRef } from "../chain/parse";
import { atBlock } from "../chain/rpc/blocks";
import { type Build, getBuild, getLiveBuild } from "../chain/site/builds";
import type { Site } from "../chain/site/find";
import { SitemintError } from "../errors";
import type { Cid } from "../ipfs/cid";
import { sourceOf, type Storage } from "../storage/storage";
import { type BuildDiff, diffBuilds } from "./diff";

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

export type VersionDiff = BuildDiff & { from: Build | undefined; to: Build };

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

export function cidOf({ version, contenthash }: Build): Cid {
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
