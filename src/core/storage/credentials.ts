import { printable } from "../text/names";
import { conceal, percentDecode } from "../text/text";
import { SitemintError } from "../errors";

const base64 = (text: string): string => Buffer.from(text).toString("base64");

/** The authorisation for an endpoint, and the means to keep it out of every message. */
export class Credentials {
  readonly header: string | undefined;
  private readonly secrets: string[];

  constructor(url: URL, token: string | undefined) {
    const [user, password] = [percentDecode(url.username), percentDecode(url.password)];
    const login = user || password ? `Basic ${base64(`${user}:${password}`)}` : undefined;
    const given = token?.trim() ?? "";
    this.header = given ? toHeader(given) : login;
    if (/[^\x20-\x7e]/.test(this.header ?? "")) {
      const message = `The token for ${url.origin} has a line break or another character that no token has.`;
      throw new SitemintError("input", "InvalidEndpoint", message, { remedy: "Copy the token again." });
    }
    // Hosted services also put keys in the path or query, where only their length gives them away.
    const inAddress = [...url.pathname.split("/"), ...url.searchParams.values()].filter((part) => part.length >= 8);
    const inToken = [this.header?.replace(/^\S+ +/, ""), /^basic:[^:]*:(.+)/i.exec(given)?.[1]];
    this.secrets = [...inToken, password || user, ...inAddress].flatMap((secret) => (secret ? [secret] : []));
  }

  /** Makes a server's words fit to print. Some servers echo the credentials that they refuse. */
  clean(text: string): string {
    const hidden = conceal(text, this.secrets, "…");
    return printable(hidden.replace(/\s+/g, " ").trim()).replace(/\.$/, "");
  }
}

/** Takes a header's value, a secret as Kubo's `API.Authorizations` spells it, or a bare bearer token. */
function toHeader(token: string): string {
  if (/^(basic|bearer) /i.test(token)) return token;
  const basic = /^basic:(.+)/is.exec(token)?.[1];
  if (basic) return `Basic ${basic.includes(":") ? base64(basic) : basic}`;
  return `Bearer ${token.replace(/^bearer:/i, "")}`;
}
