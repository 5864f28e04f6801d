import type { Rule } from "./file";
import { escapeByte } from "./url-path";

export interface Match {
  rule: Rule;
  /** The rule's `to`, with its placeholders filled in. */
  to: string;
}

/** The first rule that matches a path. A final slash makes no difference, and `/a/*` does not match `/a`, as in Kubo. */
export function matchRule(rules: Rule[], segments: string[]): Match | undefined {
  for (const rule of rules) {
    const values = capture(rule, segments);
    if (values) return { rule, to: fill(rule, values) };
  }
  return undefined;
}

/** Passes a visitor's query on. Where the address sets the same key, the visitor's value wins. */
export function withQuery(address: string, query: string): string {
  if (query === "") return address;
  const [, path = "", own = "", fragment = ""] = /^([^?#]*)\??([^#]*)(.*)$/.exec(address) ?? [];
  const given = new URLSearchParams(query);
  const kept = own.split("&").filter((pair) => [...new URLSearchParams(pair).keys()].some((key) => !given.has(key)));
  return `${path}?${[...kept, query].join("&")}${fragment}`;
}

function capture({ from, splatPrefix }: Rule, segments: string[]): Map<string, string> | undefined {
  if (splatPrefix === undefined ? segments.length !== from.length : segments.length <= from.length) return undefined;
  if (from.some((part, index) => "literal" in part && part.literal !== segments[index])) return undefined;
  if (splatPrefix && !segments[from.length]?.startsWith(splatPrefix)) return undefined;

  const values = new Map<string, string>();
  for (const [index, part] of from.entries()) {
    if ("placeholder" in part) values.set(part.placeholder, segments[index] ?? "");
  }
  if (splatPrefix !== undefined) values.set("splat", segments.slice(from.length).join("/").slice(splatPrefix.length));
  return values;
}

function fill({ origin, to }: Rule, values: Map<string, string>): string {
  // Longest first, so that ":id" does not take the start of ":identity".
  const names = [...values.keys()].sort((a, b) => b.length - a.length);
  const queryStart = to.includes("?") ? to.indexOf("?") : Infinity;
  const filled = to.replace(/:([^:]*)/g, (whole, after: string, offset: number) => {
    const name = names.find((candidate) => after.startsWith(candidate));
    if (name === undefined) return whole;
    const value = values.get(name) ?? "";
    return (offset > queryStart ? value.replace(/[&=+;]/g, escapeByte) : value) + after.slice(name.length);
  });
  // A splat can be empty or start with a slash, and a browser would take what follows two slashes for a host.
  return origin ? filled : filled.replace(/^\/+/, "/");
}
