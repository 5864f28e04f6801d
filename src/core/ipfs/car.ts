import { SitemintError } from "../errors";
import { type Block, checkBlock } from "./blocks";
import { notAHeader, readCarVersion } from "./car-header";
import { type Cid, cidFromParts, readCidParts } from "./cid";
import { LIMITS } from "./limits";
import { ByteReader, MalformedBytes } from "./varint";
import { concatBytes, viewOf } from "../text/bytes";

const MAX_HEADER_BYTES = 2 ** 20;
const MAX_SECTION_BYTES = LIMITS.blockBytes + 256;
const V2_HEADER_BYTES = 40;

/**
 * The blocks of a CAR of version 1 or 2, each checked against its CID as it arrives. A CAR that is cut between two
 * blocks looks whole, so only `verifyBuild` can tell that none is missing.
 *
 * @param origin What to call the CAR in an error, as the subject of a sentence.
 * @param roots Gets the roots that its header names.
 */
export async function* readCar(
  chunks: AsyncIterable<Uint8Array>,
  origin = "The CAR",
  roots?: Cid[],
): AsyncGenerator<Block> {
  const input = new StreamReader(chunks[Symbol.asyncIterator]());
  try {
    const end = await skipHeader(input, roots);
    while (input.position < end && (end < Infinity || (await input.fill(1)))) {
      const length = await input.varint();
      if (length > MAX_SECTION_BYTES) throw new MalformedBytes("a block in it is larger than IPFS allows");
      const section = new ByteReader(await input.take(length));
      const block = { cid: cidFromParts(readCidParts(section)), bytes: section.rest() };
      checkBlock(block, origin);
      yield block;
    }
  } catch (error) {
    if (!(error instanceof MalformedBytes)) throw error;
    throw new SitemintError("mismatch", "InvalidCar", `${origin} is damaged: ${error.message}.`, {
      remedy: "Get it again, or from another source.",
    });
  } finally {
    await input.close();
  }
}

/** Leaves the input at the first block, and gives the position at which the blocks end. */
async function skipHeader(input: StreamReader, roots?: Cid[]): Promise<number> {
  let version = await readVersion(input, roots);
  let end = Infinity;
  if (version === 2) {
    const header = viewOf(await input.take(V2_HEADER_BYTES));
    const start = Number(header.getBigUint64(16, true));
    if (start < input.position || start > MAX_HEADER_BYTES) throw notAHeader();
    end = start + Number(header.getBigUint64(24, true));
    await input.take(start - input.position);
    version = await readVersion(input, roots);
  }
  if (version !== 1) throw new MalformedBytes(`its version, ${version}, is unknown`);
  return end;
}

async function readVersion(input: StreamReader, roots?: Cid[]): Promise<number> {
  const length = await input.varint();
  // Looking at the first byte, which opens a CBOR map, tells a web page from a header that was cut.
  if (length > MAX_HEADER_BYTES || length === 0) throw notAHeader();
  const first = await input.take(1);
  if ((first[0] ?? 0) >> 4 !== 0xa) throw notAHeader();
  return readCarVersion(concatBytes([first, await input.take(length - 1)]), roots);
}

/** Takes exact lengths from a stream of chunks of any size. */
class StreamReader {
  position = 0;
  private buffered: Uint8Array = new Uint8Array(0);

  constructor(private readonly chunks: AsyncIterator<Uint8Array>) {}

  /** False if the stream ends before `length` bytes are at hand. */
  async fill(length: number): Promise<boolean> {
    const pieces: Uint8Array[] = [this.buffered];
    for (let total = this.buffered.length; total < length;) {
      const next = await this.chunks.next();
      if (next.done) break;
      pieces.push(next.value);
      total += next.value.length;
    }
    if (pieces.length > 1) this.buffered = concatBytes(pieces);
    return this.buffered.length >= length;
  }

  async take(length: number): Promise<Uint8Array> {
    if (!(await this.fill(length))) throw new MalformedBytes("it ends early");
    const bytes = this.buffered.subarray(0, length);
    this.buffered = this.buffered.subarray(length);
    this.position += length;
    return bytes;
  }

  async varint(): Promise<number> {
    await this.fill(10);
    const reader = new ByteReader(this.buffered);
    const value = reader.varint();
    await this.take(reader.offset);
    return value;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}
