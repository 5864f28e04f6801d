import { probe, SITE } from "../../../core/chain/contracts";
import { atBlock } from "../../../core/chain/rpc/blocks";
import { readSnapshot } from "../../../core/site/snapshot";
import type { Site } from "../../../core/site/find";
import { findPromotable, refuseRevoked } from "../../../core/site/state";
import { promoteBuild } from "../../../core/site/releases";
import { ignoreNetwork, readNonces } from "../../../core/tx/nonces";
import { SitemintError } from "../../../core/errors";
import type { Cid } from "../../../core/ipfs/cid";
import { verifyBuild } from "../../../core/ipfs/verify";
import { checkPins } from "../../../core/storage/pins";
import { placesOf } from "../../../core/storage/copies";
import type { Context } from "../context";
import type { Payer } from "../spending/payer";
import type { Announced } from "../state";
import type { Follower } from "../chain/follower";

const MAX_BACKOFF_MS = 300_000;

/** Promotes a site's pending build once the contract allows it, every target has its alert, and its content is found. */
export function startPromoter(context: Context, site: Site, payer: Payer, follower: Follower): () => void {
  const { file, outbox, loops, pollMs } = context;
  const { chain } = site;
  let last: { build?: Announced; failures: number; retryAt: number } = { failures: 0, retryAt: 0 };
  let changed = false;
  const backOff = (): number => (last.retryAt = Date.now() + Math.min(pollMs * 2 ** last.failures++, MAX_BACKOFF_MS));

  async function promote(announced: Announced): Promise<void> {
    const { version, contenthash, publisher } = announced.data;
    const now = await atBlock(site);
    const build = findPromotable(await readSnapshot(now));
    if (build?.version !== version || build.contenthash.text !== contenthash) {
      // A local chain's clock runs with no block to show it.
      if (!chain.local) backOff();
      return;
    }
    // A thief with ether can publish it again without the relay.
    refuseRevoked(await readSnapshot(now, { history: "required" }), build.contenthash);
    await requireContent(context, site, version, build.contenthash.cid);
    // A Publisher who queues build after build pays for their promotions from its own share.
    const claim = { what: announced.id, purpose: "routine", account: publisher ?? site.address } as const;
    await payer.pay(site, claim, async (options) => {
      const data = SITE.encodeFunctionData("promote", [version]);
      const [{ mined, next }, stillOpen] = await Promise.all([
        readNonces(chain, payer.key.address),
        probe(
          chain.provider
            .call({ to: site.address, data, blockTag: "pending" })
            .catch(ignoreNetwork)
            .then(() => true),
        ),
      ]);
      if (next > mined || !stillOpen) {
        throw new SitemintError("network", "TransactionPending", "Another watcher's transaction may be promoting it.", {
          remedy: "Give each watcher a key of its own.",
        });
      }
      return promoteBuild({ ...options, site, version });
    });
  }

  const wake = loops.every(pollMs, async () => {
    const build = file.state.builds.find(({ address, pending }) => pending && address === site.address);
    if (!build || outbox.find(build.id) || payer.has(build.id) || follower.problem()) return;
    if (build !== last.build || changed) last = { build, failures: 0, retryAt: 0 };
    changed = false;
    if (Date.now() < last.retryAt || (!chain.local && (follower.head?.timestamp ?? 0) < build.data.promotableAt))
      return;
    try {
      await promote(build);
    } catch (error) {
      backOff();
      if (!(error instanceof SitemintError)) throw error;
      if (error.code === "BuildNotPending") return;
      throw new SitemintError(
        error.kind,
        error.code,
        `v${build.data.version} of ${site.name} was not promoted. ${error.message}`,
      );
    }
  });
  return () => ((changed = true), wake());
}

/** Visitors cannot read the block store, so it counts only on a local chain that has no other storage. */
async function requireContent(
  { storage, loops }: Context,
  site: Site,
  version: number,
  cid: Cid | undefined,
): Promise<void> {
  const { signal } = loops;
  if (cid && site.chain.local && placesOf(storage).length === 0)
    return void (await verifyBuild({ source: storage.store, root: cid, signal }));
  if (cid && (await checkPins({ storage, cid, fetchBack: "all", signal })).some(({ state }) => state === "held"))
    return;
  throw new SitemintError(
    "network",
    "BlockMissing",
    cid ? `No provider or gateway gives all of v${version}.` : "Its content is not on IPFS.",
  );
}
