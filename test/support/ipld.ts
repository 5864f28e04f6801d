// The stock IPLD libraries, as a second opinion on our own codecs. Some of them can only be loaded with `import()`.
import { buffer } from "node:stream/consumers";
import { CID } from "multiformats/cid";

/** By CID, in version 1 and base32. */
export type Blocks = Map<string, Uint8Array>;

/** Every CID in a build, each once and parents first, whether or not `blocks` has it. */
export async function blocksBelow(blocks: Blocks, root: string): Promise<string[]> {
  const dagPb = await import("@ipld/dag-pb");
  const found = new Set<string>();
  const visit = (cid: CID) => {
    const key = cid.toV1().toString();
    if (found.has(key) || cid.multihash.code === 0) return;
    found.add(key);
    const bytes = blocks.get(key);
    if (bytes && cid.code === dagPb.code) for (const link of dagPb.decode(bytes).Links) visit(link.Hash);
  };
  visit(CID.parse(root));
  return [...found];
}

export async function writeCarBytes(root: string, cids: string[], blocks: Blocks): Promise<Buffer> {
  const { CarWriter } = await import("@ipld/car");
  const { writer, out } = CarWriter.create([CID.parse(root)]);
  const written = buffer(out);
  for (const cid of cids) await writer.put({ cid: CID.parse(cid), bytes: blocks.get(cid)! });
  await writer.close();
  return written;
}

export async function readCarBytes(bytes: Uint8Array) {
  const { CarBlockIterator } = await import("@ipld/car");
  const car = await CarBlockIterator.fromBytes(bytes);
  const blocks: [string, Uint8Array][] = [];
  for await (const block of car) blocks.push([block.cid.toV1().toString(), block.bytes]);
  return { root: (await car.getRoots())[0].toV1().toString(), blocks };
}
