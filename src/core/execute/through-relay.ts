import { type Result, zeroPadValue } from "ethers";
import { SitemintError } from "../errors";
import { asHttpUrl, type Posted, postJson } from "../http/post";
import { explanationIn } from "../http/replies";
import { redactor, redactUrl, serverWords } from "../redact";
import { sleep } from "../retry";
import { contractAt, interfaceOf } from "../chain/contracts";
import { formatTime } from "../chain/parse";
import { fixedAt, headNumber, noteWrite } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { getLogs, inRanges } from "../chain/rpc/logs";
import type { SignedRequest } from "./request";
import { type Receipt, getTransactionStatus } from "../tx/status";
import { ignoreNetwork } from "../tx/nonces";

export interface Relay {
  /** Of its `POST /relay`. */
  url: URL;
  timeoutMs: number;
  confirmations: number;
}

const FORWARDER = interfaceOf("Forwarder");
/** A relay that took a request may have lost it in a restart. */
const POST_AGAIN_MS = 30_000;
/** With a doubling pause, these last 15 seconds. */
const TRIES_WHILE_DOWN = 5;

/** From a watcher's base address, or from that of its `POST /relay`. */
export function parseRelayUrl(text: string): URL {
  const url = asHttpUrl(String(text));
  if (!url) {
    throw new SitemintError("input", "InvalidRelayUrl", "The relay's address is not an http:// or https:// URL.", {
      remedy: "Give the base address of a watcher that has --relay-port.",
    });
  }
  url.pathname = url.pathname.replace(/(\/relay)?\/*$/, "/relay");
  return url;
}

/**
 * Posts a request until the chain shows it executed. The relay's answers decide only how long that is waited for.
 * @param chain Fixed at the block at which the request's nonce was read.
 */
export async function sendThroughRelay(
  chain: Chain,
  request: SignedRequest,
  { url, timeoutMs, confirmations }: Relay,
  signal?: AbortSignal,
): Promise<Receipt> {
  const deadline = Date.now() + timeoutMs;
  let [postAt, failures, last] = [0, 0, { status: 0, text: "" } as Posted];
  for (let pause = 50; ; pause = Math.min(pause * 1.5, 2000)) {
    if (Date.now() >= postAt) {
      last = await postJson(url, JSON.stringify(request), { signal });
      failures = isDown(last) ? failures + 1 : 0;
      const soon = failures > 0 ? 500 * 2 ** failures : Math.max(last.retryAfterMs ?? 0, 1000);
      postAt = Date.now() + (isTaken(last) ? POST_AGAIN_MS : Math.min(soon, POST_AGAIN_MS));
    }
    const found = await findExecution(chain, request, confirmations).catch(ignoreNetwork);
    if (typeof found === "object") return found;
    if (found === "used") postAt = Date.now() + POST_AGAIN_MS;
    const givenUp = failures >= TRIES_WHILE_DOWN || !(isTaken(last) || isBusy(last) || isDown(last));
    if (Date.now() >= deadline || (givenUp && found === "unused")) throw notRelayed(request, url, last);
    await sleep(pause, signal);
  }
}

/** 409 says that the nonce is used, which our own node may not show yet. */
const isTaken = ({ status }: Posted): boolean => (status >= 200 && status < 300) || status === 409;
const isBusy = ({ status, retryAfterMs }: Posted): boolean => status === 429 || (status === 503 && !!retryAfterMs);
const isDown = (posted: Posted): boolean => (posted.status === 0 || posted.status >= 500) && !isBusy(posted);

/** `used` while the nonce is gone, and the node does not yet show a transaction with enough confirmations. */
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
      const sent = await chain.provider.send("eth_getTransactionByHash", [hash]);
      if (!sent) return "used";
      const offers = [{ hash, maxFeePerGas: "0", maxPriorityFeePerGas: "0" }];
      const { receipt } = await getTransactionStatus(
        chain,
        { from: sent.from, nonce: Number(sent.nonce), offers },
        confirmations,
      );
      if (!receipt) return "used";
      if (!makesCall(sent, request)) throw replaced(request, hash);
      if (!executed.success) throw failed(hash);
      noteWrite(chain, receipt);
      return receipt;
    }
  }
  return "used";
}

/** The event names only a nonce, and a relay may hold another request of the key that has the same one. */
function makesCall(sent: { to: string | null; input: string }, { forwarder, from, to, data }: SignedRequest): boolean {
  const call = sent.to?.toLowerCase() === forwarder.toLowerCase() && FORWARDER.parseTransaction({ data: sent.input });
  const all: Result[] = !call ? [] : call.name === "execute" ? [call.args[0]] : [...call.args[0]];
  const own = all.filter((request) => request.from === from);
  return own.length > 0 && own.every((request) => request.to === to && request.data === data.toLowerCase());
}

function replaced({ from }: SignedRequest, hash: string): SitemintError {
  const message = `Transaction ${hash} used the request's nonce, and may hold another request of ${from}.`;
  return new SitemintError("refused", "TransactionReplaced", message, {
    remedy: "Look at the site's status, and try again if the change is missing.",
  });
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
