import { headNumber } from "../../../core/chain/rpc/blocks";
import { type Build, getBuild, getHistory, getLiveBuild } from "../../../core/site/builds";
import type { Site } from "../../../core/site/find";
import { SitemintError } from "../../../core/errors";
import type { Finding } from "../../../core/review/finding";
import { cidOf } from "../../../core/review/versions";
import { sourceOf } from "../../../core/storage/storage";
import { type AlertFinding, alertId, type PendingData } from "../alerts/alert";
import { isHeld } from "../alerts/outbox";
import type { Context } from "../context";
import { reasonOf } from "../reports";
import type { Announced } from "../state";
import { findPublisher } from "./publisher";
import { reviewInThread } from "./threads";

/** The named sites have their own, so that strangers' builds cannot keep theirs waiting. */
const AT_ONCE = 2;
const MAX_BACKOFF_MS = 600_000;
/** For a build that is no longer pending. One that is pending is tried for as long as it is. */
const TRIES = 3;
const MAX_FINDINGS = 20;
/** Standard Webhooks asks for bodies under 20 kB. */
const MAX_FINDINGS_BYTES = 14_000;
const BUILDS_SEARCHED = 100;

/** Reviews each announced build, and puts the findings in its alert or, if that has gone out, in another. */
export function startReviews(context: Context): () => void {
  const { file, sites, loops, outbox, pollMs } = context;
  const running = new Set<Announced>();
  const failures = new WeakMap<Announced, { count: number; retryAt: number }>();
  const isNamed = ({ address }: Announced): boolean => sites.findNamed(address) !== undefined;

  async function attempt(build: Announced): Promise<void> {
    const failedBefore = failures.get(build)?.count ?? 0;
    let outcome: Partial<PendingData>;
    try {
      outcome = await review(context, build);
      build.reviewed = true;
    } catch (error) {
      loops.signal.throwIfAborted();
      const mayPass = error instanceof SitemintError && (error.kind === "network" || error.code === "CorruptBlock");
      build.reviewed = !mayPass || (!build.pending && failedBefore + 1 >= TRIES);
      const retryAt = Date.now() + Math.min(pollMs * 2 ** failedBefore, MAX_BACKOFF_MS);
      failures.set(build, { count: failedBefore + 1, retryAt });
      outcome = { review: "failed", reviewError: reasonOf(error) };
    }
    const data = { ...build.data, ...outcome };
    const waiting = outbox.find(build.id);
    if (waiting && isHeld(waiting)) Object.assign(waiting, { alert: { ...waiting.alert, data }, heldUntil: undefined });
    else if (data.review !== build.data.review)
      outbox.add(alertId(build.id, data.review), { type: "build.reviewed", data });
    build.data.review = data.review;
    if (build.reviewed && !build.pending) file.state.builds = file.state.builds.filter((other) => other !== build);
    file.save();
    outbox.wake();
  }

  const wake = loops.every(pollMs, async () => {
    const due = file.state.builds.filter(
      (build) => !build.reviewed && (failures.get(build)?.retryAt ?? 0) <= Date.now(),
    );
    // What can still be stopped comes first.
    for (const build of due.sort((a, b) => Number(b.pending) - Number(a.pending))) {
      const rivals = [...running].filter((other) => isNamed(other) === isNamed(build));
      if (rivals.length >= AT_ONCE || rivals.some(({ address }) => address === build.address)) continue;
      running.add(build);
      loops.run(() => attempt(build).finally(() => (running.delete(build), wake())));
    }
  });
  return wake;
}

async function review({ sites, storage, loops, outbox }: Context, announced: Announced): Promise<Partial<PendingData>> {
  const { address, data, id } = announced;
  const site = await sites.at(address, await headNumber(sites.chain));
  const [build, base] = await Promise.all([
    getBuild({ site, version: data.version }).catch(unlessUnknown),
    findBase(site, data.version),
  ]);
  if (build?.contenthash.text !== data.contenthash) {
    throw new SitemintError("network", "NodeBehind", `The node does not show this build as v${data.version}.`);
  }
  if (data.publisher === null) {
    data.publisher = await findPublisher(site, build);
    const waiting = outbox.find(id);
    if (waiting && isHeld(waiting)) Object.assign(waiting.alert.data, { publisher: data.publisher });
  }
  const builds = { from: base?.contenthash.cid, to: cidOf(build) };
  const { findings, findingCounts } = await reviewInThread(sourceOf(storage), builds, loops.signal);
  return { review: "done", reviewError: null, findings: abridged(findings), findingCounts };
}

function unlessUnknown(error: unknown): undefined {
  if (error instanceof SitemintError && error.code === "UnknownBuild") return undefined;
  throw error;
}

/** The live build. If the build itself or a later one has gone live since, it is the release before it. */
async function findBase(site: Site, version: number): Promise<Build | undefined> {
  const live = await getLiveBuild({ site });
  if (!live || live.version < version) return live;
  const { builds } = await getHistory({ site, before: version, limit: BUILDS_SEARCHED });
  return builds.find(({ status }) => status === "released");
}

function abridged(findings: Finding[]): AlertFinding[] {
  let left = MAX_FINDINGS_BYTES;
  return findings
    .slice(0, MAX_FINDINGS)
    .map((finding) => ({
      ...finding,
      excerpt: undefined,
      files: finding.files.slice(0, 3).map((path) => path.slice(0, 200)),
    }))
    .filter((finding) => (left -= Buffer.byteLength(JSON.stringify(finding))) >= 0);
}
