import { SitemintError } from "../errors";
import { early, siteContract } from "../chain/contracts";
import { formatTime } from "../chain/parse";
import { SITE, type SiteWriteOptions, submitToSite } from "../execute/calls";
import { NonceConflictError } from "../tx/queue";
import type { WriteResult } from "../execute/types";
import type { Write } from "../execute/write";
import { type Build, getBuild, getHistory, type History, updateHistory } from "./builds";
import type { Site } from "./find";
import { confirmLive, lapseEffects, linkEffects } from "./go-live";
import { checkNewer, follows, type NewerOptions } from "./older-work";
import { afterPromoting, findPromotable, lapseWarning } from "./promote-first";
import { readReviewState, waitEffect } from "./review-state";
import { refuseRevoked } from "./revoked";
import { getOwner } from "./status";
import { type Content, SOME_CONTENTHASH, type Stored, type Supply } from "./supply";

export interface PublishRules extends SiteWriteOptions, NewerOptions {
  /** Publish content that was revoked. */
  force?: boolean;
  /** If the pending build has passed review, promote it in the same transaction, so that it does not lapse. */
  promoteFirst?: boolean;
}

export type PublishResult = WriteResult &
  Content & {
    /** Until the write is sent, the version and status that the build is expected to get. */
    version: number;
    /** `superseded` if `ifNewer` held it back. The version is then that as which it was once released, or 0. */
    status: "live" | "pending" | "superseded";
    /** In Unix seconds, for a build that is pending on chain. */
    promotableAt?: number;
    /** The endpoints that gave the build back or pinned it, or `local store`. */
    storedAt: string[];
  };

/** How often other jobs with the same key may come first. */
const MAX_OVERTAKINGS = 16;
const SOME_COMMIT = "11".repeat(20);

/** Adds a build, and only once its content is known to be there. Until it is sent, a failure changes nothing on chain. */
export async function publishSupplied(write: Write, options: PublishRules, supply: Supply): Promise<PublishResult> {
  const { site } = options;
  write.progress("check", `Checking that ${write.from} may publish to ${site.name}`);
  const trial = { to: site.address, data: publishData({ hex: SOME_CONTENTHASH }, SOME_COMMIT) };
  // A lack of funds matters only if there turns out to be something to send.
  const funds = early(write.requireFunds(trial));
  const [, first] = await Promise.all([write.tryCall(trial), getHistory({ site }), readReview(write, site)]);
  const { content, store } = await supply(write);
  let history: History = first;
  let readAt = site.chain.block;
  let stored: Stored;

  // Packing and uploading can take minutes, in which another job may publish this content, or a Guardian revoke it.
  async function lookAgain(): Promise<Build | undefined> {
    await write.lookAgain();
    const now = write.at(site);
    if (now.chain.block === readAt) return findRepeated(options, history, content);
    readAt = now.chain.block;
    [history] = await Promise.all([
      updateHistory(now, history, (build) => hasContent(build, content)),
      readReview(write, now),
    ]);
    return findRepeated(options, history, content);
  }

  async function holdBack(): Promise<PublishResult | undefined> {
    const older = await checkNewer(options, content, history.builds, (warning) => write.warn(warning));
    if (!older) return undefined;
    const result = write.unchanged(older.reason);
    return { ...result, ...content, version: older.version ?? 0, status: "superseded", storedAt: [] };
  }

  // A job that is retried may find its first try still waiting for a block.
  let repeated = write.hasEarlier || (await findRepeated(options, history, content)) ? await lookAgain() : undefined;
  if (repeated) {
    // A provider may have lost it, or may be new.
    stored = await store({ name: site.name, base: content.contenthash.cid, repeated: true });
  } else {
    const held = await holdBack();
    if (held) return held;
    await funds;
    const base = history.builds.find(({ live }) => live) ?? history.builds.find(({ status }) => status === "pending");
    stored = await store({ name: site.name, base: base?.contenthash.cid });
    repeated = await lookAgain();
  }
  for (let overtaken = 1; !repeated; overtaken++) {
    const held = await holdBack();
    if (held) return { ...held, ...stored };
    try {
      return { ...(await submit(write, write.at(site), content, history, options)), ...content, ...stored };
    } catch (error) {
      const replaced = error instanceof SitemintError && error.code === "TransactionReplaced";
      // Someone else may have promoted or vetoed the build that was to be promoted first.
      const raced =
        error instanceof NonceConflictError || (error instanceof SitemintError && error.code === "BuildNotPending");
      if (!replaced && !(raced && overtaken < MAX_OVERTAKINGS)) throw error;
      repeated = await lookAgain();
      // What took its place may be a rollback, which a second try would undo.
      if (replaced && !repeated) throw error;
    }
  }
  return { ...(await repeat(write, write.at(site), content, repeated)), ...stored };
}

function publishData(contenthash: { hex: string }, commit: string): string {
  return SITE.encodeFunctionData("publish", [contenthash.hex, `0x${commit}`]);
}

/** What publishing does to the site as it is now. */
async function readReview(write: Write, site: Site): Promise<{ reviewed: boolean; effects: string[] }> {
  const [owner, review, lapses, links] = await Promise.all([
    getOwner(site),
    readReviewState(site),
    lapseEffects(site),
    linkEffects(site),
  ]);
  return review.delay > 0 && owner !== write.from
    ? { reviewed: true, effects: [waitEffect(review), ...lapses] }
    : { reviewed: false, effects: ["It goes live at once.", ...lapses, ...links] };
}

async function submit(
  write: Write,
  site: Site,
  { contenthash, commit }: Content,
  { total, builds }: History,
  { promoteFirst }: PublishRules,
): Promise<WriteResult & Pick<PublishResult, "version" | "status" | "promotableAt">> {
  const { reviewed, effects } = await readReview(write, site);
  const summary = `Publish ${contenthash.text} to ${site.name}`;
  const plain = { data: publishData(contenthash, commit), effects };
  const passed = reviewed ? await findPromotable(site, builds) : undefined;
  if (passed && !promoteFirst) write.warn(lapseWarning(passed));
  const { data, ...words } = passed && promoteFirst ? await afterPromoting(site, passed, plain.data) : plain;
  const result = await submitToSite(write, site, data, { summary, ...words, once: true });

  const published = write.event(SITE, site.address, "BuildPublished");
  const promotableAt = Number(published?.promotableAt) || undefined;
  const status = (published ? promotableAt : reviewed) ? "pending" : "live";
  if (status === "live" || (passed && promoteFirst)) await confirmLive(write, site, status === "live");
  return { ...result, version: published ? Number(published.version) : total + 1, status, promotableAt };
}

/** By text, since one CID has two spellings in bytes. */
function hasContent(build: Build, { contenthash }: Content): boolean {
  return build.contenthash.text === contenthash.text;
}

/** Finds a live or pending build with this content, and refuses content that was revoked. */
async function findRepeated(options: PublishRules, { builds }: History, content: Content): Promise<Build | undefined> {
  const { site, force } = options;
  const [live, pending] = [builds.find((build) => build.live), builds.find(({ status }) => status === "pending")];
  const repeated = [live, pending].find((build) => build && hasContent(build, content));
  // A revert of the pending build has the live content. It goes out all the same, so that what it reverts lapses.
  if (repeated && pending && !hasContent(pending, content) && (await follows(options, content, pending)))
    return undefined;
  if (!repeated && !force) refuseRevoked(site, builds, content.contenthash);
  return repeated;
}

async function repeat(write: Write, site: Site, content: Content, build: Build): Promise<PublishResult> {
  const { version, live, commit } = build;
  const contract = siteContract(site);
  const [pending, time] = await Promise.all([contract.pendingVersion(), contract.promotableAt()]);
  if (live && pending !== 0n && !hasContent(await getBuild({ site, version: Number(pending) }), content)) {
    const message = `v${pending} has other content and is still pending. Revoke it if it should not go live.`;
    write.warn({ code: "OtherBuildPending", message });
  }
  const state = live ? "live" : `pending, until ${formatTime(time)},`;
  const result = write.unchanged(`${content.contenthash.text} is already ${state} as v${version} of ${site.name}.`);
  const promotableAt = live ? undefined : Number(time);
  return { ...result, ...content, commit, version, status: live ? "live" : "pending", promotableAt, storedAt: [] };
}
