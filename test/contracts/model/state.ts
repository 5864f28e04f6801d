/** Everything that the contracts' views show. The chain, the model and the indexer must each arrive at the same one. */
export interface State {
  paused: boolean;
  renderer: string;
  beaconLogic: string;
  /** The members of each role, sorted. */
  roles: string[][];
  blockedAccounts: string[];
  /** Sorted, each as `holder operator`. */
  operators: string[];
  /** A site's token id is its index plus one, and so is a mirror's id and a build's version. */
  sites: SiteState[];
  mirrors: MirrorState[];
}

export interface SiteState {
  label: string;
  holder: string;
  epoch: number;
  approved: string;
  blocked: boolean;
  profile: Profile;
  builds: BuildState[];
  live: number;
  pending: number;
  promotableAt: number;
  delay: number;
  threshold: number;
  /** The Reviewers whose approval of the pending build counts, sorted. */
  approvals: string[];
  /** Who has withdrawn from the pending build, and who published it. Views show these for Reviewers alone. */
  withdrawn: string[];
  publisher: string;
  roles: string[][];
  linkedName: string;
  /** What the public resolver holds for the name that this site may link. */
  nameContenthash: string;
  /** The logic that the site keeps, or empty while it follows the beacon. */
  keptLogic: string;
  autoApprove: boolean;
}

export interface BuildState {
  contenthash: string;
  commit: string;
  repository: string;
  publishedAt: number;
  status: number;
  verified: boolean;
}

export interface MirrorState {
  tokenId: number;
  host: string;
  url: string;
  contenthash: string;
  status: number;
  attestedVersion: number;
}

export type Profile = Record<"name" | "description" | "externalURL" | "image" | "repository", string>;

/** One call of a write. `tokenId` says which site is called. */
export interface Call {
  target: "router" | "site" | "mirrors";
  tokenId: number;
  name: string;
  args: any[];
}

export const MirrorStatus = { Pending: 1, Approved: 2, Rejected: 3, Removed: 4 };

export const NOBODY = `0x${"0".repeat(40)}`;
export const MAX_SITES = 3;
/** The four collection roles, and one that a later contract might define. */
export const COLLECTION_ROLES = [0, 1, 2, 3, 4];
export const SITE_ROLES = [0, 1, 2, 3];

export const ownNameOf = (tokenId: number) => `own${tokenId}.eth`;

export const withMember = (members: string[], member: string, present: boolean) =>
  [...members.filter((other) => other !== member), ...(present ? [member] : [])].sort();

export function newSite(label: string): SiteState {
  return {
    label,
    holder: NOBODY,
    epoch: 0,
    approved: NOBODY,
    blocked: false,
    profile: { name: "", description: "", externalURL: "", image: "", repository: "" },
    builds: [],
    live: 0,
    pending: 0,
    promotableAt: 0,
    delay: 0,
    threshold: 0,
    approvals: [],
    withdrawn: [],
    publisher: "",
    roles: SITE_ROLES.map(() => []),
    linkedName: "",
    nameContenthash: "0x",
    keptLogic: "",
    autoApprove: false,
  };
}
