import type { Chain } from "../chain/rpc/connect";
import { SitemintError } from "../errors";
import { type FeeMarket, type Fees, formatGwei, initialFees, max, min, readFeeMarket } from "./fees";
import { type Call, formatEth } from "./gas";
import { findPending, type ForeignTransaction, type Nonces, readNonces, waitForNonce } from "./nonces";
import type { Sender } from "./sender";
import type { Receipt } from "./status";
import { broadcast, type PreparedTransaction, type SendOptions, waitForSuccess } from "./transaction";

/** All that sending needs to know of an account. */
export interface AccountState {
  nonces: Nonces;
  balance: bigint;
  market: FeeMarket;
  /** How many transactions this process had broadcast before it was read. */
  broadcasts: number;
}

export interface SendRequest extends SendOptions {
  call: Call;
  gasLimit: number;
  /** Offered in place of `gasLimit`, as far as the balance and the allowance cover it. */
  spareGasLimit: number;
  /** The most wei that a payer will put up for it. */
  allowance?: bigint;
  state: AccountState;
  /** With false, not even an urgent transaction takes the nonce of a stuck one. */
  replaceStuck?: boolean;
  /** The only nonce at which it may go out. If the account has used that, `NonceConflictError` is thrown. */
  nonce?: number;
}

/** Another transaction or request of the account took the nonce, and may have done the same. Nothing was sent. */
export class NonceConflictError extends SitemintError {
  constructor(from: string) {
    super("refused", "NonceTaken", `Other transactions of ${from} keep taking the next nonce.`);
  }
}

/** A wallet may never answer. It picks its own nonce, so after this long the next transaction is put to it too. */
const WALLET_TURN_MS = 3000;
const NONCE_ATTEMPTS = 8;
/** Two blocks. An urgent write gives an earlier transaction this long, unless it offers less than the base fee. */
const URGENT_WAIT_MS = 24_000;

/** For each account of this process: the end of its queue, and the nonce and the number of its last broadcast. */
const queues = new Map<string, { tail: Promise<unknown>; nonce: number; broadcast: number }>();
let broadcasts = 0;

export async function readAccountState(chain: Chain, from: string): Promise<AccountState> {
  const before = broadcasts;
  const [nonces, balance, market] = await Promise.all([
    readNonces(chain, from),
    chain.provider.getBalance(from),
    readFeeMarket(chain),
  ]);
  return { nonces, balance, market, broadcasts: before };
}

/** Throws unless the account can put up the most that the transaction may cost. */
export function requireFunds(
  from: string,
  { balance, market }: AccountState,
  cost: Pick<SendRequest, "call" | "gasLimit" | "cap">,
): void {
  const needed = BigInt(cost.gasLimit) * initialFees(market, cost.cap).maxFeePerGas + (cost.call.value ?? 0n);
  if (balance >= needed) return;
  const message = `${from} has ${formatEth(balance, "down")}, and must hold ${formatEth(needed, "up")} to send this.`;
  throw new SitemintError("refused", "InsufficientFunds", message);
}

/** Picks a call's nonce and takes it to a block. An account's broadcasts take turns, so no two pick one nonce. */
export async function sendTransaction(request: SendRequest): Promise<Receipt> {
  const key = `${request.chain.chainId}:${request.account.address}`;
  const queue = queues.get(key) ?? { tail: Promise.resolve(), nonce: -1, broadcast: 0 };
  queues.set(key, queue);
  const { tail } = queue;
  const turn = tail.then(async () => {
    request.signal?.throwIfAborted();
    const sent = await broadcastAtFreeNonce(request, queue.broadcast > request.state.broadcasts ? queue.nonce + 1 : 0);
    Object.assign(queue, { nonce: sent.sender.transaction.nonce, broadcast: ++broadcasts });
    return sent;
  });
  const isWallet = "send" in request.account && request.account.isWallet;
  const limits = isWallet ? [tail.then(walletTimeout)] : [];
  queue.tail = Promise.race([turn.catch(() => undefined), ...limits]);
  const { prepared, sender } = await turn;
  return waitForSuccess(prepared, sender);
}

/** Unlike a timer, it keeps no process alive. */
function walletTimeout(): Promise<unknown> {
  return new Promise((resolve) => AbortSignal.timeout(WALLET_TURN_MS).addEventListener("abort", resolve));
}

/** The account's oldest transaction that is not in a block, and a name for it. */
export async function describeEarlier(
  chain: Chain,
  from: string,
  { mined }: Nonces,
): Promise<{ name: string; stuck: boolean; found?: ForeignTransaction }> {
  const [found, { baseFee }] = await Promise.all([findPending(chain, from, mined), readFeeMarket(chain)]);
  const stuck = found !== undefined && found.fees.maxFeePerGas < baseFee;
  const why = stuck
    ? `, which offers ${formatGwei(found.fees.maxFeePerGas)} under a base fee of ${formatGwei(baseFee)}`
    : "";
  return {
    name: `${found ? `transaction ${found.hash}` : "a transaction"} of ${from} at nonce ${mined}${why}`,
    stuck,
    found,
  };
}

async function broadcastAtFreeNonce(
  request: SendRequest,
  leastNonce: number,
): Promise<{ prepared: PreparedTransaction; sender: Sender }> {
  const { chain, account, call, state } = request;
  const from = account.address;
  requireFunds(from, state, request);
  const { legacy } = state.market;
  const unsigned = { ...call, value: call.value ?? 0n, chainId: chain.chainId, legacy, ...chooseGasAndFees(request) };

  let slot = (await claimStuckNonce(request, state.nonces)) ?? { nonce: Math.max(state.nonces.next, leastNonce) };
  for (let attempt = 1; attempt <= NONCE_ATTEMPTS; attempt++) {
    if (request.nonce !== undefined && request.nonce !== slot.nonce) break;
    const prepared = { ...request, unsigned, ...slot };
    const sender = await broadcast(prepared);
    if (sender) return { prepared, sender };

    // Another process with this key took the nonce, or the node does not show its pool.
    const { mined, next } = await readNonces({ ...chain, block: undefined }, from);
    const seen = { mined, next: Math.max(next, slot.nonce + 1) };
    slot = (mined === slot.nonce && (await claimStuckNonce(request, seen))) || { nonce: seen.next };
  }
  throw new NonceConflictError(from);
}

/** The urgent tip and the spare gas are extras. Neither may be what puts a transaction out of reach. */
function chooseGasAndFees(request: SendRequest): Fees & { gasLimit: bigint } {
  const { account, call, cap, state, urgent, allowance, onWarning } = request;
  const [wanted, balance] = [BigInt(request.spareGasLimit), state.balance - (call.value ?? 0n)];
  const funds = min(balance, allowance ?? balance);
  const high = initialFees({ ...state.market, tip: state.market.urgentTip }, cap);
  const fees = urgent && wanted * high.maxFeePerGas <= funds ? high : initialFees(state.market, cap);
  const cost = wanted * fees.maxFeePerGas;
  if (cost > balance) {
    const message = `${account.address} needs ${formatEth(cost, "up")} to offer spare gas. With less, this may fail if another transaction changes the site first.`;
    onWarning({ code: "LowBalance", message });
  }
  return {
    ...fees,
    gasLimit: cost <= funds ? wanted : max(funds / (fees.maxFeePerGas || 1n), BigInt(request.gasLimit)),
  };
}

/** Names the transaction that the request would wait behind. An urgent request takes its nonce if it is stuck. */
async function claimStuckNonce(
  request: SendRequest,
  nonces: Nonces,
): Promise<Pick<PreparedTransaction, "nonce" | "rival"> | undefined> {
  const { chain, account, signal, onWarning } = request;
  const [from, { mined, next }] = [account.address, nonces];
  if (mined === next) return undefined;
  const { name, stuck, found } = await describeEarlier(chain, from, nonces);
  // A wallet picks its own nonce.
  const mayReplace = request.urgent && request.replaceStuck !== false && "sign" in account;
  if (!mayReplace || !stuck) {
    const rule = mayReplace ? `If that is not mined in ${URGENT_WAIT_MS / 1000} s, this takes its place.` : "";
    onWarning({ code: "EarlierTransaction", message: `This waits behind ${name}. ${rule}`.trim() });
  }
  const timeoutMs = stuck ? 0 : Math.min(URGENT_WAIT_MS, request.timeoutMs / 2);
  if (!mayReplace || (await waitForNonce(chain, { from, count: mined + 1, timeoutMs, signal }))) return undefined;

  const later = next - mined > 1 ? ` The key's later transactions, up to nonce ${next - 1}, still follow it.` : "";
  onWarning({ code: "ReplacesTransaction", message: `This takes the place of ${name}.${later}` });
  return { nonce: mined, rival: found?.fees ?? { maxFeePerGas: 0n, maxPriorityFeePerGas: 0n } };
}
