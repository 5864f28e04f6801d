// `sitemint/core`: the part of the library that runs in Node and in a browser. Whatever is exported is kept for ever.

export { type ErrorKind, SitemintError, type Warning } from "./errors";
export { abis } from "./chain/abis";
export { explainError } from "./chain/contract-errors";
export { type Chain, connect, type ConnectOptions } from "./chain/rpc/connect";
export { type Resolution, resolveAccount, resolveName } from "./chain/ens/resolve";
export { type Collection, findCollection, findSite, type FindSiteOptions, type Site } from "./site/find";
export { formatDuration, parseDuration, type SiteRole, type VersionRef } from "./chain/parse";
export { escapeInvisible } from "./text/text";
export { getNameExpiry } from "./chain/ens/expiry";
export { getTokenImage } from "./site/tokens";
export { getPublication, type Publication } from "./site/publication";
export { getPreviousRelease, type PreviousRelease } from "./site/previous";
export { type Build, getBuild, getHistory, getLiveBuild, type HistoryOptions } from "./site/builds";
export { listSites, type ListSitesOptions, type SiteSummary } from "./site/tokens";
export { listMirrors, type Mirror, type MirrorList } from "./site/mirrors";
export { getStatus, type SiteStatus } from "./site/status";
export { getRoles } from "./site/snapshot";
export { checkCopies, type SiteFinding } from "./site/checks";
export { whyNotAllowed } from "./site/operations";
export type { Ending, Plan, Progress, SentTransaction, WriteMode, WriteOptions, WriteResult } from "./execute/types";
export type { SignedRequest } from "./execute/request";
export type { SafeBatch } from "./execute/safe-batch";
export {
  grantName,
  type GrantOptions,
  linkName,
  type LinkOptions,
  type LinkResult,
  revokeNameGrant,
  syncName,
  unlinkName,
} from "./actions/link";
export { addMirror, attestMirror, removeMirror, reviewMirror, setAutoApprove } from "./actions/mirrors";
export { relay, type RelayOptions, type RelayResult } from "./actions/relay";
export { promoteBuild, type ReleaseResult, revokeBuild, rollback, vetoBuild } from "./actions/releases";
export { approveBuild, type ApproveOptions, attestBuild, withdrawApproval } from "./actions/approvals";
export type { ApprovalSupport, Obstacle, Profile, ReviewerVote } from "./site/state";
export { getUpgrades, type ScheduledUpgrade, type Upgrades } from "./site/upgrades";
export { type CancelOptions, cancelRequest, type CancelResult } from "./actions/cancel";
export { grantRole, renounceRole, revokeRole, type RoleOptions, type RoleResult } from "./actions/roles";
export { type UpdateOptions, updateSite } from "./actions/settings";
export { burnSite, transferSite } from "./actions/token";
export type { Sources, Storage } from "./storage/storage";
export type { BlockSource, BlockStore } from "./ipfs/blocks";
export type { Cid } from "./ipfs/cid";
export { type Contenthash, decodeContenthash, parseContenthash } from "./ipfs/contenthash";
export type { EndpointOptions } from "./http/endpoint";
export { trustlessGateway } from "./storage/providers/gateway";
export { type KuboNode, kuboNode } from "./storage/providers/kubo";
export { type PinningService, pinningService } from "./storage/providers/pinning";
export type { Remote } from "./storage/remote";
export type { Provider, ProviderOptions } from "./storage/provider";
export { storageProvider, type StorageProviderOptions } from "./storage/providers";
export { checkPins, type CheckPinsOptions, type Copy, pinContent, type PinContentOptions } from "./storage/pins";
export { unpinBuild, type UnpinOptions, type UnpinResult } from "./storage/unpin";
export { mint, type MintStoredOptions, publish, type PublishStoredOptions } from "./storage/publish";
export { cloudflareDns } from "./dns/cloudflare";
export { type DnsHost, type DnslinkOptions, type DnslinkResult, syncDnslink } from "./dns/dnslink";
export type { Code } from "./codes";
export { findMinter, type Minter } from "./site/minter";
export type { MintResult } from "./actions/mint";
export type { PublishResult } from "./actions/publish";
export type { AnySigner } from "./tx/account";
export {
  diffCids,
  type DiffCidsOptions,
  diffVersions,
  type DiffVersionsOptions,
  type VersionDiff,
} from "./review/versions";
export type { BuildDiff } from "./review/diff";
export type { Excerpt, Finding, FindingKind } from "./review/finding";
