import { signal } from "@preact/signals";
import { type Plan, type Progress, type Site, SitemintError, type WriteResult } from "sitemint/core";
import { settings, writes } from "../chain/node";
import { chainName, type Problem, problemOf } from "../format";
import { type Session, switchNetwork, type WalletProvider } from "../wallet/session";
import type { Action } from "./action";

export type Step =
  | { at: "working"; message: string }
  /** The wallet has been asked. `sends` if the request is the transaction itself. */
  | { at: "asking"; sends: boolean }
  /** The effect is no longer what was confirmed. */
  | { at: "changed"; confirm(): void }
  | { at: "done"; result: WriteResult }
  | { at: "proposed"; result: WriteResult; safeHash?: string }
  | { at: "failed"; problem: Problem };

/** A transaction is followed for as long as anyone is likely to keep the page open. */
const FOLLOW_MS = 24 * 3_600_000;

/** Writes whose dialog was closed before they ended. The page shows each until it is dismissed. */
export const backgroundWrites = signal<Write[]>([]);

/** What the action would do at the newest block. */
export async function simulate(action: Action, account: Session): Promise<WriteResult> {
  if ("provider" in account) return action.run({ via: { mode: "dry-run", from: account.address } });
  if (account.chainId === settings.chainId) return action.run({ via: { mode: "safe", safe: account.address } });
  throw new Error(`This Safe is on ${chainName(account.chainId)}. Open one on ${chainName(settings.chainId)}.`);
}

/** A new warning counts, since some say that the call itself is now another. One that has gone does not. */
export function saysMore(fresh: Plan, shown: Plan): boolean {
  const wordsOf = ({ summary, effects }: Plan): string => JSON.stringify([summary, effects]);
  const known = new Set(shown.warnings.map(({ message }) => message));
  return wordsOf(fresh) !== wordsOf(shown) || fresh.warnings.some(({ message }) => !known.has(message));
}

/** An action from its confirmation to its block. It keeps its account, so a wallet that locks hides nothing. */
export class Write {
  readonly step = signal<Step>({ at: "working", message: "Checking it again" });
  /** The last transaction that the wallet sent. */
  hash: string | undefined;
  private isClosed = false;
  private readonly stop = new AbortController();

  /** @param plan What the person confirmed. */
  constructor(
    readonly action: Action,
    readonly account: Session,
    readonly site: Site | undefined,
    public plan: Plan,
  ) {
    void this.run();
  }

  /** After this the wallet is asked nothing more. A transaction that it already has is still followed. */
  close(): void {
    const step = this.step.value;
    const isOver = step.at === "done" || step.at === "failed";
    const isOut = this.hash !== undefined || step.at === "proposed" || (step.at === "asking" && step.sends);
    this.isClosed = true;
    if (isOut && !isOver) backgroundWrites.value = [...backgroundWrites.value, this];
    else this.stop.abort();
  }

  dismiss(): void {
    backgroundWrites.value = backgroundWrites.value.filter((write) => write !== this);
    this.stop.abort();
  }

  private async run(): Promise<void> {
    try {
      this.step.value = await this.send();
      this.action.onSent?.();
    } catch (error) {
      this.step.value = { at: "failed", problem: problemOf(error) };
    }
    writes.value++;
  }

  private async send(): Promise<Step> {
    const { action, account } = this;
    const options = { signal: this.stop.signal, confirm: (fresh: Plan) => this.confirm(fresh) };
    if ("propose" in account) {
      const result = await action.run({ ...options, via: { mode: "safe", safe: account.address } });
      if (result.outcome !== "safe") return { at: "done", result };
      return { at: "proposed", result, safeHash: await this.ask(true, () => account.propose(result.batch)) };
    }
    const request: WalletProvider["request"] = async (call) => {
      const sends = call.method === "eth_sendTransaction";
      const answer = await this.ask(sends, () => account.provider.request(call));
      if (sends) this.hash = String(answer);
      return answer;
    };
    await switchNetwork({ request });
    // With the account named, a wallet that has moved to another cannot send as that one.
    const signer = { account: { address: account.address }, request };
    const via = { mode: "send", signer: signer as never, timeoutMs: FOLLOW_MS } as const;
    return { at: "done", result: await action.run({ ...options, via, onProgress: (progress) => this.show(progress) }) };
  }

  private ask<Answer>(sends: boolean, request: () => Promise<Answer>): Promise<Answer> {
    if (this.isClosed) throw new SitemintError("input", "Cancelled", "You closed it, so its next step was not sent.");
    this.step.value = { at: "asking", sends };
    return request();
  }

  /** The chain may have moved since the last simulation. Nothing is sent that was not shown. */
  private async confirm(fresh: Plan): Promise<boolean> {
    const hasChanged = saysMore(fresh, this.plan);
    this.plan = fresh;
    if (hasChanged) await new Promise<void>((confirm) => (this.step.value = { at: "changed", confirm }));
    this.step.value = { at: "working", message: "Preparing it" };
    return true;
  }

  private show({ step, message, transaction }: Progress): void {
    this.hash = transaction?.hash ?? this.hash;
    const next = step === "wait" && !this.isClosed ? ". Your wallet then asks again" : "";
    this.step.value = { at: "working", message: transaction ? "Waiting for its block" : message + next };
  }
}
