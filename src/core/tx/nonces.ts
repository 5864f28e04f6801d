import { SitemintError } from "../errors";
import { asObject } from "../http/replies";
import { backoffMs, sleep } from "../retry";
import { type BlockTag, toBlockTag } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { unlessRefused } from "../chain/rpc/transport";
import { type Fees, toAmount } from "./fees";

/** How many of an account's transactions are in a block, and how many more the node knows of. */
export interface Nonces {
  mined: number;
  next: number;
}

/** A transaction of an account that we did not sign, as far as the node shows it. */
export interface ForeignTransaction {
  hash: string;
  to: string | undefined;
  data: string;
  fees: Fees;
}

/** As far back as a replacement is looked for. */
const MAX_BLOCKS_SEARCHED = 64;
/** No account has sent this many. Flashbots Protect reports 1,000,000,001 for a while, to make a wallet drop a transaction. */
const IMPOSSIBLE_NONCE = 1_000_000_000;
/** As many as geth's whole pool holds. */
export const MAX_PENDING = 5120;
const NONCE_READS = 6;

/** An account's count of transactions. Undefined if the node keeps giving one that cannot be true. */
export async function readNonce({ provider }: Chain, from: string, block: BlockTag): Promise<number | undefined> {
  for (let read = 0; read < NONCE_READS; read++) {
    const count = Number(await provider.send("eth_getTransactionCount", [from, toBlockTag(block)]));
    if (count < IMPOSSIBLE_NONCE) return count;
  }
  return undefined;
}

/** At the chain's block. A light client has no pool and refuses `pending`. */
export async function readNonces(chain: Chain, from: string): Promise<Nonces> {
  const [mined, pending = 0, pool] = await Promise.all([
    readNonce(chain, from, chain.block ?? "latest"),
    unlessRefused(readNonce(chain, from, "pending")),
    // Hardhat's count leaves out a transaction that offers less than the base fee.
    chain.local && unlessRefused(chain.provider.send("eth_pendingTransactions", [])),
  ]);
  if (mined === undefined) {
    const message = `The node at ${chain.endpoint} reports a nonce for ${from} that no account can have.`;
    throw new SitemintError("network", "NodeFailed", message);
  }
  let next = pending > mined && pending <= mined + MAX_PENDING ? pending : mined;
  while (findIn(pool, from, next)) next++;
  return { mined, next };
}

/** Waits until `count` transactions of the account are in a block. False if the time runs out. */
export async function waitForNonce(
  chain: Chain,
  { from, count, timeoutMs, signal }: { from: string; count: number; timeoutMs: number; signal?: AbortSignal },
): Promise<boolean> {
  const deadline = Date.now() + timeoutMs;
  for (let polls = 0; ; polls++) {
    if (((await readNonce(chain, from, "latest").catch(ignoreNetwork)) ?? 0) >= count) return true;
    if (Date.now() >= deadline) return false;
    await sleep(Math.min(pollDelayMs(polls), deadline - Date.now()), signal);
  }
}

/** Polls for a block are quick at first, for a local chain, and then two seconds apart. */
export function pollDelayMs(earlierPolls: number): number {
  return backoffMs(earlierPolls / 2, 50, 2000);
}

/** The transaction that waits at a nonce. No method for this is standard, and many public nodes offer none. */
export async function findPending(
  { provider, local }: Chain,
  from: string,
  nonce: number,
): Promise<ForeignTransaction | undefined> {
  const ask = (method: string, ...params: unknown[]): Promise<unknown> =>
    provider.send(method, params).catch(ignoreNetwork);
  const answers = await Promise.all([
    ask("txpool_contentFrom", from),
    ask("eth_getTransactionBySenderAndNonce", from, `0x${nonce.toString(16)}`),
    ask("eth_getBlockByNumber", "pending", true),
    // These give the whole pool, which is small only here.
    ...(local ? [ask("txpool_content"), ask("eth_pendingTransactions")] : []),
  ]);
  return findIn(answers, from, nonce);
}

/** The mined transaction that used a nonce, if it is in a recent block. */
export async function findMined(
  { provider }: Chain,
  { from, nonce, fromBlock }: { from: string; nonce: number; fromBlock: number },
): Promise<ForeignTransaction | undefined> {
  const head = await provider.getBlockNumber();
  for (let number = head; number > Math.max(fromBlock, head - MAX_BLOCKS_SEARCHED); number--) {
    const found = findIn(await provider.send("eth_getBlockByNumber", [toBlockTag(number), true]), from, nonce);
    if (found) return found;
  }
  return undefined;
}

/** For a wait that should outlast a failing node. */
export function ignoreNetwork(error: unknown): undefined {
  if (error instanceof SitemintError && error.kind === "network") return undefined;
  throw error;
}

/** Each method nests its transactions in another way. */
function findIn(answer: unknown, from: string, nonce: number, depth = 0): ForeignTransaction | undefined {
  const fields = depth <= 4 ? asObject(answer) : undefined;
  if (!fields) return undefined;
  if (!("from" in fields)) {
    return Object.values(fields).reduce<ForeignTransaction | undefined>(
      (found, inner) => found ?? findIn(inner, from, nonce, depth + 1),
      undefined,
    );
  }
  const { hash, to, input, gasPrice, maxFeePerGas = gasPrice, maxPriorityFeePerGas = gasPrice } = fields;
  const isIt = String(fields.from).toLowerCase() === from.toLowerCase() && Number(fields.nonce) === nonce;
  if (!isIt || !/^0x[0-9a-f]{64}$/i.test(String(hash))) return undefined;
  const fees = {
    maxFeePerGas: toAmount(maxFeePerGas) ?? 0n,
    maxPriorityFeePerGas: toAmount(maxPriorityFeePerGas) ?? 0n,
  };
  return { hash: String(hash), to: to ? String(to) : undefined, data: String(input), fees };
}
