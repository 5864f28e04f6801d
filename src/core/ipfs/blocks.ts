import { sha256Hex } from "#hash";
import { SitemintError } from "../errors";
import { type Cid, cidParts, IDENTITY, SHA2_256 } from "./cid";
import { bytesToHex, equalBytes } from "../text/bytes";

export interface Block {
  cid: Cid;
  bytes: Uint8Array;
}

export interface BlockSource {
  /** The block's bytes, already checked against its CID, or undefined if this source does not have it. */
  get(cid: Cid): Promise<Uint8Array | undefined>;
}

export interface BlockStore extends BlockSource {
  /** Where it is on disk, if it is. */
  readonly directory?: string;
  /** The caller may reuse `bytes` once this settles. */
  put(cid: Cid, bytes: Uint8Array): Promise<void>;
}

/** The content of a CID that carries it inline, for which there is no block to store or fetch. */
export function inlineBlock(cid: Cid): Uint8Array | undefined {
  const parts = cidParts(cid);
  if (parts.hash === IDENTITY) return parts.digest;
  if (parts.hash === SHA2_256 && parts.digest.length === 32) return undefined;
  throw new SitemintError("input", "UnsupportedContent", `${cid} uses a hash function other than SHA-256.`, {
    remedy: "Pack the folder again with sitemint.",
  });
}

/** @param origin Who gave the bytes, as the subject of a sentence. */
export function checkBlock({ cid, bytes }: Block, origin: string, remedy?: string): void {
  const inline = inlineBlock(cid);
  const intact = inline ? equalBytes(inline, bytes) : sha256Hex(bytes) === bytesToHex(cidParts(cid).digest);
  if (!intact) {
    throw new SitemintError("mismatch", "CorruptBlock", `${origin} has a corrupt block: it does not hash to ${cid}.`, {
      remedy: remedy ?? "Get the content from another source, or publish its folder again.",
    });
  }
}

export async function requireBlock(source: BlockSource, cid: Cid): Promise<Uint8Array> {
  const bytes = inlineBlock(cid) ?? (await source.get(cid));
  if (bytes) return bytes;
  throw new SitemintError("network", "BlockMissing", `Block ${cid} is in none of the places that were asked.`, {
    remedy: "Name a block store, Kubo node or gateway that has this build.",
  });
}
