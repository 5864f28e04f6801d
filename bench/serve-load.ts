import { connect } from "node:net";

export interface Probe {
  host: string;
  path: string;
  /** Any other answer is an error. */
  status: number;
  bytes?: number;
}

export interface Load {
  perSecond: number;
  /** The time that the slowest 1% of requests take at least, in milliseconds. */
  slowestMs: number;
  errors: number;
}

export const CONNECTIONS = 64;
const SILENCE_MS = 10_000;
// Every connection reads into this. Node's HTTP client costs more than the servers do, and would hide their difference.
const buffer = Buffer.alloc(2 ** 20);

/** Keeps each connection busy with one request at a time. */
export async function load(port: number, seconds: number, nextProbe: () => Probe): Promise<Load> {
  const times: number[] = [];
  const start = performance.now();
  const end = start + seconds * 1000;
  const failures = await Promise.all(Array.from({ length: CONNECTIONS }, () => drive(port, end, nextProbe, times)));
  const sorted = Float64Array.from(times).sort();
  return {
    perSecond: times.length / ((performance.now() - start) / 1000),
    slowestMs: sorted[Math.floor(sorted.length * 0.99)] ?? NaN,
    errors: failures.reduce((sum, count) => sum + count),
  };
}

/** Gives the number of errors. */
function drive(port: number, end: number, nextProbe: () => Probe, times: number[]): Promise<number> {
  let probe: Probe;
  let head = "";
  let remaining: number | undefined;
  let sentAt = 0;
  let errors = 0;
  let finished = false;

  function send(): void {
    [probe, head, remaining, sentAt] = [nextProbe(), "", undefined, performance.now()];
    socket.write(`GET ${probe.path} HTTP/1.1\r\nHost: ${probe.host}\r\n\r\n`);
  }

  function receive(length: number): boolean {
    if (remaining === undefined) {
      const before = head.length;
      head += buffer.toString("latin1", 0, Math.min(length, 1024));
      const headEnd = head.indexOf("\r\n\r\n");
      if (headEnd < 0) return true;
      const bytes = Number(/\r\ncontent-length: (\d+)/i.exec(head)?.[1]);
      if (Number(head.slice(9, 12)) !== probe.status || bytes !== (probe.bytes ?? bytes)) errors++;
      remaining = bytes + headEnd + 4 - before;
    }
    if ((remaining -= length) > 0) return true;
    const now = performance.now();
    times.push(now - sentAt);
    finished = now >= end;
    if (finished) socket.destroy();
    else send();
    return true;
  }

  const socket = connect({ host: "127.0.0.1", port, noDelay: true, onread: { buffer, callback: receive } }, send);
  socket.setTimeout(SILENCE_MS, () => socket.destroy()).on("error", () => undefined);
  return new Promise((resolve) => socket.on("close", () => resolve(errors + (finished ? 0 : 1))));
}
