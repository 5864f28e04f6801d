/** One signed form of a transaction. Its fees are in wei. */
export interface SignedAttempt {
  hash: string;
  maxFeePerGas: string;
  maxPriorityFeePerGas: string;
}

/** One nonce of one account, until it is in a block. It is stored as JSON, so its keys are part of a released format. */
export interface PendingTransaction {
  from: string;
  nonce: number;
  /** The chain's head when it was made. */
  fromBlock: number;
  to?: string;
  data: string;
  /** In wei. */
  value?: string;
  gasLimit: string;
  /** Every signed attempt, with the highest fee last. At most one can be mined. */
  offers: SignedAttempt[];
}

/** Keeps track of what may have been sent, so that a crash or a lost reply never leads to a second transaction. */
export interface Journal<Entry extends PendingTransaction = PendingTransaction> {
  /**
   * Called with each new attempt, as the last of `entry.offers`, before any node hears of it. If this throws, the
   * attempt is dropped and never sent.
   */
  record(entry: Entry, attempt: SignedAttempt): void;
}

/** Lets a payer limit what a write costs, and keep its transaction across a restart. */
export interface SendHooks {
  journal: Journal;
  /** The most wei to put up for the transaction. The spare gas and the urgent tip are cut to fit. */
  allowance(): bigint;
}

/** For a transaction that a wallet or a relay sent, whose fees are not ours to raise. */
export function foreignAttempt(hash: string): SignedAttempt {
  return { hash, maxFeePerGas: "0", maxPriorityFeePerGas: "0" };
}
