import { type Result, zeroPadValue } from "ethers";
import { contractAt, interfaceOf, SITE } from "../chain/contracts";
import { formatTime } from "../chain/parse";
import { fixedAt, headNumber, noteWrite } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { getLogs, inRanges } from "../chain/rpc/logs";
import { SitemintError } from "../errors";
import { type Posted, postJson } from "../http/post";
import { explanationIn } from "../http/replies";
import { redactor, redactUrl, serverWords } from "../redact";
import { backoffMs, sleep } from "../retry";
import { foreignAttempt } from "../tx/journal";
import { ignoreNetwork, pollDelayMs } from "../tx/nonces";
import { NonceConflictError } from "../tx/queue";
import { getTransactionStatus, type Receipt } from "../tx/status";
import { replacedError } from "../tx/transaction";
import { type Executed, type Job, sent } from "./plan";
import type { SignedRequest } from "./request";
import { signPlan } from "./sign";

const FORWARDER = interfaceOf("Forwarder");
const PUBLISH = SITE.getFunction("publish").selector;
/** The empty batch with which a signer cancels a request. */
const CANCEL = SITE.encodeFunctionData("multicall", [[]]);
/** A relay that took a request may have lost it in a restart. */
const POST_AGAIN_MS = 30_000;
/** With a doubling pause, these last 15 seconds. */
const TRIES_WHILE_DOWN = 5;

/** Signs a plan, and posts it until the chain shows it executed. The relay's answers decide only how long that is waited for. */
export async function sendThroughRelay(job: Job<"relay">): Promise<Executed> {
  const { write, via, head } = job;
  const { signal } = write;
  const request = await signPlan(job);
  write.progress("wait", `Waiting for the relay at ${via.url.origin}`);
  const deadline = Date.now() + via.timeoutMs;
  let [postAt, failures, last] = [0, 0, { status: 0, text: "" } as Posted];
  for (let polls = 0; ; polls++) {
    if (Date.now() >= postAt) {
      last = await postJson(via.url, JSON.stringify(request), { signal });
      failures = isDown(last) ? failures + 1 : 0;
      const soon = failures > 0 ? backoffMs(failures, 500) : Math.max(last.retryAfterMs ?? 0, 1000);
      postAt = Date.now() + (isTaken(last) ? POST_AGAIN_MS : Math.min(soon, POST_AGAIN_MS));
    }
    const found = await findExecution(head.chain, request, via.confirmations).catch(ignoreNetwork);
    if (typeof found === "object") return sent(write.from, [found]);
    if (found === "used") postAt = Date.now() + POST_AGAIN_MS;
    const givenUp = failures >= TRIES_WHILE_DOWN || !(isTaken(last) || isBusy(last) || isDown(last));
    if (Date.now() >= deadline || (givenUp && found === "unused")) throw notRelayed(request, via.url, last);
    await sleep(pollDelayMs(polls), signal);
  }
}

/** 409 says that the nonce is used, which our own node may not show yet. */
const isTaken = ({ status }: Posted): boolean => (status >= 200 && status < 300) || status === 409;
const isBusy = ({ status, retryAfterMs }: Posted): boolean => status === 429 || (status === 503 && !!retryAfterMs);
const isDown = (posted: Posted): boolean => (posted.status === 0 || posted.status >= 500) && !isBusy(posted);

/**
 * `used` while the nonce is gone, and the node does not yet show a transaction with enough confirmations.
 * @param chain Fixed at the block at which the request's nonce was read.
 */
async function findExecution(
  chain: Chain,
  request: SignedRequest,
  confirmations: number,
): Promise<Receipt | "unused" | "used"> {
  const { forwarder, from, nonce } = request;
  const head = await headNumber(chain);
  if ((await contractAt(fixedAt({ ...chain }, head), "Forwarder", forwarder).nonces(from)) <= nonce) return "unused";

  const event = FORWARDER.getEvent("ExecutedForwardRequest");
  const filter = { address: forwarder, topics: [event.topicHash, zeroPadValue(from.toLowerCase(), 32)] };
  for await (const { found } of inRanges([chain.block ?? head, head], (a, b) => getLogs(chain, filter, a, b))) {
    for (const { data, topics, transactionHash: hash } of found) {
      const executed = FORWARDER.decodeEventLog(event, data, topics);
      if (Number(executed.nonce) !== nonce) continue;
      const carrier = await chain.provider.send("eth_getTransactionByHash", [hash]);
      if (!carrier) return "used";
      const transaction = { from: carrier.from, nonce: Number(carrier.nonce), offers: [foreignAttempt(hash)] };
      const { receipt } = await getTransactionStatus(chain, transaction, confirmations);
      if (!receipt) return "used";
      noteWrite(chain, receipt);
      requireOwnCall(request, callsBy(request, carrier), hash);
      if (!executed.success) throw failed(hash);
      return receipt;
    }
  }
  return "used";
}

/** The signer's requests in a transaction. There are none if it reached the forwarder through another contract. */
function callsBy({ forwarder, from }: SignedRequest, { to, input }: { to: string | null; input: string }): Result[] {
  const call = to?.toLowerCase() === forwarder.toLowerCase() && FORWARDER.parseTransaction({ data: input });
  const all: Result[] = !call ? [] : call.name === "execute" ? [call.args[0]] : [...call.args[0]];
  return all.filter((request) => request.from === from);
}

/** The event names only a nonce, and another job of the key may have signed a request with the same one. */
function requireOwnCall({ from, to, data }: SignedRequest, calls: Result[], hash: string): void {
  const isOwn = (call: Result): boolean => call.to === to && call.data === data.toLowerCase();
  if (calls.length > 0 && calls.every(isOwn)) return;
  // Signing again would undo a cancellation, and could undo any change to this site but another job's publish.
  const isUnrelated = (call: Result): boolean =>
    !isOwn(call) && call.data !== CANCEL && (call.to !== to || call.data.startsWith(PUBLISH));
  if (calls.length > 0 && calls.every(isUnrelated)) throw new NonceConflictError(from);
  throw replacedError(`Transaction ${hash} used the request's nonce, and may hold another request of ${from}.`);
}

function failed(hash: string): SitemintError {
  const message = `The request was relayed in transaction ${hash}, and its call failed.`;
  return new SitemintError("refused", "Reverted", message, { remedy: "Try again." });
}

function notRelayed({ deadline }: SignedRequest, url: URL, last: Posted): SitemintError {
  const subject = `The relay at ${redactUrl(url.href)}`;
  const words = serverWords(explanationIn(last.text), redactor([url.href]));
  const remedy = `The request can still be sent until ${formatTime(deadline)}, unless you cancel it.`;
  if (isTaken(last)) {
    const message = `${subject} took the request, and the chain does not show it.`;
    return new SitemintError("network", "RequestNotRelayed", message, { remedy });
  }
  if (last.status === 0) {
    return new SitemintError("network", "RelayFailed", `${subject} cannot be reached (${words}).`, { remedy });
  }
  const message = `${subject} answered with HTTP ${last.status}${words && `: ${words}`}.`;
  return isDown(last) || isBusy(last)
    ? new SitemintError("network", "RelayFailed", message, { remedy })
    : new SitemintError("refused", "RelayRefused", message, { remedy });
}
