import type { Signer } from "ethers";
import type { SignedRequest } from "./request";
import type { SafeBatch } from "./safe";

/** How a write ends. Every ending first simulates the call as the account that it is made for. */
export type Ending =
  /** Sends it, and waits `timeoutMs` for its block: 10 minutes unless given. */
  | { mode: "send"; signer: Signer; timeoutMs?: number }
  /** Gives its effect and cost. Nothing is stored, uploaded or sent. */
  | { mode: "dry-run"; from: string }
  /** Signs a request that anyone can relay for `validFor` seconds: a day unless given. The signer needs no ether. */
  | { mode: "sign"; signer: Signer; validFor?: number }
  /** Gives a file for the Safe Transaction Builder. */
  | { mode: "safe"; safe: string };

export interface Warning {
  code: string;
  message: string;
}

export interface Progress {
  step: "check" | "pack" | "upload" | "pin" | "fetch" | "simulate" | "send" | "wait" | "confirm";
  /** It stays the same while one thing is being counted. */
  message: string;
  /** In bytes. */
  done?: number;
  total?: number;
}

/** What a write does, in words that are safe to print. */
export interface Plan {
  /** An order, such as `Roll docs.sites.eth back to v3`. If nothing needs doing, the reason. */
  summary: string;
  effects: string[];
  warnings: Warning[];
}

export interface WriteOptions {
  via: Ending;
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
  | { outcome: "sent"; from: string; transactions: SentTransaction[] }
  /** `gas` is what would be used, or the most that could be if the node cannot tell. `gasPrice` and `cost` are in wei. */
  | { outcome: "dry-run"; from: string; gas: number; gasPrice: string; cost: string }
  | { outcome: "signed"; from: string; request: SignedRequest }
  | { outcome: "safe"; from: string; batch: SafeBatch };

export type WriteResult = Plan & Outcome;
