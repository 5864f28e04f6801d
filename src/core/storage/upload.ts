import { type BlockSource, inlineBlock, requireBlock } from "../ipfs/blocks";
import { encodeCarHeader } from "../ipfs/car";
import { type Cid, cidToBytes, isRawCid } from "../ipfs/cid";
import { encodeVarints } from "../ipfs/varint";
import { bytesToHex, bytesToLatin1, concatBytes, utf8ToBytes } from "../text/bytes";
import type { EndpointRequest } from "../http/endpoint";
import { mapConcurrently } from "./remote";
import type { StoreOptions } from "./provider";
import { SitemintError } from "../errors";
import { checkLimit } from "../ipfs/limits";
import { linkedCid, loadNode } from "../ipfs/nodes";
import type { Node } from "../ipfs/unixfs";

/** A service may take minutes to digest a CAR that is larger. */
const LARGE_BYTES = 2 ** 26;

/** A CAR that is never in memory or on disk. Its length is known, and any range of it can be read. */
export class Car {
  readonly length: number;
  private readonly header: Uint8Array;

  private constructor(
    private readonly options: Pick<StoreOptions, "source" | "root" | "onProgress">,
    private readonly blocks: { cid: Cid; length: number }[],
  ) {
    this.header = encodeCarHeader(cidToBytes(options.root));
    this.length = blocks.reduce((sum, { length }) => sum + length, this.header.length);
  }

  /** Of the whole build, unless `cids` is given. A block that the source lacks fails here, before anything is sent. */
  static async of(options: StoreOptions, cids?: Cid[]): Promise<Car> {
    const { source, root, signal } = options;
    const blocks: Car["blocks"] = [];
    const measure = async (cid: Cid): Promise<Car["blocks"][number]> => {
      const [prefix, bytes] = await section(source, cid);
      return { cid, length: prefix.length + bytes.length };
    };
    for await (const block of mapConcurrently(cids ?? (await listBlocks(source, root)), measure)) {
      signal?.throwIfAborted();
      blocks.push(block);
    }
    return new Car(options, blocks);
  }

  async *read(start = 0, end = this.length): AsyncGenerator<Uint8Array> {
    const { source, onProgress } = this.options;
    const within = (bytes: Uint8Array, position: number): Uint8Array =>
      bytes.subarray(Math.max(start - position, 0), Math.max(end - position, 0));
    let position = this.header.length;
    yield within(this.header, 0);
    for (const { cid, length } of this.blocks) {
      if (position >= end) return;
      if (position + length > start) {
        const [prefix, bytes] = await section(source, cid);
        yield within(prefix, position);
        yield within(bytes, position + prefix.length);
        onProgress?.({ bytes: Math.min(position + length, end), total: this.length });
      }
      position += length;
    }
  }

  /** A request's form, with these fields and then the CAR as `file`. It can be sent once. */
  form(fields: Record<string, string> = {}): Pick<EndpointRequest, "method" | "headers" | "body" | "slow"> {
    const boundary = bytesToHex(crypto.getRandomValues(new Uint8Array(16)));
    const part = (name: string): string => `--${boundary}\r\nContent-Disposition: form-data; name="${name}"`;
    const opening = utf8ToBytes(
      Object.entries(fields)
        .map(([name, value]) => `${part(name)}\r\n\r\n${value}\r\n`)
        .join("") + `${part("file")}; filename="build.car"\r\nContent-Type: application/vnd.ipld.car\r\n\r\n`,
    );
    const closing = utf8ToBytes(`\r\n--${boundary}--\r\n`);
    async function* enclose(content: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
      yield opening;
      yield* content;
      yield closing;
    }
    const headers = {
      "content-type": `multipart/form-data; boundary=${boundary}`,
      "content-length": String(opening.length + this.length + closing.length),
    };
    return { method: "POST", headers, body: enclose(this.read()), slow: this.length > LARGE_BYTES };
  }
}

async function section(source: BlockSource, cid: Cid): Promise<[prefix: Uint8Array, bytes: Uint8Array]> {
  const [id, bytes] = [cidToBytes(cid), await requireBlock(source, cid)];
  return [concatBytes([encodeVarints([id.length + bytes.length]), id]), bytes];
}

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
