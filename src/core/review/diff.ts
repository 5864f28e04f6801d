import type { BlockSource } from "../ipfs/blocks";
import type { Cid } from "../ipfs/cid";
import { remembering } from "./files";
import { pairFiles } from "./pairs";
import { addPatches } from "./patch/patch";
import { type Review, reviewPairs } from "./review";
import { type Changes, findDifferences, groupChanges } from "./tree-diff";

export interface ReviewOptions {
  /** Give each text file a patch. */
  patches?: boolean;
  /** Stops it before the next block is read. */
  signal?: AbortSignal;
}

export interface DiffOptions extends ReviewOptions {
  source: BlockSource;
  /** Undefined if there is no earlier build. */
  from: Cid | undefined;
  to: Cid;
}

/** It is plain data, which survives JSON and structured cloning. */
export interface BuildDiff extends Review, Changes {}

/** What a reviewer needs to know of the step from one build to another. Nothing in either is run. */
export async function diffBuilds({ from, to, patches, ...options }: DiffOptions): Promise<BuildDiff> {
  const source = remembering(options.source, options.signal);
  const differences = await findDifferences(source, from, to);
  const pairing = await pairFiles(source, differences);
  const review = await reviewPairs(source, to, pairing);
  if (patches) await addPatches(source, pairing);
  return { ...review, ...groupChanges(differences) };
}
