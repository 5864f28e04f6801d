import { createReadStream, statSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import type { Write } from "../../core/chain/write/write";
import type { BlockSource } from "../../core/ipfs/blocks";
import type { Cid } from "../../core/ipfs/cid";
import { readFile, resolvePath } from "../../core/ipfs/reader";
import { SitemintError } from "../../core/errors";
import { MAX_REDIRECTS_BYTES, parseRedirects } from "../../core/redirects/file";
import { kuboDifference } from "../../core/redirects/kubo";

const NAME = "_redirects";

export async function checkFolderRedirects(write: Write, folder: string): Promise<void> {
  const path = join(folder, NAME);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return;
  check(write, await buffer(createReadStream(path, { end: MAX_REDIRECTS_BYTES })));
}

export async function checkBuildRedirects(write: Write, source: BlockSource, root: Cid): Promise<void> {
  const entry = await resolvePath({ source, root, path: NAME });
  if (entry?.type !== "file") return;
  check(write, await readFile({ source, cid: entry.cid, maxBytes: MAX_REDIRECTS_BYTES + 1 }));
}

function check(write: Write, bytes: Uint8Array): void {
  try {
    parseRedirects(bytes);
    const message = kuboDifference(bytes);
    if (message) write.warn({ code: "UnportableRedirects", message });
  } catch (error) {
    if (!(error instanceof SitemintError)) throw error;
    const message = `${error.message} Gateways will answer with an error for every path that does not exist. ${error.remedy}`;
    write.warn({ code: error.code, message });
  }
}
