import { BuildStatus, SiteRole } from "../../support/fixture";
import { MirrorStatus, newSite, NOBODY, SITE_ROLES, type SiteState, type State, withMember } from "./state";

/** A decoded log. `tokenId` says which site emitted it, and is 0 for any other contract. */
export interface Event {
  name: string;
  args: any;
  tokenId: number;
  time: number;
}

/**
 * Updates the state from one event, as an indexer would: it makes no call and knows nothing of the transaction. It
 * shares no logic with the model.
 */
export function index(state: State, event: Event) {
  if (event.tokenId === 0) indexCollection(state, event);
  else indexSite(state.sites[event.tokenId - 1]!, event);
}

function endReview(site: SiteState, status: number) {
  site.builds[site.pending - 1]!.status = status;
  site.pending = site.promotableAt = 0;
  [site.approvals, site.withdrawn, site.publisher] = [[], [], ""];
}

function indexRole(roles: string[][], { name, args }: Event) {
  roles[args.role] = withMember(roles[args.role]!, args.account, name === "RoleGranted");
}

function indexCollection(state: State, event: Event) {
  const { name, args } = event;
  const site = state.sites[args.tokenId - 1]!;
  const mirror = state.mirrors[args.id - 1]!;
  switch (name) {
    case "SiteMinted":
      return state.sites.push(newSite(args.label));
    case "Transfer":
      site.holder = args.to;
      if (args.from === NOBODY) return;
      if (site.pending !== 0) endReview(site, BuildStatus.Lapsed);
      for (const listed of state.mirrors.filter(({ tokenId }) => tokenId === args.tokenId)) {
        if (listed.status === MirrorStatus.Approved) listed.status = MirrorStatus.Pending;
      }
      site.epoch += 1;
      return Object.assign(site, {
        approved: NOBODY,
        roles: SITE_ROLES.map(() => []),
        linkedName: "",
        autoApprove: false,
      });
    case "Approval":
      return (site.approved = args.approved);
    case "ApprovalForAll":
      return (state.operators = withMember(state.operators, `${args.owner} ${args.operator}`, args.approved));
    case "RoleGranted":
    case "RoleRevoked":
      return indexRole(state.roles, event);
    case "AccountBlockedSet":
      return (state.blockedAccounts = withMember(state.blockedAccounts, args.account, args.blocked));
    case "SiteBlockedSet":
      return (site.blocked = args.blocked);
    case "Paused":
    case "Unpaused":
      return (state.paused = name === "Paused");
    case "RendererSet":
      return (state.renderer = args.renderer);
    case "Upgraded":
      return (state.beaconLogic = args.implementation);
    case "MirrorAdded": {
      const { tokenId, host, url, contenthash } = args;
      return state.mirrors.push({ tokenId, host, url, contenthash, status: MirrorStatus.Pending, attestedVersion: 0 });
    }
    case "MirrorReviewed":
      return (mirror.status = args.approved ? MirrorStatus.Approved : MirrorStatus.Rejected);
    case "MirrorRemoved":
      return (mirror.status = MirrorStatus.Removed);
    case "MirrorAttested":
      return (mirror.attestedVersion = args.version);
    case "AutoApproveSet":
      return (site.autoApprove = args.enabled);
  }
}

function indexSite(site: SiteState, event: Event) {
  const { name, args, time } = event;
  const build = site.builds[args.version - 1];
  switch (name) {
    case "ProfileSet":
      return (site.profile = args.profile);
    case "BuildPublished": {
      const { contenthash, commit, promotableAt, publisher, version } = args;
      const status = promotableAt === 0 ? BuildStatus.Released : BuildStatus.Pending;
      const { repository } = site.profile;
      site.builds.push({ contenthash, commit, repository, publishedAt: time, status, verified: false });
      return Object.assign(
        site,
        promotableAt === 0 ? { live: version } : { pending: version, promotableAt, publisher },
      );
    }
    case "BuildLapsed":
      return endReview(site, BuildStatus.Lapsed);
    case "BuildRevoked":
      if (args.version === site.pending) endReview(site, BuildStatus.Revoked);
      return (build!.status = BuildStatus.Revoked);
    case "LiveVersionSet":
      if (build?.status === BuildStatus.Pending) endReview(site, BuildStatus.Released);
      return (site.live = args.version);
    case "BuildAttested":
      return (build!.verified = args.verified);
    case "ReviewDelaySet":
      return (site.delay = args.delay);
    case "ApprovalThresholdSet":
      return (site.threshold = args.threshold);
    case "BuildApproved":
      return (site.approvals = withMember(site.approvals, args.reviewer, true));
    case "ApprovalWithdrawn":
      site.withdrawn = withMember(site.withdrawn, args.reviewer, true);
      return (site.approvals = withMember(site.approvals, args.reviewer, false));
    case "RoleGranted":
      return indexRole(site.roles, event);
    case "RoleRevoked":
      if (args.role === SiteRole.Reviewer) site.approvals = withMember(site.approvals, args.account, false);
      return indexRole(site.roles, event);
    case "NameLinked":
    case "NameUnlinked":
      return (site.linkedName = args.name ?? "");
    case "NameSynced":
      return (site.nameContenthash = build?.contenthash ?? "0x");
    case "BeaconUpgraded":
      return (site.keptLogic = args.beacon);
    case "AutoUpgradeSet":
      return (site.keptLogic = args.enabled ? "" : site.keptLogic);
  }
}
