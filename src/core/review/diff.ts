import type { BlockSource } from "../ipfs/blocks";
import type { Cid } from "../ipfs/cid";
import { newOutsideLoads, type OutsideLoad } from "./outside";
import { makePatch } from "./patch";
import { type Changes, type FileChange, findDifferences, groupChanges } from "./tree-diff";

export type { FileChange, OutsideLoad };

export interface DiffOptions {
  source: BlockSource;
  /** Undefined if there is no earlier build. */
  from: Cid | undefined;
  to: Cid;
  /** Give each text file a unified diff. */
  patches?: boolean;
}

export interface BuildDiff extends Changes {
  /** Code that a file newly loads from outside the build, and paths that are newly sent there. */
  outside: OutsideLoad[];
  /** Added or changed pages and scripts that could not be read in full, so `outside` may lack what they load. */
  unscanned: string[];
}

/** What a reviewer needs to know of the step from one build to another. */
export async function diffBuilds({ source, from, to, patches }: DiffOptions): Promise<BuildDiff> {
  const differences = await findDifferences(source, from, to);
  const diff: BuildDiff = { ...groupChanges(differences), outside: [], unscanned: [] };
  for (const difference of differences) {
    const { loads, complete } = await newOutsideLoads(source, difference);
    for (const load of loads) diff.outside.push(load);
    if (!complete) diff.unscanned.push(difference.change.path);
    const patch = patches ? await makePatch(source, difference) : undefined;
    if (patch !== undefined) difference.change.patch = patch;
  }
  return diff;
}
