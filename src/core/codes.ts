// The catalogue of errors and warnings. `Code` and docs/errors.md derive from it, and a code that it lacks does not compile.
import type { abis } from "./chain/abis";

/** Each code has its cause as a comment, and its usual remedy, which an error gets unless it gives a closer one. */
export const REMEDIES = {
  /** A target did not take the sample alert, or too many alerts wait for delivery. */
  AlertsUndelivered: "Check each target's URL with sitemint watch --notify-test.",
  /** A request that is signed cannot be signed again. */
  AlreadySigned: "Send it, or try it in a dry run.",
  /** Too many Reviewers have withdrawn from the pending build, or may not approve it. */
  ApprovalsOutOfReach: "Publish the build again, or have the owner promote it.",
  /** The site has an approval threshold, but is back on 1.0.0's logic. */
  ApprovalsSuspended: "Have the owner release builds until the next upgrade.",
  /** The site runs [1.0.0's logic](approvals.md#sites-on-100s-logic), which has no approvals. */
  ApprovalsUnavailable: "Ask the operator to upgrade, or make a Safe the only Publisher.",
  /** No place that was asked has a block of the build. See [Content is lost](runbook.md#content-is-lost). */
  BlockMissing: "Pin the build again from a place that has it.",
  /** The Action cannot find the checkout, or the newest commit of its branch. */
  BranchUnknown: "Run actions/checkout first, and give the job contents: read.",
  /** The browser did not start. */
  BrowserFailed: "Name Chromium, Chrome or Edge with --browser, or leave out --open.",
  /** No browser was found to open the preview in. */
  BrowserNotFound: "Name Chromium, Chrome or Edge with --browser, or leave out --open.",
  /** The watcher's budget for these 24 hours does not cover this transaction. */
  BudgetSpent: "Wait, raise --budget, or send it from a key with ether.",
  /** The build has a warning, and you passed `--strict`. */
  BuildHasWarnings: "Mend what the warning names.",
  /** The pending build was published under 1.0.0's logic, while the site had a threshold. */
  BuildHeld: "Have the owner promote it. Or roll back to the live build, which lapses it, and publish again.",
  /** The builds that are served do not fit in the cache. */
  CacheFull: "Raise --cache-size.",
  /** You did not answer yes, so nothing was changed. */
  Cancelled: "Run the command again if you meant to.",
  /** The server cannot listen on that port or address. */
  CannotListen: "Choose a port above 1023, and one of this machine's addresses.",
  /** The provider offers no way to unpin. */
  CannotUnpin: "Remove the build with the provider's own tools.",
  /** A path follows the CID. */
  CidHasPath: "A build is a whole folder: leave the path out, or give the CID of what is at that path.",
  /** The site has no live build, so linking clears the name's content hash. */
  ClearsContenthash: "Publish first to avoid that.",
  /** That name or address is no Sitemint parent or router on this chain. */
  CollectionNotFound:
    "Give the name that the sites go under, such as sites.eth, and check that the node is on the right chain.",
  /** A page loads a compressed script or style sheet, which a gateway sends with no `Content-Encoding`. */
  CompressedCode: "Turn compression off in the build, and load the plain files.",
  /** This cannot be undone, and there is no terminal to ask at. */
  ConfirmationNeeded: "Pass --yes to go ahead.",
  /** The console's files cannot be read. */
  ConsoleNotBuilt: "Install the package again. In a clone, run npm run build.",
  /** The content to unpin is live or pending, here or on another of the owner's sites. */
  ContentInUse: "Unpin it once another build has replaced it.",
  /** No storage that was asked has the build that is about to go live. */
  ContentLost: "Pin it again, or choose another build.",
  /** The same content was revoked earlier. */
  ContentRevoked: "Find out why. If it is safe, send it with force.",
  /** The live build has the same content as the vetoed one, and stays live. */
  ContentStillLive: "If the content is bad, veto that build too.",
  /** The pending build has the same content as the vetoed one. */
  ContentStillPending: "Veto it too, and revoke its Publisher.",
  /** Sitemint could not look for the content: it is not on IPFS, or no storage answered. */
  ContentUnchecked: "Check yourself that it is there.",
  /** A provider or gateway lacks the build. */
  CopyMissing: "Run sitemint pin.",
  /** A provider says that it holds the build, and gives no blocks to check that. */
  CopyUnchecked: "Add a gateway that can fetch from it.",
  /** A block does not hash to its CID. */
  CorruptBlock: "Get the content from another source, or publish its folder again.",
  /** The node tells only the gas that must be offered, which can be far more than is used. */
  CostIsUpperBound: "Expect to pay less.",
  /** A file's name has a decomposed accent, as macOS writes them. */
  DecomposedName: "Rename it in composed form, which links usually have.",
  /** The DNSLink record does not name the live build. */
  DnslinkDiffers: "Run sitemint dnslink without --check.",
  /** Cloudflare took the change to the record, and does not show it. */
  DnslinkNotSet: "See whether something else writes it.",
  /** The live build is not on IPFS or IPNS, so the domain has no record. */
  DnslinkUnsupported: "Publish a CID.",
  /** A page links to `/markets/12/`, or the like, and the build has only the template `markets/[id]/`. */
  DynamicRouteNeedsRewrite: "Add a rewrite to _redirects, or export a page for each address.",
  /** An earlier transaction of this key is not yet mined. */
  EarlierTransaction: "Wait, or replace it if it is stuck.",
  /** The build's `index.html` is empty. */
  EmptyIndex: "Build the site again.",
  /** A storage service failed, or its answer was cut short or made no sense. */
  EndpointFailed: "Check the address. Try again later, or use another endpoint.",
  /** A storage service redirected a request, which was not followed. */
  EndpointRedirected: "Give the final address, if you trust it. For a local Kubo, write 127.0.0.1 for localhost.",
  /** A storage or DNS service refused a request. */
  EndpointRefused: "Check the address, the token and the account's plan.",
  /** A gateway or service says that it has been shut down. */
  EndpointRetired: "Use another, such as your storage provider's own gateway.",
  /** A storage service did not answer, or did not pin the build, in time. */
  EndpointTimeout: "Run the command again. Check that something serves the build.",
  /** A storage service cannot be reached. */
  EndpointUnreachable: "Check the address, and that the service is running.",
  /** The node's chain has no ENS registry. */
  EnsNotFound: "Use a node of Ethereum mainnet, of Sepolia, or of a local chain that Sitemint is deployed on.",
  /** The base fee, or what the node asks, is over your cap. */
  FeeCapTooLow: "Wait for fees to fall, or raise --max-fee-gwei.",
  /** A file changed while the folder was being read. */
  FileChanged: "Let the build finish, then try again.",
  /** The output file holds something else, which would be lost. */
  FileExists: "Choose another file.",
  /** A file is missing or cannot be read. */
  FileUnreadable: "Check its path and its permissions.",
  /** A file cannot be written. */
  FileUnwritable: "Check its path, its permissions and the free space.",
  /** The folder is not the same as the build. See [Rebuilds](diff.md#rebuilds). */
  FolderDiffers: "Do not approve the build.",
  /** The folder has no file to publish. */
  FolderEmpty: "Build the site first, or take dot files in with --hidden.",
  /** The export's folder holds files that are not the console's. */
  FolderNotEmpty: "Export to a new or empty folder.",
  /** The folder does not exist. */
  FolderNotFound: "Give the folder that holds the built site, such as dist.",
  /** The collection has [the forwarder of 1.0.0 or 1.1.0](security.md#an-outdated-forwarder), through which a stranger can void a signed request. */
  ForwarderOutdated: "Send vetoes and rollbacks directly.",
  /** `serve` or `preview` met a problem, and goes on. */
  Gateway: "Mend what the message names.",
  /** Other downloads have filled the cache, or too many names are being asked for at once. */
  GatewayBusy: "Try again, or raise --cache-size.",
  /** A git command failed. The message has git's own words. */
  GitFailed: "Check the checkout, and that this job may fetch from its remote.",
  /** This key cannot withdraw the grant that lets the site set a name's content hash. */
  GrantRemains: "Have the name's owner run sitemint name revoke.",
  /** Dot files were left out of the build. */
  HiddenLeftOut: "Pass --hidden if the site needs them.",
  /** The review has a high finding, and you passed `--check`. */
  HighFindings: "Check each finding against the change that was meant.",
  /** The history of commits cannot be read or fetched. */
  HistoryUnavailable: "Mend what git complains of, or older work can replace newer.",
  /** A line of `_redirects` never applies, or leads nowhere. */
  IneffectiveRedirects: "Mend or remove the line.",
  /** The key has too little ether for this transaction. */
  InsufficientFunds: "Fund the account, or sign a request for another account to relay.",
  /** Ctrl-C or SIGTERM stopped the command. */
  Interrupted: "See sitemint status before you run it again.",
  /** An address has the wrong length or checksum. */
  InvalidAddress: "Copy it again: an address is 0x and 40 hex digits.",
  /** The text is not an amount of ether. */
  InvalidAmount: "Give ether and not wei, with a point for decimals, such as 0.01.",
  /** The cache size cannot be read. */
  InvalidCacheSize: "Give one such as 500MB or 2GiB.",
  /** A CAR is damaged, or does not hold one whole folder. */
  InvalidCar: "Get it again, or make it with sitemint pack --car.",
  /** A switch is neither on nor off. */
  InvalidChoice: "Write on or off.",
  /** The text is not a CID, or not in the form that is needed. */
  InvalidCid: "Copy all of it: a CID starts with bafy or Qm, and may follow ipfs:// or a gateway's /ipfs/.",
  /** The text is not a number of confirmations. */
  InvalidConfirmations: "Give a whole number from 1 to 1000.",
  /** The console's address cannot go into an alert. */
  InvalidConsoleUrl: "Give an https:// or http:// URL of at most 300 characters, with no login.",
  /** A block is not a valid file or folder. */
  InvalidContent: "Do not trust this build. If it is yours, pack its folder again.",
  /** The text is not a CID or a content hash. */
  InvalidContenthash: "Give a CID, or an ipfs://, ipns://, bzz:// or ar:// address.",
  /** The text is not a DNS domain. */
  InvalidDomain: "Give one such as docs.example.org, with no path. An ENS name is linked, and needs no DNSLink.",
  /** A duration cannot be read, or is out of range. */
  InvalidDuration: "Write it as 90m, 2h or 1d 12h. A delay is at most 90 days, and a request lasts at most 365.",
  /** The library's `via` is malformed, or does not suit this write. See [the modes](library.md#write). */
  InvalidEnding: "Give one of the write modes. Only the key that signed a request can cancel it.",
  /** A storage service's address is missing or malformed, or its token is malformed. */
  InvalidEndpoint: "Give an address such as https://ipfs.example.org, and copy the token again.",
  /** `.env` has a malformed line, mixes encodings or is over 1 MiB. */
  InvalidEnvFile: "Write each line as NAME=value, and save the file as UTF-8.",
  /** The cap on fees is not an amount of gwei above zero. */
  InvalidFeeCap: "Give a number such as 20 or 0.5.",
  /** What to fetch back is neither changed nor all. */
  InvalidFetchBack: "Give one of those two words.",
  /** The image is not one that a wallet can show. */
  InvalidImage: "Give an SVG, PNG, JPEG, GIF or WebP file, or an https:, ipfs: or data: URI.",
  /** The keystore is damaged, or in a format that Sitemint does not read. */
  InvalidKeystore: "Restore it from a backup, or export the key again from its wallet.",
  /** The least number of copies is not from 1 to the number of providers. */
  InvalidMinCopies: "Ask for another number, or add a provider. A gateway beside a provider is no copy.",
  /** The webhook secret is not the base64 of 16 bytes or more. */
  InvalidNotifySecret: "Use your receiver's whsec_ secret, or make one with openssl rand -base64 32.",
  /** An [alert target](watch.md#alerts) is not valid. */
  InvalidNotifyTarget: "Write it as the manual's page on the watcher shows.",
  /** A flag or argument needs a whole number. */
  InvalidNumber: "See the command's --help.",
  /** The text is not a port. */
  InvalidPort: "Give a number from 1 to 65535, or 0 for any free port.",
  /** The private key is malformed. */
  InvalidPrivateKey: "Give the key's 64 hex digits, with or without 0x.",
  /** A proxy's variable does not hold the URL of an HTTP or HTTPS proxy. */
  InvalidProxy: "Give one such as http://proxy.example.org:3128, or add the host to NO_PROXY.",
  /** An address for the exported console is missing, is not HTTPS, or holds a login. */
  InvalidPublicUrl: "Give a public https:// URL.",
  /** `_redirects` has a bad line, is over 64 KiB or is a folder. */
  InvalidRedirects: "Write each rule as from to [status].",
  /** The relay's address is not an http:// or https:// URL. */
  InvalidRelayUrl: "Give the base address of a watcher that has --relay-port.",
  /** A signed request is damaged, or is not for this collection's writes. */
  InvalidRequest: "Do not relay it. Check the node, and ask its signer for an unchanged copy.",
  /** There is no such role. */
  InvalidRole: "A site's roles are controller, publisher, guardian and reviewer.",
  /** The RPC URL is not an http:// or https:// URL. */
  InvalidRpcUrl: "Give the node's HTTP address, such as http://127.0.0.1:8545.",
  /** The signer cannot sign, or is a wallet where a key that signs by itself is needed. */
  InvalidSigner: "Give an ethers signer, a viem account or wallet client, or an EIP-1193 wallet.",
  /** The watcher's state file is damaged or cannot be used. */
  InvalidState: "Restore it, or name another file with --state.",
  /** The approval threshold is out of range. */
  InvalidThreshold: "Choose a whole number from 0 to 32, which is the most Reviewers that a site can have.",
  /** A command, flag or input is missing or unknown, or two do not go together. */
  InvalidUsage: "See the command's --help.",
  /** The text is not a version, a CID or a folder. */
  InvalidVersion: "Give a version such as v12, live or pending, a whole CID, or the path of a built site.",
  /** A keystore is given, so SITEMINT_PRIVATE_KEY is not used. */
  KeyIgnored: "Give only one of the two.",
  /** The build has a Git LFS pointer in place of a file. */
  LfsPointer: "Run git lfs pull before the build.",
  /** A build or a file is past [a limit](content.md#limits). */
  LimitExceeded: "Check that it is the right one, or make it smaller.",
  /** A link leads to something that does not exist. */
  LinkBroken: "Remove the link, or create its target.",
  /** A link forms a loop. */
  LinkLoop: "Remove the link.",
  /** A link leads outside the folder. */
  LinkOutside: "Replace the link with a copy, or remove it.",
  /** A link in the folder leads to a dot file, which is then published. */
  LinkToHidden: "Remove the link if the file is private.",
  /** The live content can change with no transaction, as an IPNS name can. */
  LiveContentMutable: "Publish a CID in its place.",
  /** A lock was removed or taken over while it was held. */
  LockLost: "Stop whatever else uses that folder, and start again.",
  /** The key has too little ether to offer spare gas, or to go on for long. */
  LowBalance: "Fund it.",
  /** A mirror served other content than the chain names. */
  MirrorDiffers: "Tell the host, or run sitemint mirror reject.",
  /** A mirror answered with an error, or redirected too often. */
  MirrorFailed: "Try again later, or tell the mirror's host.",
  /** A mirror was silent or slow for too long. */
  MirrorTimeout: "Try again later, or tell the mirror's host.",
  /** A mirror could not be checked. */
  MirrorUnchecked: "Try again later, or pass --allow-private if you trust a mirror at a private address.",
  /** A mirror cannot be reached. */
  MirrorUnreachable: "Try again later, or tell the mirror's host.",
  /** A page or style sheet loads a file that the build lacks. */
  MissingFile: "Add the file, or mend the address.",
  /** No key is given. */
  MissingKey: "Pass --keystore, or set SITEMINT_PRIVATE_KEY.",
  /** No parent name is given. */
  MissingParent: "Pass --parent or set SITEMINT_PARENT, such as sites.eth.",
  /** The keystore needs its password, and there is no terminal to ask at. */
  MissingPassword: "Set SITEMINT_KEYSTORE_PASSWORD.",
  /** No Ethereum node is given. */
  MissingRpc: "Pass --rpc or set SITEMINT_RPC_URL; a local chain is usually at http://127.0.0.1:8545.",
  /** No site is given. */
  MissingSite: "Pass --site, or set SITEMINT_SITE.",
  /** No token is given for a provider, or for Cloudflare. */
  MissingToken: "Set the variable that the message names.",
  /** The name is linked to another site, whose next release would take it back. */
  NameAlreadyLinked: "Have that site's owner unlink it, or have the name's owner withdraw its grant.",
  /** Two names in one large folder have the same 64-bit hash. */
  NameCollision: "Split the folder, as IPFS cannot shard it.",
  /** The ENS name has expired. */
  NameExpired: "Renew it: whoever registers it next decides what it serves.",
  /** The linked name expires within 60 days, or has expired. */
  NameExpiring: "Renew it.",
  /** The name's owner has not let the site write to it. */
  NameGrantMissing: "Have that owner run sitemint name grant, and then link.",
  /** The ENS name resolves to no address. */
  NameHasNoAddress: "Check its spelling, or give the address itself.",
  /** Nobody owns the ENS name. */
  NameHasNoOwner: "Register or renew it first.",
  /** The ENS name has no resolver that holds a content hash. */
  NameHasNoResolver: "Check that the name is registered, and give it the public resolver in the ENS app.",
  /** The linked name does not resolve to the live build. */
  NameOutOfSync: "Run sitemint name sync. If the name has a new resolver or owner, link it again.",
  /** The site changed, but the linked name's resolver refused the new content hash. */
  NameSyncFailed: "Sync the name, or link it again to renew the grant.",
  /** A newer build went live just before your rollback, and was rolled back too. */
  NewerBuildUndone: "If that build is good, roll back to it.",
  /** The build records no commit. */
  NoCommit: "Publish from a clean git tree, or pass --commit.",
  /** The name has no content hash. */
  NoContenthash: "Check the name and the node's chain. If it is a site, see sitemint status.",
  /** The node's latest block is over two minutes old. */
  NodeBehind: "Use another node, or check this machine's clock.",
  /** The node refused a request, limits requests, or gave an answer that makes no sense. */
  NodeFailed: "Try again, or use another node.",
  /** The node did not answer in time. */
  NodeTimeout: "Check the RPC URL, and that the node is running.",
  /** The node cannot be reached. */
  NodeUnreachable: "Check the RPC URL, and that the node is running.",
  /** The site has no earlier released build to go back to. */
  NoEarlierBuild: "Name a version from its history, or publish a new build.",
  /** The request would change nothing, so the relay does not pay for it. */
  NoEffect: "Check the site's status. To use up the request's nonce, cancel it.",
  /** The build has no file. */
  NoFiles: "Give the folder that holds the built site.",
  /** The site has no Guardian, or none but its owner and accounts that can publish. */
  NoGuardian: "Name a Guardian with a key of its own.",
  /** The build has no index.html, so the site has no home page. */
  NoIndex: "Give the folder that holds the built site, such as dist.",
  /** The site has no live build. */
  NoLiveBuild: "Publish one, or roll back to one.",
  /** Other transactions or requests of the key keep taking the next nonce. */
  NonceTaken: "Try again when the key's other jobs have finished.",
  /** No alert target is given, so alerts go only to the log. */
  NoNotifyTarget: "Pass --notify or set SITEMINT_NOTIFY.",
  /** No build became pending in time. */
  NoPendingBuild: "Check the job that publishes, and run this one again.",
  /** No storage provider is given. */
  NoProvider: "Give a Kubo node, a pinning service or another provider.",
  /** No node or gateway was given to fetch from. */
  NoRemote: "Pass --kubo, --gateway or --provider filebase.",
  /** The site has no review delay, so a stolen Publisher's key changes it at once. */
  NoReviewDelay: "Set a review delay.",
  /** The CID is not that of a file. */
  NotAFile: "Give a file's CID.",
  /** The source is a single file, and a build is a folder. */
  NotAFolder: "Put the file in a folder as index.html, and publish that.",
  /** The address in `--safe` is no contract on this chain. */
  NotASafe: "Check the Safe's address, and the node's chain.",
  /** The contract is not a site, or only looks like one. */
  NotASite: "Do not trust it. Use the site's subname.",
  /** No rule leads to the build's `404.html`. */
  NotFoundPageUnused: "Put /* /404.html 404 in _redirects.",
  /** No setting was given. */
  NothingToSet: "Give a profile field, a review delay, an approval threshold or the upgrade choice.",
  /** `sitemint/testing` was given a node that is no local anvil or Hardhat node. */
  NotLocal: "Start one with chain id 31337 or 1337.",
  /** A gateway serves the build now, but nothing here pinned it. */
  NotPinned: "See that something does.",
  /** This relay pays only for calls to its own sites, from accounts with a role there. */
  NotRelayed: "Check the watcher's --site, and the signer's role. Or send from the key itself, with --relay none.",
  /** The name does not resolve to the live build. */
  NotResolved: "Ask the operator to check the parent name with hardhat status.",
  /** Only the key that signed a request can cancel it. */
  NotTheSigner: "Use that key, or revoke its role.",
  /** The ENS name keeps its records on a web server. */
  OffchainName: "Sitemint contacts no server that you did not name. Give an address, or use a client with CCIP-Read.",
  /** The build is older than the site's, or was rolled back from. */
  OlderBuild: "Pass --if-newer in CI, so that such a build is not published.",
  /** There is no telling whether this build is newer than the site's. */
  OrderUnknown: "Record a commit with each build, and publish from a checkout that can fetch its history.",
  /** The content is live already, and a build with other content is still pending. */
  OtherBuildPending: "Revoke it if it should not go live.",
  /** The CAR or the block store is inside the folder, so it would become part of the site. */
  OutputInsideFolder: "Put it outside the folder.",
  /** This run replaces an earlier signed request or Safe batch. */
  OutputReplaced: "Give each its own file.",
  /** The owner is a single key, and whoever steals it skips review. */
  OwnerIsKey: "Transfer the site to a Safe.",
  /** The build has `blog.html` beside `blog/`, or the like, so `/blog` shows a listing. */
  PageBesideFolder: "Move the page to blog/index.html.",
  /** The build has `about.html`, or the like, and visitors are sent to `/about`. */
  PageNeedsExtension: "Have the framework write a folder for each page, such as about/index.html.",
  /** A provider could not pin the build. */
  PinFailed: "Check its free space or quota. A pinning service needs a node that serves the build.",
  /** Pinata takes CAR files only on a paid plan. */
  PlanLacksFeature: "Upgrade, or use another provider.",
  /** The port is already in use. */
  PortTaken: "Stop what is using it, or choose another port.",
  /** The node's logs do not reach back to the build that was live before, so the newest earlier release is taken. */
  PreviousBuildGuessed: "Check that build, or use a node that gives logs.",
  /** The site has a price, and it was not accepted. */
  PriceNotAccepted: "Give the most that you will pay, in ether, as the maximum price.",
  /** The price of a site is over your maximum. */
  PriceTooHigh: "If you accept that, try again with a higher maximum price.",
  /** A mirror leads to an address that is not public. */
  PrivateAddress: "Allow private addresses only if you trust its host.",
  /** A gateway of an exported console did not answer as a browser needs. */
  PublicGatewayFailed: "Give a trustless gateway that answers itself and allows other origins.",
  /** An address in the exported console seems to hold a key, and every visitor can read it. */
  PublicUrlHasKey: "Use a public address, or a key that is meant to be public.",
  /** A build was published just before your change, and is pending. */
  PublishedFirst: "Check when it can be promoted.",
  /** A site cannot be bought with `--safe`, `--sign-only` or `--relay`. */
  PurchaseNeedsKey: "Buy it with a key, and then transfer it.",
  /** The collection's mirror registry cannot be found. */
  RegistryNotFound: "Ask the operator for the MirrorRegistry's address, and give that.",
  /** An earlier transaction of the watcher is not yet in a block. */
  RelayBusy: "Try again in a minute.",
  /** The relay cannot be reached, or cannot send now. */
  RelayFailed: "Try again. The signed request stays valid until it expires, unless you cancel it.",
  /** The relay refused the request. See [what it pays for](watch.md#the-relay). */
  RelayRefused: "Send it yourself, or cancel it: it stays valid until it expires.",
  /** You unpinned a build that the site can still roll back to. */
  ReleasedBuildUnpinned: "Pin it again first.",
  /** On a public chain, the build must be stored with [a provider](storage.md#providers) from which it can be fetched back. */
  RemoteStorageRequired: "Name a provider that gives blocks back, or add a gateway.",
  /** The transaction's block was replaced, so it must be mined again. */
  Reorganised: "Wait. The same transaction is sent again.",
  /** A flag that takes one value is given more than once. */
  RepeatedFlag: "Only the last is used, so leave out the others.",
  /** An urgent write takes the nonce of a stuck transaction. */
  ReplacesTransaction: "Send that other transaction again, if you still want it.",
  /** The signed request has expired. */
  RequestExpired: "Have it signed again.",
  /** The request was changed after it was signed, or has another signer than it names. */
  RequestForged: "Get an unchanged copy of the file, or have the request signed again.",
  /** The relay took the request, and the chain does not show it. */
  RequestNotRelayed: "Check the watcher's log. The request stays valid until it expires, unless you cancel it.",
  /** An earlier request of the same key has not been relayed. */
  RequestOutOfOrder: "Relay or cancel the earlier requests.",
  /** The request was already relayed, or another request of its signer took its place. */
  RequestUsed: "Check the site's history. If the change is missing, have it signed again.",
  /** The name's resolver failed to answer. */
  ResolverFailed: "Check the name's resolver in the ENS app.",
  /** The name's resolver takes no grant that Sitemint knows, or the name is another site's subname. */
  ResolverUnsupported: "Give an ENS name of your own.",
  /** A contract refused the call, and gave no known reason. */
  Reverted: "Check the address and the node's chain, and try again.",
  /** The pending build has passed review, and a new build lapses it. */
  ReviewedBuildLapses: "Promote it first, or publish with --promote-first.",
  /** Every Reviewer must approve a build, and one of them can publish. */
  ReviewerPublishes: "Add a Reviewer that does not publish.",
  /** The watcher's review of a build took too much time or memory. */
  ReviewStopped: "Review the build with sitemint diff, or rebuild it.",
  /** The account has another role on the site. */
  RoleRemains: "If its key is stolen, have the owner revoke that role too.",
  /** The app has routes of its own, and no rewrite for them. */
  RoutesNeedRewrite: "Put /* /index.html 200 in _redirects.",
  /** An argument holds a key, a password or a token, which other users and the shell's history can read. */
  SecretInArgument: "Put it in its SITEMINT_ variable, and take it out of the shell's history.",
  /** The build holds a key or a token. */
  SecretInFolder: "Take it out. If it is harmless, name its file with --allow-secret.",
  /** The review delay is under 10 minutes, which leaves no time for a veto. */
  ShortReviewDelay: "Set a longer delay.",
  /** The wallet failed. */
  SignerFailed: "Check the wallet, and whether it sent a transaction.",
  /** No site has that name or address on this chain. */
  SiteNotFound:
    "Check the node's chain, and give the site's subname, such as docs.sites.eth, or its contract's address.",
  /** No build went live in place of the vetoed one, so the site is offline. */
  SiteOffline: "Roll back, or publish.",
  /** The site's contract does not answer, so its grants cannot be listed. */
  SiteUnreadable: "Tell the operator. A transfer or a burn still works.",
  /** The folder holds a socket, pipe or device. */
  SpecialFile: "Move it out of the folder.",
  /** A page gives a script or style sheet an `integrity` that is not the file's, so browsers refuse it. */
  StaleIntegrity: "Build the site again, and change no file after its hash is written.",
  /** Another watcher is using that state file. */
  StateInUse: "Stop it, or give this one another file with --state.",
  /** A first build needs storage. */
  StorageRequired: "Give a block store.",
  /** The new site's subname has its own owner or resolver in ENS, which can take its visitors. */
  SubnameShadowed: "Have the parent's owner delete that subname, or choose another label.",
  /** Setting the delay under 1.0.0's logic ends the site's approval threshold. */
  ThresholdEnds: "Set it again after the next upgrade.",
  /** With the lower threshold, anyone can promote a pending build that lacks its approvals now. */
  ThresholdFreesBuild: "Unless it should go live, veto it in the same transaction with --veto.",
  /** A variable holds more or fewer tokens than there are endpoints. */
  TokenCount: "Give one for each, in order, with commas between, and leave a place empty for none.",
  /** The site has fewer Reviewers than its threshold, so only its owner can release a build. */
  TooFewReviewers: "Name more Reviewers, or lower the threshold.",
  /** The relay has had too many requests. */
  TooManyRequests: "Try again after its Retry-After.",
  /** A transaction may have been sent, and is not yet in a block. */
  TransactionPending: "Look it up before you try again. It may still be mined.",
  /** Another transaction of the same key took its nonce. */
  TransactionReplaced: "Look at the site's status, and try again if the change is missing.",
  /** The transaction is [stuck](nodes.md#a-stuck-transaction), and a higher fee would pass your cap. */
  TransactionStuck: "Wait, or replace it.",
  /** A reorganisation of the chain undid the transaction. */
  TransactionUndone: "It may be mined again. Look at the site's status, and try again if the change is missing.",
  /** A page loads source code, or loads from a server on localhost. */
  UnbuiltSource: "Publish the output of the build, such as dist.",
  /** The transaction succeeded, but its effect could not be checked. */
  Unconfirmed: "Run sitemint status.",
  /** Something unexpected went wrong. */
  Unexpected: "This is a bug in Sitemint. Run again with SITEMINT_DEBUG=1 for a trace to report.",
  /** A contract gave no valid answer. */
  UnexpectedReply: "Check that the address is right and that the node is on the right chain.",
  /** There is no provider of that name. */
  UnknownProvider: "Give pinata, filebase or cluster=URL.",
  /** A `SITEMINT_` variable is set that does not exist. */
  UnknownVariable: "Mend its name. The warning gives the nearest.",
  /** [Kubo reads](hosting.md#differences-from-kubo) a line of `_redirects` differently. */
  UnportableRedirects: "Rewrite the line as the message says.",
  /** A mirror's address is invalid, or leads away from plain HTTPS. */
  UnsafeMirrorUrl: "Reject the mirror, or tell its host.",
  /** The pending build's hash does not fix its content, but 1.0.0's logic lets anyone promote it. */
  UnsoundContenthash: "Veto it.",
  /** The content is not an IPFS file or folder under SHA-256. */
  UnsupportedContent: "Pack the site's folder with Sitemint, and use that CID.",
  /** The request is in a later version of its format than this Sitemint reads. */
  UnsupportedRequestVersion: "Update Sitemint.",
  /** This release cannot use that block store. */
  UnsupportedStore: "Upgrade sitemint, or use another directory as the store.",
  /** The operator has [scheduled an upgrade](review.md#an-upgrade-is-scheduled) of the site's logic. */
  UpgradeScheduled: "To refuse it, opt out in time.",
  /** The node gave no logs, so a scheduled upgrade would not be seen. */
  UpgradesUnknown: "Use a node that gives logs.",
  /** The user declined the request in the wallet. */
  UserDeclined: "Try again, and confirm it in the wallet.",
  /** The site runs 1.0.0's logic, so a veto also rolls back. That undoes any newer build that lands first. */
  VetoRollsBack: "Send it at once.",
  /** No policy keeps this build from a wallet extension. */
  WalletExposed: "Open it in a browser profile that has none, or pass --open.",
  /** `watch` met a problem, and goes on. */
  Watcher: "Mend what the message names.",
  /** The build went live just before your transaction landed. */
  WentLiveFirst: "Check sitemint status. If it is live and should not be, have the owner or a Guardian veto it.",
  /** The grant lets the site's owner replace the content hash of every name on that resolver. */
  WideGrant: "Give the name a resolver of its own.",
  /** The request or the wallet is for another chain. */
  WrongChain: "Use a node of the request's chain, or switch the wallet's network.",
  /** A provider gave the build another CID. */
  WrongCid: "Use another provider: this one altered it.",
  /** The password does not open the keystore. */
  WrongPassword: "Check it, also for a newline or a space at its end.",
  /** The domain's zone at Cloudflare is not active, so resolvers do not see its DNSLink record. */
  ZoneNotActive: "Set the domain's name servers to those that Cloudflare gives for the zone.",
  /** The Cloudflare token reaches no zone that holds the domain. */
  ZoneNotFound: "Check the domain, and give the token Zone Read and DNS Edit on its zone.",
};

type ContractError = Extract<(typeof abis)[keyof typeof abis][number], { type: "error" }>["name"];

/** The code of an error or a warning. A contract's error keeps its name. A later release may add to them. */
export type Code = keyof typeof REMEDIES | ContractError;
