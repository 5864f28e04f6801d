import { BuildStatus } from "../../../support/fixture";
import { NOBODY, type Profile, type SiteState, type State } from "../state";

export interface Context {
  state: State;
  sender: string;
  now: number;
  /** The site that is called. */
  tokenId: number;
  /** The addresses of the sites, minted or not, by token id minus one. */
  siteAddresses: string[];
  /** The writers that the names' owner has granted, each as `tokenId epoch`. */
  grants: Set<string>;
}

export type Rules = Record<string, (context: Context, ...args: any[]) => void>;

export class Refusal extends Error {
  constructor(readonly causes: string[]) {
    super(causes.join(" or "));
  }
}

type Conditions = Record<string, boolean>;

/** Refuses with every error whose condition holds: which of them the contract checks first is its own affair. */
export function refuseIf(...groups: Conditions[]) {
  const causes = groups.flatMap((group) => Object.keys(group).filter((error) => group[error]));
  if (causes.length > 0) throw new Refusal(causes);
}

export const isBlocked = ({ state }: Context, account: string) => state.blockedAccounts.includes(account);

export const hasCollectionRole = ({ state, sender }: Context, role: number) => state.roles[role]!.includes(sender);

export const isOwnerOr = ({ sender }: Context, site: SiteState | undefined, ...roles: number[]) =>
  site !== undefined && (site.holder === sender || roles.some((role) => site.roles[role]!.includes(sender)));

export const gone = (site: SiteState | undefined) => ({ NoSuchSite: site === undefined || site.holder === NOBODY });

/** What stops every write that does not reduce harm. */
export const restrictions = (context: Context, site: SiteState | undefined, reducesHarm = false): Conditions =>
  reducesHarm
    ? {}
    : {
        EnforcedPause: context.state.paused,
        SiteBlocked: site?.blocked === true,
        AccountBlocked: isBlocked(context, context.sender),
      };

export const byteLength = (hex: string) => hex.length / 2 - 1;

export const badProfile = (profile: Profile) => ({ TooLong: Buffer.byteLength(profile.name) > 128 });

export const badBuild = (contenthash: string, commit: string) => ({
  EmptyContenthash: contenthash === "0x",
  TooLong: byteLength(contenthash) > 128,
  InvalidCommit: ![0, 20, 32].includes(byteLength(commit)),
});

export function addBuild({ now }: Context, site: SiteState, contenthash: string, commit: string, status: number) {
  const { repository } = site.profile;
  return site.builds.push({ contenthash, commit, repository, publishedAt: now, status, verified: false });
}

/** Ends the review of the pending build, if there is one, and gives it this status. */
export function settlePending(site: SiteState, status: number = BuildStatus.Lapsed) {
  if (site.pending !== 0) site.builds[site.pending - 1]!.status = status;
  Object.assign(site, { pending: 0, promotableAt: 0, approvals: [], withdrawn: [], publisher: "" });
}
