// `sitemint`: core, and what needs a disk or a process. Whatever is exported is kept for ever.

export * from "./core";

export { packFolder, type PackOptions, type PackResult } from "./node/folder/pack";
export { openKeystore, signerFromKey } from "./node/keys";
export { mint, type MintOptions, publish, type PublishOptions } from "./node/publish/publish";
export { type FolderCheck, verifyFolder, type VerifyFolderOptions } from "./node/review";
export { openStore } from "./node/store/store";

export type { GatewayEvent } from "./core/gateway/router";
export { type Gateway, serve, type ServeOptions } from "./services/gateway/serve";
export { checkMirrors, type CheckMirrorsOptions, type MirrorCheck } from "./services/mirrors/check";
export type { Alert, AlertData, AlertType } from "./services/watch/alerts/alert";
export { type NotifyOptions, sendTestAlert } from "./services/watch/alerts/targets";
export type { Health } from "./services/watch/monitor";
export type { WatchOptions } from "./services/watch/options";
export type { WatchEvent } from "./services/watch/reports";
export { watch, type Watcher } from "./services/watch/watch";
