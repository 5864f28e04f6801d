import { SitemintError } from "../errors";
import { basicLogin, type Redact, redactor, serverWords } from "../redact";
import { bytesToBase64, utf8ToBytes } from "../text/bytes";

/** The authorisation for an endpoint, and the means to keep it out of every message. */
export class Credentials {
  readonly header: string | undefined;
  /** What must not be published. It is a function so that logging an endpoint does not show them. */
  readonly secrets: () => string[];
  private readonly redact: Redact;

  constructor(url: URL, token: string | undefined) {
    const [given, login] = [token?.trim(), basicLogin(url)];
    this.header = given ? toHeader(given) : login ? `Basic ${login}` : undefined;
    if (/[^\x20-\x7e]/.test(this.header ?? "")) {
      const message = `The token for ${url.origin} has a line break or another character that no token has.`;
      throw new SitemintError("input", "InvalidEndpoint", message, { remedy: "Copy the token again." });
    }
    const secrets = [url.href, given, this.header].filter((secret) => secret !== undefined);
    this.secrets = () => secrets;
    this.redact = redactor(secrets);
  }

  clean(text: string): string {
    return serverWords(text, this.redact);
  }
}

/** Takes a header's value, a secret as Kubo's `API.Authorizations` spells it, or a bare bearer token. */
function toHeader(token: string): string {
  if (/^(basic|bearer) /i.test(token)) return token;
  const basic = /^basic:(.+)/is.exec(token)?.[1];
  if (basic) return `Basic ${basic.includes(":") ? bytesToBase64(utf8ToBytes(basic)) : basic}`;
  return `Bearer ${token.replace(/^bearer:/i, "")}`;
}
