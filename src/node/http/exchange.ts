import { type ClientRequest, type IncomingHttpHeaders, type IncomingMessage, request as http } from "node:http";
import { request as https } from "node:https";

/** The peer kept us waiting for the whole time-out. */
export class Silence extends Error {}

/** Our own side could not produce the body, which is no fault of the peer. */
export class BodyFailure extends Error {}

export interface ExchangeOptions {
  method: "GET" | "POST";
  headers: Record<string, string>;
  body?: Uint8Array | AsyncIterable<Uint8Array>;
  timeoutMs: number;
  signal?: AbortSignal;
}

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  chunks: AsyncIterable<Buffer>;
  /** Drops whatever has not been sent or read. */
  close(): void;
}

/** Each stretch of this many bytes has one time-out, so a peer cannot hold us for ever by sending a byte at a time. */
const STRETCH_BYTES = 2 ** 16;

/**
 * One HTTP request, with no retry and no redirect. The clock runs only while we wait for the peer.
 * `fetch` is not used because it keeps a copy of a streamed upload in case of a redirect.
 */
export async function exchange(url: URL, options: ExchangeOptions): Promise<Reply> {
  const { method, headers, body, timeoutMs, signal } = options;
  const request = (url.protocol === "https:" ? https : http)(url, { method, headers, signal });
  let failure: Error | undefined;
  const fail = (error: Error): void => void request.destroy((failure ??= error));

  async function patiently<T>(event: Promise<T>, allowedMs = timeoutMs): Promise<T> {
    const timer = setTimeout(() => fail(new Silence()), Math.max(allowedMs, 0));
    try {
      return await event;
    } catch (error) {
      throw failure ?? error;
    } finally {
      clearTimeout(timer);
    }
  }

  const answered = new Promise<IncomingMessage>((resolve, reject) =>
    request.on("response", resolve).on("error", reject),
  );
  const sent = sendBody(request, body, patiently).catch((cause: unknown) => fail(new BodyFailure("", { cause })));
  // A server may answer before it has read the body: to refuse it, or to stream its progress.
  await Promise.race([sent, answered.catch(() => undefined)]);
  const response = await patiently(answered);
  response.on("error", () => undefined);

  async function* chunks(): AsyncGenerator<Buffer> {
    const incoming = response[Symbol.asyncIterator]() as AsyncIterator<Buffer>;
    try {
      for (let waited = 0, received = 0; ;) {
        const coming = incoming.next();
        // A slow upload has its own clock, and the answer to it is not late until it is over.
        if (!request.writableEnded) await Promise.race([sent, coming.catch(() => undefined)]);
        const since = performance.now();
        const next = await patiently(coming, timeoutMs - waited);
        if (failure) throw failure;
        if (next.done) return;
        waited += performance.now() - since;
        if ((received += next.value.length) >= STRETCH_BYTES) waited = received = 0;
        yield next.value;
      }
    } finally {
      close();
    }
  }

  function close(): void {
    if (!response.readableEnded || !request.writableEnded) request.destroy();
  }

  return { status: response.statusCode ?? 0, headers: response.headers, chunks: chunks(), close };
}

async function sendBody(
  request: ClientRequest,
  body: ExchangeOptions["body"],
  patiently: (event: Promise<void>) => Promise<void>,
): Promise<void> {
  if (body === undefined || body instanceof Uint8Array) return void request.end(body);
  for await (const chunk of body) {
    for (let start = 0; start < chunk.length; start += STRETCH_BYTES) {
      if (request.destroyed) return;
      if (!request.write(chunk.subarray(start, start + STRETCH_BYTES))) await patiently(drained(request));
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
