import type { Account } from "../tx/account";
import type { Call } from "../tx/gas";
import type { AccountState } from "../tx/queue";
import type { Receipt } from "../tx/status";
import type { ChainSnapshot, WriteContext } from "./context";
import type { OpenMode } from "./mode";
import type { Outcome, Plan } from "./types";

/** One transaction. */
export interface Step extends Call {
  /** Another account than the write's own sends this step. */
  account?: Account;
  /** For a step that succeeds only after the one before it, and so cannot be simulated until that is mined. */
  assumedGas?: number;
  /** The least gas to offer, for a call that needs more if another transaction lands before it. */
  minGas?: number;
  /** It may not be sent until the `waitUntilDue` hook says so. It goes with `assumedGas`. */
  isDeferred?: boolean;
}

/** What a write will do, as data. Any mode can execute it. With no steps there is nothing to do, and `summary` says why. */
export interface WritePlan extends Plan {
  steps: Step[];
  /** For a plan with no steps: a call to try all the same, so that an account with no rights is told so. */
  trial?: Call;
  /** It reduces harm, and so tips more and may take the nonce of the key's stuck transaction. */
  urgent?: boolean;
  /** Even if it is urgent, it waits behind a stuck transaction. */
  keepsStuck?: boolean;
  /** It must not be done twice. If the key sends anything else first, the write is planned again. */
  once?: boolean;
  /** The router whose forwarder takes the plan as a signed request. */
  router?: string;
  /** For a publish: how many builds the site has. A signed request records it. */
  buildCount?: number;
}

export interface ExecuteHooks {
  /** Told of a receipt before its block is checked, so that reads of the outcome can share that round trip. */
  onReceipt?(receipt: Receipt): void;
  /** Waits until a deferred step may be sent, and gives its call as it is then. */
  waitUntilDue?(step: Step, head: ChainSnapshot): Promise<Call>;
}

/** A plan that has passed its simulation, as the executor of one mode is given it. */
export interface Job<Mode extends OpenMode["mode"]> extends ExecuteHooks {
  write: WriteContext;
  via: Extract<OpenMode, { mode: Mode }>;
  head: ChainSnapshot;
  plan: WritePlan;
  /** The gas of each step. */
  estimates: number[];
  /** That of the first step's sender, if it was read with the estimates. */
  accountState?: AccountState;
}

/** `receipts` has one for each transaction that is in a block. */
export type Executed = Outcome & { receipts?: Receipt[] };

export function nothingToDo(reason: string, trial?: Call): WritePlan {
  return { summary: reason, effects: [], warnings: [], steps: [], trial };
}

export function senderOf(write: WriteContext, step: Step | undefined): string {
  return step?.account?.address ?? write.from;
}

export function sent(from: string, receipts: Receipt[]): Executed {
  const transactions = receipts.map(({ hash, blockNumber, gasUsed, fee }) => {
    return { hash, blockNumber, gasUsed: Number(gasUsed), cost: String(fee) };
  });
  return { outcome: "sent", from, transactions, receipts };
}
