import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { streamFile } from "../../core/ipfs/reader";
import { chooseEncoding, type Compressor, isCompressible } from "./compress";
import { select } from "./conditions";
import type { HotBlocks } from "./hot-blocks";
import { notice, type Page } from "./pages";
import type { FileRoute } from "./routes";

/** Browsers may keep an answer but must ask before they use it, so that a rollback reaches them at once. */
const CACHE_CONTROL = "no-cache";
/** A build is public, so any page may read it, as from any IPFS gateway. */
const ALLOW_ORIGIN = "Access-Control-Allow-Origin";

export function sendPreflight(response: ServerResponse): void {
  response.writeHead(204, {
    [ALLOW_ORIGIN]: "*",
    "Access-Control-Allow-Methods": "GET, HEAD, OPTIONS",
    "Access-Control-Allow-Headers": "Content-Type, Range, User-Agent, X-Requested-With",
  });
  response.end();
}

/** For a script of the gateway's own, which a proxy must not keep as the site's. */
export function sendScript(response: ServerResponse, code: string): void {
  response.writeHead(200, { "Content-Type": "text/javascript; charset=utf-8", "Cache-Control": "no-store" }).end(code);
}

export function sendPage(response: ServerResponse, { status, html, headers }: Page): void {
  response.writeHead(status, {
    "Content-Type": "text/html; charset=utf-8",
    "Content-Length": Buffer.byteLength(html),
    "Cache-Control": CACHE_CONTROL,
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
    "X-Content-Type-Options": "nosniff",
    [ALLOW_ORIGIN]: "*",
    ...headers,
  });
  response.end(html);
}

export function sendRedirect(response: ServerResponse, status: number, location: string): void {
  response
    .writeHead(status, { Location: location, "Content-Length": 0, "Cache-Control": CACHE_CONTROL, [ALLOW_ORIGIN]: "*" })
    .end();
}

export async function sendFile(
  request: IncomingMessage,
  response: ServerResponse,
  { status, cid, size, type, raw, ipfsPath }: FileRoute,
  blocks: HotBlocks,
  compressor: Compressor,
): Promise<void> {
  const etag = `"${cid}"`;
  const part = select(status === 200 ? request.headers : {}, etag, size);
  const headers: OutgoingHttpHeaders = {
    "Cache-Control": CACHE_CONTROL,
    "X-Ipfs-Path": ipfsPath,
    [ALLOW_ORIGIN]: "*",
    "Access-Control-Expose-Headers": "Content-Length, Content-Range, X-Ipfs-Path",
  };
  const compressible = isCompressible(type, size);
  if (compressible) headers.Vary = "Accept-Encoding";
  const encoding =
    compressible && !request.headers.range ? chooseEncoding(request.headers["accept-encoding"]) : undefined;
  if (status === 200) {
    headers.ETag = encoding ? `W/${etag}` : etag;
    headers["Accept-Ranges"] = "bytes";
  }
  if (!("start" in part)) {
    if (part.status === 304) return void response.writeHead(304, headers).end();
    const range = part.status === 416 ? { "Content-Range": `bytes */${size}` } : undefined;
    return sendPage(response, { ...notice(part.status), headers: range });
  }

  const { start, end } = part;
  headers["Content-Type"] = type;
  headers["Content-Length"] = end - start;
  if (part.status === 206) headers["Content-Range"] = `bytes ${start}-${end - 1}/${size}`;
  const begin = (): ServerResponse =>
    response.headersSent ? response : response.writeHead(status === 200 ? part.status : status, headers);

  const body = encoding && (await compressor.get(cid, encoding));
  if (body) {
    headers["Content-Encoding"] = encoding;
    headers["Content-Length"] = body.length;
    return void begin().end(body);
  }
  if (request.method === "HEAD") return void begin().end();
  const whole = raw ? blocks.peek(cid) : undefined;
  if (whole) return void begin().end(whole.subarray(start, end));
  // The head waits for the first block, so that a failure to get it can still be an error page.
  for await (const chunk of streamFile({ source: blocks, cid, start, end })) {
    if (!begin().write(chunk)) await drained(request, response);
    if (request.socket.destroyed) return;
  }
  begin().end();
}

/** A pipelined response that is still waiting its turn is never closed, but its request is. */
function drained(request: IncomingMessage, response: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    if (request.socket.destroyed) return resolve();
    const done = (): void => {
      request.off("close", done);
      response.off("drain", done).off("close", done);
      resolve();
    };
    request.on("close", done);
    response.on("drain", done).on("close", done);
  });
}
