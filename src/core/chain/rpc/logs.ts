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

export interface RecentLogs {
  /** Oldest first. */
  logs: Log[];
  /** Undefined if the node gave none. */
  searchedFrom: number | undefined;
}

type Node = { provider: { send(method: string, params: unknown[]): Promise<unknown> } };

/** The ranges of blocks to which providers commonly limit a search, and how many of them are worth a status. */
const RANGES = [10_000, 2000, 500];
const MOST_SEARCHES = 12;

/** One search, up to the latest block unless `to` is given. */
export async function getLogs({ provider }: Node, filter: LogFilter, from: number, to?: number): Promise<Log[]> {
  const blocks = { fromBlock: toQuantity(from), toBlock: to === undefined ? "latest" : toQuantity(to) };
  const logs = await provider.send("eth_getLogs", [{ ...filter, ...blocks }]);
  if (Array.isArray(logs)) return logs;
  throw new SitemintError("network", "NodeFailed", "The node gave a malformed answer to eth_getLogs.", {
    remedy: "Try again, or use another node.",
  });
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
      const refused = error instanceof SitemintError && error.code === "NodeFailed" && !(error instanceof NodeBusy);
      if (!refused || to - from < range.least) throw error;
      range.blocks = Math.max(Math.floor((to - from + 1) / 2), range.least);
      continue;
    }
    yield { from, to, found };
    from = to + 1;
  }
}

/** All of a contract's logs, or the newest that a few searches reach. */
export async function recentLogs(chain: Chain, address: string): Promise<RecentLogs> {
  const search = (from: number, to?: number): Promise<Log[] | undefined> =>
    unlessRefused(getLogs(chain, { address }, from, to));
  const all = await search(0, chain.block);
  if (all) return { logs: all, searchedFrom: 0 };

  const head = chain.block ?? (await headNumber(chain));
  for (const range of RANGES) {
    const startOf = (index: number): number => Math.max(head + 1 - (index + 1) * range, 0);
    const newest = await search(startOf(0), head);
    if (!newest) continue;
    const count = Math.min(MOST_SEARCHES, Math.ceil((head + 1) / range)) - 1;
    const older = await Promise.all(Array.from({ length: count }, (_, i) => search(startOf(i + 1), startOf(i) - 1)));
    const pages = [newest, ...older];
    // A node that prunes its logs refuses the older ranges.
    const found = pages.includes(undefined) ? pages.indexOf(undefined) : pages.length;
    return { logs: (pages.slice(0, found) as Log[][]).reverse().flat(), searchedFrom: startOf(found - 1) };
  }
  return { logs: [], searchedFrom: undefined };
}
