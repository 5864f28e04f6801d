// The format of the watcher's state file. A key that a release adds is optional, so that older files still open.
import { isAddress, isHexString } from "ethers";
import * as v from "valibot";
import { parseRequest, type SignedRequest } from "../../core/execute/request";
import type { Alert, PendingData } from "./alerts/alert";
import { isAlertType, messageOf } from "./alerts/messages";

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
/** In Unix milliseconds. */
const time = count;
const wei = v.pipe(v.string(), v.regex(/^\d{1,40}$/));
const address = v.custom<string>((value) => isHexString(value, 20) && isAddress(value));
const hash = v.custom<string>((value) => isHexString(value, 32));
const alertId = v.pipe(v.string(), v.regex(/^msg_\w+$/));

function succeeds(work: () => unknown): boolean {
  try {
    return Boolean(work());
  } catch {
    return false;
  }
}

/** An alert's data is sound if a message can be made of it. */
const hasMessage = (type: unknown, data: unknown): boolean =>
  isAlertType(type) && succeeds(() => messageOf({ type, data } as Alert));

const alertHead = v.object({ id: alertId, timestamp: v.string(), data: v.object({ site: v.optional(v.string()) }) });
const pendingHead = v.object({
  site: v.string(),
  version: count,
  cid: v.nullable(v.string()),
  publisher: v.nullable(address),
  promotableAt: count,
});

const queuedAlert = v.object({
  alert: v.custom<Alert>((value) => v.is(alertHead, value) && hasMessage(Object(value).type, value.data)),
  /** The keys of the targets that have it. */
  sent: v.array(v.string()),
  /** Until then it waits for its review. */
  heldUntil: v.optional(time),
});

/** An alert that came from a recent block. A second reading of that block must not raise it again. */
const seenEvent = v.object({
  block: count,
  /** The id that it went out under. */
  id: alertId,
  type: v.string(),
  site: v.optional(v.string()),
  address: v.optional(address),
  version: v.optional(count),
  /** It was read from a contract's state at `block`, and its log may be older. */
  undated: v.optional(v.boolean()),
  /** A reorganisation took it away. If it comes back it is told again, under a new id. */
  undone: v.optional(v.boolean()),
});

/** A pending build that has had its alert, or an earlier one whose review has not ended. */
const trackedBuild = v.object({
  address,
  /** Its alert's. */
  id: alertId,
  data: v.custom<PendingData>((value) => v.is(pendingHead, value) && hasMessage("build.pending", value)),
  pending: v.boolean(),
  reviewed: v.boolean(),
});

/** What the alerts so far have said of a site: its state at `block`, with the later logs applied. */
const siteFacts = v.object({
  block: count,
  owner: v.nullable(address),
  members: v.array(v.object({ role: v.string(), account: address })),
  delay: count,
  threshold: count,
  link: v.nullable(v.string()),
  liveVersion: count,
  blocked: v.boolean(),
  autoUpgrade: v.boolean(),
});

const pendingTransaction = v.object({
  from: address,
  nonce: count,
  fromBlock: count,
  to: v.optional(address),
  data: v.custom<string>((value) => isHexString(value, true)),
  value: v.optional(wei),
  gasLimit: wei,
  offers: v.array(v.object({ hash, maxFeePerGas: wei, maxPriorityFeePerGas: wei })),
});

const expense = v.object({
  time,
  /** Names the promotion or the request. */
  what: v.string(),
  purpose: v.picklist(["routine", "approval", "protection"]),
  /** Whose share it comes from. */
  account: v.string(),
  site: v.optional(address),
  /** What it cost, or the most that it can until that is known. */
  wei,
  /** Its transaction, while that is followed. */
  flight: v.optional(pendingTransaction),
  /** The transaction is in a block, and is followed only in case a reorganisation undoes it. */
  mined: v.optional(v.boolean()),
  /** A request that reduces harm. It is kept until its block is final, and sent again if its transaction is lost. */
  request: v.optional(v.custom<SignedRequest>((value) => succeeds(() => parseRequest({ ...Object(value) })))),
  /** The nonce of a transaction that no node has. The next one at that nonce rules it out. */
  lostAt: v.optional(count),
});

export const STATE = v.object({
  format: v.literal("sitemint-watch"),
  version: v.literal(1),
  /** The chain and the router. */
  scope: v.string(),
  /** The last block that was read. No log is asked for from before `since`. */
  place: v.optional(v.object({ block: count, hash, since: count })),
  seen: v.record(v.string(), seenEvent),
  builds: v.array(trackedBuild),
  /** The lasting conditions that have had their alert. */
  conditions: v.array(v.string()),
  outbox: v.array(queuedAlert),
  spending: v.array(expense),
  dnslink: v.optional(v.object({ domain: v.string(), address, epoch: count, value: v.nullish(v.string()) })),
  /** By site. */
  facts: v.optional(v.record(v.string(), siteFacts), {}),
  /** By site: its token's epoch when the watcher began to spend on it. */
  epochs: v.optional(v.record(v.string(), count), {}),
  /** By site: the bytes of pending builds that were fetched in the day that began at `since`. */
  fetched: v.optional(v.record(v.string(), v.object({ since: time, bytes: count })), {}),
  /** The builds that are never promoted, each as its site's address and then its version or its content hash. */
  barred: v.optional(v.array(v.string()), []),
  /** By task: how often it has failed in a row, and when it is tried again. */
  retries: v.optional(v.record(v.string(), v.object({ failures: count, at: time })), {}),
  /** By chat, site and type of alert: when the allowance of messages is whole again. */
  chatAllowances: v.optional(v.record(v.string(), time), {}),
  /** By check: how often it has run, which decides whose turn it is among the sites under the parent. */
  rounds: v.optional(v.record(v.string(), count), {}),
});

export type State = v.InferOutput<typeof STATE>;
export type QueuedAlert = v.InferOutput<typeof queuedAlert>;
export type TrackedBuild = v.InferOutput<typeof trackedBuild>;
export type SiteFacts = v.InferOutput<typeof siteFacts>;
export type Expense = v.InferOutput<typeof expense>;

const MAX_BARRED = 1000;

export function emptyState(scope: string): State {
  const empty = { seen: {}, builds: [], conditions: [], outbox: [], spending: [] };
  return v.parse(STATE, { format: "sitemint-watch", version: 1, scope, ...empty });
}

/** Removes the entries that match from one of the state's records. */
export function removeWhere<Value>(
  record: Record<string, Value>,
  matches: (value: Value, key: string) => boolean,
): void {
  for (const [key, value] of Object.entries(record)) if (matches(value, key)) Reflect.deleteProperty(record, key);
}

export function pendingBuild({ builds }: State, site: string): TrackedBuild | undefined {
  return builds.find((build) => build.pending && build.address === site);
}

/** Bars a build from promotion. Its content is barred too, since a reorganisation can give that another version. */
export function barBuild(state: State, site: string, version: number): void {
  const known = state.builds.find((build) => build.address === site && build.data.version === version);
  const keys = [version, ...(known ? [known.data.contenthash] : [])].map((name) => `${site} ${name}`);
  state.barred = [...new Set([...state.barred, ...keys])].slice(-MAX_BARRED);
}

export function isBarred({ barred }: State, { address: site, data }: TrackedBuild): boolean {
  return [data.version, data.contenthash].some((name) => barred.includes(`${site} ${name}`));
}
