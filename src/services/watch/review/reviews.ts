import { toBeHex } from "ethers";
import { headNumber, readBlock } from "../../../core/chain/rpc/blocks";
import { getLogs, type Log } from "../../../core/chain/rpc/logs";
import { SITE } from "../../../core/chain/contracts";
import { ignoreNetwork } from "../../../core/tx/nonces";
import { type Build, getBuild, getHistory, getLiveBuild } from "../../../core/site/builds";
import type { Site } from "../../../core/site/find";
import { SitemintError } from "../../../core/errors";
import type { Finding } from "../../../core/review/finding";
import { cidOf } from "../../../core/review/versions";
import { sourceOf } from "../../../core/storage/storage";
import { type AlertFinding, alertId, type PendingData } from "../alerts/alert";
import { decodeLog } from "../chain/events";
import type { Context } from "../context";
import { reasonOf } from "../reports";
import type { Duty, Failure, Task } from "../scheduler";
import type { TrackedBuild } from "../state";
import { reviewInThread } from "./threads";

/** Reviews at once, for the named sites and again for the others, so that strangers' builds cannot hold ours up. */
const AT_ONCE = 2;
const MAX_BACKOFF_MS = 600_000;
/** For a build that is no longer pending. One that is pending is tried for as long as it is. */
const TRIES = 3;
const MAX_FINDINGS = 20;
/** Standard Webhooks asks for bodies under 20 kB. */
const MAX_FINDINGS_BYTES = 14_000;
const BUILDS_SEARCHED = 100;
/** A development chain can mine several blocks in one second. */
const BLOCKS_SEARCHED = 5;

/** Reviews each announced build, and puts the findings in its alert or, if that has gone out, in another. */
export function reviewDuty(context: Context): Duty {
  const { file, sites, scheduler, pollMs } = context;
  const running = new Map<TrackedBuild, AbortController>();
  const isNamed = ({ address }: TrackedBuild): boolean => sites.findNamed(address) !== undefined;

  function taskFor(build: TrackedBuild): Task {
    async function run(earlierFailures: number): Promise<Failure | undefined> {
      const stop = new AbortController();
      running.set(build, stop);
      scheduler.signal.addEventListener("abort", () => stop.abort(), { signal: stop.signal });
      try {
        return await attempt(context, build, earlierFailures, stop.signal);
      } finally {
        running.delete(build);
        stop.abort();
      }
    }
    return { key: `review ${build.id}`, backoff: { firstMs: pollMs, maxMs: MAX_BACKOFF_MS }, run };
  }

  return () => {
    const due = file.state.builds.filter((build) => !build.reviewed && scheduler.isDue(taskFor(build)));
    const chosen: TrackedBuild[] = [];
    // A build that can still be stopped comes first, and interrupts the review of one that cannot.
    for (const build of due.sort((a, b) => Number(b.pending) - Number(a.pending))) {
      const others = [...running.keys(), ...chosen].filter((other) => isNamed(other) === isNamed(build));
      const inTheWay = others.length >= AT_ONCE ? others : others.filter(({ address }) => address === build.address);
      if (inTheWay.length === 0) chosen.push(build);
      for (const other of inTheWay) if (build.pending && !other.pending) running.get(other)?.abort();
    }
    return chosen.map(taskFor);
  };
}

async function attempt(
  context: Context,
  build: TrackedBuild,
  earlierFailures: number,
  signal: AbortSignal,
): Promise<Failure | undefined> {
  const { file, outbox } = context;
  let outcome: Partial<PendingData>;
  try {
    outcome = await review(context, build, signal);
    build.reviewed = true;
  } catch (error) {
    if (signal.aborted) return undefined;
    const mayPass = error instanceof SitemintError && (error.kind === "network" || error.code === "CorruptBlock");
    build.reviewed = !mayPass || (!build.pending && earlierFailures + 1 >= TRIES);
    outcome = { review: "failed", reviewError: reasonOf(error) };
  }
  // The build may have lapsed meanwhile.
  if (!file.state.builds.includes(build)) return undefined;
  const data = { ...build.data, ...outcome };
  const held = outbox.findHeld(build.id);
  if (held) Object.assign(held, { alert: { ...held.alert, data }, heldUntil: undefined });
  else if (data.review !== build.data.review)
    outbox.add(alertId(build.id, data.review), { type: "build.reviewed", data });
  build.data.review = data.review;
  if (build.reviewed && !build.pending) file.state.builds = file.state.builds.filter((other) => other !== build);
  file.save();
  return build.reviewed ? undefined : { retryAfterMs: 0 };
}

async function review(
  context: Context,
  { address, data, id }: TrackedBuild,
  signal: AbortSignal,
): Promise<Partial<PendingData>> {
  const { sites, storage, outbox } = context;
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
    Object.assign(outbox.findHeld(id)?.alert.data ?? {}, { publisher: data.publisher });
  }
  const builds = { from: base?.contenthash.cid, to: cidOf(build), commits: { from: base?.commit, to: build.commit } };
  const { findings, findingCounts } = await reviewInThread(sourceOf(storage), builds, signal);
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

/**
 * Only a log names a build's publisher. Where the node limits searches, the log's block is found by the build's time.
 * @param site Fixed at a block.
 */
async function findPublisher({ chain, address }: Site, { version, publishedAt }: Build): Promise<string | null> {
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
  return (log && decodeLog(SITE, log)?.args.publisher) ?? null;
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
