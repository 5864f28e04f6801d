// Builds content with the stock IPFS libraries: as other tools make it, or by hand as no honest tool would.
import { createHash } from "node:crypto";
import { CID } from "multiformats/cid";
import { create as createDigest } from "multiformats/hashes/digest";
import { type Files, type MemoryStore, memoryStore } from "./folders";

export const PROFILE_2025 = { profile: "unixfs-v1-2025" };
export const KUBO_DEFAULTS = { profile: "unixfs-v0-2015" };

/** Packs with `ipfs-unixfs-importer`. */
export async function importFiles(
  files: Files | { path: string; content: any }[],
  options: object,
  store = memoryStore(),
) {
  const { importer } = await import("ipfs-unixfs-importer");
  const entries = Array.isArray(files)
    ? files
    : Object.entries(files).map(([path, content]) =>
        path.endsWith("/") ? { path: path.slice(0, -1) } : { path, content: Buffer.from(content) },
      );
  const blockstore = { put: async (cid: CID, bytes: any) => (await store.put(cid.toV1().toString(), bytes), cid) };
  let cid = "";
  for await (const entry of importer(entries, blockstore, { ...options, wrapWithDirectory: true })) {
    cid = entry.cid.toV1().toString();
  }
  return { cid, store };
}

export async function dagBuilder(store: MemoryStore = memoryStore()) {
  const [dagPb, { UnixFS }] = await Promise.all([import("@ipld/dag-pb"), import("ipfs-unixfs")]);

  function block(codec: number, bytes: Uint8Array): string {
    const cid = CID.createV1(codec, createDigest(0x12, createHash("sha256").update(bytes).digest())).toString();
    store.blocks.set(cid, bytes);
    return cid;
  }

  function node(unixfs: object, links: [name: string, cid: string][] = []): string {
    const Links = links.map(([Name, cid]) => ({ Name, Hash: CID.parse(cid), Tsize: 0 }));
    return block(dagPb.code, dagPb.encode(dagPb.prepare({ Data: new UnixFS(unixfs as any).marshal(), Links })));
  }

  return {
    store,
    block,
    node,
    raw: (content: string | Uint8Array) => block(0x55, Buffer.from(content)),
    inline: (content: string) => CID.createV1(0x55, createDigest(0, Buffer.from(content))).toString(),
    folder: (entries: Record<string, string>) => node({ type: "directory" }, Object.entries(entries)),
    file: (parts: [cid: string, size: number][]) =>
      node(
        { type: "file", blockSizes: parts.map(([, size]) => BigInt(size)) },
        parts.map(([cid]) => ["", cid]),
      ),
    /** Slots are taken from the first two characters of the names. */
    shard(links: [name: string, cid: string][]) {
      const bits = links.reduce((sum, [name]) => sum | (1n << BigInt(`0x${name.slice(0, 2)}`)), 0n);
      const data = Buffer.from(bits.toString(16).padStart(64, "0"), "hex");
      return node({ type: "hamt-sharded-directory", data, fanout: 256n, hashType: 0x22n }, links);
    },
  };
}

export type DagBuilder = Awaited<ReturnType<typeof dagBuilder>>;

/** Thirteen blocks that unfold to a million million files. */
export function folderBomb(dag: DagBuilder): string {
  let cid = dag.raw("x");
  for (let level = 0; level < 12; level++)
    cid = dag.folder(Object.fromEntries([..."0123456789"].map((name) => [name, cid])));
  return cid;
}

/** Bytes that look random and are the same on every run. */
export function noise(length: number, seed = ""): Buffer {
  return createHash("shake128", { outputLength: length }).update(seed).digest();
}
