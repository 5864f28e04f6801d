// The library's public surface. Whatever is exported here is kept for ever, so everything else stays out.

export { type ErrorKind, SitemintError } from "./core/errors";

export { abis } from "./core/chain/abis";
export { explainError } from "./core/chain/contract-errors";
export { type Chain, connect, type ConnectOptions } from "./core/chain/rpc/connect";
export { type Resolution, resolveAccount, resolveName } from "./core/chain/ens/resolve";
export { type Collection, findCollection, findSite, type FindSiteOptions, type Site } from "./core/chain/site/find";
export { openKeystore, signerFromKey } from "./node/keys";
export type { SiteRole, VersionRef } from "./core/chain/parse";

export { type Build, getBuild, getHistory, getLiveBuild, type HistoryOptions } from "./core/chain/site/builds";
export { listSites, type SiteSummary } from "./core/chain/site/list";
export { listMirrors, type Mirror, type MirrorList } from "./core/chain/mirrors/list";
export { getRoles, getStatus, type Profile, type SiteStatus } from "./core/chain/site/status";

export type {
  Ending,
  Plan,
  Progress,
  SentTransaction,
  Warning,
  WriteOptions,
  WriteResult,
} from "./core/chain/write/types";
export type { SignedRequest } from "./core/chain/write/request";
export type { SafeBatch } from "./core/chain/write/safe";
export {
  grantName,
  type GrantOptions,
  linkName,
  type LinkOptions,
  type LinkResult,
  syncName,
  unlinkName,
} from "./core/chain/ens/link";
export { addMirror, attestMirror, removeMirror, reviewMirror, setAutoApprove } from "./core/chain/mirrors/writes";
export { relay, type RelayOptions, type RelayResult } from "./core/chain/write/relay";
export { attestBuild, promoteBuild, type ReleaseResult, revokeBuild, rollback } from "./core/chain/site/releases";
export { grantRole, renounceRole, revokeRole, type RoleOptions, type RoleResult } from "./core/chain/site/roles";
export { type UpdateOptions, updateSite } from "./core/chain/site/settings";
export { burnSite, transferSite } from "./core/chain/site/token";

export { mint, type MintOptions, type MintResult } from "./node/publish/mint";
export { publish, type PublishOptions, type PublishResult } from "./node/publish/publish";
export {
  diffVersions,
  type DiffVersionsOptions,
  type FolderCheck,
  verifyFolder,
  type VerifyFolderOptions,
  type VersionDiff,
} from "./node/review";
export type { Storage } from "./core/storage/storage";

export type { BlockSource, BlockStore } from "./core/ipfs/blocks";
export type { Cid } from "./core/ipfs/cid";
export { type Contenthash, decodeContenthash, parseContenthash } from "./core/ipfs/contenthash";
export { packFolder, type PackOptions, type PackResult } from "./node/folder/pack";
export { openStore } from "./node/store/store";

export type { EndpointOptions } from "./core/storage/endpoint";
export { trustlessGateway } from "./core/storage/providers/gateway";
export { type KuboNode, kuboNode } from "./core/storage/providers/kubo";
export { type PinningService, pinningService } from "./core/storage/providers/pinning";
export type { Remote } from "./core/storage/remote";

export type { GatewayEvent } from "./services/gateway/events";
export { type Gateway, serve, type ServeOptions } from "./services/gateway/serve";
export { checkMirrors, type CheckMirrorsOptions, type MirrorCheck } from "./services/mirrors/check";
