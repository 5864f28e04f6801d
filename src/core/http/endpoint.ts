import { exchange } from "#exchange";
import { type AnyCode, SitemintError } from "../errors";
import { basicLogin, redactor, serverWords } from "../redact";
import { retry, type RetryPolicy, sleep, waitToRetry } from "../retry";
import { bytesToBase64, bytesToUtf8, utf8ToBytes } from "../text/bytes";
import { RequestBodyError, type ExchangeOptions, type Reply, TimeoutError } from "./exchange";
import { explanationIn, parseObject, parseRetryAfter, readUpTo } from "./replies";

export interface EndpointOptions {
  /** A user and password in it are sent as Basic authorisation. */
  url: string;
  /** A bearer token, a whole `Basic …` or `Bearer …` value, or Kubo's `basic:user:password` or `bearer:token`. */
  token?: string;
  /** How long the endpoint may keep us waiting. 30 seconds unless set. */
  timeoutMs?: number;
  /** How often to try in all. 3 unless set. */
  attempts?: number;
  /** The wait before the second try, which then doubles. Half a second unless set. */
  retryDelayMs?: number;
  signal?: AbortSignal;
}

export interface EndpointRequest extends Partial<Pick<ExchangeOptions, "method" | "headers" | "body" | "signal">> {
  /** Below the endpoint's address, or an address that `linked` gave. */
  path: string | URL;
  query?: Record<string, string | string[]>;
  /** For work that grows with the build, such as pinning it: the endpoint gets ten times as long to answer. */
  slow?: boolean;
  /** Gets a 2xx answer before its body is read. */
  onReply?(reply: Pick<Reply, "header">): void;
  /** What to advise after a time-out, where waiting is not the likely cure. */
  timeoutRemedy?: string;
}

/** A failure of an endpoint, with what decides whether to try again. */
export class EndpointError extends SitemintError {
  constructor(
    code: AnyCode,
    message: string,
    remedy?: string,
    readonly outcome: { transient?: boolean; status?: number; retryAfterMs?: number } = {},
  ) {
    super("network", code, message, { remedy });
  }
}

const MAX_RETRY_AFTER_MS = 60_000;
const MAX_REDIRECTS = 3;
const MAX_ERROR_BYTES = 16_384;
const TRY_LATER = "Try again later, or use another endpoint.";

/** A storage or DNS service at an address that the user gave. No request goes to any other. */
export class Endpoint {
  /** The origin alone, since keys also travel in paths and queries. */
  readonly name: string;
  /** Such as "The gateway at https://example.org", to start a sentence with. */
  readonly subject: string;
  /** What must not be published. It is a function so that logging an endpoint does not show them. */
  readonly secrets: () => string[];
  /** Makes the service's own text safe to print: without secrets, and on one line. */
  readonly clean: (text: string) => string;
  readonly #authorization: string | undefined;
  private readonly base: URL;

  /** @param suffix What people paste at the end of the address, and every request's path starts with. */
  constructor(
    kind: string,
    suffix: RegExp,
    private readonly options: EndpointOptions,
  ) {
    this.base = parseUrl(kind, options.url);
    this.name = this.base.origin;
    this.subject = `The ${kind} at ${this.name}`;
    this.#authorization = authorizationFor(this.base, options.token?.trim());
    const secrets = [this.base.href, options.token?.trim(), this.#authorization].filter((text) => text !== undefined);
    const redact = redactor(secrets);
    this.secrets = () => secrets;
    this.clean = (text) => serverWords(text, redact);
    this.base.username = this.base.password = "";
    this.base.pathname = this.base.pathname.replace(/\/+$/, "").replace(suffix, "");
  }

  /** Runs `work` again while it fails in a way that may pass. */
  retrying<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    return retry(work, this.policy(signal));
  }

  /** As `retrying`, but gives undefined for the failure by which this service says that it has no such thing. */
  find<T>(work: () => Promise<T>, isAbsent: (error: unknown) => boolean, signal?: AbortSignal): Promise<T | undefined> {
    return this.retrying(
      () => work().catch((error: unknown) => (isAbsent(error) ? undefined : Promise.reject(error))),
      signal,
    );
  }

  /** A JSON object, with retries. */
  get(request: EndpointRequest): Promise<Record<string, unknown>> {
    return this.retrying(() => this.json(request), request.signal);
  }

  /** False if there was nothing at the path. */
  async delete(path: string, signal?: AbortSignal): Promise<boolean> {
    const send = (): Promise<string> => this.text({ method: "DELETE", path, signal });
    return (await this.find(send, (error) => hasStatus(error, 404), signal)) !== undefined;
  }

  /** Waits until the next try is due, or throws `error` if there should be none. */
  waitToRetry(error: unknown, attempt: number, signal?: AbortSignal): Promise<void> {
    return waitToRetry(error, attempt, this.policy(signal));
  }

  pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
    return sleep(milliseconds, this.signalWith(signal));
  }

  /** One try. Gives the body of a 2xx answer, and throws for any other. */
  async *stream({ path, query = {}, method = "GET", body, ...request }: EndpointRequest): AsyncGenerator<Uint8Array> {
    let url = this.urlOf(path);
    for (const [name, values] of Object.entries(query)) {
      for (const value of [values].flat()) url.searchParams.append(name, value);
    }
    const authorization = this.#authorization;
    const headers = { ...request.headers, ...(authorization && { authorization }) };
    const timeoutMs = (this.options.timeoutMs ?? 30_000) * (request.slow ? 10 : 1);
    const signal = this.signalWith(request.signal);

    let reply: Reply | undefined;
    try {
      for (let redirects = 0; ; redirects++) {
        reply = await exchange(url, { method, headers, body, timeoutMs, signal });
        if (reply.status < 300) {
          request.onReply?.(reply);
          return yield* reply.chunks;
        }
        this.refuseIfRetired(reply);
        if (reply.status >= 400) throw await this.refusal(reply);
        reply.close();
        url = this.redirectTarget(url, reply.header("location"), method === "GET" && redirects < MAX_REDIRECTS);
      }
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof RequestBodyError) throw error.cause;
      if (error instanceof TimeoutError) throw this.timedOut(timeoutMs, request.timeoutRemedy);
      throw error instanceof SitemintError ? error : this.connectionFailure(error, reply !== undefined);
    } finally {
      reply?.close();
    }
  }

  /** One try, for an answer that is small enough to hold. */
  async read(request: EndpointRequest, maxBytes: number): Promise<Uint8Array> {
    const bytes = await readUpTo(this.stream(request), maxBytes + 1);
    if (bytes.length > maxBytes) throw this.unexpected(`more than ${maxBytes} bytes`);
    return bytes;
  }

  async text(request: EndpointRequest): Promise<string> {
    return bytesToUtf8(await this.read(request, 2 ** 22));
  }

  async json(request: EndpointRequest): Promise<Record<string, unknown>> {
    const value = parseObject(await this.text(request));
    if (!value) throw this.unexpected("something that is not JSON");
    return value;
  }

  /** An address that the answer to `path` named. The token would go there, so it must be of the same origin. */
  linked(path: string, location: string | undefined): URL {
    if (!location) throw this.unexpected("no address for the upload");
    return this.redirectTarget(this.urlOf(path), location, true);
  }

  unexpected(what: string): EndpointError {
    return new EndpointError("EndpointFailed", `${this.subject} answered with ${what}.`, "Check the address.");
  }

  cutShort(): EndpointError {
    const message = `${this.subject} broke off before its answer was complete.`;
    return new EndpointError("EndpointFailed", message, TRY_LATER, { transient: true });
  }

  private urlOf(path: string | URL): URL {
    if (typeof path !== "string") return new URL(path);
    const url = new URL(this.base);
    url.pathname = url.pathname.replace(/\/$/, "") + path;
    return url;
  }

  private policy(signal: AbortSignal | undefined): RetryPolicy {
    const { attempts = 3, retryDelayMs: delayMs = 500 } = this.options;
    return { attempts, delayMs, leastWaitMs, signal: this.signalWith(signal) };
  }

  private signalWith(signal: AbortSignal | undefined): AbortSignal | undefined {
    const own = this.options.signal;
    return own && signal ? AbortSignal.any([own, signal]) : (own ?? signal);
  }

  private redirectTarget(from: URL, location: string | undefined, mayFollow: boolean): URL {
    const to = location && URL.canParse(location, from.href) ? new URL(location, from) : undefined;
    if (mayFollow && to?.origin === this.name) return to;
    const where = to && to.origin !== this.name ? ` to ${this.clean(to.origin)}` : "";
    const message = `${this.subject} answered with a redirect${where}, which was not followed.`;
    const remedy = to?.hostname.endsWith(`.ipfs.${from.hostname}`)
      ? "It gives each build a subdomain. Use its trustless address, which for a local Kubo has 127.0.0.1 for localhost."
      : "Give the final address, if you trust it.";
    throw new EndpointError("EndpointRedirected", message, remedy);
  }

  /** A retired gateway answers 429 or a redirect, which would read as advice to wait or to go elsewhere (RFC 8594). */
  private refuseIfRetired({ header }: Reply): void {
    const written = header("sunset") ?? "";
    const sunset = new Date(written);
    // `Date` would also read a bare number as a year.
    if (!written.includes(":") || !(sunset.getTime() <= Date.now())) return;
    const message = `${this.subject} says that it was retired on ${sunset.toISOString().slice(0, 10)}.`;
    throw new EndpointError("EndpointRetired", message);
  }

  private async refusal({ status, header, chunks }: Reply): Promise<EndpointError> {
    const body = await readUpTo(chunks, MAX_ERROR_BYTES).then(bytesToUtf8, () => "");
    const said = this.clean(explanationIn(body));
    const retryAfterMs = parseRetryAfter(header("retry-after"));
    const message = `${this.subject} answered HTTP ${status}${said && `: ${said}`}.`;
    if (status === 408 || status === 429 || (status >= 500 && status !== 501)) {
      const remedy = retryAfterMs ? `It asks for a wait of ${Math.ceil(retryAfterMs / 1000)} s.` : TRY_LATER;
      return new EndpointError("EndpointFailed", message, remedy, { status, retryAfterMs, transient: true });
    }
    const remedy = REMEDIES[status] ?? "Check that the address is that of the service's API.";
    return new EndpointError("EndpointRefused", message, remedy, { status });
  }

  private timedOut(timeoutMs: number, remedy = TRY_LATER): EndpointError {
    const message = `${this.subject} timed out after ${timeoutMs / 1000} s.`;
    return new EndpointError("EndpointTimeout", message, remedy, { transient: true });
  }

  private connectionFailure(error: unknown, answered: boolean): EndpointError {
    const { code = "no reason given" } = error as { code?: string };
    if (answered || code === "ECONNRESET" || code === "EPIPE") return this.cutShort();
    const message = `${this.subject} cannot be reached (${code}).`;
    return new EndpointError("EndpointUnreachable", message, "Check the address, and that the service is running.", {
      transient: true,
    });
  }
}

const REMEDIES: Record<number, string> = {
  401: "Check the token or password.",
  402: "Add funds to the account.",
  403: "Check the token or password, and what it is allowed to do.",
  407: "Check the login in HTTPS_PROXY or HTTP_PROXY.",
  409: "Add funds to the account.",
  413: "Raise the limit on the size of a request, which a proxy in front of it may set.",
};

export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof EndpointError && statuses.includes(error.outcome.status ?? 0);
}

/** For `catch`, where the answer only saves work. A service that did not answer at all is still a failure. */
export function ignoreUnclearReply(error: unknown): undefined {
  if (error instanceof EndpointError && ["EndpointFailed", "EndpointRefused"].includes(error.code)) return undefined;
  throw error;
}

/** A service's own id as part of a path. Encoding it as bytes replaces a lone surrogate, which cannot be escaped. */
export function pathSegment(id: string): string {
  return encodeURIComponent(bytesToUtf8(utf8ToBytes(id)));
}

function authorizationFor(url: URL, token: string | undefined): string | undefined {
  const login = basicLogin(url);
  const header = token ? tokenToHeader(token) : login && `Basic ${login}`;
  if (!/[^\x20-\x7e]/.test(header ?? "")) return header || undefined;
  const message = `The token for ${url.origin} has a line break or another character that no token has.`;
  throw new SitemintError("input", "InvalidEndpoint", message, { remedy: "Copy the token again." });
}

/** Takes a header's value, a secret as Kubo's `API.Authorizations` spells it, or a bare bearer token. */
function tokenToHeader(token: string): string {
  if (/^(basic|bearer) /i.test(token)) return token;
  const basic = /^basic:(.+)/is.exec(token)?.[1];
  if (basic) return `Basic ${basic.includes(":") ? bytesToBase64(utf8ToBytes(basic)) : basic}`;
  return `Bearer ${token.replace(/^bearer:/i, "")}`;
}

function leastWaitMs(error: unknown, attempt: number): number | undefined {
  if (!(error instanceof EndpointError) || !error.outcome.transient) return undefined;
  // Each time-out has already been a long wait, so there is one more try at most.
  if (error.code === "EndpointTimeout" && attempt > 1) return undefined;
  const { retryAfterMs = 0 } = error.outcome;
  return retryAfterMs > MAX_RETRY_AFTER_MS ? undefined : retryAfterMs;
}

function parseUrl(kind: string, text: string): URL {
  const trimmed = text.trim();
  // Without TLS a token would cross the network in the clear, so only loopback is taken to mean plain HTTP.
  const scheme = /^(localhost|127(\.\d+){3}|\[::1\])([:/]|$)/i.test(trimmed) ? "http" : "https";
  const whole = /^\w+:\/|^\//.test(trimmed) ? trimmed : `${scheme}://${trimmed}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  // The text is not repeated, as there is no telling which part of it is secret.
  throw new SitemintError("input", "InvalidEndpoint", `The address of the ${kind} is not an HTTP or HTTPS URL.`, {
    remedy: "Give one such as https://ipfs.example.org.",
  });
}
