import { useEffect, useRef, useState } from "preact/hooks";
import type { Plan, Progress, WriteResult } from "sitemint/core";
import { settings, writes } from "../chain/node";
import { chainName, type Problem, problemOf } from "../format";
import { type Session, switchNetwork } from "../wallet/session";
import type { Action } from "./action";

export type Step =
  | { at: "connecting" }
  | { at: "simulating" }
  | { at: "ready"; account: Session; plan: Plan; cost?: string; hasChanged?: boolean; confirm(): void }
  | { at: "sending"; plan: Plan; message: string; hash?: string }
  | { at: "done"; result: WriteResult; safeHash?: string }
  | { at: "failed"; problem: Problem; hash?: string; retry?(): void };

/**
 * Takes an action from its simulation to its block. It starts again if the account changes before it is confirmed.
 * After that it keeps its account, so that a wallet that locks does not hide what became of the transaction.
 */
export function useSteps(action: Action, account: Session | undefined): Step {
  const [step, setStep] = useState<Step>({ at: "simulating" });
  const [attempt, setAttempt] = useState(0);
  const acting = useRef(account);
  const isSent = step.at === "sending" || step.at === "done" || (step.at === "failed" && step.hash);
  if (!isSent) acting.current = account;

  useEffect(() => {
    if (!acting.current) return undefined;
    const stop = new AbortController();
    let last: Step;
    const show = (next: Step): void => void (stop.signal.aborted || setStep((last = next)));
    perform(action, acting.current, stop.signal, show).catch((error: unknown) => {
      // What was typed has to be corrected in its form.
      const isMistyped = last.at === "simulating" && Object(error).kind === "input";
      const retry = isMistyped ? undefined : () => setAttempt(attempt + 1);
      show({ at: "failed", problem: problemOf(error), hash: last.at === "sending" ? last.hash : undefined, retry });
    });
    return () => stop.abort();
  }, [acting.current?.address, attempt]);
  return acting.current ? step : { at: "connecting" };
}

/** A warning counts too: some say that the call itself is now another. One that has gone needs no second reading. */
function saysMore(fresh: Plan, shown: Plan): boolean {
  const wordsOf = ({ summary, effects }: Plan): string => JSON.stringify([summary, effects]);
  const isNew = ({ message }: Plan["warnings"][number]): boolean =>
    !shown.warnings.some((old) => old.message === message);
  return wordsOf(fresh) !== wordsOf(shown) || fresh.warnings.some(isNew);
}

async function perform(
  action: Action,
  account: Session,
  signal: AbortSignal,
  show: (step: Step) => void,
): Promise<void> {
  const { address } = account;
  const asSafe = { mode: "safe", safe: address } as const;
  show({ at: "simulating" });
  if ("propose" in account && account.chainId !== settings.chainId) {
    throw new Error(`This Safe is on ${chainName(account.chainId)}. Open one on ${chainName(settings.chainId)}.`);
  }
  const trial = await action.run({ via: "propose" in account ? asSafe : { mode: "dry-run", from: address }, signal });
  if (trial.outcome === "unchanged") return show({ at: "done", result: trial });

  let plan: Plan = trial;
  let hash: string | undefined;
  const sending = (message: string): void => show({ at: "sending", plan, message, hash });
  const agreed = (details: { cost?: string; hasChanged?: boolean }): Promise<void> =>
    new Promise((confirm) => show({ at: "ready", account, plan, ...details, confirm: () => confirm() }));
  await agreed({ cost: trial.outcome === "dry-run" ? trial.cost : undefined });

  const asking = `Confirm it in ${account.name}`;
  /** The chain may have moved while the person read. Nothing is sent that was not shown. */
  async function confirm(fresh: Plan): Promise<boolean> {
    const hasChanged = saysMore(fresh, plan);
    plan = fresh;
    if (hasChanged) await agreed({ hasChanged });
    sending(asking);
    return true;
  }
  function onProgress({ step, message, transaction }: Progress): void {
    hash = transaction?.hash ?? hash;
    if (transaction) sending("Waiting for its block");
    else sending(step === "wait" ? `${message}. Your wallet then asks again` : message);
  }

  sending("Checking it again");
  if ("provider" in account) {
    const { provider } = account;
    await switchNetwork(provider);
    // With the account named, a wallet that has moved to another cannot send as that one.
    const signer = { account: { address }, request: provider.request.bind(provider) };
    const via = { mode: "send", signer: signer as never } as const;
    const result = await action.run({ via, signal, confirm, onProgress }).finally(() => writes.value++);
    return show({ at: "done", result });
  }
  const result = await action.run({ via: asSafe, signal, confirm });
  show({ at: "done", result, safeHash: result.outcome === "safe" ? await account.propose(result.batch) : undefined });
}
