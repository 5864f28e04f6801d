/**
 * One HTTP request, with no retry and no redirect, which would take it to an address that the user did not give.
 * Import it from `#exchange`. A failure to connect is an error whose `code` is safe to print.
 */
export type Exchange = (url: URL, options: ExchangeOptions) => Promise<Reply>;

export interface ExchangeOptions {
  method: "GET" | "HEAD" | "POST" | "PUT" | "PATCH" | "DELETE";
  headers: Record<string, string>;
  body?: Uint8Array | AsyncIterable<Uint8Array>;
  /** The clock runs only while we wait for the peer. */
  timeoutMs: number;
  signal?: AbortSignal;
}

export interface Reply {
  status: number;
  /** By a name in lower case. */
  header(name: string): string | undefined;
  chunks: AsyncIterable<Uint8Array>;
  /** Drops whatever has not been sent or read. */
  close(): void;
}

/** The peer kept us waiting for the whole time-out. */
export class TimeoutError extends Error {}

/** Our own side could not produce the body, which is no fault of the peer. */
export class RequestBodyError extends Error {}

/** Each run of this many bytes has its own time-out, so a peer cannot hold us for ever by sending a byte at a time. */
export const BYTES_PER_TIMEOUT = 2 ** 16;

/** Times every wait of one request. */
export class RequestTimer {
  private waitedMs = 0;
  private received = 0;

  /** @param abort Ends the request, so that what is being waited for rejects. */
  constructor(
    private readonly timeoutMs: number,
    private readonly abort: (error: TimeoutError) => void,
  ) {}

  wait<T>(event: Promise<T>, allowedMs = this.timeoutMs): Promise<T> {
    const timer = setTimeout(() => this.abort(new TimeoutError()), allowedMs);
    return event.finally(() => clearTimeout(timer));
  }

  /** Waits for the next chunk of the answer. Chunks share one time-out until they add up to `BYTES_PER_TIMEOUT`. */
  async read(next: Promise<{ value?: Uint8Array }>): Promise<Uint8Array | undefined> {
    const since = performance.now();
    const { value } = await this.wait(next, Math.max(this.timeoutMs - this.waitedMs, 0));
    this.waitedMs += performance.now() - since;
    if ((this.received += value?.length ?? 0) >= BYTES_PER_TIMEOUT) this.waitedMs = this.received = 0;
    return value;
  }
}
