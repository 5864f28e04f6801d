import type { IncomingHttpHeaders } from "node:http";

/** The bytes to send, from `start` up to but not including `end`, or the status that takes their place. */
export type Selection = { status: 200 | 206; start: number; end: number } | { status: 304 | 412 | 416 };

/** Applies a request's preconditions and range to a file, in the order of RFC 9110, section 13.2.2. */
export function select(headers: IncomingHttpHeaders, etag: string, size: number): Selection {
  const { range, "if-match": ifMatch, "if-none-match": ifNoneMatch, "if-range": ifRange = etag } = headers;
  if (ifMatch !== undefined && !lists(ifMatch, [etag])) return { status: 412 };
  if (ifNoneMatch !== undefined && lists(ifNoneMatch, [etag, `W/${etag}`])) return { status: 304 };
  const part = range !== undefined && ifRange === etag && size > 0 ? parseRange(range, size) : undefined;
  return part ?? { status: 200, start: 0, end: size };
}

function lists(header: string, etags: string[]): boolean {
  return header === "*" || header.split(",").some((etag) => etags.includes(etag.trim()));
}

/** Undefined for anything but one well-formed range, to which the whole file is a right answer. */
function parseRange(header: string, size: number): Selection | undefined {
  const [, first = "", last = ""] = /^bytes= *(\d*)-(\d*)$/i.exec(header) ?? [];
  if (first === "" && last === "") return undefined;
  const start = first === "" ? Math.max(size - Number(last), 0) : Number(first);
  const end = first === "" || last === "" ? size : Math.min(Number(last) + 1, size);
  return start < end ? { status: 206, start, end } : { status: 416 };
}
