// The limit that packing is measured against: read every file, hash it and write it, once, and nothing else.
import { hash } from "node:crypto";
import { closeSync, openSync, readdirSync, readSync, writeSync } from "node:fs";

const CHUNK_BYTES = 2 ** 20;
const [folder = "", output = ""] = process.argv.slice(2);
const target = openSync(output, "w");
const buffer = Buffer.allocUnsafe(2 * CHUNK_BYTES);
let filled = 0;

function copy(directory: string): void {
  for (const entry of readdirSync(directory, { withFileTypes: true })) {
    const path = `${directory}/${entry.name}`;
    if (entry.isDirectory()) {
      copy(path);
      continue;
    }
    const source = openSync(path, "r");
    for (let count = CHUNK_BYTES; count === CHUNK_BYTES;) {
      count = readSync(source, buffer, filled, CHUNK_BYTES, null);
      hash("sha256", buffer.subarray(filled, (filled += count)));
      if (filled >= CHUNK_BYTES) filled -= writeSync(target, buffer, 0, filled);
    }
    closeSync(source);
  }
}

copy(folder);
writeSync(target, buffer, 0, filled);
