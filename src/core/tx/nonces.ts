import { SitemintError } from "../errors";
import { asObject } from "../http/replies";
import { sleep } from "../retry";
import type { Chain } from "../chain/rpc/connect";
import { unlessRefused } from "../chain/rpc/transport";
import type { Fees } from "./fees";

/** How many of an account's transactions are in a block, and how many more the node knows of. */
export interface Nonces {
  mined: number;
  next: number;
}

/** A transaction of an account that is not ours, as far as the node shows it. */
export interface ForeignTransaction {
  hash: string;
  to: string | undefined;
  data: string;
  fees: Fees;
}

/** As far back as a replacement is looked for. */
const MAX_BLOCKS_SEARCHED = 64;

/** At the chain's block. A light client has no pool and refuses `pending`. */
export async function readNonces({ provider, block, local }: Chain, from: string): Promise<Nonces> {
  const [mined, pending, pool] = await Promise.all([
    provider.getTransactionCount(from, block ?? "latest"),
    unlessRefused(provider.getTransactionCount(from, "pending")),
    // Hardhat's count leaves out a transaction that offers less than the base fee.
    local && unlessRefused(provider.send("eth_pendingTransactions", [])),
  ]);
  let next = Math.max(mined, pending ?? 0);
  while (findIn(pool, from, next)) next++;
  return { mined, next };
}

/** Waits until `count` transactions of the account are in a block. False if the time runs out. */
export async function waitForNonce(
  { provider }: Chain,
  { from, count, timeoutMs, signal }: { from: string; count: number; timeoutMs: number; signal?: AbortSignal },
): Promise<boolean> {
  const deadline = Date.now() + timeoutMs;
  for (let pause = 50; ; pause = Math.min(pause * 2, 2000)) {
    if (((await provider.getTransactionCount(from, "latest").catch(ignoreNetwork)) ?? 0) >= count) return true;
    if (Date.now() >= deadline) return false;
    await sleep(Math.min(pause, deadline - Date.now()), signal);
  }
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
    const found = findIn(await provider.send("eth_getBlockByNumber", [`0x${number.toString(16)}`, true]), from, nonce);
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
  const amount = (value: unknown): bigint => BigInt(/^0x[0-9a-f]+$/i.test(String(value)) ? String(value) : 0);
  const fees = { maxFeePerGas: amount(maxFeePerGas), maxPriorityFeePerGas: amount(maxPriorityFeePerGas) };
  return { hash: String(hash), to: to ? String(to) : undefined, data: String(input), fees };
}
