import { fixedAt } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { reworded, SitemintError } from "../errors";
import { estimateGas, gasLimitFor } from "../tx/gas";
import { type AccountState, readAccountState, requireFunds, sendTransaction } from "../tx/queue";
import type { Receipt } from "../tx/status";
import { readChainSnapshot, type WriteContext } from "./context";
import { type Executed, type Job, senderOf, sent, type Step } from "./plan";

/** Sends a plan's steps one after another, each once the one before it is in a block. */
export async function send(job: Job<"send">): Promise<Executed> {
  const { write, plan } = job;
  const receipts: Receipt[] = [];
  let { head } = job;
  for (const [index, planned] of plan.steps.entries()) {
    try {
      const step = { ...planned, ...(planned.isDeferred && (await job.waitUntilDue?.(planned, head))) };
      if (planned.isDeferred) head = await readChainSnapshot(write, head.chain);
      const from = senderOf(write, step);
      const [gas, accountState] = await Promise.all([
        (step.assumedGas === undefined && job.estimates[index]) || estimateGas(head.chain, from, step),
        (head === job.head && job.accountState) || readAccountState(head.chain, from),
      ]);
      const receipt = await sendStep({ ...job, head }, step, gas, accountState);
      receipts.push(receipt);
      head = { ...head, chain: fixedAt(head.chain, receipt.blockNumber), nonces: undefined };
    } catch (error) {
      const done = receipts.at(-1);
      if (!done || !(error instanceof SitemintError)) throw error;
      throw reworded(error, `${error.message} The step before it, ${done.hash}, succeeded and need not be repeated.`);
    }
  }
  return sent(write.from, receipts);
}

/** Throws if the call could not be paid for. Worth asking before slow work. */
export async function requireFundsFor({ via, from }: WriteContext, chain: Chain, step: Step): Promise<void> {
  if (via.mode !== "send") return;
  const [gas, state] = await Promise.all([
    step.assumedGas ?? estimateGas(chain, from, step),
    readAccountState(chain, from),
  ]);
  requireFunds(from, state, { call: step, gasLimit: gasLimitFor(gas), cap: via.cap });
}

function sendStep(job: Job<"send">, step: Step, gas: number, state: AccountState): Promise<Receipt> {
  const { write, via, head, plan, onReceipt } = job;
  const { signal, progress } = write;
  signal?.throwIfAborted();
  progress("send", "Sending");
  return sendTransaction({
    ...via,
    chain: head.chain,
    signal,
    state,
    allowance: via.hooks?.allowance(),
    account: step.account ?? via.account,
    call: { to: step.to, data: step.data, value: step.value },
    gasLimit: gasLimitFor(gas),
    spareGasLimit: gasLimitFor(gas, step.minGas),
    urgent: plan.urgent,
    replaceStuck: !plan.keepsStuck,
    nonce: plan.once ? head.nonces?.next : undefined,
    journal: {
      record(entry, attempt) {
        via.hooks?.journal.record(entry, attempt);
        progress("send", "Sending", { transaction: { hash: attempt.hash, from: entry.from, nonce: entry.nonce } });
      },
    },
    onBroadcast: (hash, { from, nonce }) =>
      progress("wait", `Waiting for ${hash}`, { transaction: { hash, from, nonce } }),
    onReceipt,
    onWarning: write.warn,
  });
}
