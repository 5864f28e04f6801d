import { getAddress, type Interface, type Result, ZeroAddress } from "ethers";
import { decodeValues } from "../../../core/chain/abi-codec";
import { SITE_ROLES } from "../../../core/chain/parse";
import type { Log } from "../../../core/chain/rpc/logs";
import type { Build } from "../../../core/site/builds";
import type { Collection, Site } from "../../../core/site/find";
import { BEACON, changesOf, scheduledCalls, type ScheduledUpgrade, TIMELOCK } from "../../../core/site/upgrades";
import { ROUTER, SITE } from "../../../core/chain/contracts";
import { decodeContenthash } from "../../../core/ipfs/contenthash";
import { alertId, type AlertPayload } from "../alerts/alert";

/** Something that happened on chain, and is worth an alert. */
export interface ChainEvent {
  /** The same in whichever block it lands, and however it is found. */
  key: string;
  payload: AlertPayload;
  /** The site's. */
  address?: string;
}

export type LoggedEvent = ChainEvent & { block: number; blockHash: string };

type PendingPayload = Extract<AlertPayload, { type: "build.pending" }>;
type EventMapper = (args: Result, site: string) => AlertPayload | undefined;

const version = (args: Result): number => Number(args.version);
const live: EventMapper = (args, site) => livePayload(site, version(args));
const role =
  (granted: boolean): EventMapper =>
  ({ role: number, account, sender }, site) => ({
    type: "role.changed",
    data: { site, role: SITE_ROLES[Number(number)] ?? String(number), account, granted, sender },
  });

const SITE_EVENTS: Record<string, EventMapper> = {
  BuildPublished(args, site) {
    const contenthash = decodeContenthash(args.contenthash);
    if (!args.promotableAt || !contenthash) return live(args, site);
    const build = { version: version(args), contenthash, commit: args.commit.slice(2) };
    return pendingPayload(site, build, Number(args.promotableAt), args.publisher);
  },
  LiveVersionSet: live,
  BuildApproved: (args, site) => ({
    type: "build.approved",
    data: { site, version: version(args), reviewer: args.reviewer },
  }),
  ApprovalWithdrawn: (args, site) => ({
    type: "build.unapproved",
    data: { site, version: version(args), reviewer: args.reviewer },
  }),
  BuildRevoked: (args, site) => ({
    type: "build.revoked",
    data: { site, version: version(args), sender: args.sender },
  }),
  BuildLapsed: (args, site) => ({ type: "build.lapsed", data: { site, version: version(args) } }),
  RoleGranted: role(true),
  RoleRevoked: role(false),
  ReviewDelaySet: ({ delay }, site) => ({ type: "delay.changed", data: { site, delay: Number(delay) } }),
  ApprovalThresholdSet: ({ threshold }, site) => ({
    type: "threshold.changed",
    data: { site, threshold: Number(threshold) },
  }),
  NameLinked: ({ name }, site) => ({ type: "name.changed", data: { site, name } }),
  NameUnlinked: (_, site) => ({ type: "name.changed", data: { site, name: null } }),
  AutoUpgradeSet: ({ enabled }, site) => ({ type: "upgrade.choice_changed", data: { site, autoUpgrade: enabled } }),
};

const TOKEN_EVENTS: Record<string, EventMapper> = {
  Transfer: ({ from, to }, site) =>
    from === ZeroAddress
      ? undefined
      : { type: "owner.changed", data: { site, owner: to === ZeroAddress ? null : to, previous: from } },
  SiteBlockedSet: ({ blocked }, site) => ({ type: blocked ? "site.blocked" : "site.unblocked", data: { site } }),
};

const topics = (abi: Interface, names: string[]): string[] => names.map((name) => abi.getEvent(name)?.topicHash ?? "");

export const SITE_TOPICS = topics(SITE, Object.keys(SITE_EVENTS));
export const COLLECTION_TOPICS = [
  ...topics(ROUTER, [...Object.keys(TOKEN_EVENTS), "SiteMinted"]),
  ...topics(BEACON, ["Upgraded", "OwnershipTransferred"]),
  ...topics(TIMELOCK, ["CallScheduled"]),
];

/** Undefined for a log that is not what its topic says, which a site's upgraded logic could emit. */
export function decodeLog(abi: Interface, log: Log): { name: string; args: Result } | undefined {
  try {
    const event = abi.getEvent(log.topics[0] ?? "");
    if (!event) return undefined;
    // ethers throws on a string that is not UTF-8, and the chain takes any bytes.
    const plain = decodeValues(
      event.inputs.filter(({ indexed }) => !indexed),
      log.data,
    );
    const indexed = event.inputs
      .filter(({ indexed }) => indexed)
      .map((input, index) => [input.name, decodeValues([input], log.topics[index + 1] ?? "0x")[0]]);
    return { name: event.name, args: { ...plain.toObject(), ...Object.fromEntries(indexed) } };
  } catch {
    return undefined;
  }
}

/** @param logKey Tells apart the logs of one transaction. */
export function siteEvent(site: Site, event: { name: string; args: Result }, logKey: string): ChainEvent | undefined {
  const payload = (SITE_EVENTS[event.name] ?? TOKEN_EVENTS[event.name])?.(event.args, site.name);
  if (payload?.type === "build.pending") return pendingEvent(site, payload);
  return payload && { key: alertId(site.chain.chainId, site.address, logKey), payload, address: site.address };
}

export function livePayload(site: string, version: number): AlertPayload {
  return version ? { type: "build.live", data: { site, version } } : { type: "site.offline", data: { site } };
}

export function pendingPayload(
  site: string,
  { version, contenthash, commit }: Pick<Build, "version" | "contenthash" | "commit">,
  promotableAt: number,
  publisher: string | null,
): PendingPayload {
  const content = { cid: contenthash.cid ?? null, contenthash: contenthash.text };
  const review = { review: "running", reviewError: null, findings: null, findingCounts: null } as const;
  return { type: "build.pending", data: { site, version, ...content, commit, publisher, promotableAt, ...review } };
}

export function pendingEvent({ chain, address }: Site, payload: PendingPayload): ChainEvent {
  const { version, contenthash, commit } = payload.data;
  return { key: alertId(chain.chainId, address, version, contenthash, commit), payload, address };
}

export function upgradeEvent(
  { chain, parent, router }: Collection,
  { id, logic, readyAt }: ScheduledUpgrade,
): ChainEvent {
  const payload: AlertPayload = {
    type: "upgrade.scheduled",
    data: { parent, operation: id, logic: logic ?? null, readyAt },
  };
  return { key: alertId(chain.chainId, router, id, logic ?? "", readyAt), payload };
}

/** From a log of the beacon or of its timelock. */
export async function collectionEvents(
  collection: Collection & { beacon: string },
  log: Log,
  logKey: string,
): Promise<ChainEvent[]> {
  const { chain, parent, beacon } = collection;
  if (getAddress(log.address) === beacon) {
    const event = decodeLog(BEACON, log);
    const data = { parent, logic: event?.name === "Upgraded" ? event.args.implementation : null };
    return event ? [{ key: alertId(chain.chainId, beacon, logKey), payload: { type: "upgrade.executed", data } }] : [];
  }
  const [call] = scheduledCalls([log]);
  if (call?.target !== beacon) return [];
  const block = await chain.provider.send("eth_getBlockByHash", [log.blockHash, false]);
  const readyAt = Number(block?.timestamp ?? Math.floor(Date.now() / 1000)) + call.delay;
  return changesOf(call.data).map(({ logic }) => upgradeEvent(collection, { id: call.id, logic, readyAt }));
}
