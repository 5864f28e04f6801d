import { toQuantity } from "ethers";
import { SitemintError } from "../../errors";
import { headNumber } from "./blocks";
import type { Chain } from "./connect";
import { NodeBusy, unlessRefused } from "./transport";

/** As a node gives it: numbers are in hex, and the address may be in lower case. */
export interface Log {
  address: string;
  topics: string[];
  data: string;
  blockNumber: string;
  blockHash: string;
  logIndex: string;
  transactionHash: string;
}

export interface LogFilter {
  address?: string | string[];
  topics?: (string | string[] | null)[];
}

interface RecentLogs {
  /** Oldest first. */
  logs: Log[];
  /** Undefined if the node gave none. */
  searchedFrom: number | undefined;
}

type Node = { provider: { send(method: string, params: unknown[]): Promise<unknown> } };

/** The ranges of blocks to which providers commonly limit a search. */
const RANGES = [10_000, 2000, 500];
/** More would make `status` slow. */
const MAX_SEARCHES = 12;
const TIMEOUT_MS = 5000;
const UNKNOWN: RecentLogs = { logs: [], searchedFrom: undefined };

/** One search, up to the latest block unless `to` is given. */
export async function getLogs({ provider }: Node, filter: LogFilter, from: number, to?: number): Promise<Log[]> {
  const blocks = { fromBlock: toQuantity(from), toBlock: to === undefined ? "latest" : toQuantity(to) };
  const logs = await provider.send("eth_getLogs", [{ ...filter, ...blocks }]);
  if (Array.isArray(logs)) return logs;
  throw new SitemintError("network", "NodeFailed", "The node gave a malformed answer to eth_getLogs.");
}

/**
 * Providers limit the blocks that one search may cover, each in its own way, so the range shrinks until it passes.
 * @param range `blocks` is left at what passed, for the next call. A refusal at `least` is thrown.
 */
export async function* inRanges<Found>(
  [first, last]: [number, number],
  search: (from: number, to: number) => Promise<Found>,
  range: { blocks: number; least: number } = { blocks: Infinity, least: 1 },
): AsyncGenerator<{ from: number; to: number; found: Found }> {
  for (let from = first; from <= last;) {
    const to = Math.min(from + range.blocks - 1, last);
    let found: Found;
    try {
      found = await search(from, to);
    } catch (error) {
      if (!isRefusal(error) || to - from < range.least) throw error;
      range.blocks = Math.max(Math.floor((to - from + 1) / 2), range.least);
      continue;
    }
    yield { from, to, found };
    from = to + 1;
  }
}

/**
 * The oldest block whose logs a node gives, if it refuses older ones, as a node that prunes them does. Undefined if it
 * gives the first block's or refuses the last block's, so that `failure` had another cause.
 */
export async function findOldestServed(
  [first, last]: [number, number],
  search: (from: number, to: number) => Promise<unknown>,
  failure: unknown,
): Promise<number | undefined> {
  const isServed = (block: number): Promise<boolean> =>
    search(block, block).then(
      () => true,
      (error: unknown) => (isRefusal(error) ? false : Promise.reject(error)),
    );
  if (!isRefusal(failure) || first >= last || !(await isServed(last)) || (await isServed(first))) return undefined;
  let [refused, served] = [first, last];
  while (served - refused > 1) {
    const middle = Math.floor((refused + served) / 2);
    if (await isServed(middle)) served = middle;
    else refused = middle;
  }
  // A node that failed for a moment during the search must not pass for one that prunes.
  return (await isServed(last)) && !(await isServed(refused)) ? served : undefined;
}

/** Providers refuse a search with a JSON-RPC error or with an HTTP status, and agree on neither. */
function isRefusal(error: unknown): boolean {
  return error instanceof SitemintError && error.code === "NodeFailed" && !(error instanceof NodeBusy);
}

/**
 * All the logs that match, or the newest that a few searches reach. A node that is slow with logs, or fails on them,
 * gives none, so that it holds up no status and no veto.
 */
export function recentLogs(chain: Chain, filter: LogFilter): Promise<RecentLogs> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(UNKNOWN), TIMEOUT_MS);
    searchBack(chain, filter)
      .then(resolve, (error: unknown) => (error instanceof SitemintError ? resolve(UNKNOWN) : reject(error)))
      .finally(() => clearTimeout(timer));
  });
}

async function searchBack(chain: Chain, filter: LogFilter): Promise<RecentLogs> {
  const search = (from: number, to?: number): Promise<Log[] | undefined> =>
    unlessRefused(getLogs(chain, filter, from, to));
  const all = await search(0, chain.block);
  if (all) return { logs: all, searchedFrom: 0 };

  const head = chain.block ?? (await headNumber(chain));
  for (const range of RANGES) {
    const startOf = (index: number): number => Math.max(head + 1 - (index + 1) * range, 0);
    const newest = await search(startOf(0), head);
    if (!newest) continue;
    const count = Math.min(MAX_SEARCHES, Math.ceil((head + 1) / range)) - 1;
    const older = await Promise.all(Array.from({ length: count }, (_, i) => search(startOf(i + 1), startOf(i) - 1)));
    const pages = [newest, ...older];
    // A node that prunes its logs refuses the older ranges.
    const found = pages.includes(undefined) ? pages.indexOf(undefined) : pages.length;
    return { logs: (pages.slice(0, found) as Log[][]).reverse().flat(), searchedFrom: startOf(found - 1) };
  }
  return UNKNOWN;
}
