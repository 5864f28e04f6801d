import { Interface } from "ethers";
import { getLogs, inRanges, type Log } from "../../../src/core/chain/rpc/logs";
import { SitemintError } from "../../../src/core/errors";
import { grantedRoles, scheduledCalls } from "../../../src/core/site/upgrades";
import type { Session } from "../session";
import { isScheduled, stateOf } from "./timelock";

// Below this, a search of a year's blocks would take thousands of requests.
const MIN_BLOCK_RANGE = 500;

export interface ScheduledOperation {
  id: string;
  summary: string;
  ready: boolean;
}

export interface TimelockState {
  /** Everything that can still be executed, whoever scheduled it. */
  scheduled: ScheduledOperation[];
  /** Every role that is held now. */
  grants: { role: string; account: string }[];
}

/** The timelock lists neither its operations nor its members, so its events say what to ask it about. */
export async function readTimelock(session: Session): Promise<TimelockState> {
  const logs = await readLogs(session);
  const calls = scheduledCalls(logs);
  const state: TimelockState = { scheduled: [], grants: [] };
  for (const id of new Set(calls.map(({ id }) => id))) {
    const batch = calls.filter((call) => call.id === id).map(({ target, data }) => describeCall(session, target, data));
    const now = await stateOf(session, id);
    if (isScheduled({ state: now })) state.scheduled.push({ id, summary: batch.join("; "), ready: now === "ready" });
  }
  for (const grant of grantedRoles(logs)) {
    if (await session.read<boolean>("Timelock", "hasRole", [grant.role, grant.account])) state.grants.push(grant);
  }
  return state;
}

async function readLogs({ node, records }: Session): Promise<Log[]> {
  const { address, linkedData } = records.get("Timelock");
  const last = (await node.latestBlock()).number;
  const search = (from: number, to: number): Promise<Log[]> => getLogs(node.chain, { address }, from, to);
  const range = { blocks: Infinity, least: MIN_BLOCK_RANGE };
  const logs: Log[] = [];
  try {
    for await (const { found } of inRanges([linkedData.fromBlock, last], search, range)) logs.push(...found);
    return logs;
  } catch (error) {
    if (!(error instanceof SitemintError && error.code === "NodeFailed")) throw error;
    const message = `The timelock's operations cannot be listed. ${error.message}`;
    throw new SitemintError("refused", "LogsUnavailable", message, {
      remedy: `Use a node that serves eth_getLogs for ${MIN_BLOCK_RANGE} blocks at a time.`,
    });
  }
}

function describeCall({ records }: Session, target: string, data: string): string {
  const [name, record] = records.all().find(([, { address }]) => address === target) ?? [];
  try {
    const call = record && new Interface(record.abi).parseTransaction({ data });
    // JSON escapes whatever control characters a string argument holds.
    const args = call && JSON.stringify([...call.args], (_, value) => (typeof value === "bigint" ? `${value}` : value));
    if (call && args) return `${name}.${call.name}(${args.slice(1, -1).replaceAll('"', "")})`;
  } catch {
    // The arguments do not fit the function, so the bytes are all there is to show.
  }
  return `a call to ${target} with data ${data}`;
}
