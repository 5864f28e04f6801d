import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { BlockStore } from "../../src/core/ipfs/blocks";
import { packFolder } from "../../src/node/folder/pack";

/** Contents by path. A path that ends in a slash is an empty folder. */
export type Files = Record<string, string | Uint8Array>;

export type MemoryStore = BlockStore & { blocks: Map<string, Uint8Array> };

let scratch: string | undefined;

/** A new empty folder, which is removed when the process exits. */
export function tempDir(): string {
  if (!scratch) {
    const created = (scratch = realpathSync(mkdtempSync(join(tmpdir(), "sitemint-test-"))));
    process.once("exit", () => rmSync(created, { recursive: true, force: true }));
  }
  return mkdtempSync(join(scratch, "d"));
}

export function makeFolder(files: Files): string {
  const folder = tempDir();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(join(folder, path.endsWith("/") ? path : dirname(path)), { recursive: true });
    if (!path.endsWith("/")) writeFileSync(join(folder, path), content);
  }
  return folder;
}

/**
 * Files whose folder block is 262,144 bytes when the last name has 206. A link to a one-byte file with a name of N
 * bytes, N from 128, takes N + 46 bytes, and the folder's own data takes 4.
 */
export function filled(lastName: number): Files {
  return {
    ...Object.fromEntries(Array.from({ length: 1023 }, (_, n) => [`${n}-`.padEnd(210, "n"), "x"])),
    ["z".repeat(lastName)]: "x",
  };
}

/** A path that need not be UTF-8: each character of `name` stands for one byte. */
export function bytePath(folder: string, name: string): Buffer {
  return Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(name, "latin1")]);
}

/** It checks nothing, so a test can damage its blocks. */
export function memoryStore(): MemoryStore {
  const blocks = new Map<string, Uint8Array>();
  return {
    blocks,
    get: async (cid) => blocks.get(cid),
    put: async (cid, bytes) => void blocks.set(cid, Buffer.from(bytes)),
  };
}

export async function packFiles<Store extends BlockStore = MemoryStore>(
  files: Files,
  store = memoryStore() as BlockStore as Store,
) {
  const folder = makeFolder(files);
  const { cid } = await packFolder({ folder, store });
  return { cid, store, folder };
}
