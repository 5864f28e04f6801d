import { type Build, getHistory } from "../../core/chain/site/builds";
import { SITE, type SiteWriteOptions, submitToSite } from "../../core/chain/write/calls";
import { siteContract } from "../../core/chain/contracts";
import type { Site } from "../../core/chain/site/find";
import { confirmLive, lapseEffects, linkEffects } from "../../core/chain/site/go-live";
import { formatDuration, formatTime } from "../../core/chain/parse";
import { getOwner } from "../../core/chain/site/status";
import { Write } from "../../core/chain/write/write";
import type { WriteResult } from "../../core/chain/write/types";
import { SitemintError } from "../../core/errors";
import { type Content, readSource, SOME_CONTENTHASH, type SourceOptions } from "./source";
import { storeBuild } from "./upload";

export interface PublishOptions extends SiteWriteOptions, SourceOptions {
  /** Publish content that was revoked. */
  force?: boolean;
}

export type PublishResult = WriteResult &
  Content & {
    /** Until the write is sent, the version and status that the build is expected to get. */
    version: number;
    status: "live" | "pending";
    /** In Unix seconds, for a build that is pending on chain. */
    promotableAt?: number;
    /** The endpoints that gave the build back or pinned it, or `local store`. */
    storedAt: string[];
  };

/** Adds a build, and only once its content is known to be there. Until it is sent, a failure changes nothing on chain. */
export async function publish(options: PublishOptions): Promise<PublishResult> {
  const { site, storage, force } = options;
  const { name } = site;
  const write = await Write.start(site.collection, options);
  write.progress("check", `Checking that ${write.from} may publish to ${name}`);
  await write.tryCall({ to: site.address, data: SITE.encodeFunctionData("publish", [SOME_CONTENTHASH, "0x"]) });

  const { packed, ...content } = await readSource(write, options);
  const data = SITE.encodeFunctionData("publish", [content.contenthash.hex, `0x${content.commit}`]);
  const before = await checkHistory(write, site, content, force);
  if (before.repeated) return repeat(write, site, content, before.repeated);
  await write.requireFunds({ to: site.address, data });

  const stored = await storeBuild(write, storage, { ...content, packed }, name);
  // An upload can take minutes, in which another job may have published this content, or a Guardian revoked it.
  const { repeated, total } = await checkHistory(write, site, content, force);
  if (repeated) return { ...(await repeat(write, site, content, repeated)), ...stored };

  const [owner, delay] = await Promise.all([getOwner(site), siteContract(site).reviewDelay()]);
  const reviewed = delay > 0n && owner !== write.from;
  const result = await submitToSite(write, site, data, {
    summary: `Publish ${content.contenthash.text} to ${name}`,
    effects: [
      reviewed ? `It waits ${formatDuration(Number(delay))} for review.` : "It goes live at once.",
      ...(await lapseEffects(site)),
      ...(reviewed ? [] : await linkEffects(site)),
    ],
  });

  const published = write.event(SITE, site.address, "BuildPublished");
  const promotableAt = Number(published?.promotableAt) || undefined;
  const status = (published ? promotableAt : reviewed) ? "pending" : "live";
  if (status === "live") await confirmLive(write, site, true);
  const version = published ? Number(published.version) : total + 1;
  return { ...result, ...content, ...stored, version, status, promotableAt };
}

/** Finds a live or pending build with this content, and refuses content that was revoked. */
async function checkHistory(
  write: Write,
  site: Site,
  { contenthash }: Content,
  force: boolean | undefined,
): Promise<{ total: number; repeated?: Build }> {
  // A job that is retried may find its first try still waiting for a block.
  await write.waitForEarlier();
  const { total, builds } = await getHistory({ site });
  // By text, since one CID has two spellings in bytes.
  const same = builds.filter((build) => build.contenthash.text === contenthash.text);
  const repeated = same.find((build) => build.live) ?? same.find((build) => build.status === "pending");
  const revoked = same.find((build) => build.status === "revoked");
  if (repeated || !revoked || force) return { total, repeated };
  const message = `This content, ${contenthash.text}, was revoked as v${revoked.version} of ${site.name}.`;
  throw new SitemintError("refused", "ContentRevoked", message, {
    remedy: "Find out why. If it is safe, publish it with force.",
  });
}

async function repeat(write: Write, site: Site, content: Content, build: Build): Promise<PublishResult> {
  const { version, live, commit } = build;
  const contract = siteContract(site);
  const [pending, time] = await Promise.all([contract.pendingVersion(), contract.promotableAt()]);
  if (live && pending !== 0n) {
    const message = `v${pending} has other content and is still pending. Revoke it if it should not go live.`;
    write.warn({ code: "OtherBuildPending", message });
  }
  const state = live ? "live" : `pending, until ${formatTime(time)},`;
  const result = write.unchanged(`${content.contenthash.text} is already ${state} as v${version} of ${site.name}.`);
  const promotableAt = live ? undefined : Number(time);
  return { ...result, ...content, commit, version, status: live ? "live" : "pending", promotableAt, storedAt: [] };
}
