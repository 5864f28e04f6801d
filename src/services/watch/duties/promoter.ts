import { contractAt, probe, SITE } from "../../../core/chain/contracts";
import { atBlock } from "../../../core/chain/rpc/blocks";
import type { Site } from "../../../core/site/find";
import { promoteBuild } from "../../../core/actions/releases";
import { readSnapshot } from "../../../core/site/snapshot";
import { findPromotable, refuseRevoked } from "../../../core/site/state";
import type { SignedRequest } from "../../../core/execute/request";
import { ignoreNetwork, readNonces } from "../../../core/tx/nonces";
import { reworded, SitemintError } from "../../../core/errors";
import type { Cid } from "../../../core/ipfs/cid";
import { verifyBuild } from "../../../core/ipfs/verify";
import { checkPins } from "../../../core/storage/pins";
import { backendsOf } from "../../../core/storage/storage";
import type { Follower } from "../chain/follower";
import type { Context } from "../context";
import type { Duty } from "../scheduler";
import type { Payer } from "../spending/payer";
import { isBarred, pendingBuild, type TrackedBuild } from "../state";

const MAX_BACKOFF_MS = 300_000;
/** For a build that waits for something other than its delay. An approval wakes the task sooner. */
const RECHECK_POLLS = 5;

/** Promotes a site's pending build once the contract allows it, every target has its alert, and its content is found. */
export function promoteDuty(context: Context, site: Site, payer: Payer, follower: Follower): Duty {
  const { file, outbox, pollMs } = context;
  const { local } = site.chain;
  const schedule = {
    key: `${site.address} promote`,
    everyMs: local ? pollMs : RECHECK_POLLS * pollMs,
    backoff: { firstMs: pollMs, maxMs: MAX_BACKOFF_MS },
  };

  function explain(error: unknown, { data }: TrackedBuild): void {
    if (!(error instanceof SitemintError)) throw error;
    if (error.code === "BuildNotPending") return;
    throw reworded(error, `v${data.version} of ${site.name} was not promoted. ${error.message}`);
  }

  return () => {
    const build = pendingBuild(file.state, site.address);
    if (!build || outbox.find(build.id) || payer.has(build.id) || follower.problem()) return [];
    // A local chain's clock runs with no block to show it.
    if (!local && (follower.head?.timestamp ?? 0) < build.data.promotableAt) return [];
    return [{ ...schedule, run: () => promote(context, site, payer, build).catch((error) => explain(error, build)) }];
  };
}

async function promote(context: Context, site: Site, payer: Payer, tracked: TrackedBuild): Promise<void> {
  const { version, contenthash, publisher } = tracked.data;
  const present = await atBlock(site);
  const build = findPromotable(await readSnapshot(present, { versions: [version] }));
  if (build?.version !== version || build.contenthash.text !== contenthash) return;
  // A thief with ether can publish it again without the relay.
  refuseRevoked(await readSnapshot(present, { history: "required" }), build.contenthash);
  requireNotBarred(context, tracked);
  await requireContent(context, site, version, build.contenthash.cid);
  // A Publisher who queues build after build pays for their promotions from its own share.
  const claim = {
    what: tracked.id,
    purpose: "routine",
    account: publisher ?? site.address,
    site: site.address,
  } as const;
  await payer.pay(site, claim, async (options) => {
    await Promise.all([
      requireNoRival(site, payer.address, version),
      requireExecuted(site, payer.unfinalRequests(site)),
    ]);
    // A veto may have come while the content was fetched.
    requireNotBarred(context, tracked);
    return promoteBuild({ ...options, site, version });
  });
}

function requireNotBarred({ file }: Context, build: TrackedBuild): void {
  if (!isBarred(file.state, build)) return;
  const message =
    "The watcher saw it vetoed or stopped, though the chain does not show that. Veto it, or promote it yourself.";
  throw new SitemintError("refused", "ContentRevoked", message);
}

/** A reorganisation may have undone a request, such as the withdrawal of an approval, that the payer is to send again. */
async function requireExecuted({ chain }: Site, requests: SignedRequest[]): Promise<void> {
  for (const { forwarder, from, nonce } of requests) {
    if ((await contractAt(chain, "Forwarder", forwarder).nonces(from)) > nonce) continue;
    throw new SitemintError("network", "TransactionPending", `A request of ${from} must land first.`);
  }
}

async function requireNoRival({ chain, address }: Site, from: string, version: number): Promise<void> {
  const call = { to: address, data: SITE.encodeFunctionData("promote", [version]), blockTag: "pending" };
  const [{ mined, next }, isStillPending] = await Promise.all([
    readNonces(chain, from),
    probe(
      chain.provider
        .call(call)
        .catch(ignoreNetwork)
        .then(() => true),
    ),
  ]);
  if (next === mined && isStillPending) return;
  throw new SitemintError("network", "TransactionPending", "Another watcher's transaction may be promoting it.", {
    remedy: "Give each watcher a key of its own.",
  });
}

/** Visitors cannot read the block store, so it counts only on a local chain that has no other storage. */
async function requireContent(
  { storage, scheduler }: Context,
  site: Site,
  version: number,
  cid: Cid | undefined,
): Promise<void> {
  const { signal } = scheduler;
  if (cid && site.chain.local && backendsOf(storage).length === 0)
    return void (await verifyBuild({ source: storage.store, root: cid, signal }));
  if (cid && (await checkPins({ storage, cid, fetchBack: "all", signal })).some(({ state }) => state === "held"))
    return;
  const message = cid ? `No provider or gateway gives all of v${version}.` : "Its content is not on IPFS.";
  throw new SitemintError("network", "BlockMissing", message);
}
