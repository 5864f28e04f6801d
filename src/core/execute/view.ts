import { SitemintError } from "../errors";
import { formatDuration } from "../chain/parse";
import { fixedAt, headNumber, isDevelopmentNode, latestBlock } from "../chain/rpc/blocks";
import type { Chain } from "../chain/rpc/connect";
import { type Nonces, readNonces } from "../tx/nonces";

/** The chain as a write last saw it. */
export interface View {
  /** Fixed at the newest block that the node is known to have. */
  chain: Chain;
  /** That of the node's latest block, in Unix seconds. */
  time: number;
  /** The sender's, if the write is to be sent. */
  nonces: Nonces | undefined;
}

/** Ten blocks, which leaves room for missed slots and a clock that is a little off. */
const MAX_HEAD_AGE_SECONDS = 120;

/** Never older than `last`, and with the same reads if no block has come since. */
export async function look(last: Chain, sender: string | undefined): Promise<View> {
  const latest = { ...last, block: undefined };
  const [head, block, nonces] = await Promise.all([
    headNumber(last),
    latestBlock(last),
    sender === undefined ? undefined : readNonces(latest, sender),
  ]);
  const chain = fixedAt(last, Math.max(head, block.number, last.block ?? 0));
  // What looks like a waiting transaction may be one that a lagging answer does not count yet.
  const exact = sender && nonces && nonces.next > nonces.mined ? await readNonces(chain, sender) : nonces;
  return { chain, time: block.timestamp, nonces: exact };
}

/** A node that has stopped following the chain cannot say that a change has been made already. */
export async function requireCurrent({ chain, time }: View): Promise<void> {
  const age = Math.floor(Date.now() / 1000) - time;
  if (chain.local || age <= MAX_HEAD_AGE_SECONDS || (await isDevelopmentNode(chain))) return;
  const message = `The node at ${chain.endpoint} shows nothing to do, but its latest block is ${formatDuration(age)} old.`;
  throw new SitemintError("network", "NodeBehind", message, {
    remedy: "Use another node, or check this machine's clock.",
  });
}
