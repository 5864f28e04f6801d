import { bytesToBase64, utf8ToBytes } from "./text/bytes";
import { printable } from "./text/names";
import { percentDecode } from "./text/text";

/** Shorter parts of a URL are words such as `v3` or `mainnet`, and hiding those would only garble a message. */
const MIN_SECRET_LENGTH = 8;

export type Redact = (text: string) => string;

/** A URL's origin, without the login, path and query, in any of which a service may keep its key. */
export function redactUrl(url: string): string {
  const parsed = toUrl(url);
  return parsed ? `${parsed.protocol}//${parsed.host}` : "the given URL";
}

/** Makes a function that hides each of these keys and tokens in a text, and the secret parts of each URL. */
export function redactor(secrets: (string | undefined)[]): Redact {
  const parts = secrets.flatMap((secret) => (secret ? secretParts(secret) : []));
  return (text) => conceal(text, parts, "…");
}

/** Makes a server's words fit to print, as part of a sentence. Some servers repeat the key that they refuse. */
export function serverWords(text: unknown, redact: Redact): string {
  return printable(redact(String(text)).replace(/\s+/g, " ").trim()).replace(/\.$/, "");
}

/** Each spelling in which a key, a token or a URL could give itself away. */
export function secretParts(secret: string): string[] {
  const [given, url] = [secret.trim(), toUrl(secret)];
  const parts = url ? urlParts(url) : [given, given.replace(/^(0x|bearer[ :]|basic |basic:([^:]*:)?)/i, "")];
  return [...new Set(parts.flatMap((part) => [part, percentDecode(part)]))].filter(Boolean);
}

/** Replaces each of the parts, in any case. The longest go first, as one may hold another. */
export function conceal(text: string, parts: Iterable<string>, mask: string): string {
  const patterns = [...parts].sort((a, b) => b.length - a.length).map((part) => part.replace(/\W/g, "\\$&"));
  return patterns.length === 0 ? text : text.replace(new RegExp(patterns.join("|"), "gi"), mask);
}

/** A URL's login as Basic authorisation spells it. Empty if it has none. */
export function basicLogin({ username, password }: URL): string {
  const login = username || password ? `${percentDecode(username)}:${percentDecode(password)}` : "";
  return bytesToBase64(utf8ToBytes(login));
}

function urlParts(url: URL): string[] {
  const path = url.pathname.replace(/\/ip[fn]s\/\w+/, "").split("/");
  const query = (url.search + url.hash).split(/[?&#]/).map((pair) => pair.slice(pair.indexOf("=") + 1));
  const long = [url.username, ...path, ...query].filter((part) => part.length >= MIN_SECRET_LENGTH);
  return [...long, url.password || url.username, basicLogin(url)];
}

function toUrl(text: string): URL | undefined {
  return /^\s*(http|ws)s?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
}
