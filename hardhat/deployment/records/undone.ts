import { SitemintError } from "../../../src/core/errors";
import { readNonces, waitForNonce } from "../../../src/core/tx/nonces";
import { isKnown } from "../../../src/core/tx/status";
import type { Node } from "../node";
import type { DeploySettings } from "../settings";
import type { DeployTarget } from "../target";
import type { DeploymentRecord, Records } from "./records";

interface Context {
  node: Node;
  records: Records;
  settings: DeploySettings;
  target: DeployTarget;
}

/** Four epochs: deeper than any reorganisation of a chain that finalises. */
const MAX_DEPTH = 128;

/** Sets aside the records of contracts that a reorganisation has undone, so that a deployment creates them again. */
export async function setAsideUndone(context: Context): Promise<void> {
  const { node, records, settings, target } = context;
  if (!target.live) return;
  // A node puts the transactions of a replaced block back in its pool, where they may yet be mined.
  for (const [name, { transactionHash: hash, linkedData }] of await findUndone(context)) {
    const from = linkedData.deployer;
    if (!hash || !from || !(await isKnown(node.chain, { offers: [{ hash }] }))) continue;
    target.log(`A reorganisation undid ${name}. Waiting for ${hash} to be mined again.`);
    const { next: count } = await readNonces(node.chain, from);
    if (await waitForNonce(node.chain, { from, count, timeoutMs: settings.waitMs })) await node.pinLatestBlock();
    else {
      const message = `${hash}, which creates ${name}, is not yet in a block again.`;
      throw new SitemintError("network", "TransactionPending", message, {
        remedy: "Run the same command again later.",
      });
    }
  }
  for (const [name, { address }] of await findUndone(context)) {
    target.log(`A reorganisation undid ${name} at ${address}, so its record is set aside.`);
    records.setAside(name);
  }
}

/**
 * The records that a reorganisation undid: the newest ones, if their code is gone and that of every older one is there.
 * If all are gone, they must also be recent and this key's. Any other difference means the wrong records or node.
 */
async function findUndone({ node, records, settings }: Context): Promise<[string, DeploymentRecord][]> {
  const all = records.all();
  const codes = await Promise.all(all.map(([, { address }]) => node.code(address)));
  const [gone, present] = [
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
    present.length > 0 ? present.every((record) => blockOf(record) <= first) : isOwn && head - first <= MAX_DEPTH;
  return areNewest ? gone : [];
}
