import { lookup } from "node:dns";
import type { IncomingMessage } from "node:http";
import { Agent, get } from "node:https";
import { BlockList, isIP, type LookupFunction } from "node:net";
import { printable } from "../../core/text/names";
import { SitemintError } from "../../core/errors";

export interface MirrorClientOptions {
  /** Whether a connection may be made to this IP address. */
  permits(address: string): boolean;
  timeoutMs: number;
  signal: AbortSignal;
  /** Certificates to trust in place of the system's. */
  ca?: string;
}

const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const HEADERS = { "user-agent": "sitemint", accept: "*/*", "accept-encoding": "identity" };

// IANA's special-purpose registries, with multicast and the reserved space.
const SPECIAL_V4 = rangesOf(
  "ipv4",
  ...["0.0.0.0/8", "127.0.0.0/8", "169.254.0.0/16"],
  ...["10.0.0.0/8", "100.64.0.0/10", "172.16.0.0/12", "192.168.0.0/16"],
  ...["192.0.0.0/24", "192.0.2.0/24", "192.88.99.0/24", "198.18.0.0/15", "198.51.100.0/24", "203.0.113.0/24"],
  "224.0.0.0/3",
);
// Everything outside this is special, including each way to write an IPv4 address as IPv6.
const GLOBAL_V6 = rangesOf("ipv6", "2000::/3");
// Teredo and 6to4 lead to IPv4 addresses of the sender's choice. The others are for documentation.
const SPECIAL_V6 = rangesOf("ipv6", "2001::/23", "2002::/16", "2001:db8::/32", "3fff::/20");

/** Fetches addresses that strangers chose: over HTTPS alone, with no credentials, and only from permitted hosts. */
export class MirrorClient {
  private readonly agent: Agent;

  constructor(private readonly options: MirrorClientOptions) {
    // The socket connects to the very addresses that were checked, so a name cannot answer differently in between.
    const checkedLookup: LookupFunction = (hostname, lookupOptions, callback) => {
      lookup(hostname, lookupOptions, (error, found, family) => {
        const addresses = error ? [] : typeof found === "string" ? [found] : found.map(({ address }) => address);
        const refused = addresses.find((address) => !options.permits(address));
        callback(refused === undefined ? error : privateAddress(hostname, refused), found, family);
      });
    };
    this.agent = new Agent({ keepAlive: true, lookup: checkedLookup, ca: options.ca });
  }

  /** Follows redirects, and gives the last answer to `read`. What that leaves unread is dropped. */
  async get<T>(start: URL, read: (reply: IncomingMessage) => Promise<T>): Promise<T> {
    let url = start;
    let reply: IncomingMessage | undefined;
    try {
      for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
        reply = await this.request(url);
        const { location } = reply.headers;
        if (!REDIRECTS.includes(reply.statusCode ?? 0) || !location || !URL.canParse(location, url.href)) {
          return await read(reply);
        }
        reply.destroy();
        url = new URL(location, url);
      }
      throw new SitemintError("network", "MirrorFailed", `It redirects more than ${MAX_REDIRECTS} times.`);
    } catch (cause) {
      this.options.signal.throwIfAborted();
      if (cause instanceof SitemintError) throw cause;
      const { code = "no reason given" } = cause as NodeJS.ErrnoException;
      const message = `The connection to ${printable(url.host)} failed (${code}).`;
      throw new SitemintError("network", "MirrorUnreachable", message, { cause });
    } finally {
      reply?.destroy();
    }
  }

  close(): void {
    this.agent.destroy();
  }

  private request(url: URL): Promise<IncomingMessage> {
    this.checkUrl(url);
    const { timeoutMs, signal } = this.options;
    return new Promise((resolve, reject) => {
      let reply: IncomingMessage | undefined;
      const request = get(url, { agent: this.agent, headers: HEADERS, timeout: timeoutMs, signal }, (answer) => {
        resolve((reply = answer));
      });
      request.on("error", reject).on("timeout", () => {
        const message = `${printable(url.host)} was silent for ${timeoutMs / 1000} s.`;
        (reply ?? request).destroy(new SitemintError("network", "MirrorTimeout", message));
      });
      // An upgrade to another protocol ends the request with neither an answer nor an error.
      request.on("close", () => reject(new Error("No answer")));
    });
  }

  private checkUrl(url: URL): void {
    if (url.protocol !== "https:" || url.username || url.password) {
      throw new SitemintError("refused", "UnsafeMirrorUrl", "It leads to an address that is not plain HTTPS.");
    }
    // Nothing is looked up for an IP address. The URL parser has already rewritten its other spellings.
    const host = url.hostname.replace(/[[\]]/g, "");
    if (isIP(host) && !this.options.permits(host)) throw privateAddress(host, host);
  }
}

function privateAddress(host: string, address: string): SitemintError {
  const where = host === address ? address : `${printable(host)} (${address})`;
  return new SitemintError("refused", "PrivateAddress", `It leads to ${where}, which is not a public address.`);
}

function rangesOf(family: "ipv4" | "ipv6", ...ranges: string[]): BlockList {
  const list = new BlockList();
  for (const [network = "", prefix] of ranges.map((range) => range.split("/"))) {
    list.addSubnet(network, Number(prefix), family);
  }
  return list;
}

/** Whether an IP address is an ordinary one on the internet. False for anything that is no IP address. */
export function isPublicAddress(address: string): boolean {
  if (isIP(address) === 4) return !SPECIAL_V4.check(address, "ipv4");
  if (isIP(address) !== 6 || address.includes("%")) return false;
  return GLOBAL_V6.check(address, "ipv6") && !SPECIAL_V6.check(address, "ipv6");
}
