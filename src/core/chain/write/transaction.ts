import { setTimeout as sleep } from "node:timers/promises";
import { keccak256, type Signer, type TransactionReceipt, type TransactionRequest } from "ethers";
import { SitemintError } from "../../errors";
import type { Chain } from "../rpc/connect";
import { explainError, RevertError } from "../contract-errors";
import { type Call, gasLimitFor, requireFunds } from "./gas";

export interface Patience {
  timeoutMs?: number;
  signal?: AbortSignal;
}

export interface Sent {
  hash: string;
  from: string;
  nonce: number;
}

const WAIT_MS = 600_000;
const NONCE_ATTEMPTS = 4;
const NONCE_TAKEN = /nonce.*(too low|already|used)|(oldnonce|underpriced|replacement.*fee)/i;

const lastBroadcast = new Map<string, Promise<unknown>>();

/** An account's broadcasts take turns, so that two writes from this process never pick the same nonce. */
export async function broadcast(chain: Chain, signer: Signer, call: Call, gas: number): Promise<Sent> {
  const from = await signer.getAddress();
  const key = `${chain.chainId}:${from}`;
  const turn = (lastBroadcast.get(key) ?? Promise.resolve()).then(async () => {
    const fees = await requireFunds(chain, from, gas);
    const request = { to: call.to, data: call.data, gasLimit: gasLimitFor(gas), chainId: chain.chainId, ...fees };
    const holdsKey = "signingKey" in signer || !signer.provider;
    return { from, ...(await (holdsKey ? signAndSend(chain, signer, from, request) : askWallet(signer, request))) };
  });
  lastBroadcast.set(key, turn.catch(Boolean));
  return turn;
}

async function askWallet(signer: Signer, request: TransactionRequest): Promise<Omit<Sent, "from">> {
  try {
    const { hash, nonce } = await signer.sendTransaction(request);
    return { hash, nonce };
  } catch (error) {
    const remedy = "Check the wallet, and whether it sent a transaction.";
    throw (
      explainError(error) ??
      new SitemintError("refused", "SignerFailed", "The wallet failed.", { remedy, cause: error })
    );
  }
}

/** The hash is known before the node is asked, so a lost reply never leads to a second transaction. */
async function signAndSend(
  chain: Chain,
  signer: Signer,
  from: string,
  request: TransactionRequest,
): Promise<Omit<Sent, "from">> {
  const { provider } = chain;
  for (let attempt = 1; ; attempt++) {
    const nonce = await provider.getTransactionCount(from, "pending");
    const signed = await signer.signTransaction({ ...request, nonce });
    const hash = keccak256(signed);
    try {
      await provider.send("eth_sendRawTransaction", [signed]);
      return { hash, nonce };
    } catch (error) {
      if (!(error instanceof SitemintError) || error.kind !== "network") throw error;
      if (/already known|known transaction|already imported/i.test(error.message)) return { hash, nonce };
      const known = await provider.send("eth_getTransactionByHash", [hash]).catch(() => {
        throw unsettled(hash, `may have been sent, but the node at ${chain.endpoint} stopped answering`);
      });
      if (known) return { hash, nonce };
      if (error.code !== "NodeFailed") throw unsettled(hash, `was offered to ${chain.endpoint}, which did not answer`);
      // Another process with this key took the nonce.
      if (attempt === NONCE_ATTEMPTS || !NONCE_TAKEN.test(error.message)) throw error;
      await sleep(100 * attempt);
    }
  }
}

/** Waits through a failing node until the transaction is in a block. Throws if it reverted or was replaced. */
export async function waitForReceipt(
  chain: Chain,
  { hash, from, nonce }: Sent,
  call: Call,
  patience: Patience,
): Promise<TransactionReceipt> {
  const { provider } = chain;
  let passedOver = 0;
  const receipt = await poll(patience, async () => {
    const found = await provider.getTransactionReceipt(hash);
    // One sighting is not enough: a node may count the transaction before it can give the receipt.
    if (found || (await provider.getTransactionCount(from, "latest")) <= nonce || ++passedOver < 6) return found;
    if (await provider.send("eth_getTransactionByHash", [hash])) return null;
    throw new SitemintError(
      "refused",
      "TransactionReplaced",
      `Another transaction of ${from} took the place of ${hash}.`,
      {
        remedy: "Look at the site's status, and try again if the change is missing.",
      },
    );
  });
  if (!receipt) throw unsettled(hash, "was sent and is not yet in a block");
  if (receipt.status === 1) return receipt;

  const replayed = await provider
    .call({ ...call, from, blockTag: receipt.blockNumber })
    .catch((error: unknown) => error);
  const cause = replayed instanceof RevertError ? replayed : undefined;
  const message = `Transaction ${hash} failed and changed nothing.${cause ? ` ${cause.message}` : ""}`;
  throw new SitemintError("refused", cause?.code ?? "Reverted", message, { remedy: cause?.remedy ?? "Try again." });
}

/** Waits for the transactions that an account has already sent, so that what they change can be seen. */
export async function waitForEarlier(
  chain: Chain,
  from: string,
  patience: Patience,
  onWait: () => void,
): Promise<void> {
  const count = (tag: string): Promise<number> => chain.provider.getTransactionCount(from, tag);
  const sent = await count("pending");
  if ((await count("latest")) >= sent) return;
  onWait();
  if (await poll(patience, async () => (await count("latest")) >= sent)) return;
  patience.signal?.throwIfAborted();
  throw new SitemintError("network", "TransactionPending", `An earlier transaction of ${from} is not yet in a block.`, {
    remedy: "Wait for it, or replace it from a wallet with a higher fee.",
  });
}

/** Undefined if the time runs out or the signal fires. */
async function poll<T>(
  { timeoutMs = WAIT_MS, signal }: Patience,
  check: () => Promise<T | null>,
): Promise<T | undefined> {
  const deadline = Date.now() + timeoutMs;
  for (let pause = 50; ; pause = Math.min(pause * 2, 2000)) {
    const value = await check().catch((error: unknown) => {
      if (error instanceof SitemintError && error.kind !== "network") throw error;
    });
    if (value) return value;
    if (signal?.aborted || Date.now() >= deadline) return undefined;
    await sleep(Math.min(pause, deadline - Date.now()), undefined, { signal }).catch(Boolean);
  }
}

function unsettled(hash: string, state: string): SitemintError {
  return new SitemintError("network", "TransactionPending", `Transaction ${hash} ${state}.`, {
    remedy: "It may still be mined: look it up before you try again.",
  });
}
