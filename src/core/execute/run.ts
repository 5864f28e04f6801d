// The one way in which the library writes to the chain: plan at one block, simulate, ask, and execute.
import { callAt } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { type AnyCode, SitemintError } from "../errors";
import { type Call, estimateGas } from "../tx/gas";
import { ignoreNetwork } from "../tx/nonces";
import { NonceConflictError, readAccountState } from "../tx/queue";
import type { Receipt } from "../tx/status";
import {
  type ChainSnapshot,
  openWrite,
  readChainSnapshot,
  refreshSnapshot,
  requireCurrent,
  type WriteContext,
} from "./context";
import { dryRun } from "./dry-run";
import type { OpenMode } from "./mode";
import { type Executed, type ExecuteHooks, type Job, senderOf, type WritePlan } from "./plan";
import { sendThroughRelay } from "./relay";
import { safeGasEffects, toSafeBatch } from "./safe";
import { send } from "./send";
import { sign } from "./sign";
import type { WriteFunction, WriteOptions, WriteResult } from "./types";

type OnChain = { chain: Chain };
type WriteTarget = OnChain | { site: OnChain } | { collection: OnChain };
type Simulation = Pick<Job<"send">, "estimates" | "accountState">;

export interface RunOptions<Planned> extends Pick<ExecuteHooks, "waitUntilDue"> {
  /** The block to plan at first. The newest, unless given. */
  head?: ChainSnapshot;
  onReceipt?(receipt: Receipt, plan: Planned): void;
}

export interface Execution<Planned> {
  /** The plan that was executed, which may not be the first that was made. */
  plan: Planned;
  result: WriteResult;
  /** The last transaction's, if the write was sent. */
  receipt?: Receipt;
}

/** How often other jobs with the same key may come first. */
const MAX_CONFLICTS = 16;

/** Makes a public function of a write. It checks `via`, and narrows the result's `outcome` by it. */
export function defineWrite<Options extends WriteOptions & WriteTarget, Result extends WriteResult>(
  run: (write: WriteContext, options: Options) => Promise<Result>,
): WriteFunction<Options, Result> {
  return (async (options: Options) => {
    const { site, collection, chain } = options as Partial<OnChain & Record<"site" | "collection", OnChain>>;
    return run(await openWrite(site?.chain ?? collection?.chain ?? (chain as Chain), options), options);
  }) as WriteFunction<Options, Result>;
}

/**
 * Plans and executes a write. It is planned again if the node turns out to have been behind, or if another job of the
 * same key came first. So `planAt` may only read: whatever is slow or leaves a trace belongs before this call.
 */
export async function runPlan<Planned extends WritePlan>(
  write: WriteContext,
  planAt: (head: ChainSnapshot) => Promise<Planned> | Planned,
  options: RunOptions<Planned> = {},
): Promise<Execution<Planned>> {
  let head = options.head ?? (await readChainSnapshot(write));
  let replacement: unknown;
  let decided: Planned | undefined;
  for (let conflicts = 0; ;) {
    const prepared = await retryIfBehind(write, head, async (at) => {
      const plan = decided ?? (await planAt(at));
      // What took the transaction's place may be a rollback, which a second try would undo.
      if (replacement && plan.steps.length > 0) throw replacement;
      return { plan, simulation: await simulate(write, at, plan) };
    });
    const { plan, simulation } = prepared;
    head = prepared.head;

    if (plan.steps.length === 0) {
      const { block } = head.chain;
      if (!head.isRefreshed) head = await refreshSnapshot(write, head);
      await requireCurrent(head, head.readAtMs);
      if (head.chain.block !== block) continue;
      write.warn(...plan.warnings);
      const { summary, effects } = plan;
      return { plan, result: { outcome: "unchanged", summary, effects, warnings: write.warnings } };
    }

    try {
      return await execute(write, head, plan, simulation, options);
    } catch (error) {
      if (plan.once && hasCode(error, "TransactionReplaced")) replacement = error;
      else if (!isConflict(write, plan, error) || ++conflicts >= MAX_CONFLICTS) throw error;
      // A rollback or a veto that is signed again must keep its build, though "live" may by now be another.
      if (!plan.once) decided = plan;
      head = await refreshSnapshot(write, head);
    }
  }
}

/** Runs `read` at a block. If it is refused and the node has a newer block by then, it is run once more, at that one. */
export async function retryIfBehind<Value extends object>(
  write: WriteContext,
  head: ChainSnapshot,
  read: (head: ChainSnapshot) => Promise<Value>,
): Promise<Value & { head: ChainSnapshot }> {
  try {
    return { ...(await read(head)), head };
  } catch (error) {
    if (!(error instanceof SitemintError) || error.kind === "network") throw error;
    const newer = await readChainSnapshot(write, head.chain).catch(ignoreNetwork);
    if (!newer || newer.chain.block === head.chain.block) throw error;
    return { ...(await read(newer)), head: newer };
  }
}

/** Throws if the chain would refuse the call. */
export async function tryCall({ from }: WriteContext, chain: Chain, { to, data, value }: Call): Promise<void> {
  await callAt(chain, { from, to, data, value });
}

/** Once a transaction has succeeded, a node that fails must not make it look as if it had not. */
export async function unlessNodeFails<Value>(write: WriteContext, check: Promise<Value>): Promise<Value | undefined> {
  try {
    return await check;
  } catch (error) {
    if (!(error instanceof SitemintError) || error.kind !== "network") throw error;
    const message = `The transaction succeeded, but could not be checked. ${error.message}`;
    write.warn({ code: "Unconfirmed", message });
    return undefined;
  }
}

async function simulate(write: WriteContext, { chain }: ChainSnapshot, plan: WritePlan): Promise<Simulation> {
  const { steps, trial } = plan;
  if (trial) await tryCall(write, chain, trial);
  if (steps.length === 0) return { estimates: [] };
  write.signal?.throwIfAborted();
  write.progress("simulate", "Simulating");
  const [estimates, accountState] = await Promise.all([
    Promise.all(steps.map((step) => step.assumedGas ?? estimateGas(chain, senderOf(write, step), step))),
    // While a person thinks, fees and nonces go stale.
    write.via.mode === "send" && !write.confirm ? readAccountState(chain, senderOf(write, steps[0])) : undefined,
  ]);
  return { estimates, accountState };
}

async function execute<Planned extends WritePlan>(
  write: WriteContext,
  planned: ChainSnapshot,
  plan: Planned,
  simulation: Simulation,
  { onReceipt, waitUntilDue }: RunOptions<Planned>,
): Promise<Execution<Planned>> {
  const { via, confirm, warnings } = write;
  write.warn(...plan.warnings);
  const effects = [...plan.effects, ...(via.mode === "safe" ? safeGasEffects(plan) : [])];
  const words = { summary: plan.summary, effects, warnings };
  let head = planned;
  if (confirm && via.mode !== "dry-run") {
    if (!(await confirm(words))) throw new SitemintError("input", "Cancelled", "Cancelled, and nothing was changed.");
    // A node keeps the state of recent blocks only.
    head = { ...(await readChainSnapshot(write, planned.chain)), nonces: planned.nonces };
  }
  write.signal?.throwIfAborted();

  const hooks: ExecuteHooks = { waitUntilDue, onReceipt: (receipt) => onReceipt?.(receipt, plan) };
  const job = { write, head, plan: { ...plan, effects }, ...simulation, ...hooks };
  const { receipts, ...outcome } = await executeIn(via, job);
  return { plan, result: { ...outcome, ...words }, receipt: receipts?.at(-1) };
}

function executeIn(via: OpenMode, job: Omit<Job<never>, "via">): Promise<Executed> | Executed {
  switch (via.mode) {
    case "send":
      return send({ ...job, via });
    case "dry-run":
      return dryRun({ ...job, via });
    case "sign":
      return sign({ ...job, via });
    case "relay":
      return sendThroughRelay({ ...job, via });
    case "safe":
      return toSafeBatch({ ...job, via });
  }
}

/** Whether nothing was changed, because something else came first, and a new plan may succeed. */
function isConflict({ via }: WriteContext, { once }: WritePlan, error: unknown): boolean {
  if (error instanceof NonceConflictError) return once || via.mode === "relay";
  // Someone else promoted or vetoed the build that was to be promoted first.
  return once === true && hasCode(error, "BuildNotPending");
}

function hasCode(error: unknown, code: AnyCode): boolean {
  return error instanceof SitemintError && error.code === code;
}
