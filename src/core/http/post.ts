import { exchange } from "#exchange";
import { SitemintError } from "../errors";
import { basicLogin } from "../redact";
import { bytesToUtf8, utf8ToBytes } from "../text/bytes";
import { trimPasted } from "../text/pasted";
import { TimeoutError } from "./exchange";
import { parseRetryAfter, readUpTo } from "./replies";

/** With status 0 there was no answer, and `text` says why. Otherwise it is the server's, and may hold anything. */
export interface Posted {
  status: number;
  text: string;
  retryAfterMs?: number;
}

const MAX_REPLY_BYTES = 64 * 1024;
const TIMEOUT_MS = 30_000;

/** One try at posting JSON to a service whose answer is short. A login in the URL goes as Basic authorisation. */
export async function postJson(
  target: URL,
  json: string,
  { headers, signal }: { headers?: Record<string, string>; signal?: AbortSignal } = {},
): Promise<Posted> {
  const [url, login] = [new URL(target), basicLogin(target)];
  url.username = url.password = "";
  try {
    const reply = await exchange(url, {
      method: "POST",
      headers: { "content-type": "application/json", ...(login && { authorization: `Basic ${login}` }), ...headers },
      body: utf8ToBytes(json),
      timeoutMs: TIMEOUT_MS,
      signal,
    });
    const text = bytesToUtf8(await readUpTo(reply.chunks, MAX_REPLY_BYTES).finally(reply.close));
    return { status: reply.status, text, retryAfterMs: parseRetryAfter(reply.header("retry-after")) };
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof SitemintError) throw error;
    // The error's message may hold the whole URL.
    return {
      status: 0,
      text: error instanceof TimeoutError ? "no answer in time" : (Object(error).code ?? "no reply"),
    };
  }
}

/** Undefined unless it is an HTTP URL. A loopback address needs no scheme. */
export function asHttpUrl(text: string): URL | undefined {
  const typed = trimPasted(text).replace(/^(localhost|127\.0\.0\.1|\[::1\])(?=[:/]|$)/i, "http://$1");
  return /^https?:\/\//i.test(typed) && URL.canParse(typed) ? new URL(typed) : undefined;
}
