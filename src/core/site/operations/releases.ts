// The operations that add a build or change which one is live.
import { SITE } from "../../chain/contracts";
import { formatDuration } from "../../chain/parse";
import type { Warning } from "../../errors";
import { decodeContenthash } from "../../ipfs/contenthash";
import type { Build } from "../builds";
import { mutableLiveWarnings } from "../checks";
import {
  approvalsText,
  findBuild,
  findPromotable,
  hasContent,
  revokedWarnings,
  type SiteSnapshot,
  type SiteState,
} from "../state";
import {
  always,
  lapseEffects,
  linkEffects,
  ownerOr,
  type Preview,
  type SiteDefinitions,
  type VerifyContext,
} from "./operation";

interface Veto {
  type: "veto";
  version: number;
  /** The build that is live in its place, if it is live. With 0 the site goes offline. */
  fallback: number;
  /** For 1.0.0's logic, which has no veto: a batch of a rollback and a revocation. */
  byRollback?: boolean;
}

export type ReleaseOperation =
  /** Its content hash and commit are hex. */
  | { type: "publish"; contenthash: string; commit: string }
  | { type: "promote"; version: number }
  | { type: "rollback"; version: number }
  | { type: "revokeBuild"; version: number }
  | Veto;

export const RELEASE_OPERATIONS: SiteDefinitions<ReleaseOperation> = {
  publish: {
    params: ["contenthash", "commit"],
    describe: ({ contenthash }, site) => `Publish ${contentText(contenthash)} to ${site}`,
    details: ({ commit }) => commitText(commit),
    whyNot: ownerOr("controller", "publisher"),
    preview(_, { site, sender, batch }) {
      const promotesFirst = batch.includes("promote");
      const lapses = promotesFirst ? [] : lapseEffects(site);
      if (!needsReview(site, sender)) return { effects: ["It goes live at once.", ...lapses, ...linkEffects(site)] };
      const effects = [reviewEffect(site), ...lapses];
      const passed = promotesFirst ? undefined : findPromotable(site);
      if (!passed) return { effects };
      // If each build lapses the one before it, a busy branch never releases.
      const message = `v${passed.version} has passed review, and lapses without going live. Promote it first, or publish with --promote-first.`;
      return { effects, warnings: [{ code: "ReviewedBuildLapses", message }] };
    },
  },

  promote: {
    params: ["version"],
    describe: ({ version }, site) => `Promote v${version} of ${site}`,
    whyNot({ pending, owner }, account) {
      if (pending?.waitsFor.includes("operator")) return "The operator has paused or blocked the site.";
      if (!pending || account === owner || pending.waitsFor.length === 0) return undefined;
      return pending.waitsFor.includes("owner")
        ? "Only the owner can promote this build."
        : "Until it passes review, only the owner can.";
    },
    preview({ version }, { site, batch }) {
      const build = findBuild(site, version);
      const change = batch.includes("publish")
        ? `The pending build, v${version}, has passed review, and goes live first.`
        : servesEffect(site, build);
      return { effects: [change, ...skipEffects(site), ...linkEffects(site)], warnings: goLiveWarnings(site, build) };
    },
  },

  rollback: {
    params: ["version"],
    describe: ({ version }, site) => `Roll ${site} back to v${version}`,
    whyNot: (site, account) =>
      (site.reviewDelay > 0 ? ownerOr("guardian") : ownerOr("guardian", "controller", "publisher"))(site, account),
    reducesHarm: always,
    mayChangeLive: true,
    preview({ version }, { site }) {
      const build = findBuild(site, version);
      return {
        redundant: build.live && !site.pending ? `v${version} of ${site.name} is already live.` : undefined,
        effects: [servesEffect(site, build), ...lapseEffects(site), ...linkEffects(site)],
        warnings: goLiveWarnings(site, build),
      };
    },
  },

  revokeBuild: {
    params: ["version"],
    describe: ({ version }, site) => `Revoke v${version} of ${site}`,
    whyNot: ownerOr("guardian"),
    reducesHarm: always,
    mayChangeLive: true,
    preview: ({ version }, { site }) => previewVeto({ type: "veto", version, fallback: 0 }, site),
    verify: ({ version }, context) => verifyVeto({ type: "veto", version, fallback: 0 }, context),
  },

  veto: {
    params: ["version", "fallback"],
    encode({ version, fallback, byRollback }) {
      if (!byRollback) return undefined;
      const calls = [
        SITE.encodeFunctionData("rollback", [fallback]),
        SITE.encodeFunctionData("revokeBuild", [version]),
      ];
      return SITE.encodeFunctionData("multicall", [calls]);
    },
    describe: ({ version }, site) => `Veto v${version} of ${site}`,
    details: ({ fallback }) => `, and if it is live, ${fallback ? `go back to v${fallback}` : "go offline"}`,
    whyNot: ownerOr("guardian"),
    reducesHarm: always,
    mayChangeLive: true,
    preview: (veto, { site }) => previewVeto(veto, site),
    verify: verifyVeto,
  },
};

/** The call that bars a build on this site's logic, with `fallback` live in its place if it is live by then. */
export function vetoOperation(site: SiteState, build: Build, fallback: Build | undefined): ReleaseOperation {
  const { version, live, status } = build;
  if (!fallback || status === "revoked") return { type: "revokeBuild", version };
  if (site.approvalSupport === "available") return { type: "veto", version, fallback: fallback.version };
  // A rollback lapses the pending build, which is too high a price for barring an old one.
  if (!live && status !== "pending") return { type: "revokeBuild", version };
  return { type: "veto", version, fallback: fallback.version, byRollback: true };
}

export function needsReview({ reviewDelay, owner }: SiteState, publisher: string): boolean {
  return reviewDelay > 0 && publisher !== owner;
}

export function contentText(hex: string): string {
  return decodeContenthash(hex)?.text ?? "nothing";
}

export function commitText(hex: string): string {
  return hex === "0x" ? "" : ` (commit ${hex.slice(2)})`;
}

function reviewEffect({ reviewDelay, approvalThreshold, approvalSupport }: SiteState): string {
  if (approvalSupport === "suspended")
    return "It waits for the owner to promote it, since the site's approvals are suspended.";
  const approvals = approvalThreshold > 0 ? `, and needs ${approvalsText(approvalThreshold)}` : "";
  return `It waits ${formatDuration(reviewDelay)} for review${approvals}.`;
}

function servesEffect({ name }: SiteState, { contenthash }: Build): string {
  return `${name} serves ${contenthash.text}.`;
}

/** Anyone but the owner is refused while the build waits, and so never reads this. */
function skipEffects({ pending }: SiteState): string[] {
  const skipped = [
    ...(pending?.waitsFor.includes("delay") ? ["the rest of the review delay"] : []),
    ...(pending?.waitsFor.includes("approvals") ? ["the approvals that the build lacks"] : []),
  ];
  return skipped.length > 0 ? [`As the owner, you skip ${skipped.join(" and ")}.`] : [];
}

function goLiveWarnings(site: SiteSnapshot, build: Build): Warning[] {
  return [...mutableLiveWarnings(build), ...revokedWarnings(site, build)];
}

function previewVeto({ version, fallback: fallbackVersion, byRollback }: Veto, site: SiteSnapshot): Preview {
  const { contenthash, status, live } = findBuild(site, version);
  const warnings: Warning[] = [];
  if (!live && hasContent(site.live, contenthash)) {
    const message = `The live build, v${site.live?.version}, has the same content, and stays live.`;
    warnings.push({ code: "ContentStillLive", message });
  }
  if (status === "revoked") return { redundant: `v${version} of ${site.name} is already revoked.`, warnings };

  const fallback = site.builds.find((build) => build.version === fallbackVersion && build.status === "released");
  warnings.push(...mutableLiveWarnings(live ? fallback : site.live));
  if (byRollback) {
    const message = `${site.name} runs 1.0.0's logic, which has no veto, so this also rolls back to v${fallbackVersion}. That undoes any newer build that lands first.`;
    warnings.push({ code: "VetoRollsBack", message });
  }
  const instead = fallback
    ? `v${fallback.version} (${fallback.contenthash.text}) is live in its place`
    : `${site.name} goes offline until a rollback or a new build`;
  const effects = [`v${version} (${contenthash.text}) can never go live or resolve again.`];
  if (live) effects.push(`It is live, so ${instead}.`, ...linkEffects(site));
  if (status === "pending") effects.push("This vetoes the pending build.", `If it is promoted first, ${instead}.`);
  return { effects, warnings };
}

function verifyVeto(veto: Veto, context: VerifyContext): Warning[] {
  const { site, after } = context;
  const build = findBuild(site, veto.version);
  const warnings = (veto.byRollback ? verifyVetoByRollback : verifyFallback)(veto, build, context);
  const live = after?.live?.version;
  if (live && live !== site.live?.version && live !== veto.fallback && context.batch.length === 1) {
    const message = `v${live} went live just before this, and visitors get it now. Check it, and veto it too if it should not be live.`;
    warnings.push({ code: "WentLiveFirst", message });
  }
  // A veto bars one version, and whoever published it can publish the same content as the next.
  if (after?.pending && hasContent(after.pending, build.contenthash)) {
    const message = `The pending build, v${after.pending.version}, has the same content. Veto it too, and revoke its Publisher.`;
    warnings.push({ code: "ContentStillPending", message });
  }
  return warnings;
}

function verifyFallback({ fallback }: Veto, build: Build, { site, event, batch }: VerifyContext): Warning[] {
  // In a batch with a rollback, the change of the live build is that call's.
  const nowLive = batch.includes("rollback") ? undefined : event("LiveVersionSet")?.version;
  const warnings: Warning[] = [];
  if (nowLive !== undefined && !build.live) {
    const message = `v${build.version} went live before it was revoked. Gateways may show it for some minutes.`;
    warnings.push({ code: "WentLiveFirst", message });
  }
  if (nowLive === 0n && fallback) {
    const message = `v${fallback} did not go live in its place, so ${site.name} is offline. Roll back, or publish.`;
    warnings.push({ code: "SiteOffline", message });
  }
  return warnings;
}

/** 1.0.0's logic does not say what a rollback replaced, so the builds that were added meanwhile must tell. */
function verifyVetoByRollback(_: Veto, build: Build, { site, after, event }: VerifyContext): Warning[] {
  const undone = after?.builds.find(({ version, status }) => version > site.buildCount && status === "released");
  if (undone) {
    const message = `v${undone.version} went live just before this, and was rolled back. If it is good, roll back to v${undone.version}.`;
    return [{ code: "NewerBuildUndone", message }];
  }
  if (build.live || event("BuildLapsed")) return [];
  const message = `v${build.version} was no longer pending when this landed, and may have been live. It is revoked now.`;
  return [{ code: "WentLiveFirst", message }];
}
