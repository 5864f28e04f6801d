import { toQuantity } from "ethers";
import { interfaceOf } from "../chain/contracts";
import type { VersionRef } from "../chain/parse";
import { atBlock, readBlock } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { unlessRefused } from "../chain/rpc/transport";
import { getBuild } from "./builds";
import type { Site } from "./find";

export interface Publication {
  /** The account that published the build. For a relayed request, its signer. For a minted build, the router. */
  publisher: string;
  transactionHash: string;
}

/** On a fast chain, several blocks share a second. */
const BLOCKS_OF_ONE_TIME = 9;

/**
 * Who published a build. Only logs record that, so it is undefined if the node gives none.
 * @example
 * ```ts
 * import { getPublication } from "sitemint/core";
 *
 * export const publisher = (await getPublication({ site, version: "pending" }))?.publisher;
 * ```
 */
export async function getPublication(options: { site: Site; version: VersionRef }): Promise<Publication | undefined> {
  const site = await atBlock(options.site);
  const { chain, address } = site;
  const { version, publishedAt } = await getBuild({ site, version: options.version });
  const abi = interfaceOf("Site");
  const topics = abi.encodeFilterTopics("BuildPublished", [version]);
  const head = chain.block as number;
  const search = (from: number, to: number): Promise<{ topics: string[]; data: string; transactionHash: string }[]> =>
    chain.provider.send("eth_getLogs", [{ address, topics, fromBlock: toQuantity(from), toBlock: toQuantity(to) }]);

  let logs = await unlessRefused(search(0, head));
  if (!logs) {
    const first = await firstBlockAt(chain, publishedAt, head);
    logs = await unlessRefused(search(first, Math.min(first + BLOCKS_OF_ONE_TIME, head)));
  }
  const [log] = logs ?? [];
  return log && { publisher: abi.parseLog(log)?.args.publisher, transactionHash: log.transactionHash };
}

/** Most public nodes search only a few blocks at a time. One that lacks a block has pruned it, so it is older. */
async function firstBlockAt(chain: Chain, time: number, head: number): Promise<number> {
  let [low, high] = [0, head];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const block = await unlessRefused(readBlock(chain, middle));
    if (block && block.timestamp >= time) high = middle;
    else low = middle + 1;
  }
  return low;
}
