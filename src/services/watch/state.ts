import { isAddress, isHexString } from "ethers";
import type { PendingTransaction } from "../../core/tx/journal";
import { asObject } from "../../core/http/replies";
import type { Alert, PendingData } from "./alerts/alert";
import { isAlertType, messageOf } from "./alerts/words";

export interface Queued {
  alert: Alert;
  /** The keys of the targets that have it. */
  sent: string[];
  /** In milliseconds. Until then it waits for its review. */
  heldUntil?: number;
}

/** An alert that came from a recent block, and that a second reading of that block must not raise again. */
export interface Seen {
  block: number;
  /** The id that it went out under. */
  id: string;
  type: string;
  site?: string;
  address?: string;
  /** It was read from a contract's state at `block`, and its log may be older. */
  undated?: boolean;
  /** A reorganisation took it away. If it comes back it is told again, under a new id. */
  undone?: boolean;
}

/** A pending build that has had its alert, or any build whose findings are still owed. */
export interface Announced {
  address: string;
  /** Its alert's. */
  id: string;
  data: PendingData;
  pending: boolean;
  reviewed: boolean;
}

export const PURPOSES = ["routine", "approval", "protection"] as const;
export type Purpose = (typeof PURPOSES)[number];

export interface Expense {
  /** In milliseconds. */
  time: number;
  /** Names the promotion or the request. */
  what: string;
  purpose: Purpose;
  /** Whose share it comes from. */
  account: string;
  /** What it cost, or the most that it can until that is known. */
  wei: string;
  /** Until it is in a block, or can no longer be. */
  flight?: PendingTransaction;
  /** The nonce of a transaction that no node has. The next one at that nonce rules it out. */
  lostAt?: number;
}

export interface State {
  format: "sitemint-watch";
  version: 1;
  /** The chain and the router. */
  scope: string;
  /** The last block that was read, and the first that ever was. */
  place?: { block: number; hash: string; since: number };
  seen: Record<string, Seen>;
  builds: Announced[];
  /** The lasting conditions that have had their alert. */
  conditions: string[];
  outbox: Queued[];
  spending: Expense[];
  dnslink?: { domain: string; address: string; epoch: number; value?: string | null };
}

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === "string";
const flag: Check = (value) => typeof value === "boolean";
const count: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const amount: Check = (value) => text(value) && /^\d{1,40}$/.test(value as string);
const address: Check = (value) => isHexString(value, 20) && isAddress(value);
const hash: Check = (value) => isHexString(value, 32);
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const nullable =
  (check: Check): Check =>
  (value) =>
    value === null || check(value);
const list =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const shape =
  (fields: Record<string, Check>): Check =>
  (value) =>
    !!asObject(value) &&
    !Array.isArray(value) &&
    Object.entries(fields).every(([name, check]) => check(Object(value)[name]));

const worded = (type: unknown, data: unknown): boolean => {
  try {
    return isAlertType(type) && !!messageOf({ type, data } as Alert);
  } catch {
    return false;
  }
};
const id: Check = (value) => text(value) && /^msg_\w+$/.test(value as string);
const alert: Check = (value) =>
  shape({ id, timestamp: text, data: shape({ site: optional(text) }) })(value) &&
  worded(Object(value).type, Object(value).data);
const build: Check = (value) =>
  shape({ site: text, version: count, cid: nullable(text), publisher: nullable(address), promotableAt: count })(
    value,
  ) && worded("build.pending", value);
const seen = shape({
  block: count,
  id,
  type: text,
  site: optional(text),
  address: optional(address),
  undated: optional(flag),
  undone: optional(flag),
});
const flight = shape({
  from: address,
  nonce: count,
  fromBlock: count,
  to: address,
  data: (value) => isHexString(value, true),
  value: optional(amount),
  gasLimit: amount,
  offers: list(shape({ hash, maxFeePerGas: amount, maxPriorityFeePerGas: amount })),
});

const FIELDS: Record<string, Check> = {
  scope: text,
  place: optional(shape({ block: count, hash, since: count })),
  seen: (value) => shape({})(value) && Object.values(value as object).every(seen),
  builds: list(shape({ address, id, data: build, pending: flag, reviewed: flag })),
  conditions: list(text),
  outbox: list(shape({ alert, sent: list(text), heldUntil: optional(count) })),
  spending: list(
    shape({
      time: count,
      what: text,
      purpose: (value) => PURPOSES.includes(value as Purpose),
      account: text,
      wei: amount,
      flight: optional(flight),
      lostAt: optional(count),
    }),
  ),
  dnslink: optional(shape({ domain: text, address, epoch: count, value: optional(nullable(text)) })),
};

export function emptyState(scope: string): State {
  return {
    format: "sitemint-watch",
    version: 1,
    scope,
    seen: {},
    builds: [],
    conditions: [],
    outbox: [],
    spending: [],
  };
}

/** The name of the first part that is not as the watcher writes it. */
export function damagedPart(json: Record<string, unknown>): string | undefined {
  return Object.entries(FIELDS).find(([name, check]) => !check(json[name]))?.[0];
}
