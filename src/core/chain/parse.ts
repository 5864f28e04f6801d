import { describePasted, trimPasted } from "../text/pasted";
import { type AnyCode, SitemintError } from "../errors";
import { parseUnits } from "ethers";

/** A role's index is its number on chain. */
export const SITE_ROLES = ["controller", "publisher", "guardian", "reviewer"] as const;
export const COLLECTION_ROLES = ["admin", "minter", "moderator", "verifier"] as const;
export type SiteRole = (typeof SITE_ROLES)[number];
export type CollectionRole = (typeof COLLECTION_ROLES)[number];

/** A build, by its number or by what it is now. */
export type VersionRef = number | "live" | "pending";

const UNITS: [spelling: RegExp, seconds: number][] = [
  [/^(w|wks?|weeks?)$/, 604_800],
  [/^(d|days?)$/, 86_400],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(s|secs?|seconds?)$/, 1],
];

/**
 * In seconds, from text such as `2h`, `1d 12h`, `1.5 hours`, `3600` or `none`.
 * @example
 * ```ts
 * import { parseDuration } from "sitemint/core";
 *
 * export const reviewDelay = parseDuration("1d 12h");
 * ```
 */
export function parseDuration(text: string): number {
  const typed = trimPasted(text).toLowerCase();
  if (/^(none|off)$/.test(typed)) return 0;
  if (/^\d{1,15}$/.test(typed)) return Number(typed);

  let seconds = 0;
  const rest = typed.replace(/(\d{1,9}(?:\.\d{1,9})?)\s*([a-z]+)[\s,]*/gy, (_, count: string, unit: string) => {
    seconds += Number(count) * (UNITS.find(([spelling]) => spelling.test(unit))?.[1] ?? NaN);
    return "";
  });
  const whole = Math.round(seconds);
  if (typed !== "" && rest === "" && Math.abs(seconds - whole) < 1e-6) return whole;
  throw invalid("InvalidDuration", text, "a duration", "Write whole seconds, or units such as 90m, 2h or 1d 12h.");
}

/**
 * Whole seconds as text that `parseDuration` reads, such as `1d 12h`.
 * @example
 * ```ts
 * import { formatDuration } from "sitemint/core";
 *
 * export const text = formatDuration(129_600);
 * ```
 */
export function formatDuration(seconds: number): string {
  const parts = [
    `${Math.floor(seconds / 86_400)}d`,
    `${Math.floor(seconds / 3600) % 24}h`,
    `${Math.floor(seconds / 60) % 60}m`,
    `${seconds % 60}s`,
  ];
  return parts.filter((part) => !part.startsWith("0")).join(" ") || "0s";
}

/** A time on chain, in UTC. */
export function formatTime(seconds: number | bigint): string {
  const date = new Date(Number(seconds) * 1000);
  return Number.isNaN(date.getTime()) ? `Unix time ${seconds}` : date.toISOString().replace(/T(.*)\..*/, " $1 UTC");
}

/** Takes `12`, `v12`, `#12`, `live` or `pending`. */
export function parseVersion(text: string): VersionRef {
  const typed = trimPasted(text).toLowerCase();
  if (typed === "live" || typed === "pending") return typed;
  const digits = /^(?:v|#|version)?\s*(\d{1,15})$/.exec(typed)?.[1];
  if (digits !== undefined) return Number(digits);
  throw invalid("InvalidVersion", text, "a version", "Give a number such as 12 or v12, or live or pending.");
}

/** A full commit hash as git prints it, from that or a link to the commit. Empty for no text or `none`. */
export function parseCommit(text: string): string {
  const typed = trimPasted(text).toLowerCase();
  if (typed === "" || typed === "none") return "";
  const hash = /^(?:0x|commit\s+|https?:\/\/\S+\/commits?\/)?([0-9a-f]{40}|[0-9a-f]{64})\/?(?:[?#]\S*)?$/.exec(typed);
  if (hash?.[1]) return hash[1];
  throw invalid("InvalidCommit", text, "a full commit hash", "Give all 40 or 64 digits, as git rev-parse prints them.");
}

export function parseSiteRole(text: string): SiteRole {
  return parseRole(text, SITE_ROLES, "a role on a site");
}

export function parseCollectionRole(text: string): CollectionRole {
  return parseRole(text, COLLECTION_ROLES, "a role on the router");
}

/** A role as a sentence names it, from its number on chain. */
export function roleTitle(roles: readonly string[], role: number | bigint): string {
  return roles[Number(role)]?.replace(/^./, (first) => first.toUpperCase()) ?? `number ${role}`;
}

function parseRole<Role extends string>(text: string, roles: readonly Role[], what: string): Role {
  const typed = trimPasted(text).toLowerCase();
  const role = roles.find((name, index) => [name, `${name}s`, `${name}_role`, String(index)].includes(typed));
  if (role) return role;
  throw invalid("InvalidRole", text, what, `Use ${roles.slice(0, -1).join(", ")} or ${roles.at(-1)}.`);
}

function invalid(code: AnyCode, text: string, what: string, remedy: string): SitemintError {
  return new SitemintError("input", code, `${describePasted(text)} is not ${what}.`, { remedy });
}

/** More than this is far more likely to be wei or gwei. */
const MAX_ETHER = 1_000_000n * 10n ** 18n;

/** In wei, from an amount of ether such as `0.01` or `0.01 ETH`. A comma is refused, since it has two readings. */
export function parseEther(given: string | number): bigint {
  const text =
    typeof given === "number"
      ? given.toLocaleString("en-US", { useGrouping: false, maximumFractionDigits: 18 })
      : given;
  const amount = /^(\d{0,30}\.\d{1,18}|\d{1,30})\s*(?:eth|ether)?$/i.exec(trimPasted(text))?.[1];
  const wei = amount === undefined ? undefined : parseUnits(amount, "ether");
  if (wei !== undefined && wei < MAX_ETHER) return wei;
  throw new SitemintError("input", "InvalidAmount", `${describePasted(text)} is not an amount of ether.`);
}
