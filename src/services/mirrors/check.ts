import { getLiveBuild } from "../../core/site/builds";
import { atBlock } from "../../core/chain/rpc/blocks";
import { findMirror, findRegistry, listMirrors, type Mirror, type MirrorSource } from "../../core/site/mirrors";
import type { Cid } from "../../core/ipfs/cid";
import { sourceOf, type Storage } from "../../core/storage/storage";
import { isPublicAddress } from "./addresses";
import { checkOne, type MirrorCheck } from "./check-one";
import { type ExpectedFile, expectedFiles } from "./compare";

export type { MirrorCheck };

export interface CheckMirrorsOptions extends MirrorSource {
  /** Where the builds that the mirrors should serve are read from. */
  storage: Storage;
  /** One mirror, which need not be approved yet. Every approved one unless set. */
  id?: number;
  /** Also connect to loopback, private and other special addresses. */
  allowPrivate?: boolean;
  /** How long a mirror may be silent. 30 seconds unless set. */
  timeoutMs?: number;
  signal?: AbortSignal;
  onResult?(check: MirrorCheck): void;
}

/**
 * Compares what mirrors serve with the chain: a copy with the live build, and an alternative with its own hash.
 * @example
 * ```ts
 * import { checkMirrors } from "sitemint";
 *
 * const checks = await checkMirrors({ site, storage });
 * ```
 */
export async function checkMirrors(options: CheckMirrorsOptions): Promise<MirrorCheck[]> {
  const { storage, allowPrivate = false, timeoutMs = 30_000, signal, onResult } = options;
  const site = await atBlock(options.site);
  const live = (await getLiveBuild({ site }))?.contenthash;
  const mirrors = await mirrorsToCheck({ ...options, site });

  const source = sourceOf(storage);
  let liveFiles: Promise<ExpectedFile[]> | undefined;
  const filesOf = (root: Cid): Promise<ExpectedFile[]> =>
    root === live?.cid ? (liveFiles ??= expectedFiles(source, root, signal)) : expectedFiles(source, root, signal);
  const permits = (address: string): boolean => allowPrivate || isPublicAddress(address);

  const checks: MirrorCheck[] = [];
  for (const mirror of mirrors) {
    const check = await checkOne({ mirror, live, filesOf, permits, timeoutMs, signal });
    checks.push(check);
    onResult?.(check);
  }
  return checks;
}

async function mirrorsToCheck({ site, registry, id }: CheckMirrorsOptions): Promise<Mirror[]> {
  if (id === undefined) return (await listMirrors({ site, registry, approvedOnly: true, limit: Infinity })).mirrors;
  const { contract } = await findRegistry({ site, registry });
  return [await findMirror(contract, site, id)];
}
