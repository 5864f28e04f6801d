import { SitemintError } from "../errors";
import { type Block, checkBlock } from "./blocks";
import { type Cid, cidFromBytes, cidFromParts, readCidParts } from "./cid";
import { LIMITS } from "./limits";
import { bytesToLatin1, concatBytes, latin1ToBytes, viewOf } from "../text/bytes";
import { ByteReader, encodeVarints, MalformedBytes } from "./varint";

const MAX_HEADER_BYTES = 2 ** 20;
const MAX_SECTION_BYTES = LIMITS.blockBytes + 256;
const V2_HEADER_BYTES = 40;

// A CAR's header is a DAG-CBOR map of `roots` and `version`. This is as much of CBOR as that takes.
const MAJOR = { integer: 0, bytes: 2, text: 3, array: 4, map: 5, tag: 6 } as const;
const CID_TAG = 42;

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
  return decodeHeader(concatBytes([first, await input.take(length - 1)]), roots);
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

/** The header of a version 1 CAR with one root, with the length that goes before it. */
export function encodeCarHeader(root: Uint8Array): Uint8Array {
  // { roots: [CID], version: 1 }, where a CID is tag 42 on a zero byte and its own bytes.
  const length = root.length < 23 ? [0x40 + root.length + 1] : [0x58, root.length + 1];
  const [before, after] = [latin1ToBytes("\xa2\x65roots\x81\xd8\x2a"), latin1ToBytes("\x67version\x01")];
  const header = concatBytes([before, Uint8Array.of(...length, 0), root, after]);
  return concatBytes([encodeVarints([header.length]), header]);
}

/**
 * Checks a header's form and gives its version.
 * @param roots Gets the roots. Without it they are skipped, as gateways fill them in as they please.
 */
function decodeHeader(header: Uint8Array, roots?: Cid[]): number {
  const reader = new ByteReader(header);
  let version: number | undefined;
  for (let keys = readHead(reader, MAJOR.map); keys > 0; keys--) {
    const key = bytesToLatin1(reader.take(readHead(reader, MAJOR.text)));
    if (key === "version") version = readHead(reader, MAJOR.integer);
    else if (key !== "roots") throw notAHeader();
    else {
      for (let count = readHead(reader, MAJOR.array); count > 0; count--) {
        if (readHead(reader, MAJOR.tag) !== CID_TAG) throw notAHeader();
        const root = reader.take(readHead(reader, MAJOR.bytes));
        roots?.push(cidFromBytes(root.subarray(1)));
      }
    }
  }
  if (version === undefined || !reader.done) throw notAHeader();
  return version;
}

function notAHeader(): MalformedBytes {
  return new MalformedBytes("it does not start with a CAR header");
}

function readHead(reader: ByteReader, major: number): number {
  const first = reader.byte();
  const value = first & 31;
  if (first >> 5 !== major || value > 26) throw notAHeader();
  if (value < 24) return value;
  return reader.take(2 ** (value - 24)).reduce((sum, byte) => sum * 256 + byte, 0);
}
