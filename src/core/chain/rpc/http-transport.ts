import { exchange } from "#exchange";
import { type AnyCode, SitemintError } from "../../errors";
import { TimeoutError } from "../../http/exchange";
import { asHttpUrl } from "../../http/post";
import { asObject, parseObject, parseRetryAfter, readUpTo } from "../../http/replies";
import { basicLogin, redactor, redactUrl, serverWords } from "../../redact";
import { retry } from "../../retry";
import { bytesToUtf8, utf8ToBytes } from "../../text/bytes";
import { type Answer, batching, type RpcCall } from "./batch";
import { NodeBusy, type RpcFailure, type RpcReply, type Transport } from "./transport";

export interface HttpOptions {
  rpcUrl: string;
  /** For each request. 30 seconds unless given. */
  timeoutMs?: number;
  /** How often a request is tried. Unless given: 3 times if the node is down, 6 if busy and 8 if behind. */
  attempts?: number;
}

const MAX_REPLY_BYTES = 32 * 1024 * 1024;
const RETRY_DELAY_MS = 250;
const MAX_RETRY_AFTER_MS = 10_000;
/** With a doubling pause, these last 0.75, 8 and 32 seconds. The last is more than two blocks. */
const ATTEMPTS = { down: 3, busy: 6, behind: 8 };
const BUSY = /rate.?limit|too many requests|(^|request |call )limit (exceeded|reached)|per second|try again/i;
/** A public node is many machines, and the one that answers may not have the newest block yet. */
const BEHIND = /header not found|unknown block|(?<!(finalized|safe|pending) )block not found/i;

/** A failure that may pass, with what to give if it does not. */
class Passing extends Error {
  constructor(
    readonly state: keyof typeof ATTEMPTS,
    readonly outcome: RpcReply | SitemintError,
    readonly waitMs = 0,
  ) {
    super();
  }
}

export function httpTransport({ rpcUrl, timeoutMs = 30_000, attempts }: HttpOptions): Transport {
  const url = parseRpcUrl(rpcUrl);
  const [name, redact, login] = [redactUrl(url.href), redactor([url.href]), basicLogin(url)];
  const headers = { "content-type": "application/json", ...(login && { authorization: `Basic ${login}` }) };
  url.username = url.password = "";
  // One for all requests: in Node 20, each stays in memory until a full collection.
  const closing = new AbortController();
  const { signal } = closing;
  let lastId = 0;

  const clean = (text: unknown): string => serverWords(text, redact);
  const failure = (code: AnyCode, problem: string, remedy: string): SitemintError =>
    new SitemintError("network", code, `The node at ${name} ${problem}.`, { remedy });

  async function post(payload: RpcCall | RpcCall[]): Promise<Answer> {
    try {
      const body = utf8ToBytes(JSON.stringify(payload));
      const reply = await exchange(url, { method: "POST", headers, body, timeoutMs, signal });
      const json = parseObject(bytesToUtf8(await readUpTo(reply.chunks, MAX_REPLY_BYTES).finally(reply.close)));
      return { status: reply.status, json, retryAfterMs: parseRetryAfter(reply.header("retry-after")) };
    } catch (error) {
      if (error instanceof SitemintError) throw error;
      if (signal.aborted) throw failure("NodeUnreachable", "is no longer connected", "Connect again.");
      // The error is not kept as a cause, since it may hold the whole URL.
      const [remedy, { code = "no reply" }] = ["Check the RPC URL, and that the node is running.", Object(error)];
      throw new Passing(
        "down",
        error instanceof TimeoutError
          ? failure("NodeTimeout", `did not answer within ${timeoutMs / 1000} s`, remedy)
          : failure("NodeUnreachable", `cannot be reached (${clean(code)})`, remedy),
      );
    }
  }

  function read({ status, json, retryAfterMs = 0 }: Answer): RpcReply {
    const reply = toReply(json);
    const error = reply && "error" in reply ? reply.error : undefined;
    const problem = status < 300 ? "gave a reply that is not JSON-RPC" : `answered with HTTP ${status}`;
    // A quota that is used up is no answer to the call, whatever the body says.
    if (status === 402) throw failure("NodeFailed", problem, statusRemedy(status));
    const outcome = reply ?? failure("NodeFailed", problem, statusRemedy(status));
    const state = status === 429 ? "busy" : error ? passingState(error) : !reply && status >= 500 && "down";
    if (state) throw new Passing(state, outcome, Math.min(retryAfterMs, MAX_RETRY_AFTER_MS));
    if (outcome instanceof SitemintError) throw outcome;
    return outcome;
  }

  const postInBatch = batching(post);

  async function request(method: string, params: unknown): Promise<RpcReply> {
    const call: RpcCall = { jsonrpc: "2.0", id: ++lastId, method, params };
    // A node that signs would make a second transaction of a second request.
    const most = method === "eth_sendTransaction" ? 1 : attempts;
    let repeated = false;
    const outcome = await retry(
      // A later try goes alone, in case the batch was the cause. A batch may be sent twice, so it holds no transaction.
      // Nor does it hold a search of logs, which may be slow.
      async (attempt) => read(await (attempt > 1 || /^eth_(send|getLogs)/.test(method) ? post : postInBatch)(call)),
      {
        attempts: most ?? Infinity,
        delayMs: RETRY_DELAY_MS,
        leastWaitMs(error, attempt) {
          if (!(error instanceof Passing) || signal.aborted) return undefined;
          repeated ||= error.state === "down";
          return attempt < (most ?? ATTEMPTS[error.state]) ? error.waitMs : undefined;
        },
      },
    ).catch((error: unknown) => {
      if (!(error instanceof Passing)) throw error;
      if (error.state === "down") return error.outcome;
      const words = "error" in error.outcome ? clean(error.outcome.error.message) : "HTTP 429";
      const problem = `${error.state === "busy" ? "limits requests" : "lacks a block that it is asked about"}: ${words}`;
      const failed = failure("NodeFailed", problem, statusRemedy(429));
      return error.state === "busy" && !repeated ? new NodeBusy(failed.message) : failed;
    });
    if (outcome instanceof SitemintError) throw outcome;
    return "error" in outcome ? { ...outcome, repeated } : outcome;
  }

  return { name, clean, request, close: () => closing.abort() };
}

function passingState({ code, message, data }: RpcFailure): "busy" | "behind" | undefined {
  const words = String(message);
  // A contract can revert with any words.
  if (code === 3 || /revert/i.test(words)) return undefined;
  if (BEHIND.test(words)) return "behind";
  // -32005 also refuses a query for too many logs, which no wait mends.
  const limited = code === 429 || (code === -32005 && !/results|range|size/i.test(words) && !asObject(data)?.from);
  return limited || BUSY.test(words) ? "busy" : undefined;
}

function toReply(json: unknown): RpcReply | undefined {
  const { result, error } = asObject(json) ?? {};
  if (error) return { error: asObject(error) ?? { message: error } };
  return result === undefined ? undefined : { result };
}

function parseRpcUrl(text: string): URL {
  const url = asHttpUrl(text);
  if (url) return url;
  throw new SitemintError("input", "InvalidRpcUrl", "The RPC URL is not an http:// or https:// URL.");
}

function statusRemedy(status: number): string {
  if (status === 401 || status === 403) return "Check the key in the RPC URL.";
  if (status === 402) return "The node's quota is used up. Raise its plan, or use another node.";
  if (status === 407) return "Check the login in HTTPS_PROXY or HTTP_PROXY.";
  if (status === 429 || status >= 500) return "Try again later, or use another node.";
  return status >= 300 && status < 400 ? "Give the URL that it redirects to." : "Check that the URL is a node's.";
}
