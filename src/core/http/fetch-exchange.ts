import { type Exchange, RequestBodyError, RequestTimer } from "./exchange";

/** A browser streams no upload, so a body is first gathered in memory. */
export const exchange: Exchange = async (url, { method, headers, body, timeoutMs, signal }) => {
  const stop = new AbortController();
  const timer = new RequestTimer(timeoutMs, (error) => stop.abort(error));
  const explain = (): never => {
    // A page is not told whether the server is down or does not allow its origin.
    throw stop.signal.reason ?? Object.assign(new Error(), { code: "no reply, or none that this page may read" });
  };

  const request = fetch(url, {
    method,
    headers,
    body: body && (await gather(body)),
    redirect: "manual",
    credentials: "omit",
    referrerPolicy: "no-referrer",
    signal: signal ? AbortSignal.any([signal, stop.signal]) : stop.signal,
  });
  const response = await timer.wait(request).catch(explain);

  async function* chunks(): AsyncGenerator<Uint8Array> {
    const reader = response.body?.getReader();
    for (let chunk; reader && (chunk = await timer.read(reader.read()).catch(explain));) yield chunk;
  }
  return {
    status: response.type === "opaqueredirect" ? 302 : response.status,
    header: (name) => response.headers.get(name) ?? undefined,
    chunks: chunks(),
    close: () => stop.abort(),
  };
};

async function gather(body: Uint8Array | AsyncIterable<Uint8Array>): Promise<Blob> {
  const parts: Uint8Array<ArrayBuffer>[] = [];
  try {
    for await (const chunk of body instanceof Uint8Array ? [body] : body) parts.push(new Uint8Array(chunk));
  } catch (cause) {
    throw new RequestBodyError("", { cause });
  }
  return new Blob(parts);
}
