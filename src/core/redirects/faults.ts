import { SitemintError } from "../errors";
import { quote } from "../text/names";
import { checkSize, parseRule, type Rule, writtenRules } from "./file";
import { matchRule } from "./match";
import { parsePath } from "./url-path";
import { decodeText, markedEncoding } from "../text/text";

export interface Fault {
  /** No gateway reads the file; Kubo reads it otherwise than it is meant; or the rule is read, to no avail. */
  kind: "invalid" | "unportable" | "ineffective";
  /** With its remedy. */
  message: string;
}

/** What a build has at a path. */
export type KindAt = (segments: string[]) => "file" | "folder" | undefined;

/** No rule names this segment, so only a placeholder or splat matches it. */
const ANY = "\0";
/** More segments than a rule without a splat may have placeholders. */
const DEEP = Array<string>(40).fill(ANY);

const KUBO = "Kubo and gateways built on it";

/** Each line of a `_redirects` file that will not do on a public gateway what it says. */
export function redirectFaults(bytes: Uint8Array, kindAt: KindAt): Fault[] {
  const invalid: Fault[] = [];
  const attempt = <T>(parse: () => T): T[] => {
    try {
      return [parse()];
    } catch (error) {
      if (!(error instanceof SitemintError)) throw error;
      const message = `${error.message} Gateways will answer with an error for every path that does not exist. ${error.remedy}`;
      invalid.push({ kind: "invalid", message });
      return [];
    }
  };
  if (attempt(() => checkSize(bytes)).length === 0) return invalid;
  const lines = writtenRules(bytes).flatMap(({ fields, line }) =>
    attempt(() => ({ fields, rule: parseRule(fields, line) })),
  );
  const rules = lines.map(({ rule }) => rule);

  const saved = invalid.length === 0 ? fileDifference(bytes) : undefined;
  const faults = lines.flatMap(({ fields: [from = "", to = ""], rule }): Fault[] => {
    const difference = ruleDifference(from, to, rule);
    const fault = difference ?? sourceFault(from, rule, rules, kindAt) ?? targetFault(rule, rules, kindAt);
    return fault
      ? [{ kind: difference ? "unportable" : "ineffective", message: `Line ${rule.line} of _redirects ${fault}` }]
      : [];
  });
  return [...invalid, ...(saved ? [{ kind: "unportable", message: saved } as const] : []), ...faults];
}

function sourceFault(written: string, rule: Rule, rules: Rule[], kindAt: KindAt): string | undefined {
  if (/[?#]/.test(written))
    return "has a query or fragment in its first path, and rules match the path alone. Remove it.";
  const { from, splatPrefix, status, to } = rule;
  const segments = from.map((part) => ("literal" in part ? part.literal : ANY));
  if (splatPrefix === undefined && !segments.includes(ANY) && kindAt(segments)) {
    const itself = ["", ...segments, "index.html"].join("/");
    if (status === 200 && to === itself) return undefined;
    return `never applies: the build has ${quote(written)}, and rules apply only to paths that do not exist. Remove one of them.`;
  }
  const samples =
    splatPrefix === undefined
      ? [segments]
      : [
          [...segments, splatPrefix + ANY],
          [...segments, splatPrefix + ANY, ...DEEP],
        ];
  const [first, ...others] = samples.map((sample) => matchRule(rules, sample)?.rule);
  if (!first || first === rule || others.includes(rule)) return undefined;
  return `never applies, since line ${first.line} matches first. Move it above that line.`;
}

function targetFault(rule: Rule, rules: Rule[], kindAt: KindAt): string | undefined {
  const { from, splatPrefix, origin, to, status } = rule;
  const path = to.replace(/[?#].*/, "");
  const names = [
    ...from.flatMap((part) => ("placeholder" in part ? part.placeholder : [])),
    ...(splatPrefix === undefined ? [] : ["splat"]),
  ];
  const stray = path
    .split("/")
    .find((segment) => /^:\w/.test(segment) && !names.some((name) => segment.startsWith(`:${name}`)));
  if (stray) return `uses ${quote(stray)}, which its first path does not capture. Give both the same name.`;
  const segments = parsePath(path)?.segments;
  if (origin || !segments || names.some((name) => path.includes(`:${name}`))) return undefined;

  const kind = kindAt(segments);
  const redirects = status >= 300 && status < 400;
  if (kind === "folder" && !redirects) {
    const outcome = status === 200 ? "a redirect" : "an error";
    return `leads to the folder ${quote(path)}, which Kubo answers with ${outcome}. Name its index.html.`;
  }
  const next = redirects ? matchRule(rules, segments)?.rule : undefined;
  if (kind || (next && next !== rule) || /^\/ip[fn]s\//.test(path)) return undefined;
  return `leads to ${quote(path)}, which the build does not have. Add that file, or mend the path.`;
}

/**
 * How Kubo would misread a `_redirects` file for the way it was saved, with the remedy. The file is part of the
 * build's CID, so only its author can mend it.
 */
function fileDifference(bytes: Uint8Array): string | undefined {
  if (markedEncoding(bytes) || (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf)) {
    return `The _redirects file starts with a byte-order mark, so ${KUBO} refuse it. Save it as UTF-8 without one.`;
  }
  if (
    decodeText(bytes)
      .split("\n")
      .some((line) => line.trim().includes("\r"))
  ) {
    return `The _redirects file ends lines with CR alone, so ${KUBO} read them as one. Save it with LF or CRLF.`;
  }
  return undefined;
}

/** How Kubo would misread one rule, given with its two paths as they were typed. It follows "Line 3 of _redirects". */
function ruleDifference(from: string, to: string, { origin, status }: Rule): string | undefined {
  if (status < 300 || status >= 400) {
    if (origin)
      return `gives status ${status} for another site, which no gateway fetches from. Use a redirect, such as 302.`;
    if (/[?#]/.test(to))
      return `has a query or fragment in its target, which ${KUBO} take for part of a file's name. Remove it, or use a redirect.`;
    if (/%[\da-f]{2}/i.test(to))
      return `has an escape in its target, which ${KUBO} do not read. Write the character itself.`;
  }
  if (/%(?![\da-f]{2})/i.test(`${from} ${to.replace(/\?[^#]*/, "")}`)) {
    return `has a "%" that starts no escape, so ${KUBO} refuse the file. Remove it, or write "%25" in a target.`;
  }
  if (from.includes("%")) {
    return `has an escape in its first path, which ${KUBO} do not match. Write the character itself, or a placeholder.`;
  }
  if (/[^/]\*$/.test(from)) {
    return `has a "*" that starts inside a name, which ${KUBO} do not match. Put it after a "/".`;
  }
  const placeholders = from.split("/").filter((segment) => /^:./.test(segment));
  const used = [...placeholders, ":splat"].filter((name) => to.includes(name));
  if (used.some((name) => placeholders.some((other) => other !== name && name.startsWith(other)))) {
    return `has a placeholder whose name starts with another's, which ${KUBO} mix up. Rename one of them.`;
  }
  return undefined;
}
