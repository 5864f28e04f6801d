import { dataSlice, getAddress, type Result, toQuantity } from "ethers";
import { SitemintError } from "../../errors";
import { probe, routerContract, TolerantInterface } from "../contracts";
import { formatTime } from "../parse";
import { callAt, headNumber } from "../rpc/blocks";
import type { Chain } from "../rpc/connect";
import { unlessRefused } from "../rpc/transport";
import type { Warning } from "../write/types";
import type { Collection } from "./find";

export interface ScheduledUpgrade {
  /** The timelock's id of the operation. */
  id: string;
  /** Undefined if the operation hands the power to upgrade to another account, which may need no delay. */
  logic: string | undefined;
  /** In Unix seconds. From then on anyone may execute it. */
  readyAt: number;
}

export interface Upgrades {
  scheduled: ScheduledUpgrade[];
  /**
   * The first block that was searched. Above 0, the node limits searches, and an older operation may be missing.
   * Undefined if the node gave no logs, so that nothing is known.
   */
  searchedFrom: number | undefined;
}

interface Log {
  topics: string[];
  data: string;
}

interface Search {
  logs: Log[];
  searchedFrom: number | undefined;
}

const BEACON = new TolerantInterface([
  "function owner() view returns (address)",
  "function upgradeTo(address)",
  "function transferOwnership(address)",
]);
const TIMELOCK = new TolerantInterface([
  "function getTimestamp(bytes32) view returns (uint256)",
  "event CallScheduled(bytes32 indexed id, uint256 indexed index, address target, uint256 value, bytes data, bytes32 predecessor, uint256 delay)",
  "event CallExecuted(bytes32 indexed id, uint256 indexed index, address target, uint256 value, bytes data)",
  "event Cancelled(bytes32 indexed id)",
]);

/** The ranges of blocks to which providers commonly limit a search, and how many of them are worth a status. */
const RANGES = [10_000, 2000, 500];
const MOST_SEARCHES = 12;
const PATIENCE_MS = 5000;
const UNKNOWN: Search = { logs: [], searchedFrom: undefined };

/**
 * The upgrades of a collection's site logic that wait on its timelock.
 * @example
 * ```ts
 * import { getUpgrades } from "sitemint/core";
 *
 * const { scheduled } = await getUpgrades({ collection });
 * export const dates = scheduled.map(({ readyAt }) => new Date(readyAt * 1000));
 * ```
 */
export async function getUpgrades(options: { collection: Collection }): Promise<Upgrades> {
  const { collection } = options;
  const { chain } = collection;
  const read = async (abi: TolerantInterface, to: string, name: string, ...args: unknown[]): Promise<Result> =>
    abi.decodeFunctionResult(name, await callAt(chain, { to, data: abi.encodeFunctionData(name, args) }));
  const beacon = collection.beacon ?? (await routerContract({ chain, collection }).beacon());
  const [timelock] = await read(BEACON, beacon, "owner");
  const { logs, searchedFrom } = await patiently(searchLogs(chain, timelock));

  const waiting = new Map<string, { logic: string | undefined }[]>();
  for (const log of logs) {
    const { name, args } = TIMELOCK.parseLog(log) ?? {};
    if (!args) continue;
    if (name !== "CallScheduled") waiting.delete(args.id);
    else if (args.target === beacon) waiting.set(args.id, [...(waiting.get(args.id) ?? []), ...changesOf(args.data)]);
  }
  const scheduled = await Promise.all(
    [...waiting].map(async ([id, changes]) => {
      const readyAt = Number((await probe(read(TIMELOCK, timelock, "getTimestamp", id)))?.[0] ?? 0);
      return changes.map(({ logic }) => ({ id, logic, readyAt }));
    }),
  );
  return { scheduled: scheduled.flat(), searchedFrom };
}

export function upgradeWarning({ logic, readyAt }: ScheduledUpgrade, running: string): Warning {
  const what = logic ? `An upgrade to the logic at ${logic}` : "A change of who may upgrade this site";
  const message = `${what} is scheduled, and anyone may execute it from ${formatTime(readyAt)}. To refuse it, opt out first and keep the logic at ${running}.`;
  return { code: "UpgradeScheduled", message };
}

function changesOf(data: string): { logic: string | undefined }[] {
  const name = data.length >= 74 ? BEACON.getFunction(data.slice(0, 10))?.name : undefined;
  if (name === "upgradeTo") return [{ logic: getAddress(dataSlice(data, 16, 36)) }];
  return name === "transferOwnership" ? [{ logic: undefined }] : [];
}

/** A node that is slow with logs, or fails on them, must not hold up a status. */
function patiently(search: Promise<Search>): Promise<Search> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(UNKNOWN), PATIENCE_MS);
    search
      .then(resolve, (error: unknown) => (error instanceof SitemintError ? resolve(UNKNOWN) : reject(error)))
      .finally(() => clearTimeout(timer));
  });
}

/** All of a contract's logs, or the newest that a few searches reach. Oldest first. */
async function searchLogs(chain: Chain, address: string): Promise<Search> {
  const search = (from: number, to: number | undefined): Promise<Log[] | undefined> =>
    unlessRefused(
      chain.provider.send("eth_getLogs", [
        { address, fromBlock: toQuantity(from), toBlock: to === undefined ? "latest" : toQuantity(to) },
      ]),
    );
  const all = await search(0, chain.block);
  if (all) return { logs: all, searchedFrom: 0 };

  const head = chain.block ?? (await headNumber(chain));
  for (const range of RANGES) {
    const startOf = (index: number): number => Math.max(head + 1 - (index + 1) * range, 0);
    const newest = await search(startOf(0), head);
    if (!newest) continue;
    const count = Math.min(MOST_SEARCHES, Math.ceil((head + 1) / range)) - 1;
    const older = await Promise.all(Array.from({ length: count }, (_, i) => search(startOf(i + 1), startOf(i) - 1)));
    const pages = [newest, ...older];
    // A node that prunes its logs refuses the older ranges.
    const found = pages.includes(undefined) ? pages.indexOf(undefined) : pages.length;
    return { logs: (pages.slice(0, found) as Log[][]).reverse().flat(), searchedFrom: startOf(found - 1) };
  }
  return UNKNOWN;
}
