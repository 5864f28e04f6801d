import { setTimeout as sleep } from "node:timers/promises";
import { printable } from "../../text/names";
import { trimPasted } from "../../text/pasted";
import { percentDecode } from "../../text/text";
import { SitemintError } from "../../errors";
import { redactor, redactUrl } from "../../redact";

export interface RpcFailure {
  code?: unknown;
  message?: unknown;
  data?: unknown;
}

export type RpcReply = { result: unknown } | { error: RpcFailure };

/** Carries JSON-RPC requests to one node. */
export interface Transport {
  /** Safe to print. */
  name: string;
  request(method: string, params: unknown): Promise<RpcReply>;
  /** Makes the node's words fit to print. Some nodes repeat the key that they refuse. */
  clean(text: unknown): string;
  close(): void;
}

export interface HttpOptions {
  rpcUrl: string;
  /** For each request. 30 seconds unless given. */
  timeoutMs?: number;
  /** How often a request is tried when the node is unreachable, busy or behind. 3 unless given. */
  attempts?: number;
}

const MAX_REPLY_BYTES = 32 * 1024 * 1024;
const RETRY_DELAY_MS = 250;
const MAX_RETRY_AFTER_MS = 10_000;
/** A public node is many machines, and the one that answers may not have the newest block yet. */
const PASSING = /rate.?limit|too many requests|header not found|unknown block|block not found|try again/i;

export function httpTransport({ rpcUrl, timeoutMs = 30_000, attempts = 3 }: HttpOptions): Transport {
  const url = parseRpcUrl(rpcUrl);
  const name = redactUrl(url.href);
  const hide = redactor([url.href]);
  const clean = (text: unknown): string => tidy(hide(String(text)));
  const headers: Record<string, string> = { "content-type": "application/json" };
  if (url.username || url.password) {
    const login = `${percentDecode(url.username)}:${percentDecode(url.password)}`;
    headers.authorization = `Basic ${Buffer.from(login).toString("base64")}`;
    url.username = url.password = "";
  }
  const inFlight = new Set<AbortController>();
  let closed = false;
  let lastId = 0;

  const failure = (code: string, problem: string, remedy: string): SitemintError =>
    new SitemintError("network", code, `The node at ${name} ${problem}.`, { remedy });

  async function exchange(body: string): Promise<{ outcome: RpcReply | SitemintError; retryInMs?: number }> {
    const controller = new AbortController();
    const timer = setTimeout(() => controller.abort(), timeoutMs);
    inFlight.add(controller);
    if (closed) controller.abort();
    try {
      // A redirect would take the request, and perhaps its key, to an address that the user did not give.
      const response = await fetch(url, {
        method: "POST",
        headers,
        body,
        redirect: "manual",
        signal: controller.signal,
      });
      const reply = parseReply(await readBody(response));
      const busy = response.status === 429 || (response.status >= 500 && !reply);
      const passing = busy || (reply && "error" in reply && PASSING.test(String(reply.error.message)));
      const retryAfterMs = Math.min(Number(response.headers.get("retry-after")) * 1000 || 0, MAX_RETRY_AFTER_MS);
      const problem = response.ok ? "gave a reply that is not JSON-RPC" : `answered with HTTP ${response.status}`;
      const outcome = reply ?? failure("NodeFailed", problem, statusRemedy(response.status));
      return { outcome, retryInMs: passing ? retryAfterMs : undefined };
    } catch (error) {
      // The error is not kept as a cause, since it may hold the whole URL.
      if (closed) return { outcome: failure("NodeUnreachable", "is no longer connected", "Connect again.") };
      const remedy = "Check the RPC URL, and that the node is running.";
      const { cause } = error as { cause?: { code?: string; message?: string } };
      const outcome = controller.signal.aborted
        ? failure("NodeTimeout", `did not answer within ${timeoutMs / 1000} s`, remedy)
        : failure(
            "NodeUnreachable",
            `cannot be reached (${clean(cause?.code ?? cause?.message ?? "no reply")})`,
            remedy,
          );
      return { outcome, retryInMs: 0 };
    } finally {
      clearTimeout(timer);
      inFlight.delete(controller);
    }
  }

  return {
    name,
    clean,
    async request(method, params) {
      const body = JSON.stringify({ jsonrpc: "2.0", id: ++lastId, method, params });
      // A node that signs would make a second transaction of a second request.
      const allowed = method === "eth_sendTransaction" ? 1 : attempts;
      for (let attempt = 1; ; attempt++) {
        const { outcome, retryInMs } = await exchange(body);
        if (retryInMs !== undefined && attempt < allowed) {
          await sleep(Math.max(retryInMs, RETRY_DELAY_MS * 2 ** (attempt - 1)));
        } else if (outcome instanceof SitemintError) throw outcome;
        else return outcome;
      }
    },
    close() {
      closed = true;
      for (const controller of inFlight) controller.abort();
    },
  };
}

export interface Eip1193Provider {
  request(request: { method: string; params?: unknown[] }): Promise<unknown>;
}

export function providerTransport(provider: Eip1193Provider): Transport {
  return {
    name: "the given provider",
    clean: (text) => tidy(String(text).replace(/\b(http|ws)s?:\/\/\S+/gi, redactUrl)),
    request: (method, params) =>
      provider.request({ method, params: params as unknown[] }).then(
        (result) => ({ result }),
        (error: unknown) => ({ error: Object(error) as RpcFailure }),
      ),
    close: () => undefined,
  };
}

function tidy(text: string): string {
  return printable(text.replace(/\s+/g, " ").trim()).replace(/\.$/, "");
}

function parseRpcUrl(text: string): URL {
  const typed = trimPasted(text).replace(/^(localhost|127\.0\.0\.1|\[::1\])(?=[:/]|$)/i, "http://$1");
  if (/^https?:\/\//i.test(typed) && URL.canParse(typed)) return new URL(typed);
  throw new SitemintError("input", "InvalidRpcUrl", "The RPC URL is not an http:// or https:// URL.", {
    remedy: "Give the node's HTTP address, such as http://127.0.0.1:8545.",
  });
}

function statusRemedy(status: number): string {
  if (status === 401 || status === 403) return "Check the key in the RPC URL.";
  if (status === 429 || status >= 500) return "Try again later, or use another node.";
  return status >= 300 && status < 400 ? "Give the URL that it redirects to." : "Check that the URL is a node's.";
}

/** Empty for a body past the limit. */
async function readBody(response: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    if ((size += chunk.length) > MAX_REPLY_BYTES) return "";
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

function parseReply(text: string): RpcReply | undefined {
  try {
    const { result, error } = JSON.parse(text) as { result?: unknown; error?: unknown };
    if (error) return { error: typeof error === "object" ? error : { message: error } };
    return result === undefined ? undefined : { result };
  } catch {
    return undefined;
  }
}
