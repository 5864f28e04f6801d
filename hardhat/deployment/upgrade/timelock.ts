import { AbiCoder, Interface, keccak256, toBeHex, ZeroHash } from "ethers";
import { formatDuration, formatTime } from "../../../src/core/chain/parse";
import { sendOrPropose } from "../send/roles";
import type { Call, Session } from "../session";
import { getLogs, inRanges, type Log } from "../../../src/core/chain/rpc/logs";
import { SitemintError } from "../../../src/core/errors";
import { grantedRoles, scheduledCalls } from "../../../src/core/site/upgrades";

// In the order of TimelockController's OperationState.
const STATES = ["unscheduled", "waiting", "ready", "done"] as const;

export interface Operation {
  id: string;
  summary: string;
  /** The arguments that scheduling and executing share. */
  batch: [targets: string[], values: number[], payloads: string[], predecessor: string, salt: string];
  state: (typeof STATES)[number];
  /** How often the same calls have gone through the timelock before. */
  timesDone: number;
}

/**
 * The timelock's operation for these calls that is not yet executed. Its salt is the number of times that they were
 * executed before, so any checkout finds it with view calls alone, and the same calls can be scheduled again.
 */
export async function findOperation(session: Session, calls: Call[]): Promise<Operation> {
  const summary = calls.map((call) => call.summary).join("; ");
  for (let timesDone = 0; ; timesDone++) {
    const [targets, payloads] = [calls.map(({ to }) => to), calls.map(({ data }) => data)];
    const batch: Operation["batch"] = [targets, calls.map(() => 0), payloads, ZeroHash, toBeHex(timesDone, 32)];
    const id = keccak256(
      AbiCoder.defaultAbiCoder().encode(["address[]", "uint256[]", "bytes[]", "bytes32", "bytes32"], batch),
    );
    const state = await stateOf(session, id);
    if (state !== "done") return { id, summary, batch, state, timesDone };
  }
}

export async function stateOf(session: Session, id: string): Promise<Operation["state"]> {
  return STATES[Number(await session.read<bigint>("Timelock", "getOperationState", [id]))] ?? "unscheduled";
}

export function isScheduled({ state }: Pick<Operation, "state">): boolean {
  return state === "waiting" || state === "ready";
}

export async function readyTime(session: Session, id: string): Promise<string> {
  return formatTime(await session.read<bigint>("Timelock", "getTimestamp", [id]));
}

/**
 * Takes the calls as far through the timelock as they can go now: schedules them, waits, or executes them.
 * @param by The one account that may propose them, if it matters who does.
 */
export async function scheduleOrExecute(session: Session, calls: Call[], by?: string): Promise<void> {
  const { id, summary, batch, state: found } = await findOperation(session, calls);
  if (found === "unscheduled") {
    const delay = await session.read<bigint>("Timelock", "getMinDelay");
    const wait = formatDuration(Number(delay));
    const schedule = session.call(`Schedule, with a delay of ${wait}: ${summary}`, "Timelock", "scheduleBatch", [
      ...batch,
      delay,
    ]);
    if (!(await sendOrPropose(session, "proposer", schedule, by))) {
      return session.handoff.note(
        `Operation ${id} will be ready ${wait} after it is scheduled. Run this command again then.`,
      );
    }
  }
  if ((await stateOf(session, id)) === "waiting") {
    return session.handoff.note(
      `Scheduled: ${summary}.\nIt is ready at ${await readyTime(session, id)}. Run this command again then.`,
    );
  }
  const execute = session.call(`Execute: ${summary}`, "Timelock", "executeBatch", batch);
  // Anyone may execute, so only a run with no key at all leaves it to the admin.
  if (session.deployer) await session.deployer.send(execute);
  else await sendOrPropose(session, "proposer", execute);
}

export async function cancelOperation(
  session: Session,
  { id, summary }: Pick<Operation, "id" | "summary">,
): Promise<void> {
  await sendOrPropose(session, "canceller", session.call(`Cancel: ${summary}`, "Timelock", "cancel", [id]));
}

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

/** The timelock cannot list its operations or its members, so they are found in its logs and confirmed with view calls. */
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
