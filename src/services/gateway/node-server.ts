import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";
import { type Answer, notice } from "../../core/gateway/answers";
import type { Encoders } from "../../core/gateway/files";
import type { Router } from "../../core/gateway/router";

/** A client can send any number of requests down one connection without waiting, and each holds some memory. */
const MAX_OPEN_REQUESTS = 4096;
const MAX_OPEN_ON_CONNECTION = 16;

/** At Brotli's usual quality, a large bundle's first visitor would wait for seconds. */
export const ENCODERS: Encoders = {
  br: (bytes) => promisify(brotliCompress)(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } }),
  gzip: (bytes) => promisify(gzip)(bytes),
};

/** A router in the form that `node:http` takes. */
export function toListener(router: Router): RequestListener {
  const openOn = new WeakMap<object, number>();
  let open = 0;

  return async (request, response) => {
    const { socket, method = "", url: target = "", headers } = request;
    const pipelined = openOn.get(socket) ?? 0;
    const busy = open >= MAX_OPEN_REQUESTS || pipelined >= MAX_OPEN_ON_CONNECTION;
    open++;
    openOn.set(socket, pipelined + 1);
    try {
      const answer: Answer = busy
        ? notice(503, "This gateway is busy.")
        : await router({ method, host: headers.host ?? "", target, header: (name) => headers[name]?.toString() });
      response.writeHead(answer.status, answer.headers);
      if (!answer.body || answer.body instanceof Uint8Array) response.end(answer.body);
      else await stream(answer.body, request, response);
    } catch {
      // Only a cut connection tells the client that what it has is not the whole file.
      response.destroy();
    }
    open--;
    openOn.set(socket, (openOn.get(socket) ?? 1) - 1);
  };
}

/** Not `pipeline`: a pipelined response that still waits for its turn is never closed, though its request is. */
async function stream(
  body: AsyncIterable<Uint8Array>,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  let resume = (): void => undefined;
  const wake = (): void => resume();
  request.on("close", wake);
  response.on("drain", wake).on("close", wake);
  for await (const chunk of body) {
    if (!response.write(chunk) && !request.socket.destroyed) await new Promise<void>((resolve) => (resume = resolve));
    if (request.socket.destroyed) return;
  }
  response.end();
}
