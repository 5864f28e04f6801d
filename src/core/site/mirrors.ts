import { type Contenthash, decodeContenthash } from "../ipfs/contenthash";
import { SitemintError } from "../errors";
import type { MirrorRegistry, MirrorStructOutput } from "../generated/MirrorRegistry";
import { atBlock } from "../chain/rpc/blocks";
import { contractAt, probe } from "../chain/contracts";
import { resolveAccount } from "../chain/ens/resolve";
import { contractRecord, type Site } from "./find";

export interface Mirror {
  id: number;
  tokenId: number;
  host: string;
  /** A stranger's claim. */
  url: string;
  /** Undefined for a copy, which follows the live build. */
  contenthash: Contenthash | undefined;
  status: "pending" | "approved" | "rejected" | "removed";
  /** The version that a Verifier saw it serve, or 0. */
  attestedVersion: number;
}

export interface MirrorSource {
  site: Site;
  /** The MirrorRegistry, in place of the one in the parent name's `sitemint.mirrors` record. */
  registry?: string;
}

export interface MirrorList {
  registry: string;
  /** Whether new copies are approved as they are added. */
  autoApprove: boolean;
  /** More than `mirrors` holds, if the limit cut the list short. */
  total: number;
  mirrors: Mirror[];
}

const STATUSES = ["none", "pending", "approved", "rejected", "removed"] as const;
const PAGE = 100;

/**
 * Approved mirrors come first, since anyone can add any number of others. At most 1,000 unless `limit` is given.
 * @example
 * ```ts
 * import { listMirrors } from "sitemint/core";
 *
 * const { mirrors } = await listMirrors({ site, approvedOnly: true });
 * ```
 */
export async function listMirrors(
  options: MirrorSource & { approvedOnly?: boolean; limit?: number },
): Promise<MirrorList> {
  const { approvedOnly, limit = 1000 } = options;
  const site = await atBlock(options.site);
  const { tokenId } = site;
  const { address, contract } = await findRegistry({ ...options, site });
  const [approved, all, autoApprove] = await Promise.all([
    contract.approvedMirrorCount(tokenId),
    contract.mirrorCount(tokenId),
    contract.autoApprove(tokenId),
  ]);

  const found = new Map<bigint, MirrorStructOutput>();
  const total = Number(approvedOnly ? approved : all);
  for (const [count, getPage] of [
    [approved, contract.getApprovedMirrors],
    [all, contract.getMirrors],
  ] as const) {
    for (let offset = 0; offset < count && found.size < Math.min(limit, total); offset += PAGE) {
      for (const stored of await getPage(tokenId, offset, PAGE)) found.set(stored.id, stored);
    }
  }
  return { registry: address, autoApprove, total, mirrors: [...found.values()].slice(0, limit).map(toMirror) };
}

export async function findRegistry({
  site,
  registry,
}: MirrorSource): Promise<{ address: string; contract: MirrorRegistry }> {
  const { chain, collection } = site;
  const address = await (registry === undefined
    ? contractRecord(chain, collection.parent, "mirrors")
    : resolveAccount({ chain, account: registry }));
  if (address) {
    const contract = contractAt(chain, "MirrorRegistry", address);
    // Sites and the resolver have `router()` too.
    const [router, count] = await Promise.all([probe(contract.router()), probe(contract.mirrorCount(site.tokenId))]);
    if (router === collection.router && count !== undefined) return { address, contract };
  }
  const message = address
    ? `${address} is not the mirror registry of ${collection.parent}.`
    : `${collection.parent} names no mirror registry.`;
  throw new SitemintError("input", "RegistryNotFound", message);
}

/** Ids run across all sites, so a mistyped one may be a mirror of another site that the same key controls. */
export async function findMirror(registry: MirrorRegistry, site: Site, id: number): Promise<Mirror> {
  const mirror = Number.isSafeInteger(id) && id > 0 ? toMirror(await registry.getMirror(id)) : undefined;
  if (mirror?.tokenId === site.tokenId && mirror.status !== "removed") return mirror;
  throw new SitemintError("input", "UnknownMirror", `${site.name} has no mirror ${id}.`, {
    remedy: "Take an id from the site's list of mirrors.",
  });
}

function toMirror(stored: MirrorStructOutput): Mirror {
  return {
    id: Number(stored.id),
    tokenId: Number(stored.tokenId),
    host: stored.host,
    url: stored.url,
    contenthash: decodeContenthash(stored.contenthash),
    status: STATUSES[Number(stored.status)] as Mirror["status"],
    attestedVersion: Number(stored.attestedVersion),
  };
}
