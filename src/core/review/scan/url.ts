import { percentDecode } from "../../text/text";

/** A stand-in for where the build is served. */
export const HOME_HOST = "build.invalid";

/** No real host is as long, and turning one into Punycode takes quadratic time. */
const MAX_AUTHORITY_LENGTH = 512;
const AUTHORITY = /^[\0- ]*(?:(?:https?|wss?|ftp|file):|[/\\]{2})[/\\]*([^/\\?#]*)/i;

/** Undefined for what is no URL. Throws a RangeError for one that would take too long. */
export function resolveUrl(written: string, base = `https://${HOME_HOST}/`): URL | undefined {
  const long = written.length > MAX_AUTHORITY_LENGTH;
  const authority = (long && AUTHORITY.exec(written.replace(/[\t\n\r]/g, ""))?.[1]) || "";
  if (authority.length > MAX_AUTHORITY_LENGTH && /[^ -~]|%|xn--/i.test(authority)) throw new RangeError();
  return URL.canParse(written, base) ? new URL(written, base) : undefined;
}

/** The last name in an address's path. */
export function fileNameIn(address: string): string {
  const path = address.replace(/[\t\n\r]|[?#].*/gs, "").trim();
  return percentDecode(path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1));
}
