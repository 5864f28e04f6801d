const REMEDY_IN_MESSAGE = "Do as the message says.";
const CHECK_NODE = "Check the RPC URL, and that the node is running.";
const TELL_HOST = "Try again later, or tell the mirror's host.";

/** For the codes whose own sentences are mostly run-time values, or hold no remedy. The source gives what is left empty. */
export const CODE_NOTES: Record<string, [cause: string, remedy?: string]> = {
  AlertsUndelivered: [
    "A target did not take the sample alert, or too many alerts wait for delivery.",
    "Check each target's URL with `sitemint watch --notify-test`.",
  ],
  ApprovalsOutOfReach: ["", "Publish the build again, or have the owner promote it."],
  ApprovalsSuspended: [
    "The site has an approval threshold, but is back on 1.0.0's logic.",
    "Have the owner release builds until the next upgrade.",
  ],
  ApprovalsUnavailable: [
    "The site runs 1.0.0's logic, which has no approvals.",
    "See [Sites on 1.0.0's logic](approvals.md#sites-on-100s-logic).",
  ],
  BlockMissing: [
    "No place that was asked has a block of the build.",
    "See [Content is lost](runbook.md#content-is-lost).",
  ],
  BrowserFailed: ["The browser did not start."],
  BudgetSpent: [
    "The watcher's budget for these 24 hours does not cover this transaction.",
    "Wait, raise `--budget`, or send it from a key with ether.",
  ],
  BuildHasWarnings: ["The build has a warning, and you passed `--strict`.", "Mend what the warning names."],
  CacheFull: ["The builds that are served do not fit in the cache.", "Raise `--cache-size`."],
  Cancelled: ["You did not answer yes, so nothing was changed.", "Run the command again if you meant to."],
  CannotListen: ["The server cannot listen on that port or address."],
  CannotUnpin: ["The provider offers no way to unpin.", "Remove the build with the provider's own tools."],
  CidHasPath: ["A path follows the CID."],
  ClearsContenthash: ["The site has no live build, so linking clears the name's content hash."],
  CollectionNotFound: ["That name or address is no Sitemint parent or router on this chain."],
  ContentInUse: ["The content to unpin is live or pending, here or on another of the owner's sites."],
  ContentRevoked: ["The same content was revoked earlier.", "Find out why. If it is safe, pass `--force`."],
  ContentStillLive: ["", "If the content is bad, veto that build too."],
  ContentUnchecked: ["The content is not on IPFS, so Sitemint cannot fetch it.", "Check yourself that it is there."],
  CopyMissing: ["A provider or gateway lacks the build.", "Run `sitemint pin`."],
  CopyUnchecked: ["A provider says that it holds the build, and gives no blocks to check that."],
  CorruptBlock: [
    "A block does not hash to its CID.",
    "Get the content from another source, or publish its folder again.",
  ],
  CostIsUpperBound: [
    "The node tells only the gas that must be offered, which can be far more than is used.",
    "Expect to pay less.",
  ],
  DecomposedName: [
    "A file's name has a decomposed accent, as macOS writes them.",
    "Rename it in composed form, which links usually have.",
  ],
  DnslinkDiffers: ["The DNSLink record does not name the live build.", "Run `sitemint dnslink` without `--check`."],
  DnslinkNotSet: ["Cloudflare took the change to the record, and does not show it."],
  DnslinkUnsupported: ["The live build is not on IPFS or IPNS, so the domain has no record.", "Publish a CID."],
  EarlierTransaction: [
    "An earlier transaction of this key is not yet mined.",
    "Wait, or see [A stuck transaction](nodes.md#a-stuck-transaction).",
  ],
  EmptyIndex: ["The build's `index.html` is empty.", "Build the site again."],
  EndpointFailed: [
    "A storage service failed, or its answer was cut short or made no sense.",
    "Check the address. Try again later, or use another endpoint.",
  ],
  EndpointRedirected: [
    "A storage service redirected a request, which was not followed.",
    "Give the final address, if you trust it. For a local Kubo, write `127.0.0.1` for `localhost`.",
  ],
  EndpointRefused: [
    "A storage or DNS service refused a request.",
    "Check the address, the token and the account's plan.",
  ],
  EndpointTimeout: [
    "A storage service did not answer, or did not pin the build, in time.",
    "Run the command again. Check that something serves the build.",
  ],
  EndpointUnreachable: ["A storage service cannot be reached."],
  EnsNotFound: ["The node's chain has no ENS registry."],
  FeeCapTooLow: [
    "The base fee, or what the node asks, is over your cap.",
    "Wait for fees to fall, or raise `--max-fee-gwei`.",
  ],
  FileChanged: ["A file changed while the folder was being read."],
  FileExists: ["The output file holds something else, which would be lost."],
  FileUnreadable: ["A file is missing or cannot be read.", "Check its path and its permissions."],
  FileUnwritable: ["A file cannot be written.", "Check its path, its permissions and the free space."],
  FolderDiffers: [
    "The folder is not the same as the build.",
    "Do not approve the build. See [Rebuilds](diff.md#rebuilds).",
  ],
  FolderEmpty: ["The folder has no file to publish."],
  FolderNotEmpty: ["The export's folder holds files that are not the console's."],
  ForwarderOutdated: [
    "The collection has the forwarder of 1.0.0 or 1.1.0, through which a stranger can void a signed request.",
    "[Send vetoes and rollbacks directly](security.md#an-outdated-forwarder).",
  ],
  Gateway: ["`serve` or `preview` met a problem, and goes on.", REMEDY_IN_MESSAGE],
  GatewayBusy: ["", "Try again, or raise `--cache-size`."],
  HiddenLeftOut: ["Dot files were left out of the build.", "Pass `--hidden` if the site needs them."],
  HighFindings: [
    "The review has a high finding, and you passed `--check`.",
    "Check each finding against the change that was meant.",
  ],
  IneffectiveRedirects: ["A line of `_redirects` never applies, or leads nowhere.", "Mend or remove the line."],
  InsufficientFunds: ["The key has too little ether for this transaction."],
  Interrupted: ["Ctrl-C or SIGTERM stopped the command.", "See `sitemint status` before you run it again."],
  InvalidAddress: [
    "An address has the wrong length or checksum.",
    "Copy it again: an address is 0x and 40 hex digits.",
  ],
  InvalidCacheSize: ["The cache size cannot be read."],
  InvalidCar: [
    "A CAR is damaged, or does not hold one whole folder.",
    "Get it again, or make it with `sitemint pack --car`.",
  ],
  InvalidCid: ["The text is not a CID, or not in the form that is needed."],
  InvalidConsoleUrl: ["", "Give an https:// or http:// URL of at most 300 characters, with no login."],
  InvalidDuration: [
    "A duration cannot be read, or is out of range.",
    "Write it as `90m`, `2h` or `1d 12h`. A delay is at most 90 days, and a request lasts at most 365.",
  ],
  InvalidEnding: [
    "The library's `via` is malformed, or does not suit this write.",
    "Give one of [the endings](library.md#write). Only the key that signed a request can cancel it.",
  ],
  InvalidEndpoint: [
    "A storage service's address is missing or malformed, or its token is malformed.",
    "Give an address such as `https://ipfs.example.org`, and copy the token again.",
  ],
  InvalidEnvFile: [
    "`.env` has a malformed line, mixes encodings or is over 1 MiB.",
    "Write each line as `NAME=value`, and save the file as UTF-8.",
  ],
  InvalidKeystore: ["The keystore is damaged, or in a format that Sitemint does not read.", REMEDY_IN_MESSAGE],
  InvalidNotifySecret: ["The webhook secret is not the base64 of 16 bytes or more."],
  InvalidNotifyTarget: ["An alert target is not valid.", "Write it as [the watcher's page](watch.md#alerts) shows."],
  InvalidNumber: ["A flag or argument needs a whole number.", "See the command's `--help`."],
  InvalidPrivateKey: ["The private key is malformed.", "Give its 64 hex digits, with or without 0x."],
  InvalidPublicUrl: [
    "An address for the exported console is missing, is not HTTPS, or holds a login.",
    "Give a public https:// URL.",
  ],
  InvalidRedirects: [
    "`_redirects` has a bad line, is over 64 KiB or is a folder.",
    "Write each rule as `from to [status]`.",
  ],
  InvalidRequest: [
    "A signed request is damaged, or is not for this collection's writes.",
    "Do not relay it. Check the node, and ask its signer for an unchanged copy.",
  ],
  InvalidRole: ["There is no such role.", "A site's roles are controller, publisher, guardian and reviewer."],
  InvalidState: [
    "The watcher's state file is damaged or cannot be used.",
    "Restore it, or name another file with `--state`.",
  ],
  InvalidUsage: [
    "A command, flag or input is missing or unknown, or two do not go together.",
    "See the command's `--help`.",
  ],
  KeyIgnored: ["", "Give only one of the two."],
  LfsPointer: ["The build has a Git LFS pointer in place of a file.", "Run `git lfs pull` before the build."],
  LimitExceeded: [
    "A build or a file is past [a limit](content.md#limits).",
    "Check that it is the right one, or make it smaller.",
  ],
  LinkOutside: ["A link leads outside the folder."],
  LinkToHidden: [
    "A link in the folder leads to a dot file, which is then published.",
    "Remove the link if the file is private.",
  ],
  LiveContentMutable: [
    "The live content can change with no transaction, as an IPNS name can.",
    "Publish a CID in its place.",
  ],
  LowBalance: ["The key has too little ether to offer spare gas, or to go on for long.", "Fund it."],
  MirrorDiffers: ["A mirror served other content than the chain names."],
  MirrorFailed: ["A mirror answered with an error, or redirected too often.", TELL_HOST],
  MirrorTimeout: ["A mirror was silent or slow for too long.", TELL_HOST],
  MirrorUnchecked: ["A mirror could not be checked."],
  MirrorUnreachable: ["A mirror cannot be reached.", TELL_HOST],
  MissingFile: ["A page or style sheet loads a file that the build lacks.", "Add the file, or mend the address."],
  MissingKey: ["", "Pass `--keystore`, or set `SITEMINT_PRIVATE_KEY`."],
  MissingSite: ["No site is given.", "Pass `--site`, or set `SITEMINT_SITE`."],
  MissingToken: ["No token is given for a provider, or for Cloudflare.", "Set the variable that the message names."],
  NameExpired: ["The ENS name has expired."],
  NameGrantMissing: [
    "The name's owner has not let the site write to it.",
    "Have that owner run `sitemint name grant`, and then link.",
  ],
  NameHasNoAddress: ["The ENS name resolves to no address."],
  NameHasNoOwner: ["Nobody owns the ENS name."],
  NameHasNoResolver: ["The ENS name has no resolver that holds a content hash."],
  NameOutOfSync: [
    "The linked name does not resolve to the live build.",
    "Run `sitemint name sync`. If the name has a new resolver or owner, link it again.",
  ],
  NameSyncFailed: ["The site changed, but the linked name's resolver refused the new content hash."],
  NewerBuildUndone: [
    "A newer build went live just before your rollback, and was rolled back too.",
    "If that build is good, roll back to it.",
  ],
  NoCommit: ["The build records no commit.", "Publish from a clean git tree, or pass `--commit`."],
  NoContenthash: [
    "The name has no content hash.",
    "Check the name and the node's chain. If it is a site, see `sitemint status`.",
  ],
  NoEarlierBuild: ["The site has no earlier released build to go back to."],
  NoFiles: ["", "Give the folder that holds the built site."],
  NoIndex: ["", "Give the folder that holds the built site, such as `dist`."],
  NoLiveBuild: ["", "Publish one, or roll back to one."],
  NoProvider: ["No storage provider is given."],
  NoRemote: ["", "Pass `--kubo`, `--gateway` or `--provider filebase`."],
  NodeBehind: ["The node's latest block is over two minutes old.", "Use another node, or check this machine's clock."],
  NodeFailed: [
    "The node refused a request, limits requests, or gave an answer that makes no sense.",
    "Check its key and quota. Try again, or use another node.",
  ],
  NodeTimeout: ["The node did not answer in time.", CHECK_NODE],
  NodeUnreachable: ["The node cannot be reached.", CHECK_NODE],
  NotAFile: ["", "Give a file's CID."],
  NotAFolder: ["The source is a single file, and a build is a folder."],
  NotASafe: [
    "The address in `--safe` is no contract on this chain.",
    "Check the Safe's address, and the node's chain.",
  ],
  NotASite: ["The contract is not a site, or only looks like one."],
  NotFoundPageUnused: ["No rule leads to the build's `404.html`.", "Put `/* /404.html 404` in `_redirects`."],
  NotRelayed: [
    "",
    "Check the watcher's `--site`, and the signer's role. Or send from the key itself, with `--relay none`.",
  ],
  NotResolved: [
    "The name does not resolve to the live build.",
    "Ask the operator to check the parent name with `hardhat status`.",
  ],
  OffchainName: ["The ENS name keeps its records on a web server."],
  OlderBuild: [
    "The build is older than the site's, or was rolled back from.",
    "Pass `--if-newer` in CI, so that such a build is not published.",
  ],
  OrderUnknown: [
    "Git cannot tell whether this build is newer than the site's.",
    "Fetch the repository's whole history.",
  ],
  OutputInsideFolder: [
    "The CAR or the block store is inside the folder, so it would become part of the site.",
    "Put it outside the folder.",
  ],
  OutputReplaced: ["This run replaces an earlier signed request or Safe batch.", "Give each its own file."],
  PageBesideFolder: [
    "The build has `blog.html` beside `blog/`, or the like, so `/blog` shows a listing.",
    "Move the page to `blog/index.html`.",
  ],
  PageNeedsExtension: [
    "The build has `about.html`, or the like, and visitors are sent to `/about`.",
    "See [the settings for frameworks](content.md#settings-for-common-frameworks).",
  ],
  PinFailed: [
    "A provider could not pin the build.",
    "Check its free space or quota. A pinning service needs a node that serves the build.",
  ],
  PlanLacksFeature: ["Pinata takes CAR files only on a paid plan.", "Upgrade, or use another provider."],
  PriceTooHigh: ["The price of a site is over your maximum."],
  PrivateAddress: ["A mirror leads to an address that is not public."],
  PublicUrlHasKey: [
    "An address in the exported console seems to hold a key, and every visitor can read it.",
    "Use a public address, or a key that is meant to be public.",
  ],
  PurchaseNeedsKey: ["A site cannot be bought with `--safe`, `--sign-only` or `--relay`."],
  RegistryNotFound: ["The collection's mirror registry cannot be found."],
  RelayBusy: ["", "Try again in a minute."],
  RelayFailed: [
    "The relay cannot be reached, or cannot send now.",
    "Try again. The signed request stays valid until it expires, unless you cancel it.",
  ],
  RelayRefused: [
    "The relay refused the request.",
    "See [what it pays for](watch.md#the-relay). The request stays valid until it expires, unless you cancel it.",
  ],
  ReleasedBuildUnpinned: ["You unpinned a build that the site can still roll back to."],
  RemoteStorageRequired: [
    "On a public chain, the build must be stored where it can be fetched back.",
    "Name [a provider](storage.md#providers) that gives blocks back, or add a gateway.",
  ],
  Reorganised: ["", "Wait. The same transaction is sent again."],
  ReplacesTransaction: [
    "An urgent write takes the nonce of a stuck transaction.",
    "Send that other transaction again, if you still want it.",
  ],
  RequestNotRelayed: [
    "The relay took the request, and the chain does not show it.",
    "Check the watcher's log. The request stays valid until it expires, unless you cancel it.",
  ],
  RequestOutOfOrder: ["An earlier request of the same key has not been relayed."],
  RequestUsed: [
    "The request was already relayed, or another request of its signer took its place.",
    "Check the site's history. If the change is missing, have it signed again.",
  ],
  ResolverUnsupported: [
    "The name's resolver takes no grant that Sitemint knows, or the name is another site's subname.",
  ],
  Reverted: [
    "A contract refused the call, and gave no known reason.",
    "Check the address and the node's chain, and try again.",
  ],
  ReviewStopped: ["The watcher's review of a build took too much time or memory."],
  RoleRemains: [
    "The account has another role on the site.",
    "If its key is stolen, have the owner revoke that role too.",
  ],
  RoutesNeedRewrite: [
    "The app has routes of its own, and no rewrite for them.",
    "Put `/* /index.html 200` in `_redirects`.",
  ],
  SecretInFolder: [
    "The build holds a key or a token.",
    "Take it out. If it is harmless, name its file with `--allow-secret`.",
  ],
  SiteNotFound: [
    "No site has that name or address on this chain.",
    "Give the site's subname, and not a name that is linked to it. Check the node's chain.",
  ],
  SiteOffline: ["No build went live in place of the vetoed one, so the site is offline."],
  SiteUnreadable: ["", "Tell the operator. A transfer or a burn still works."],
  SpecialFile: ["The folder holds a socket, pipe or device."],
  StateInUse: ["Another watcher is using that state file."],
  TokenCount: ["A variable holds more or fewer tokens than there are endpoints."],
  TooFewReviewers: [
    "The site has fewer Reviewers than its threshold, so only its owner can release a build.",
    "Name more Reviewers, or lower the threshold.",
  ],
  TooManyRequests: ["The relay has had too many requests.", "Try again after its `Retry-After`."],
  TransactionPending: [
    "A transaction may have been sent, and is not yet in a block.",
    "Look it up before you try again. It may still be mined.",
  ],
  TransactionReplaced: ["Another transaction of the same key took its nonce."],
  TransactionStuck: [
    "The transaction is not mined, and a higher fee would pass your cap.",
    "Wait, or see [A stuck transaction](nodes.md#a-stuck-transaction).",
  ],
  UnbuiltSource: [
    "A page loads source code, or loads from a server on localhost.",
    "Publish the output of the build, such as `dist`.",
  ],
  Unconfirmed: ["The transaction succeeded, but its effect could not be checked.", "Run `sitemint status`."],
  UnknownProvider: ["", "Give `pinata`, `filebase` or `cluster=URL`."],
  UnknownVariable: [
    "A `SITEMINT_` variable is set that does not exist.",
    "Mend its name. The warning gives the nearest.",
  ],
  UnportableRedirects: [
    "Kubo reads a line of `_redirects` differently.",
    "See [Differences from Kubo](hosting.md#differences-from-kubo).",
  ],
  UnsafeMirrorUrl: [
    "A mirror's address is invalid, or leads away from plain HTTPS.",
    "Reject the mirror, or tell its host.",
  ],
  UnsupportedContent: [
    "The content is not an IPFS file or folder under SHA-256.",
    "Pack the site's folder with Sitemint, and use that CID.",
  ],
  UnsupportedStore: ["This release cannot use that block store."],
  UpgradeScheduled: [
    "The operator has scheduled an upgrade of the site's logic.",
    "To refuse it, [opt out in time](review.md#an-upgrade-is-scheduled).",
  ],
  VetoRollsBack: [
    "The site runs 1.0.0's logic, so a veto also rolls back. That undoes any newer build that lands first.",
    "Send it at once.",
  ],
  Watcher: ["`watch` met a problem, and goes on.", REMEDY_IN_MESSAGE],
  WentLiveFirst: [
    "The build went live just before your transaction landed.",
    "Check `sitemint status`. If it is live and should not be, have the owner or a Guardian veto it.",
  ],
  WideGrant: [
    "The grant lets the site's owner replace the content hash of every name on that resolver.",
    "Give the name a resolver of its own.",
  ],
  WrongChain: ["The request or the wallet is for another chain."],
  WrongCid: ["A provider gave the build another CID."],
  WrongPassword: ["The password does not open the keystore.", "Check it, also for a newline or a space at its end."],
};
