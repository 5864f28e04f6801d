import type { Signer } from "ethers";
import type { Open, Warning } from "../errors";
import type { SiteState } from "../site/state";
import type { SignedRequest } from "./request";
import type { SafeBatch } from "./safe-batch";
import type { AnySigner } from "../tx/account";

/** How a write ends. Every mode first simulates the call as the account that it is made for. */
export type WriteMode =
  /** Sends it, and waits for its block. */
  | ({ mode: "send"; signer: Signer } & SendSettings)
  /** Gives its effect and cost. Nothing is stored, uploaded or sent. */
  | { mode: "dry-run"; from: string }
  /** Signs a request that anyone can relay for `validFor` seconds: a day unless given. The signer needs no ether. */
  | { mode: "sign"; signer: Signer; validFor?: number }
  /**
   * Signs a request, posts it to the watcher at `url`, and waits until the chain shows it. The signer needs no ether.
   * The request lasts `validFor` seconds: 10 minutes unless given.
   */
  | ({ mode: "relay"; signer: Signer; url: string; validFor?: number } & Omit<SendSettings, "maxFeeGwei">)
  /** Gives a file for the Safe Transaction Builder. */
  | { mode: "safe"; safe: string };

/** @deprecated Use `WriteMode`. */
export type Ending = WriteMode;

export interface SendSettings {
  /** How long to wait. 10 minutes unless given, and 12 seconds more for each further confirmation. */
  timeoutMs?: number;
  /** How many blocks the transaction must have, with its own. 1 unless given. */
  confirmations?: number;
  /** The most to offer for a unit of gas. Unless given, a stuck fee is raised to 20 gwei, or twice the first offer. */
  maxFeeGwei?: number | string;
}

/** A mode as a caller may give it: with any kind of signer. */
export type AnyWriteMode = WithAnySigner<WriteMode>;
type WithAnySigner<Each> = Each extends { signer: Signer } ? Omit<Each, "signer"> & { signer: AnySigner } : Each;

/** Held in a variable, `via.mode` is any string to TypeScript. It is checked when the write starts. */
export type LooseWriteMode = WithAnyMode<AnyWriteMode>;
type WithAnyMode<Each> = Each extends { mode: string } ? Omit<Each, "mode"> & { mode: Open<Each["mode"]> } : never;

/** The outcomes that a mode can have. */
export type OutcomeOf<Via> =
  | "unchanged"
  | (Via extends { safe: string } ? "safe" : never)
  | (Via extends { from: string } ? "dry-run" : never)
  | (Via extends { signer: unknown; mode: infer Mode }
      ? | ("send" extends Mode ? "sent" : never)
        | ("relay" extends Mode ? "sent" : never)
        | ("sign" extends Mode ? "signed" : never)
      : never);

/** A write. Its result's `outcome` is narrowed by its `via`. */
export interface WriteFunction<Options, Result> {
  <const Via extends LooseWriteMode>(
    options: Omit<Options, "via"> & { via: Via & (string extends Via["mode"] ? unknown : AnyWriteMode) },
  ): Promise<Result & { outcome: OutcomeOf<Via> }>;
  (options: Options): Promise<Result>;
}

export interface Progress {
  step: "check" | "pack" | "upload" | "pin" | "fetch" | "simulate" | "send" | "wait" | "confirm";
  /** It stays the same while one thing is being counted. */
  message: string;
  /** In bytes. */
  done?: number;
  total?: number;
  /** At `send` before any node hears of it, again when its fee is raised, and at `wait`. A wallet's comes at `wait` only. */
  transaction?: { hash: string; from: string; nonce: number };
}

/** What a write does, in words that are safe to print. */
export interface Plan {
  /** An order, such as `Roll docs.sites.eth back to v3`. If nothing needs doing, the reason. */
  summary: string;
  effects: string[];
  warnings: Warning[];
}

export interface WriteOptions {
  via: WriteMode;
  /** Asked after the simulation, before anything is sent or signed. Not asked in a dry run or with nothing to do. */
  confirm?(plan: Plan): Promise<boolean> | boolean;
  /** Gets each warning as it arises. The result lists them too. */
  onWarning?(warning: Warning): void;
  onProgress?(progress: Progress): void;
  signal?: AbortSignal;
}

export interface SentTransaction {
  hash: string;
  blockNumber: number;
  gasUsed: number;
  /** In wei. */
  cost: string;
}

export type Outcome =
  | { outcome: "unchanged" }
  /** Through a relay, `from` is the signer, and the relay paid for the transaction. */
  | { outcome: "sent"; from: string; transactions: SentTransaction[] }
  /** `gas` is what would be used, or the most that could be if the node cannot tell. `gasPrice` and `cost` are in wei. */
  | { outcome: "dry-run"; from: string; gas: number; gasPrice: string; cost: string }
  | { outcome: "signed"; from: string; request: SignedRequest }
  | { outcome: "safe"; from: string; batch: SafeBatch };

export type WriteResult = Plan &
  Outcome & {
    /** For a write to a site that was sent: what is live and pending at its block. Undefined if the node then failed. */
    after?: Pick<SiteState, "live" | "pending">;
  };
