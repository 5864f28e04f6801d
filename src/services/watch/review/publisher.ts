import { toBeHex } from "ethers";
import { readBlock } from "../../../core/chain/rpc/blocks";
import { getLogs, type Log } from "../../../core/chain/rpc/logs";
import type { Build } from "../../../core/site/builds";
import type { Site } from "../../../core/site/find";
import { SITE } from "../../../core/chain/contracts";
import { ignoreNetwork } from "../../../core/tx/nonces";
import { readLog } from "../chain/news";

/** A development chain can mine several blocks in one second. */
const BLOCKS_SEARCHED = 5;

/**
 * Only a log names a build's publisher. Where the node limits searches, the log's block is found by the build's time.
 * @param site Fixed at a block.
 */
export async function findPublisher({ chain, address }: Site, { version, publishedAt }: Build): Promise<string | null> {
  const head = chain.block ?? 0;
  const filter = { address, topics: [SITE.getEvent("BuildPublished").topicHash, toBeHex(version, 32)] };
  async function nearItsTime(): Promise<Log[]> {
    let [low, high] = [0, head];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (((await readBlock(chain, middle))?.timestamp ?? 0) < publishedAt) low = middle + 1;
      else high = middle;
    }
    return getLogs(chain, filter, low, Math.min(low + BLOCKS_SEARCHED - 1, head));
  }
  const [log] = (await getLogs(chain, filter, 0, head).catch(nearItsTime).catch(ignoreNetwork)) ?? [];
  return (log && readLog(SITE, log)?.args.publisher) ?? null;
}
