import { SitemintError } from "../errors";
import { type BlockSource, inlineBlock } from "../ipfs/blocks";
import { type Cid, isRawCid } from "../ipfs/cid";
import { checkLimit } from "../ipfs/limits";
import { linkedCid, loadNode } from "../ipfs/nodes";
import type { Node } from "../ipfs/unixfs";
import { bytesToLatin1 } from "../text/bytes";

/** What a node links to, each by its position there: a name, a shard's slot, or a part's number. */
export function linksOf(cid: Cid, node: Node): Map<string, Cid> {
  if (node.type === "symlink") return new Map();
  if (node.type === "file") return new Map(node.parts.map((part, index) => [`/${index}`, linkedCid(cid, part)]));
  return new Map(
    node.links.map((link) => [`${"slot" in link ? link.slot : ""}/${bytesToLatin1(link.name)}`, linkedCid(cid, link)]),
  );
}

/**
 * The blocks of a build, each once and parents first. A file's raw chunks are listed without being read.
 * @param base Another build, whose blocks are left out. Only its nodes on the way to a change are read, so a block
 * that moved to another folder is still listed.
 */
export async function listBlocks(
  source: BlockSource,
  root: Cid,
  base?: { source: BlockSource; root: Cid },
): Promise<Cid[]> {
  const seen = new Set(base && [base.root]);
  const listed: Cid[] = [];

  async function linksInBase(cid: Cid | undefined): Promise<Map<string, Cid> | undefined> {
    try {
      return base && cid && !isRawCid(cid) ? linksOf(cid, await loadNode(base.source, cid)) : undefined;
    } catch (error) {
      // Whatever was published before may be lost or malformed, which only makes more blocks count as new.
      if (error instanceof SitemintError) return undefined;
      throw error;
    }
  }

  async function visit(cid: Cid, counterpart: Cid | undefined): Promise<void> {
    if (seen.has(cid)) return;
    seen.add(cid);
    if (!inlineBlock(cid)) checkLimit("blocks", listed.push(cid));
    if (isRawCid(cid)) return;
    const before = await linksInBase(counterpart);
    for (const link of before?.values() ?? []) seen.add(link);
    for (const [position, link] of linksOf(cid, await loadNode(source, cid))) await visit(link, before?.get(position));
  }

  await visit(root, base?.root);
  return listed;
}
