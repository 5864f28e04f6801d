import { isIP } from "node:net";
import { domainToUnicode } from "node:url";
import { LRUCache } from "lru-cache";
import { parseName } from "../../core/chain/ens/names";
import { quote } from "../../core/text/names";
import { SitemintError } from "../../core/errors";
import { withoutVersion } from "../../core/gateway/served-names";
import { type Answer, notice } from "../../core/gateway/answers";

export interface Naming {
  /** What a bare label goes under. */
  parent?: string;
  /** The one name to serve, if not all. */
  only?: string;
}

const SUFFIX = ".localhost";

/** Tells from a request's Host header which ENS name it asks for. */
export class Hosts {
  // Normalising a name takes longer than serving a file.
  private readonly names = new LRUCache<string, string>({ max: 1024 });

  constructor(private readonly naming: Naming) {}

  /** The name, or the page to show in its place. */
  nameOf(header: string): string | Answer {
    const known = this.names.get(header);
    if (known) return known;
    const name = this.parse(header);
    if (typeof name === "string") this.names.set(header, name);
    return name;
  }

  private parse(header: string): string | Answer {
    const { parent, only } = this.naming;
    const [, host, port = ""] = /^([\w.-]{1,253}?|\[[\da-f:.]{2,45}\])\.?(:\d{0,5})?$/.exec(header.toLowerCase()) ?? [];
    if (!host) return notice(400, "The request's Host header is not a host name.");
    const usage = `Open a site at http://${parent ? "<label>" : "<name.eth>"}${SUFFIX}${port}.`;

    if (!host.endsWith(SUFFIX)) {
      if (only) return only;
      if (host === "localhost" || isIP(host.replace(/[[\]]/g, ""))) return notice(200, usage);
      return notice(404, `This gateway serves nothing as ${quote(host)}.`, usage);
    }

    const asked = domainToUnicode(host).slice(0, -SUFFIX.length);
    const isLabel = !(asked.endsWith(".eth") ? asked : withoutVersion(asked)).includes(".");
    if (isLabel && !parent) return notice(404, "This gateway was started with no parent name for labels.", usage);
    const name = normalised(isLabel ? `${asked}.${parent}` : asked);
    if (!name) return notice(404, `${quote(host)} does not stand for a valid ENS name.`, usage);
    if (only && name !== only && withoutVersion(name) !== only) {
      return notice(404, `This gateway serves ${only} and no other site.`);
    }
    return name;
  }
}

function normalised(name: string): string | undefined {
  try {
    return parseName(name);
  } catch (error) {
    if (error instanceof SitemintError) return undefined;
    throw error;
  }
}
