import { AbiCoder, keccak256, toBeHex, ZeroHash } from "ethers";
import { formatDuration, formatTime } from "../../../src/core/chain/parse";
import { performAs } from "../send/authority";
import type { Call, Session } from "../session";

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
 * Where the next run of these calls stands. The salt counts their earlier runs, so any checkout finds the operation
 * with view calls alone, and the same calls can be made again.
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
export async function advance(session: Session, calls: Call[], by?: string): Promise<void> {
  const { id, summary, batch, state: found } = await findOperation(session, calls);
  if (found === "unscheduled") {
    const delay = await session.read<bigint>("Timelock", "getMinDelay");
    const wait = formatDuration(Number(delay));
    const schedule = session.call(`Schedule, with a delay of ${wait}: ${summary}`, "Timelock", "scheduleBatch", [
      ...batch,
      delay,
    ]);
    if (!(await performAs(session, "proposer", schedule, by))) {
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
  if (session.sender) await session.sender.send(execute);
  else await performAs(session, "proposer", execute);
}

export async function cancel(session: Session, { id, summary }: Pick<Operation, "id" | "summary">): Promise<void> {
  await performAs(session, "canceller", session.call(`Cancel: ${summary}`, "Timelock", "cancel", [id]));
}
