import type { Agent } from "node:http";
import { BlockList, isIP } from "node:net";
import { SitemintError } from "../../core/errors";

type Variables = Record<string, string | undefined>;

const agents = new Map<string, Agent>();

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

/** Tunnels HTTPS, so that the proxy sees no path and no token. The packages load only where there is a proxy. */
export async function agentFor(url: URL, proxy: URL): Promise<Agent> {
  const key = `${url.protocol} ${proxy.href}`;
  const agent =
    agents.get(key) ??
    (url.protocol === "https:"
      ? new (await import("https-proxy-agent")).HttpsProxyAgent(proxy, { keepAlive: true })
      : new (await import("http-proxy-agent")).HttpProxyAgent(proxy));
  agents.set(key, agent);
  return agent;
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
