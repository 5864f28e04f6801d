// The library's public surface. Whatever is exported here is kept for ever, so everything else stays out.

export { type ErrorKind, SitemintError } from "./errors";

export { abis } from "./chain/abis";
export { explainError } from "./chain/contract-errors";
export { type Chain, connect, type ConnectOptions } from "./chain/connect";
export { type Resolution, resolveAccount, resolveName } from "./chain/ens";
export { type Collection, findCollection, findSite, type FindSiteOptions, type Site } from "./chain/find";
export { openKeystore, signerFromKey } from "./chain/keys";
export type { SiteRole, VersionRef } from "./chain/parse";

export { type Build, getBuild, getHistory, getLiveBuild, type HistoryOptions } from "./chain/builds";
export { listSites, type SiteSummary } from "./chain/list";
export { listMirrors, type Mirror, type MirrorList } from "./chain/mirrors";
export { getRoles, getStatus, type Profile, type SiteStatus } from "./chain/status";

export type { Ending, Plan, Progress, SentTransaction, Warning, WriteOptions, WriteResult } from "./chain/write-types";
export type { SignedRequest } from "./chain/request";
export type { SafeBatch } from "./chain/safe";
export {
  grantName,
  type GrantOptions,
  linkName,
  type LinkOptions,
  type LinkResult,
  syncName,
  unlinkName,
} from "./chain/link";
export { addMirror, attestMirror, removeMirror, reviewMirror, setAutoApprove } from "./chain/mirror-writes";
export { relay, type RelayOptions, type RelayResult } from "./chain/relay";
export { attestBuild, promoteBuild, type ReleaseResult, revokeBuild, rollback } from "./chain/releases";
export { grantRole, renounceRole, revokeRole, type RoleOptions, type RoleResult } from "./chain/roles";
export { type UpdateOptions, updateSite } from "./chain/settings";
export { burnSite, transferSite } from "./chain/token";

export { mint, type MintOptions, type MintResult } from "./publish/mint";
export { publish, type PublishOptions, type PublishResult } from "./publish/publish";
export {
  diffVersions,
  type DiffVersionsOptions,
  type FolderCheck,
  verifyFolder,
  type VerifyFolderOptions,
  type VersionDiff,
} from "./publish/review";
export type { Storage } from "./publish/storage";

export type { BlockSource, BlockStore } from "./content/blocks";
export type { Cid } from "./content/cid";
export { type Contenthash, decodeContenthash, parseContenthash } from "./content/contenthash";
export { packFolder, type PackOptions, type PackResult } from "./content/pack";
export { openStore } from "./content/store";

export type { EndpointOptions } from "./storage/endpoint";
export { trustlessGateway } from "./storage/gateway";
export { type KuboNode, kuboNode } from "./storage/kubo";
export { type PinningService, pinningService } from "./storage/pinning";
export type { Remote } from "./storage/remote";

export type { GatewayEvent } from "./gateway/events";
export { type Gateway, serve, type ServeOptions } from "./gateway/serve";
export { checkMirrors, type CheckMirrorsOptions, type MirrorCheck } from "./mirrors/check";
