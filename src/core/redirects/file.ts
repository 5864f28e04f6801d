import { quote } from "../text/names";
import { decodeText } from "../text/text";
import { SitemintError } from "../errors";
import { canonicalSegment, encodeAddress } from "./url-path";

export interface Rule {
  line: number;
  /** One for each segment of the path, before any splat. */
  from: ({ literal: string } | { placeholder: string })[];
  /** With a splat, what the rest of the path must start with: `draft-` in `/blog/draft-*`, and usually nothing. */
  splatPrefix: string | undefined;
  /** The scheme and host, if it leads to another site. No placeholder is filled in here. */
  origin: string;
  /** The path, query and fragment. */
  to: string;
  status: number;
}

export const MAX_REDIRECTS_BYTES = 65_536;

const STATUSES = ["200", "301", "302", "303", "307", "308", "404", "410", "451"];
/** Each is filled from a visitor's path, so their number multiplies its size. */
const MAX_PLACEHOLDERS = 32;
const FORMAT = 'Write each rule as "from to [status]", and each comment on a line of its own.';

/** Reads a `_redirects` file, as the IPFS specification defines it. One bad line refuses all of it. */
export function parseRedirects(bytes: Uint8Array): Rule[] {
  checkSize(bytes);
  return writtenRules(bytes).map(({ fields, line }) => parseRule(fields, line));
}

export function checkSize(bytes: Uint8Array): void {
  if (bytes.length <= MAX_REDIRECTS_BYTES) return;
  throw new SitemintError("input", "InvalidRedirects", "The _redirects file is larger than 64 KiB.", {
    remedy: "Join rules with placeholders or a splat.",
  });
}

/** The lines that are neither blank nor comments, as they were typed. */
export function writtenRules(bytes: Uint8Array): { line: number; fields: string[] }[] {
  return decodeText(bytes)
    .split(/\r\n|\r|\n/)
    .flatMap((text, index) => {
      const fields = text.trim().split(/\s+/);
      return fields[0] === "" || fields[0]?.startsWith("#") ? [] : [{ line: index + 1, fields }];
    });
}

export function invalidRule(line: number, fault: string, remedy: string): SitemintError {
  return new SitemintError("input", "InvalidRedirects", `Line ${line} of _redirects ${fault}.`, { remedy });
}

export function parseRule(fields: string[], line: number): Rule {
  const [from = "", to, status = "301", extra] = fields;
  if (/[\p{Cc}\ufffd]/u.test(fields.join(""))) throw invalidRule(line, "is not UTF-8 text", "Save the file as UTF-8.");
  if (to === undefined) throw invalidRule(line, `does not say where ${quote(from)} leads`, FORMAT);
  if (extra !== undefined) throw invalidRule(line, "has more than three fields", FORMAT);
  if (status.endsWith("!")) {
    const remedy = 'Remove the "!". On IPFS, rules apply only to paths that do not exist.';
    throw invalidRule(line, `has the forced status ${quote(status)}`, remedy);
  }
  if (!STATUSES.includes(status)) {
    throw invalidRule(line, `has the status ${quote(status)}`, `Use one of ${STATUSES.join(", ")}.`);
  }
  return { line, ...parseFrom(from, line), ...parseTo(to, line), status: Number(status) };
}

function parseFrom(path: string, line: number): Pick<Rule, "from" | "splatPrefix"> {
  if (!path.startsWith("/")) throw invalidRule(line, `starts with ${quote(path)}`, 'Start the path with "/".');
  if (path.slice(0, -1).includes("*")) {
    throw invalidRule(line, `has a "*" inside ${quote(path)}`, 'Put it last, or use a placeholder such as ":name".');
  }
  const segments = path.split("/").filter((segment) => segment !== "");
  const splatPrefix = path.endsWith("*") ? canonicalSegment(segments.pop()?.slice(0, -1) ?? "") : undefined;
  const names = new Set(splatPrefix === undefined ? [] : ["splat"]);
  const from = segments.map((segment) => {
    if (!segment.startsWith(":") || segment === ":") return { literal: canonicalSegment(segment) };
    const placeholder = encodeAddress(segment.slice(1));
    if (names.has(placeholder)) throw invalidRule(line, `captures ${quote(segment)} twice`, "Rename one of them.");
    names.add(placeholder);
    return { placeholder };
  });
  if (names.size > MAX_PLACEHOLDERS) throw tooManyPlaceholders(line);
  return { from, splatPrefix };
}

function parseTo(address: string, line: number): Pick<Rule, "origin" | "to"> {
  const [origin = ""] = /^(?:(?:https?|ipfs|ipns):)?\/\/[^/?#]*/i.exec(address) ?? [];
  // A browser ends the host at a backslash, but not at its escape, so a review would name another host than visitors get.
  const valid = origin
    ? !/\/$|\\/.test(origin) && URL.canParse(encodeAddress(origin), "https://site.invalid")
    : address.startsWith("/");
  if (!valid) {
    const remedy = 'Give a path that starts with "/", or an https://, http://, ipfs:// or ipns:// address.';
    throw invalidRule(line, `leads to ${quote(address)}`, remedy);
  }
  const to = encodeAddress(address.slice(origin.length));
  if (to.split(":").length - 1 > MAX_PLACEHOLDERS) throw tooManyPlaceholders(line);
  return { origin: encodeAddress(origin), to };
}

function tooManyPlaceholders(line: number): SitemintError {
  return invalidRule(line, `has more than ${MAX_PLACEHOLDERS} placeholders`, "Use a splat.");
}
