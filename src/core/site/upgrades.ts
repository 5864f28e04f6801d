import { dataSlice, getAddress, type Result, ZeroAddress } from "ethers";
import { probe, routerContract, TolerantInterface } from "../chain/contracts";
import { formatTime } from "../chain/parse";
import { callAt } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { type Log, recentLogs } from "../chain/rpc/logs";
import type { Warning } from "../errors";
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

/** One call of a timelock's operation. */
export interface ScheduledCall {
  /** The operation's id. */
  id: string;
  index: number;
  target: string;
  data: string;
  /** In seconds, from the block of `log`. */
  delay: number;
  log: Log;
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
  "event RoleGranted(bytes32 indexed role, address indexed account, address indexed sender)",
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
  const beacon = collection.beacon ?? (await routerContract({ chain, collection }).beacon());
  const timelock = await timelockOf(chain, beacon);
  const { logs, searchedFrom } = await recentLogs(chain, { address: timelock });
  const scheduled = await Promise.all(
    scheduledCalls(logs)
      .filter(({ target }) => target === beacon)
      .flatMap(({ id, data }) => changesOf(data).map(({ logic }) => ({ id, logic })))
      .map(async ({ id, logic }) => {
        const [readyAt = 0] = (await read(chain, TIMELOCK, timelock, "getTimestamp", id)) ?? [];
        return { id, logic, readyAt: Number(readyAt) };
      }),
  );
  return { scheduled, searchedFrom };
}

/** The beacon's owner, which is the timelock unless the power to upgrade was handed on. Zero if it has none. */
export async function timelockOf(chain: Chain, beacon: string): Promise<string> {
  return (await read(chain, BEACON, beacon, "owner"))?.[0] ?? ZeroAddress;
}

/**
 * The calls that a timelock's logs schedule and do not go on to execute or cancel.
 * @param logs Oldest first.
 */
export function scheduledCalls(logs: Log[]): ScheduledCall[] {
  const operations = new Map<string, ScheduledCall[]>();
  for (const log of logs) {
    const { name, args } = parseTimelockLog(log) ?? {};
    if (!args || name === "RoleGranted") continue;
    if (name === "CallScheduled") {
      const { id, index, target, data, delay } = args;
      const call = { id, index: Number(index), target, data, delay: Number(delay), log };
      operations.set(id, [...(operations.get(id) ?? []), call]);
    } else operations.delete(args.id);
  }
  return [...operations.values()].flat();
}

/** The roles that a timelock's logs grant, once each. Some may have been revoked since. */
export function grantedRoles(logs: Log[]): { role: string; account: string }[] {
  const grants = logs.map(parseTimelockLog).flatMap((event) => (event?.name === "RoleGranted" ? [event.args] : []));
  return [...new Map(grants.map(({ role, account }) => [role + account, { role, account }])).values()];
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

/** The beacon's owner may be any contract, and emit anything under the timelock's topics. */
function parseTimelockLog(log: Log): { name: string; args: Result } | null {
  try {
    return TIMELOCK.parseLog(log);
  } catch {
    return null;
  }
}

/** Undefined if the contract lacks the function. */
function read(
  chain: Chain,
  abi: TolerantInterface,
  to: string,
  name: string,
  ...args: unknown[]
): Promise<Result | undefined> {
  const reply = callAt(chain, { to, data: abi.encodeFunctionData(name, args) });
  return probe(reply.then((data) => abi.decodeFunctionResult(name, data)));
}
