import { SitemintError } from "../errors";
import type { Chain } from "../chain/rpc/connect";
import { type Call, formatEth } from "./gas";
import { type Fees, initialFees, formatGwei, type FeeMarket, readFeeMarket } from "./fees";
import type { Receipt } from "./status";
import { findPending, type Nonces, type ForeignTransaction, readNonces, waitForNonce } from "./nonces";
import type { Sender } from "./sender";
import { land, launch, type Order } from "./transaction";

/** All that sending needs to know of an account. */
export interface Standing {
  nonces: Nonces;
  balance: bigint;
  market: FeeMarket;
  /** The number of this process's launches before it was read. */
  launches: number;
}

export interface Errand extends Omit<Order, "transaction" | "nonce" | "rival"> {
  call: Call;
  gasLimit: number;
  /** Offered in its place, as far as the balance allows. */
  spareGasLimit: number;
  standing: Standing;
  /** It may take the place of a stuck transaction. */
  urgent?: boolean;
  /** The only nonce at which it may go out. If the account has used that, `Overtaken` is thrown. */
  nonce?: number;
}

/** Another transaction of the account came first, and may have done the same. Nothing was sent. */
export class Overtaken extends SitemintError {
  constructor(from: string) {
    super("refused", "NonceTaken", `Other transactions of ${from} keep taking the next nonce.`, {
      remedy: "Try again when the key's other jobs have finished.",
    });
  }
}

const NONCE_ATTEMPTS = 8;
/** Two blocks. An urgent write gives an earlier transaction this long, unless it offers less than the base fee. */
const URGENT_PATIENCE_MS = 24_000;

const accounts = new Map<string, { turn: Promise<unknown>; nonce: number; launch: number }>();
let launches = 0;

export async function readStanding(chain: Chain, from: string): Promise<Standing> {
  const before = launches;
  const [nonces, balance, market] = await Promise.all([
    readNonces(chain, from),
    chain.provider.getBalance(from),
    readFeeMarket(chain),
  ]);
  return { nonces, balance, market, launches: before };
}

/** Throws unless the account can put up the most that the transaction may cost. */
export function requireFunds(
  from: string,
  { balance, market }: Standing,
  cost: Pick<Errand, "call" | "gasLimit" | "cap">,
): void {
  const needed = BigInt(cost.gasLimit) * initialFees(market, cost.cap).maxFeePerGas + (cost.call.value ?? 0n);
  if (balance >= needed) return;
  const message = `${from} has ${formatEth(balance, "down")}, and must hold ${formatEth(needed, "up")} to send this.`;
  throw new SitemintError("refused", "InsufficientFunds", message, {
    remedy: "Fund the account, or sign a request for another account to relay.",
  });
}

/** Picks a call's nonce and takes it to a block. An account's launches take turns, so none picks another's nonce. */
export async function send(errand: Errand): Promise<Receipt> {
  const key = `${errand.chain.chainId}:${errand.account.address}`;
  const last = accounts.get(key) ?? { turn: Promise.resolve(), nonce: -1, launch: 0 };
  accounts.set(key, last);
  const turn = last.turn.then(async () => {
    const launched = await launchInTurn(errand, last.launch > errand.standing.launches ? last.nonce + 1 : 0);
    Object.assign(last, { nonce: launched.sender.flight.nonce, launch: ++launches });
    return launched;
  });
  last.turn = turn.catch(() => undefined);
  const { order, sender } = await turn;
  return land(order, sender);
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

async function launchInTurn(errand: Errand, leastNonce: number): Promise<{ order: Order; sender: Sender }> {
  const { chain, account, call, standing } = errand;
  const from = account.address;
  requireFunds(from, standing, errand);
  const { legacy } = standing.market;
  const fees = initialFees(standing.market, errand.cap);
  const transaction = {
    ...call,
    value: call.value ?? 0n,
    gasLimit: gasToOffer(errand, fees),
    chainId: chain.chainId,
    legacy,
    ...fees,
  };

  let place = (await takeStuckPlace(errand)) ?? { nonce: Math.max(standing.nonces.next, leastNonce) };
  for (let attempt = 1; attempt <= NONCE_ATTEMPTS; attempt++) {
    if (errand.nonce !== undefined && errand.nonce !== place.nonce) break;
    const order = { ...errand, transaction, ...place };
    const sender = await launch(order);
    if (sender) return { order, sender };

    // Another process with this key took the nonce, or the node does not show its pool.
    const nonces = await readNonces({ ...chain, block: undefined }, from);
    const seen = { mined: nonces.mined, next: Math.max(nonces.next, place.nonce + 1) };
    const stuck =
      nonces.mined === place.nonce && (await takeStuckPlace({ ...errand, standing: { ...standing, nonces: seen } }));
    place = stuck || { nonce: seen.next };
  }
  throw new Overtaken(from);
}

function gasToOffer({ account, call, standing, spareGasLimit, onWarning }: Errand, { maxFeePerGas }: Fees): bigint {
  const [wanted, funds] = [BigInt(spareGasLimit), standing.balance - (call.value ?? 0n)];
  if (wanted * maxFeePerGas <= funds) return wanted;
  const message = `${account.address} needs ${formatEth(wanted * maxFeePerGas, "up")} to offer spare gas. With less, this may fail if another transaction changes the site first.`;
  onWarning({ code: "LowBalance", message });
  return funds / maxFeePerGas;
}

/** Names what the errand would wait behind. An urgent one takes its nonce if it is stuck. */
async function takeStuckPlace(errand: Errand): Promise<Pick<Order, "nonce" | "rival"> | undefined> {
  const { chain, account, standing, signal } = errand;
  const [from, { mined, next }] = [account.address, standing.nonces];
  if (mined === next) return undefined;
  const { name, stuck, found } = await describeEarlier(chain, from, standing.nonces);
  // A wallet picks its own nonce.
  const mayReplace = errand.urgent && "sign" in account;
  if (!mayReplace || !stuck) {
    const rule = mayReplace ? `If that is not mined in ${URGENT_PATIENCE_MS / 1000} s, this takes its place.` : "";
    errand.onWarning({ code: "EarlierTransaction", message: `This waits behind ${name}. ${rule}`.trim() });
  }
  const timeoutMs = stuck ? 0 : Math.min(URGENT_PATIENCE_MS, errand.timeoutMs / 2);
  if (!mayReplace || (await waitForNonce(chain, { from, count: mined + 1, timeoutMs, signal }))) return undefined;

  const later = next - mined > 1 ? ` The key's later transactions, up to nonce ${next - 1}, still follow it.` : "";
  errand.onWarning({ code: "ReplacesTransaction", message: `This takes the place of ${name}.${later}` });
  return { nonce: mined, rival: found?.fees ?? { maxFeePerGas: 0n, maxPriorityFeePerGas: 0n } };
}
