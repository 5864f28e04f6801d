import { BuildStatus, CollectionRole, HASHES, SiteRole } from "../../../support/fixture";
import { NOBODY, ownNameOf, SITE_ROLES, type SiteState, withMember } from "../state";
import {
  addBuild,
  badBuild,
  badProfile,
  type Context,
  gone,
  hasCollectionRole,
  isOwnerOr,
  refuseIf,
  restrictions,
  type Rules,
  settlePending,
} from "./rule";

const { Controller, Publisher, Guardian, Reviewer } = SiteRole;
const { Pending, Released, Revoked } = BuildStatus;

const notOwner = (context: Context, site: SiteState) => ({ NotOwner: !isOwnerOr(context, site) });

const lacks = (context: Context, site: SiteState, ...roles: number[]) => ({
  MissingSiteRole: !isOwnerOr(context, site, ...roles),
});

const unknown = (site: SiteState, version: number) => ({ UnknownBuild: site.builds[version - 1] === undefined });

const notReviewer = ({ sender }: Context, site: SiteState) => ({
  MissingSiteRole: !site.roles[Reviewer]!.includes(sender),
});

const isFixed = (contenthash = "") => /^0xe30101701220.{64}$/.test(contenthash) || contenthash === HASHES.arweave;

const isGranted = ({ grants, tokenId }: Context, site: SiteState) => grants.has(`${tokenId} ${site.epoch}`);

function setLive(context: Context, site: SiteState, version: number) {
  site.live = version;
  if (site.linkedName !== "" && isGranted(context, site)) {
    site.nameContenthash = site.builds[version - 1]?.contenthash ?? "0x";
  }
}

function removeRole(site: SiteState, role: number, account: string) {
  if (!site.roles[role]?.includes(account)) return;
  site.roles[role] = withMember(site.roles[role], account, false);
  if (role === Reviewer) site.approvals = withMember(site.approvals, account, false);
  if (role === Controller || role === Publisher) settlePending(site);
}

function veto(context: Context, site: SiteState, version: number, fallback: number) {
  refuseIf(lacks(context, site, Guardian), unknown(site, version));
  if (version === site.pending) settlePending(site);
  site.builds[version - 1]!.status = Revoked;
  if (version === site.live) setLive(context, site, site.builds[fallback - 1]?.status === Released ? fallback : 0);
}

const rules: Record<string, (context: Context, site: SiteState, ...args: any[]) => void> = {
  publish(context, site, contenthash, commit) {
    refuseIf(lacks(context, site, Controller, Publisher), restrictions(context, site), badBuild(contenthash, commit));
    settlePending(site);
    if (isOwnerOr(context, site) || site.delay === 0) {
      setLive(context, site, addBuild(context, site, contenthash, commit, Released));
    } else {
      site.pending = addBuild(context, site, contenthash, commit, Pending);
      site.promotableAt = context.now + site.delay;
      site.publisher = context.sender;
    }
  },

  promote(context, site, version) {
    const isOwner = isOwnerOr(context, site);
    const build = site.builds[version - 1];
    refuseIf(restrictions(context, site), unknown(site, version), {
      BuildNotPending: build?.status !== Pending,
      ReviewNotOver: !isOwner && context.now < site.promotableAt,
      MutableContent: !isOwner && !isFixed(build?.contenthash),
      NotEnoughApprovals: !isOwner && site.approvals.length < site.threshold,
    });
    settlePending(site, Released);
    setLive(context, site, version);
  },

  rollback(context, site, version) {
    refuseIf(
      lacks(context, site, Guardian, ...(site.delay === 0 ? [Controller, Publisher] : [])),
      restrictions(context, site, isOwnerOr(context, site, Guardian)),
      unknown(site, version),
      { BuildNotReleased: site.builds[version - 1]?.status !== Released },
    );
    settlePending(site);
    setLive(context, site, version);
  },

  veto,

  revokeBuild: (context, site, version) => veto(context, site, version, 0),

  approveBuild(context, site, version, contenthash) {
    const build = site.builds[version - 1];
    refuseIf(notReviewer(context, site), restrictions(context, site), unknown(site, version), {
      BuildNotPending: build?.status !== Pending,
      WrongContenthash: build?.contenthash !== contenthash,
      IneligibleReviewer: context.sender === site.publisher,
      AlreadyWithdrawn: site.withdrawn.includes(context.sender),
    });
    site.approvals = withMember(site.approvals, context.sender, true);
  },

  withdrawApproval(context, site, version) {
    refuseIf(notReviewer(context, site), unknown(site, version));
    if (version !== site.pending) return;
    site.approvals = withMember(site.approvals, context.sender, false);
    site.withdrawn = withMember(site.withdrawn, context.sender, true);
  },

  setApprovalThreshold(context, site, k) {
    refuseIf(notOwner(context, site), restrictions(context, site, k > site.threshold), {
      ThresholdNeedsDelay: k > 0 && site.delay === 0,
    });
    if (site.threshold === 0 && k > 0) settlePending(site);
    site.threshold = k;
  },

  attest(context, site, version, verified) {
    refuseIf(restrictions(context, site, !verified), unknown(site, version), {
      MissingCollectionRole: !hasCollectionRole(context, CollectionRole.Verifier),
    });
    site.builds[version - 1]!.verified = verified;
  },

  setProfile(context, site, profile) {
    refuseIf(lacks(context, site, Controller), restrictions(context, site), badProfile(profile));
    site.profile = profile;
  },

  setReviewDelay(context, site, delay) {
    refuseIf(notOwner(context, site), restrictions(context, site, delay > site.delay), {
      ReviewDelayTooLong: delay > 90 * 86_400,
      ThresholdNeedsDelay: delay === 0 && site.threshold > 0,
    });
    site.delay = delay;
  },

  grantRole(context, site, role, account) {
    refuseIf(notOwner(context, site), restrictions(context, site), {
      UnknownRole: !SITE_ROLES.includes(role),
      InvalidMember: account === NOBODY,
    });
    site.roles[role] = withMember(site.roles[role]!, account, true);
  },

  revokeRole(context, site, role, account) {
    refuseIf(role === Publisher ? lacks(context, site, Guardian) : notOwner(context, site));
    removeRole(site, role, account);
  },

  renounceRole: (context, site, role) => removeRole(site, role, context.sender),

  linkName(context, site, name) {
    refuseIf(notOwner(context, site), restrictions(context, site), {
      InvalidName: !/^[a-z0-9]+\.eth$/.test(name),
      NameWriteRefused: name !== ownNameOf(context.tokenId) || !isGranted(context, site),
    });
    site.linkedName = name;
    setLive(context, site, site.live);
  },

  unlinkName(context, site) {
    refuseIf(notOwner(context, site));
    site.linkedName = "";
  },

  syncName(context, site) {
    refuseIf({ NoLinkedName: site.linkedName === "", NameWriteRefused: !isGranted(context, site) });
    setLive(context, site, site.live);
  },

  setAutoUpgrade(context, site, enabled) {
    refuseIf(notOwner(context, site), restrictions(context, site, !enabled));
    site.keptLogic = enabled ? "" : site.keptLogic || context.state.beaconLogic;
  },
};

export const siteRules: Rules = {
  ...Object.fromEntries(
    Object.entries(rules).map(([name, rule]) => [
      name,
      (context: Context, ...args: any[]) => {
        const site = context.state.sites[context.tokenId - 1]!;
        refuseIf(gone(site));
        rule(context, site, ...args);
      },
    ]),
  ),
  initialize: () => refuseIf({ CannotInitialize: true }),
};
