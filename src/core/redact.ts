import { conceal, percentDecode } from "./text/text";

/** Shorter parts of a URL are words such as `v3` or `mainnet`, and hiding those would only garble a message. */
const MIN_SECRET_LENGTH = 8;

/** A URL's origin, without the login, path and query, in any of which a service may keep its key. */
export function redactUrl(url: string): string {
  const parsed = toUrl(url);
  return parsed ? `${parsed.protocol}//${parsed.host}` : "the given URL";
}

/** Makes a function that hides each of these keys and tokens in a text, and the secret parts of each URL. */
export function redactor(secrets: (string | undefined)[]): (text: string) => string {
  const parts = secrets.flatMap((secret) => (secret ? secretParts(secret.trim()) : []));
  const spellings = [...new Set(parts.flatMap((part) => [part, percentDecode(part)]))].filter(Boolean);
  return (text) => conceal(text, spellings, "…");
}

function secretParts(secret: string): string[] {
  const url = toUrl(secret);
  if (!url) return [secret, secret.replace(/^(0x|bearer |basic )/i, "")];
  const query = url.search.split(/[?&]/).map((pair) => pair.slice(pair.indexOf("=") + 1));
  const long = [url.username, ...url.pathname.split("/"), ...query].filter((part) => part.length >= MIN_SECRET_LENGTH);
  const login = url.username || url.password ? `${percentDecode(url.username)}:${percentDecode(url.password)}` : "";
  return [...long, url.password, Buffer.from(login).toString("base64")];
}

function toUrl(text: string): URL | undefined {
  return /^\s*(http|ws)s?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
}
