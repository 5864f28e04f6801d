import { formatDuration } from "../chain/parse";
import { chainTime, fixedAt, headNumber, isDevelopmentNode, latestBlock } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { SitemintError, type Warning } from "../errors";
import { type Nonces, readNonces, waitForNonce } from "../tx/nonces";
import { describeEarlier } from "../tx/queue";
import { type OpenMode, openMode } from "./mode";
import type { Progress, WriteOptions } from "./types";

/** Who writes, how the write ends, and who is told. It holds nothing that is read from the chain. */
export interface WriteContext extends Pick<WriteOptions, "confirm" | "signal"> {
  readonly chain: Chain;
  readonly via: OpenMode;
  /** The account that the contracts see as the caller. */
  readonly from: string;
  /** All that have been given. Each is given once. */
  readonly warnings: Warning[];
  warn(...warnings: Warning[]): void;
  progress(step: Progress["step"], message: string, details?: Omit<Progress, "step" | "message">): void;
}

/** The chain at the block that a write is planned at. */
export interface ChainSnapshot {
  /** Fixed at the newest block that the node is known to have. */
  chain: Chain;
  /** When the node's latest block was made, in Unix seconds. */
  time: number;
  /** When this was read, in Unix milliseconds. */
  readAtMs: number;
  /** The chain's time. On an idle local chain it is later than `time`. */
  now: number;
  /** The sender's, if the write is to be sent. */
  nonces?: Nonces;
  /** Whether this is a second reading, so that a node that lagged has had its chance to catch up. */
  isRefreshed?: boolean;
}

/** Ten blocks, which leaves room for missed slots and a clock that is a little off. */
const MAX_HEAD_AGE_SECONDS = 120;

export async function openWrite(chain: Chain, options: WriteOptions): Promise<WriteContext> {
  const via = await openMode(chain, options.via);
  const warnings: Warning[] = [];
  const write: WriteContext = {
    chain,
    via,
    from: via.from,
    confirm: options.confirm?.bind(options),
    signal: options.signal,
    warnings,
    warn(...given) {
      for (const { code, message } of given) {
        if (warnings.some((known) => known.code === code && known.message === message)) continue;
        warnings.push({ code, message });
        options.onWarning?.({ code, message });
      }
    },
    progress: (step, message, details) => options.onProgress?.({ step, message, ...details }),
  };
  if (via.mode === "safe" && (await chain.provider.getCode(via.from)) === "0x") {
    const message = `${via.from} is no contract on chain ${chain.chainId}, so it is not a Safe.`;
    write.warn({ code: "NotASafe", message });
  }
  return write;
}

/** Never older than `last`. If no block has come since, it shares the reads that were made at `last`. */
export async function readChainSnapshot(write: WriteContext, last = write.chain): Promise<ChainSnapshot> {
  const { from, via } = write;
  const [head, block, localTime, nonces] = await Promise.all([
    headNumber(last),
    latestBlock(last),
    last.local ? chainTime(last) : undefined,
    via.mode === "send" ? readNonces({ ...last, block: undefined }, from) : undefined,
  ]);
  const chain = fixedAt(last, Math.max(head, block.number, last.block ?? 0));
  const snapshot = { chain, time: block.timestamp, readAtMs: Date.now(), now: localTime ?? block.timestamp, nonces };
  // What looks like a waiting transaction may be one that a lagging answer does not count yet.
  return hasPendingTransaction(snapshot) ? { ...snapshot, nonces: await readNonces(chain, from) } : snapshot;
}

/** Reads the chain again, once the key's earlier transactions are in a block. */
export async function refreshSnapshot(write: WriteContext, last: ChainSnapshot): Promise<ChainSnapshot> {
  const { from, via, signal } = write;
  const snapshot = await readChainSnapshot(write, last.chain);
  const { chain, nonces } = snapshot;
  if (via.mode !== "send" || !nonces || !hasPendingTransaction(snapshot)) return { ...snapshot, isRefreshed: true };

  const { name } = await describeEarlier(chain, from, nonces);
  write.warn({ code: "EarlierTransaction", message: `This waits behind ${name}.` });
  write.progress("wait", `Waiting for an earlier transaction of ${from}`);
  if (!(await waitForNonce(chain, { from, count: nonces.next, timeoutMs: via.timeoutMs, signal }))) {
    throw new SitemintError("network", "TransactionPending", `This waited in vain behind ${name}.`, {
      remedy: "Wait for it, or replace it from a wallet with a higher fee.",
    });
  }
  return { ...(await readChainSnapshot(write, chain)), isRefreshed: true };
}

/** Whether the key has a transaction that is not yet in a block, and may change what has been read. */
export function hasPendingTransaction({ nonces }: ChainSnapshot): boolean {
  return nonces !== undefined && nonces.next > nonces.mined;
}

/** A node that has stopped following the chain cannot say that a change has been made already. */
export async function requireCurrent(
  { chain, time }: Pick<ChainSnapshot, "chain" | "time">,
  nowMs = Date.now(),
): Promise<void> {
  const age = Math.floor(nowMs / 1000) - time;
  if (chain.local || age <= MAX_HEAD_AGE_SECONDS || (await isDevelopmentNode(chain))) return;
  const message = `The node at ${chain.endpoint} shows nothing to do, but its latest block is ${formatDuration(age)} old.`;
  throw new SitemintError("network", "NodeBehind", message);
}
