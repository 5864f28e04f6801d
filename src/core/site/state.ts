// What is known of a site at one block, as plain data, and the rules of review that follow from it. Nothing here does I/O.
import type { SiteRole, VersionRef } from "../chain/parse";
import { SitemintError, type Warning } from "../errors";
import type { Contenthash } from "../ipfs/contenthash";
import { type Build, noSuchBuild } from "./builds";

/** Users' text, which may hold anything. Bytes that are not UTF-8 read as U+FFFD. */
export interface Profile {
  name: string;
  description: string;
  externalURL: string;
  image: string;
  repository: string;
}

export const PROFILE_FIELDS = ["name", "description", "externalURL", "image", "repository"] as const;

/** A vote's index is its number on chain. */
export const VOTES = ["awaited", "approved", "withdrawn", "ineligible"] as const;

/** An `ineligible` Reviewer published the build, or the build's publisher is not recorded. */
export interface ReviewerVote {
  reviewer: string;
  vote: (typeof VOTES)[number];
}

/**
 * `unavailable` on 1.0.0's logic. `suspended` if the site had a threshold when it went back to that logic, so that
 * only its owner can release a build.
 */
export type ApprovalSupport = "available" | "unavailable" | "suspended";

/** What stands between a pending build and its promotion by anyone. `operator` is a pause or a block. */
export type Obstacle = "delay" | "approvals" | "owner" | "operator";

export interface PendingBuild extends Build {
  /** When its delay ends, in Unix seconds. */
  promotableAt: number;
  /** One for each Reviewer. */
  votes: ReviewerVote[];
  /** Empty if anyone may promote it now. */
  waitsFor: Obstacle[];
}

/** What `updateSite` changes. Each has a descriptor in `operations/settings.ts`. */
export interface SiteSettings {
  profile: Profile;
  /** In seconds. */
  reviewDelay: number;
  /** How many Reviewers must approve a build before anyone but the owner can promote it. */
  approvalThreshold: number;
  /** Whether the site follows the operator's upgrades. */
  autoUpgrade: boolean;
}

export interface SiteState extends SiteSettings {
  name: string;
  label: string;
  address: string;
  tokenId: number;
  router: string;
  chainId: number;
  /** Undefined after a burn. */
  owner: string | undefined;
  burned: boolean;
  blocked: boolean;
  paused: boolean;
  buildCount: number;
  live: Build | undefined;
  pending: PendingBuild | undefined;
  /** The chain's time, in Unix seconds. */
  now: number;
  approvalSupport: ApprovalSupport;
  /** The address of the logic that the site runs. */
  logic: string;
  nameWriter: string;
  roles: Record<SiteRole, string[]>;
  link: { name: string; resolver: string } | undefined;
}

/** All that a write is planned from. */
export interface SiteSnapshot extends SiteState {
  /** Newest first: the live and the pending build, and those that were asked for. */
  builds: Build[];
  /** The profile byte for byte, which text would not keep where it is not UTF-8. */
  profileBytes: Record<keyof Profile, Uint8Array>;
}

/** No owner can set a longer delay. 1.0.0's logic reads the mark of a threshold as one. */
export const MAX_REVIEW_DELAY = 90 * 86_400;

export function findBuild(site: SiteSnapshot, wanted: VersionRef): Build {
  const build = typeof wanted === "number" ? site.builds.find(({ version }) => version === wanted) : site[wanted];
  if (build) return build;
  throw noSuchBuild(site.name, wanted, site.buildCount);
}

/** Compares text, since one CID has two spellings in bytes. */
export function hasContent(build: Build | undefined, { text }: Contenthash): boolean {
  return build?.contenthash.text === text;
}

/** A revocation bars one version, but its content is as harmful under another. */
function findRevoked({ builds }: SiteSnapshot, content: Contenthash): Build | undefined {
  return builds.find((build) => build.status === "revoked" && hasContent(build, content));
}

export function refuseRevoked(site: SiteSnapshot, content: Contenthash): void {
  const revoked = findRevoked(site, content);
  if (!revoked) return;
  const message = `This content, ${content.text}, was revoked as v${revoked.version} of ${site.name}.`;
  throw new SitemintError("refused", "ContentRevoked", message);
}

export function revokedWarnings(site: SiteSnapshot, { version, contenthash }: Build): Warning[] {
  const revoked = findRevoked(site, contenthash);
  if (!revoked || revoked.version === version) return [];
  return [{ code: "ContentRevoked", message: `The content of v${version} was revoked as v${revoked.version}.` }];
}

/** The pending build, if it has passed review, so that anyone may promote it now. Never revoked content. */
export function findPromotable(site: SiteSnapshot): PendingBuild | undefined {
  const { pending } = site;
  // 1.0.0's logic lets anyone promote some content that can change. Sitemint must not be the one to do it.
  if (!pending || pending.contenthash.mutable || findRevoked(site, pending.contenthash)) return undefined;
  return pending.waitsFor.every((obstacle) => obstacle === "operator") ? pending : undefined;
}

export function countVotes({ votes }: Pick<PendingBuild, "votes">, ...wanted: ReviewerVote["vote"][]): number {
  return votes.filter(({ vote }) => wanted.includes(vote)).length;
}

export function voteOf({ pending }: SiteState, account: string): ReviewerVote["vote"] | undefined {
  return pending?.votes.find(({ reviewer }) => reviewer === account)?.vote;
}

/** As the site's own logic decides it. */
export function findObstacles(site: Omit<SiteState, "pending">, pending: Omit<PendingBuild, "waitsFor">): Obstacle[] {
  const { hex, mutable } = pending.contenthash;
  // 1.0.0's logic looks at the protocol's prefix alone.
  const isFixed = site.approvalSupport === "available" ? !mutable : /^0x(e301|90b2ca05)/.test(hex);
  const obstacles: Obstacle[] = [];
  if (isHeld(pending) || !isFixed) obstacles.push("owner");
  else {
    if (site.now < pending.promotableAt) obstacles.push("delay");
    if (countVotes(pending, "approved") < site.approvalThreshold) obstacles.push("approvals");
  }
  return site.paused || site.blocked ? [...obstacles, "operator"] : obstacles;
}

/** Whether 1.0.0's logic read the mark of a threshold as a delay of decades. */
export function isHeld({ publishedAt, promotableAt }: Pick<PendingBuild, "publishedAt" | "promotableAt">): boolean {
  return promotableAt - publishedAt > MAX_REVIEW_DELAY;
}

export function requireApprovalSupport({ name, approvalSupport, autoUpgrade }: SiteState): void {
  if (approvalSupport === "available") return;
  const message = `${name} runs 1.0.0's logic, which has no approvals: ${whyOldLogic(approvalSupport, autoUpgrade)}.`;
  throw new SitemintError("refused", "ApprovalsUnavailable", message, {
    remedy: `${autoUpgrade ? "Ask the operator to upgrade" : "Have it follow upgrades again"}, or make a Safe its only Publisher.`,
  });
}

export function whyOldLogic(support: ApprovalSupport, followsUpgrades: boolean): string {
  if (!followsUpgrades) return "its owner has opted out of upgrades";
  return support === "suspended" ? "the operator has gone back to that logic" : "the operator has not upgraded it";
}

export function approvalsText(count: number): string {
  return count === 1 ? "1 approval" : `${count} approvals`;
}
