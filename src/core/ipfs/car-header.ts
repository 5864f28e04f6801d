import { type Cid, cidFromBytes } from "./cid";
import { ByteReader, encodeVarints, MalformedBytes } from "./varint";
import { bytesToLatin1, concatBytes, latin1ToBytes } from "../text/bytes";

// A CAR's header is a DAG-CBOR map of `roots` and `version`. This is as much of CBOR as that takes.
const MAJOR = { integer: 0, bytes: 2, text: 3, array: 4, map: 5, tag: 6 } as const;
const CID_TAG = 42;

/** The header of a version 1 CAR with one root, with the length that goes before it. */
export function encodeCarHeader(root: Uint8Array): Uint8Array {
  const header = concatBytes([
    head(MAJOR.map, 2),
    text("roots"),
    head(MAJOR.array, 1),
    head(MAJOR.tag, CID_TAG),
    head(MAJOR.bytes, root.length + 1),
    Uint8Array.of(0),
    root,
    text("version"),
    head(MAJOR.integer, 1),
  ]);
  return concatBytes([encodeVarints([header.length]), header]);
}

/**
 * Checks a header's form and gives its version.
 * @param roots Gets the roots. Without it they are skipped, as gateways fill them in as they please.
 */
export function readCarVersion(header: Uint8Array, roots?: Cid[]): number {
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

export function notAHeader(): MalformedBytes {
  return new MalformedBytes("it does not start with a CAR header");
}

function head(major: number, value: number): Uint8Array {
  return value < 24 ? Uint8Array.of((major << 5) | value) : Uint8Array.of((major << 5) | 24, value);
}

function text(value: string): Uint8Array {
  return concatBytes([head(MAJOR.text, value.length), latin1ToBytes(value)]);
}

function readHead(reader: ByteReader, major: number): number {
  const first = reader.byte();
  const value = first & 31;
  if (first >> 5 !== major || value > 26) throw notAHeader();
  if (value < 24) return value;
  return reader.take(2 ** (value - 24)).reduce((sum, byte) => sum * 256 + byte, 0);
}
