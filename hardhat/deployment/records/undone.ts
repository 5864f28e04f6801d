import { isKnown } from "../../../src/core/tx/status";
import { readNonces, waitForNonce } from "../../../src/core/tx/nonces";
import { SitemintError } from "../../../src/core/errors";
import type { Node } from "../node";
import type { Settings } from "../settings";
import type { Target } from "../target";
import type { DeploymentRecord, Records } from "./records";

interface Context {
  node: Node;
  records: Records;
  settings: Settings;
  target: Target;
}

/** Four epochs: deeper than any reorganisation of a chain that finalises. */
const MAX_DEPTH = 128;

/** Sets aside the records of contracts that a reorganisation has undone, so that a deployment creates them again. */
export async function forgetUndone(context: Context): Promise<void> {
  const { node, records, settings, target } = context;
  if (!target.live) return;
  // A node puts the transactions of a replaced block back in its pool, where they may yet be mined.
  for (const [name, { transactionHash: hash, linkedData }] of await findUndone(context)) {
    const from = linkedData.deployer;
    if (!hash || !from || !(await isKnown(node.chain, { offers: [{ hash }] }))) continue;
    target.log(`A reorganisation undid ${name}. Waiting for ${hash} to be mined again.`);
    const { next: count } = await readNonces(node.chain, from);
    if (await waitForNonce(node.chain, { from, count, timeoutMs: settings.waitMs })) await node.catchUp();
    else {
      throw new SitemintError(
        "network",
        "TransactionPending",
        `${hash}, which creates ${name}, is not yet in a block again.`,
        {
          remedy: "Run the same command again later.",
        },
      );
    }
  }
  for (const [name, { address }] of await findUndone(context)) {
    target.log(`A reorganisation undid ${name} at ${address}, so its record is set aside.`);
    records.setAside(name);
  }
}

/**
 * The newest records, if the chain has nothing at their addresses and has every older one. Any other difference means
 * the wrong records or the wrong node. So does the loss of them all, unless they are this key's and are recent.
 */
async function findUndone({ node, records, settings }: Context): Promise<[string, DeploymentRecord][]> {
  const all = records.all();
  const codes = await Promise.all(all.map(([, { address }]) => node.code(address)));
  const [gone, standing] = [
    all.filter((_, index) => codes[index] === "0x"),
    all.filter((_, index) => codes[index] !== "0x"),
  ];
  if (gone.length === 0) return [];

  const blockOf = ([, { linkedData }]: [string, DeploymentRecord]): number => linkedData.fromBlock;
  const [first, head] = [Math.min(...gone.map(blockOf)), (await node.latestBlock()).number];
  // A node that is still syncing lacks the newest contracts too.
  if (head < first) return [];
  const isOwn = gone.every(([, { linkedData }]) => linkedData.deployer === settings.wallet?.address);
  const areNewest =
    standing.length > 0 ? standing.every((record) => blockOf(record) <= first) : isOwn && head - first <= MAX_DEPTH;
  return areNewest ? gone : [];
}
