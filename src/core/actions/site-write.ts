// A write to a site: read one snapshot, plan from it, execute, and check the outcome at the transaction's block.
import { prefetch, findEvent, SITE } from "../chain/contracts";
import { fixedAt } from "../chain/rpc/blocks";
import { SitemintError, type Warning } from "../errors";
import type { ChainSnapshot, WriteContext } from "../execute/context";
import { isSigned } from "../execute/mode";
import { type Execution, runPlan, type RunOptions, unlessNodeFails } from "../execute/run";
import type { WriteOptions } from "../execute/types";
import { isCanonical, type Receipt } from "../tx/status";
import { undoneError } from "../tx/transaction";
import { checkSite, toWarnings } from "../site/checks";
import type { Site } from "../site/find";
import { hasOutdatedForwarder, outdatedForwarderWarning } from "../site/forwarder";
import { type NameFacts, readNames } from "../site/names";
import { verifyOperations, versionsIn } from "../site/operations";
import type { SitePlan } from "../site/plan";
import { getLink, readSnapshot, type SnapshotOptions } from "../site/snapshot";
import type { SiteSnapshot } from "../site/state";

export type SiteWriteOptions = WriteOptions & { site: Site };

/** What a planner is given. Reads through `site` are at the snapshot's block. */
export interface PlanInput {
  snapshot: SiteSnapshot;
  site: Site;
  head: ChainSnapshot;
}

interface Aftermath {
  snapshot: SiteSnapshot;
  names: NameFacts | undefined;
}

/** Runs a write that is planned from one snapshot of a site. */
export function writeToSite<Planned extends SitePlan>(
  write: WriteContext,
  site: Site,
  read: SnapshotOptions,
  plan: (input: PlanInput) => Promise<Planned> | Planned,
  options: Pick<RunOptions<Planned>, "head"> = {},
): Promise<Execution<Planned>> {
  prefetchSnapshot(site, read);
  return runSitePlan(write, site, async (head) => plan(await readPlanInput(site, head, read)), options);
}

export async function readPlanInput(target: Site, head: ChainSnapshot, read: SnapshotOptions): Promise<PlanInput> {
  const site = { ...target, chain: head.chain };
  return { snapshot: await readSnapshot(site, { ...read, now: head.now }), site, head };
}

/** A site that is fixed at a block is most likely still at the newest, so its reads need not wait for that to be known. */
export function prefetchSnapshot(site: Site, read: SnapshotOptions): void {
  if (site.chain.block !== undefined) prefetch(readSnapshot(site, { ...read, now: 0 }));
}

/** Executes the plan that `planAt` gives, and checks that its operations took effect. */
export async function runSitePlan<Planned extends SitePlan>(
  write: WriteContext,
  site: Site,
  planAt: (head: ChainSnapshot) => Promise<Planned> | Planned,
  options: Pick<RunOptions<Planned>, "head"> = {},
): Promise<Execution<Planned>> {
  const reads = new Map<string, Promise<Aftermath>>();
  function readOnce(receipt: Receipt, plan: SitePlan): Promise<Aftermath> {
    const known = reads.get(receipt.blockHash) ?? prefetch(readAftermath(site, plan, receipt));
    reads.set(receipt.blockHash, known);
    return known;
  }
  async function planWithForwarder(head: ChainSnapshot): Promise<Planned> {
    const plan = await planAt(head);
    const isAtRisk = plan.urgent && isSigned(write.via) && (await hasOutdatedForwarder({ ...site, chain: head.chain }));
    return isAtRisk ? { ...plan, warnings: [...plan.warnings, outdatedForwarderWarning()] } : plan;
  }

  const execution = await runPlan<Planned>(write, planWithForwarder, { ...options, onReceipt: readOnce });
  const { plan, receipt, result } = execution;
  if (!receipt) return execution;
  const event = (name: string): ReturnType<typeof findEvent> => findEvent(receipt, [SITE, site.address], name);
  const syncFailure = event("NameSyncFailed");
  if (syncFailure) write.warn(syncFailureWarning(syncFailure.reason));
  if (changesWhatNamesServe(plan, receipt)) write.progress("confirm", `Resolving ${site.name}`);

  const { snapshot: after, names } = (await unlessNodeFails(write, readOnce(receipt, plan))) ?? {};
  const context = { site: plan.snapshot, sender: plan.sender, after, event, transactionHash: receipt.hash };
  write.warn(...verifyOperations(plan.operations, context));
  // A publish that goes live at once has failed its purpose if visitors do not get it.
  const isStrict = plan.once === true && event("BuildPublished")?.promotableAt === 0n;
  if (after && names) {
    // A blocked site's subname is meant to resolve to nothing.
    const subname = { ...names.subname, resolves: names.subname.resolves || after.blocked };
    await reportNames(write, site, receipt, { ...names, subname }, isStrict);
  }
  return { ...execution, result: { ...result, ...(after && { after: { live: after.live, pending: after.pending } }) } };
}

/**
 * Warns of a name that does not resolve to the live build after a transaction.
 * @param isStrict Fail, and not only warn, if the subname should serve the live build and does not.
 */
export async function reportNames(
  write: WriteContext,
  site: Site,
  receipt: Receipt,
  names: NameFacts,
  isStrict: boolean,
): Promise<void> {
  const warnings = toWarnings(checkSite({ names }));
  if (warnings.length === 0) return;
  if ((await unlessNodeFails(write, isCanonical(site.chain, receipt))) === false) throw undoneError(receipt.hash);
  const hasSyncFailed = write.warnings.some(({ code }) => code === "NameSyncFailed");
  for (const { code, message } of warnings.reverse()) {
    if (code === "NotResolved" && isStrict && site.collection.wired) {
      throw new SitemintError("mismatch", code, `Transaction ${receipt.hash} succeeded, but ${message}`, {
        remedy: `Ask whoever owns ${site.collection.parent} to remove that subname.`,
      });
    }
    if (code !== "NameOutOfSync" || !hasSyncFailed) write.warn({ code, message });
  }
}

/** The builds that are likely to matter, and the link, are known from before, so one round trip is usually enough. */
async function readAftermath(before: Site, plan: SitePlan, receipt: Receipt): Promise<Aftermath> {
  // A chain of its own, since a reorganisation can put another block at the same number.
  const site = { ...before, chain: fixedAt({ ...before.chain }, receipt.blockNumber) };
  const { live, pending, buildCount, link } = plan.snapshot;
  const versions = [live?.version, pending?.version, ...versionsIn(plan.operations)];
  const resolves = changesWhatNamesServe(plan, receipt);
  if (resolves) prefetch(readNames(site, link));
  const [snapshot, names] = await Promise.all([
    readSnapshot(site, { versions, newerThan: buildCount }),
    resolves ? getLink(site).then((linked) => readNames(site, linked)) : undefined,
  ]);
  return { snapshot, names };
}

function changesWhatNamesServe({ snapshot, operations }: SitePlan, receipt: Receipt): boolean {
  const event = (name: string): ReturnType<typeof findEvent> => findEvent(receipt, [SITE, snapshot.address], name);
  const isLive = event("LiveVersionSet") !== undefined || event("BuildPublished")?.promotableAt === 0n;
  return isLive || operations.some(({ type }) => type === "syncName");
}

function syncFailureWarning(reason: string): Warning {
  const why = reason === "0x" ? "giving no reason" : `with the error ${reason.slice(0, 10)}`;
  return {
    code: "NameSyncFailed",
    message: `The site changed, but its linked name still serves the old build: the resolver refused, ${why}. Sync the name, or link it again to renew the grant.`,
  };
}
