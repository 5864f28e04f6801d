import { setMaxListeners } from "node:events";
import type { ClientRequest, IncomingMessage } from "node:http";
import { env } from "node:process";
import {
  BYTES_PER_TIMEOUT,
  type Exchange,
  type ExchangeOptions,
  RequestBodyError,
  RequestTimer,
} from "../../core/http/exchange";
import { openRequest, proxyFor } from "./proxy";

/** `fetch` is not used, because it ignores proxies and keeps a copy of a streamed upload in case of a redirect. */
export const exchange: Exchange = async (url, { method, body, timeoutMs, signal, ...options }) => {
  // Any number of requests may share a signal.
  if (signal) setMaxListeners(0, signal);
  const proxy = proxyFor(url, env);
  const explain = (error: NodeJS.ErrnoException): never => {
    throw proxy && error.code
      ? Object.assign(new Error(), { code: `${error.code}, through the proxy at ${proxy.origin}` })
      : error;
  };
  const headers = { "user-agent": "sitemint", ...options.headers };
  signal?.throwIfAborted();
  const request = await openRequest(url, proxy, { method, headers }, { timeoutMs, signal }).catch(explain);
  let failure: unknown;
  // Node gets neither the signal nor the error. If the whole answer had arrived unread, it would throw that uncaught.
  function fail(error: unknown): void {
    failure ??= error;
    request.destroy();
  }
  const abort = (): void => fail(signal?.reason);
  signal?.addEventListener("abort", abort);
  request.on("close", () => signal?.removeEventListener("abort", abort));
  if (signal?.aborted) abort();

  const timer = new RequestTimer(timeoutMs, fail);
  const rethrow = (error: unknown): never => {
    throw failure ?? error;
  };

  const answered = new Promise<IncomingMessage>((resolve, reject) =>
    request.on("response", resolve).on("error", reject),
  ).catch(explain);
  const sent = sendBody(request, body, timer).catch((cause: unknown) => fail(new RequestBodyError("", { cause })));
  // A server may answer before it has read the body: to refuse it, or to stream its progress.
  await Promise.race([sent, answered.catch(() => undefined)]);
  const response = await timer.wait(answered).catch(rethrow);
  response.on("error", () => undefined);

  const incoming = response[Symbol.asyncIterator]() as AsyncIterator<Uint8Array, undefined>;
  async function next(): Promise<Uint8Array | undefined> {
    const coming = incoming.next();
    // A slow upload has its own time-outs, and the answer to it is not late until it is over.
    if (!request.writableEnded) await Promise.race([sent, coming.catch(() => undefined)]);
    const chunk = await timer.read(coming).catch(rethrow);
    if (failure) throw failure;
    return chunk;
  }

  function close(): void {
    if (!response.readableEnded || !request.writableEnded) request.destroy();
  }

  const header = (name: string): string | undefined => response.headers[name]?.toString();
  return { status: response.statusCode ?? 0, header, chunks: chunksOf(next, close), close };
};

/** Not declared within `exchange`: V8 would then keep every request in memory until its next full collection. */
async function* chunksOf(next: () => Promise<Uint8Array | undefined>, close: () => void): AsyncGenerator<Uint8Array> {
  try {
    for (let chunk; (chunk = await next());) yield chunk;
  } finally {
    close();
  }
}

async function sendBody(request: ClientRequest, body: ExchangeOptions["body"], timer: RequestTimer): Promise<void> {
  if (body === undefined || body instanceof Uint8Array) return void request.end(body);
  for await (const chunk of body) {
    for (let start = 0; start < chunk.length; start += BYTES_PER_TIMEOUT) {
      if (request.destroyed) return;
      if (!request.write(chunk.subarray(start, start + BYTES_PER_TIMEOUT))) await timer.wait(drained(request));
    }
  }
  request.end();
}

function drained(request: ClientRequest): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      request.off("drain", done).off("close", done);
      resolve();
    };
    request.on("drain", done).on("close", done);
  });
}
