import { once } from "node:events";
import { type ClientRequest, type IncomingMessage, request as http, type RequestOptions } from "node:http";
import { request as https } from "node:https";
import { BlockList, isIP, type Socket } from "node:net";
import { connect } from "node:tls";
import { SitemintError } from "../../core/errors";
import { type ExchangeOptions, TimeoutError } from "../../core/http/exchange";
import { basicLogin } from "../../core/redact";

type Variables = Record<string, string | undefined>;

/** The proxy that curl would use for a URL. Unlike curl, it also reads `HTTP_PROXY` in capitals. */
export function proxyFor(url: URL, variables: Variables): URL | undefined {
  const valueOf = (name: string): string => variables[name]?.trim() || variables[name.toUpperCase()]?.trim() || "";
  const name = [`${url.protocol.slice(0, -1)}_proxy`, "all_proxy"].find(valueOf);
  if (!name || isExempt(bare(url.hostname), valueOf("no_proxy"))) return undefined;

  const address = valueOf(name).replace(/^(?!\w+:\/\/)/, "http://");
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address);
  // The value is not repeated, as it may hold a password.
  throw new SitemintError("input", "InvalidProxy", `${name.toUpperCase()} is not the URL of an HTTP or HTTPS proxy.`, {
    remedy: `Give one such as http://proxy.example.org:3128, or add ${url.hostname} to NO_PROXY.`,
  });
}

/** Starts a request, through the proxy if there is one. HTTPS is tunnelled, so the proxy sees no path and no token. */
export async function openRequest(
  url: URL,
  proxy: URL | undefined,
  options: RequestOptions,
  { timeoutMs, signal }: Pick<ExchangeOptions, "timeoutMs" | "signal">,
): Promise<ClientRequest> {
  if (!proxy) return clientFor(url)(url, options);
  const login = basicLogin(proxy);
  const headers = { host: url.host, ...(login && { "proxy-authorization": `Basic ${login}` }) };
  if (url.protocol === "http:") {
    const path = url.origin + url.pathname + url.search;
    return clientFor(proxy)(proxy.origin, {
      ...options,
      ...serverName(proxy),
      path,
      headers: { ...options.headers, ...headers },
    });
  }

  const path = `${url.hostname}:${url.port || 443}`;
  const asking = clientFor(proxy)(proxy.origin, {
    method: "CONNECT",
    path,
    headers: { ...headers, host: path },
    signal,
    ...serverName(proxy),
  });
  const timer = setTimeout(() => asking.destroy(new TimeoutError()), timeoutMs);
  const [{ statusCode }, socket] = (await once(asking.end(), "connect").finally(() => clearTimeout(timer))) as [
    IncomingMessage,
    Socket,
  ];
  if (statusCode !== 200) {
    socket.destroy();
    throw Object.assign(new Error(), { code: `HTTP ${statusCode}` });
  }
  const createConnection = (): Socket => connect({ socket, host: bare(url.hostname), ...serverName(url) });
  return https(url, { ...options, defaultPort: 443, createConnection });
}

function clientFor({ protocol }: URL): typeof http {
  return protocol === "https:" ? https : http;
}

/** Node would take it from the `host` header. An address is no server name. */
function serverName({ hostname }: URL): { servername: string } {
  return { servername: isIP(bare(hostname)) ? "" : hostname };
}

function isExempt(host: string, list: string): boolean {
  return list
    .toLowerCase()
    .split(/[\s,]+/)
    .some(
      (entry) => entry === "*" || (isIP(host) ? holdsAddress(entry, host) : `.${host}`.endsWith(`.${bare(entry)}`)),
    );
}

function holdsAddress(range: string, host: string): boolean {
  const [family, size] = isIP(host) === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  const [network = "", bits = String(size)] = range.split("/");
  if (isIP(bare(network)) !== isIP(host) || !/^\d+$/.test(bits) || Number(bits) > size) return false;
  const list = new BlockList();
  list.addSubnet(bare(network), Number(bits), family);
  return list.check(host, family);
}

function bare(host: string): string {
  return host.replace(/^(\*?\.|\[)|[.\]]$/g, "");
}
