import { createHash } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import type { BlockSource } from "../../core/ipfs/blocks";
import type { Cid } from "../../core/ipfs/cid";
import { nameToBytes } from "../../core/text/names";
import { digestFile, type Entry, statEntry } from "../../core/ipfs/reader";
import { findDifferences } from "../../core/review/tree-diff";
import { SitemintError } from "../../core/errors";
import { encodeSegment } from "../../core/redirects/url-path";
import type { MirrorClient } from "./client";

export interface MirrorDifference {
  path: string;
  /** `missing` is any answer but 200. */
  problem: "changed" | "missing";
  status: number;
}

export interface ExpectedFile {
  path: string;
  size: number;
  sha256: string;
}

const CONCURRENT_FILES = 4;
/** What gzip may add to a file that it cannot shrink, with room to spare. */
const gzipBound = (size: number): number => size * 1.01 + 1024;

/** What a mirror of this build must serve. Hosts read `_redirects`, and many do not serve it. */
export async function expectedFiles(source: BlockSource, root: Cid, signal?: AbortSignal): Promise<ExpectedFile[]> {
  const describe = async (path: string, { cid, size }: Entry): Promise<ExpectedFile> => {
    signal?.throwIfAborted();
    return { path, size, sha256: await digestFile({ source, cid }) };
  };
  const top = await statEntry({ source, cid: root });
  if (top.type === "file") return [await describe("", top)];
  const files: ExpectedFile[] = [];
  for (const { change, after } of await findDifferences(source, undefined, root)) {
    if (after?.type === "file" && change.path !== "_redirects") files.push(await describe(change.path, after));
  }
  return files;
}

/** Fetches each file from below `base`. The first failure to get an answer ends the comparison. */
export async function compareMirror(
  client: MirrorClient,
  base: URL,
  files: ExpectedFile[],
): Promise<MirrorDifference[]> {
  const differences: MirrorDifference[] = [];
  const remaining = files.values();
  await Promise.all(
    Array.from({ length: CONCURRENT_FILES }, async () => {
      for (const file of remaining) {
        const difference = await compareFile(client, base, file);
        if (difference) differences.push(difference);
      }
    }),
  );
  return differences.sort((a, b) => (a.path < b.path ? -1 : 1));
}

async function compareFile(client: MirrorClient, base: URL, file: ExpectedFile): Promise<MirrorDifference | undefined> {
  const { path } = file;
  const encoded = path.replace(/[^/]+/g, (name) => encodeSegment(nameToBytes(name)));
  // Visitors get an index at its folder's address, so a mirror must be honest at both.
  for (const relative of new Set([encoded.replace(/(^|\/)index\.html$/, "$1"), encoded])) {
    const url = new URL(base);
    url.pathname = `${base.pathname.replace(/\/$/, "")}/${relative}`;
    const difference = await client.get(url, async (reply): Promise<MirrorDifference | undefined> => {
      const { statusCode: status = 0 } = reply;
      if (status === 429 || status >= 500) {
        throw new SitemintError("network", "MirrorFailed", `It answered HTTP ${status}.`);
      }
      if (status !== 200) return { path, problem: "missing", status };
      return (await isSame(reply, file)) ? undefined : { path, problem: "changed", status };
    });
    if (difference) return difference;
  }
  return undefined;
}

class TooLong extends Error {}

/** Reads no more than the file's own size, however much is sent and however far that would inflate. */
async function isSame(reply: IncomingMessage, { size, sha256 }: ExpectedFile): Promise<boolean> {
  const hash = createHash("sha256");
  const digest = async (bytes: AsyncIterable<Buffer>): Promise<void> => {
    for await (const chunk of upTo(bytes, size)) hash.update(chunk);
  };
  try {
    // Object stores send a file as it was uploaded, whatever the request says.
    const gzipped = reply.headers["content-encoding"] === "gzip";
    await (gzipped ? pipeline(upTo(reply, gzipBound(size)), createGunzip(), digest) : digest(reply));
  } catch (error) {
    if (error instanceof TooLong || (error as NodeJS.ErrnoException).code?.startsWith("Z_")) return false;
    throw error;
  }
  return hash.digest("hex") === sha256;
}

async function* upTo(chunks: AsyncIterable<Buffer>, maxBytes: number): AsyncGenerator<Buffer> {
  let length = 0;
  for await (const chunk of chunks) {
    if ((length += chunk.length) > maxBytes) throw new TooLong();
    yield chunk;
  }
}
