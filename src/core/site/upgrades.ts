import { dataSlice, getAddress, type Result } from "ethers";
import { probe, routerContract, TolerantInterface } from "../chain/contracts";
import { formatTime } from "../chain/parse";
import { callAt } from "../chain/rpc/blocks";
import { recentLogs } from "../chain/rpc/logs";
import type { Warning } from "../execute/types";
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

export const BEACON = new TolerantInterface([
  "function owner() view returns (address)",
  "function upgradeTo(address)",
  "function transferOwnership(address)",
  "event Upgraded(address indexed implementation)",
  "event OwnershipTransferred(address indexed previousOwner, address indexed newOwner)",
]);
export const TIMELOCK = new TolerantInterface([
  "function getTimestamp(bytes32) view returns (uint256)",
  "event CallScheduled(bytes32 indexed id, uint256 indexed index, address target, uint256 value, bytes data, bytes32 predecessor, uint256 delay)",
  "event CallExecuted(bytes32 indexed id, uint256 indexed index, address target, uint256 value, bytes data)",
  "event Cancelled(bytes32 indexed id)",
]);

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
  const { logs, searchedFrom } = await recentLogs(chain, { address: timelock });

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

/** What a call to the beacon changes: its logic, its owner, or nothing. */
export function changesOf(data: string): { logic: string | undefined }[] {
  const name = data.length >= 74 ? BEACON.getFunction(data.slice(0, 10))?.name : undefined;
  if (name === "upgradeTo") return [{ logic: getAddress(dataSlice(data, 16, 36)) }];
  return name === "transferOwnership" ? [{ logic: undefined }] : [];
}
