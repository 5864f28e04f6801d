import { getAddress, type Interface, type Result, ZeroAddress } from "ethers";
import { probe, ROUTER, SITE } from "../../../core/chain/contracts";
import { decodeValues } from "../../../core/chain/abi-codec";
import { SITE_ROLES } from "../../../core/chain/parse";
import { callAt } from "../../../core/chain/rpc/blocks";
import type { Log } from "../../../core/chain/rpc/logs";
import type { Build } from "../../../core/site/builds";
import type { Collection, Site } from "../../../core/site/find";
import { BEACON, changesOf, type ScheduledUpgrade, TIMELOCK } from "../../../core/site/upgrades";
import { decodeContenthash } from "../../../core/ipfs/contenthash";
import { alertId, type News } from "../alerts/alert";

/** Something that the chain tells. */
export interface Story {
  /** The same in whichever block it lands, and however it is found. */
  key: string;
  news: News;
  /** The site's. */
  address?: string;
}

type Telling = (args: Result, site: string) => News | undefined;

const version = (args: Result): number => Number(args.version);
const live: Telling = (args, site) =>
  args.version
    ? { type: "build.live", data: { site, version: version(args) } }
    : { type: "site.offline", data: { site } };
const role =
  (granted: boolean): Telling =>
  ({ role: number, account, sender }, site) => ({
    type: "role.changed",
    data: { site, role: SITE_ROLES[Number(number)] ?? String(number), account, granted, sender },
  });

const OF_SITE: Record<string, Telling> = {
  BuildPublished(args, site) {
    const contenthash = decodeContenthash(args.contenthash);
    if (!args.promotableAt || !contenthash) return live(args, site);
    const build = { version: version(args), contenthash, commit: args.commit.slice(2) };
    return pendingNews(site, build, Number(args.promotableAt), args.publisher);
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

const OF_TOKEN: Record<string, Telling> = {
  Transfer: ({ from, to }, site) =>
    from === ZeroAddress
      ? undefined
      : { type: "owner.changed", data: { site, owner: to === ZeroAddress ? null : to, previous: from } },
  SiteBlockedSet: ({ blocked }, site) => ({ type: blocked ? "site.blocked" : "site.unblocked", data: { site } }),
};

const topics = (abi: Interface, names: string[]): string[] => names.map((name) => abi.getEvent(name)?.topicHash ?? "");

export const SITE_TOPICS = topics(SITE, Object.keys(OF_SITE));
export const COLLECTION_TOPICS = [
  ...topics(ROUTER, [...Object.keys(OF_TOKEN), "SiteMinted"]),
  ...topics(BEACON, ["Upgraded", "OwnershipTransferred"]),
  ...topics(TIMELOCK, ["CallScheduled"]),
];

/** Undefined for a log that is not what its topic says, which a site's upgraded logic could emit. */
export function readLog(abi: Interface, log: Log): { name: string; args: Result } | undefined {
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

/** @param place Tells apart the logs of one transaction. */
export function siteStory(site: Site, event: { name: string; args: Result }, place: string): Story | undefined {
  const news = (OF_SITE[event.name] ?? OF_TOKEN[event.name])?.(event.args, site.name);
  if (news?.type === "build.pending") return pendingStory(site, news);
  return news && { key: alertId(site.chain.chainId, site.address, place), news, address: site.address };
}

export function pendingNews(
  site: string,
  { version, contenthash, commit }: Pick<Build, "version" | "contenthash" | "commit">,
  promotableAt: number,
  publisher: string | null,
): Extract<News, { type: "build.pending" }> {
  const content = { cid: contenthash.cid ?? null, contenthash: contenthash.text };
  const review = { review: "running", reviewError: null, findings: null, findingCounts: null } as const;
  return { type: "build.pending", data: { site, version, ...content, commit, publisher, promotableAt, ...review } };
}

export function pendingStory({ chain, address }: Site, news: Extract<News, { type: "build.pending" }>): Story {
  const { version, contenthash, commit } = news.data;
  return { key: alertId(chain.chainId, address, version, contenthash, commit), news, address };
}

export function upgradeStory({ chain, parent, router }: Collection, { id, logic, readyAt }: ScheduledUpgrade): Story {
  const news: News = { type: "upgrade.scheduled", data: { parent, operation: id, logic: logic ?? null, readyAt } };
  return { key: alertId(chain.chainId, router, id, logic ?? "", readyAt), news };
}

/** From a log of the beacon or of its timelock. */
export async function collectionStories(
  collection: Collection & { beacon: string },
  log: Log,
  place: string,
): Promise<Story[]> {
  const { chain, parent, beacon } = collection;
  const address = getAddress(log.address);
  const { name, args } = readLog(address === beacon ? BEACON : TIMELOCK, log) ?? {};
  if (args && address === beacon) {
    const news: News = {
      type: "upgrade.executed",
      data: { parent, logic: name === "Upgraded" ? args.implementation : null },
    };
    return [{ key: alertId(chain.chainId, beacon, place), news }];
  }
  if (name !== "CallScheduled" || args?.target !== beacon) return [];
  const block = await chain.provider.send("eth_getBlockByHash", [log.blockHash, false]);
  const readyAt = Number(block?.timestamp ?? Math.floor(Date.now() / 1000)) + Number(args.delay);
  return changesOf(args.data).map(({ logic }) => upgradeStory(collection, { id: args.id, logic, readyAt }));
}

export async function timelockOf({ chain, beacon }: Collection & { beacon: string }): Promise<string> {
  const owner = await probe(callAt(chain, { to: beacon, data: BEACON.encodeFunctionData("owner") }));
  return owner ? BEACON.decodeFunctionResult("owner", owner)[0] : ZeroAddress;
}
