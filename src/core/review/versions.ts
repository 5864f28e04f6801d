import type { VersionRef } from "../chain/parse";
import { atBlock } from "../chain/rpc/blocks";
import { type Build, getBuild, getLiveBuild } from "../site/builds";
import type { Site } from "../site/find";
import { getPreviousRelease, guessWarnings } from "../site/previous";
import { SitemintError, type Warning } from "../errors";
import type { Cid } from "../ipfs/cid";
import { parseCid } from "../ipfs/cid-input";
import { sourceOf, type Sources, type Storage } from "../storage/storage";
import { type BuildDiff, diffBuilds, type DiffOptions, type ReviewOptions } from "./diff";

export interface DiffVersionsOptions extends ReviewOptions {
  site: Site;
  /** It needs no block store. */
  storage: Storage | Sources;
  /** Unless given, the live build, or for that one the release before it. With none, every file counts as added. */
  from?: VersionRef;
  /** The pending build, unless given. */
  to?: VersionRef;
  /** Told if `from` had to be guessed. */
  onWarning?(warning: Warning): void;
}

export interface DiffCidsOptions extends ReviewOptions, Pick<DiffOptions, "commits"> {
  storage: Sources;
  /** With none, every file counts as added. */
  from?: string;
  to: string;
}

export type VersionDiff = BuildDiff & { from: Build | undefined; to: Build };

/**
 * Reviews the step from one of a site's builds to another: what the later one can newly do, and which files differ.
 *
 * @example
 * ```ts
 * import { diffVersions } from "sitemint/core";
 *
 * const { findings } = await diffVersions({ site, storage, from: "live", to: "pending" });
 * for (const { level, kind, change, value } of findings) console.log(level, kind, change, value);
 * ```
 */
export async function diffVersions({
  storage,
  patches,
  signal,
  ...options
}: DiffVersionsOptions): Promise<VersionDiff> {
  const site = await atBlock(options.site);
  const [given, to] = await Promise.all([
    options.from === undefined ? getLiveBuild({ site }) : getBuild({ site, version: options.from }),
    getBuild({ site, version: options.to ?? "pending" }),
  ]);
  const from = options.from === undefined && to.live ? await findBaseOfLive(site, options.onWarning) : given;
  const commits = { from: from?.commit, to: to.commit };
  return {
    from,
    to,
    ...(await diffCids({ storage, from: from && cidOf(from), to: cidOf(to), commits, patches, signal })),
  };
}

/**
 * The same review for any two builds, by their CIDs. It needs no chain.
 *
 * @example
 * ```ts
 * import { diffCids } from "sitemint/core";
 *
 * const to = "bafybeifq2rzpqnqrsdupncmkmhs3ckxxjhuvdcbvydkgvch3ms24k5lo7q";
 * const { findingCounts } = await diffCids({ storage, to });
 * console.log(findingCounts.high);
 * ```
 */
export async function diffCids({ storage, from, to, ...options }: DiffCidsOptions): Promise<BuildDiff> {
  const earlier = from === undefined ? undefined : parseCid(from);
  return diffBuilds({ ...options, source: sourceOf(storage), from: earlier, to: parseCid(to) });
}

/** The live build is reviewed against what visitors had before it. Against itself it would show no finding. */
export async function findBaseOfLive(site: Site, onWarning?: (warning: Warning) => void): Promise<Build | undefined> {
  const previous = await getPreviousRelease({ site, version: "live" });
  for (const warning of guessWarnings(previous)) onWarning?.(warning);
  return previous.build;
}

export function cidOf({ version, contenthash }: Build): Cid {
  if (contenthash.cid) return contenthash.cid;
  throw new SitemintError(
    "input",
    "UnsupportedContent",
    `v${version} is ${contenthash.text}, which is not an IPFS CID.`,
    {
      remedy: "Only builds that are fixed on IPFS can be read.",
    },
  );
}
