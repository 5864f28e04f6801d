import { formatEther, type Result } from "ethers";
import { quote } from "../text/names";
import { COLLECTION_ROLES, formatDuration, formatTime, roleTitle, SITE_ROLES } from "./parse";

/** A build status's index is its number on chain. */
export const BUILD_STATUSES = ["none", "pending", "released", "lapsed", "revoked"] as const;

type Sentences = (args: Result) => [cause: string, remedy: string];

const ASK_OPERATOR = "Ask the operator to unblock it. Rollbacks and revocations still work.";
const SIGN_AGAIN = "Have the request signed again.";
const REAL_ACCOUNT = "Name a real account.";
const CHECK_ADDRESS = "Check that the address is that of a Sitemint contract.";
const NOT_PENDING_REMEDIES: Record<string, string> = {
  released: "If it is no longer live, roll back to it.",
  revoked: "Ask the owner or the Guardians why it was revoked.",
};

const status = (value: bigint): string => BUILD_STATUSES[Number(value)] ?? `in state ${value}`;

/** The cause and the remedy of every error in the contracts' ABIs, by name. */
export const ERROR_SENTENCES: Record<string, Sentences> = {
  EnforcedPause: () => [
    "The operator has paused mints and writes.",
    "Wait for the operator to unpause. Rollbacks and revocations still work.",
  ],
  ExpectedPause: () => ["The router is not paused.", "Nothing is left to do."],
  AccountBlocked: ([account]) => [`The operator has blocked the account ${account}.`, ASK_OPERATOR],
  SiteBlocked: ([id]) => [`The operator has blocked site ${id}.`, ASK_OPERATOR],
  NoSuchSite: ([id]) => [`Site ${id} was burned or never minted.`, "A burned site takes no writes: mint another."],
  NotOwner: ([account]) => [
    `${account} does not own the site, and only its owner may do this.`,
    "Use the owner's key.",
  ],
  MissingSiteRole: ([account, role]) => [
    SITE_ROLES[Number(role)] === "reviewer"
      ? `${account} is not a Reviewer of the site.`
      : `${account} is neither the site's owner nor a ${roleTitle(SITE_ROLES, role)} of it.`,
    "Use another key, or have the owner grant the role. Every grant ends when the token moves.",
  ],
  MissingCollectionRole: ([account, role]) => [
    `${account} lacks the router's ${roleTitle(COLLECTION_ROLES, role)} role.`,
    "Use another key, or ask the operator for the role.",
  ],
  TooLong: ([field, length, limit]) => [
    `${field === "externalURL" ? "The site's URL" : `The value of ${quote(field)}`} is ${length} bytes long, and its limit is ${limit}.`,
    "Shorten it.",
  ],
  InvalidMember: ([account]) => [`A role cannot be granted to ${account}.`, REAL_ACCOUNT],
  UnknownRole: ([role]) => [`Sites have no role ${role}.`, "Use controller, publisher, guardian or reviewer."],

  InvalidLabel: ([label]) => [
    `${quote(label)} cannot be a site's label.`,
    "Use 1 to 63 of a-z, 0-9 and hyphens, with no hyphen first or last and no -- as characters 3 and 4.",
  ],
  LabelTaken: ([label, id]) => [
    `The label ${quote(label)} belongs to site ${id}.`,
    "Choose another: not even a burn frees a label.",
  ],
  ReceiverIsSite: ([site]) => [
    `${site} is a site's contract, where the token would be stuck.`,
    "Give the new owner's account.",
  ],
  AdminCannotRemoveSelf: ([account]) => [
    `${account} cannot remove itself as an admin.`,
    "Grant the role to the next admin, and have that one revoke yours.",
  ],
  InvalidRenderer: ([renderer]) => [`There is no contract at ${renderer}.`, "Deploy the renderer first."],
  NotSite: ([caller, id]) => [`${caller} is not the contract of site ${id}.`, "Make the change through the site."],

  CannotInitialize: ([caller]) => [`${caller} cannot initialise this site.`, "Mint through the router."],
  UnknownBuild: ([version]) => [`The site has no v${version}.`, "Choose a version from its history."],
  EmptyContenthash: () => ["A build needs a content hash.", "Give one. To go offline, revoke the live build."],
  InvalidCommit: ([length]) => [`A commit is 20 or 32 bytes long, not ${length}.`, "Give the full hash, or none."],
  BuildNotPending: ([version, state]) => [
    `v${version} is ${status(state)}, and only the pending build can be approved or promoted.`,
    NOT_PENDING_REMEDIES[status(state)] ?? "Publish the content again.",
  ],
  BuildNotReleased: ([version, state]) => [
    `v${version} is ${status(state)}, and a rollback needs a released build.`,
    "Choose a build that has been live and is not revoked.",
  ],
  ReviewNotOver: ([version, time]) => [
    `v${version} is under review until ${formatTime(time)}.`,
    "Wait until then, or have the owner promote it.",
  ],
  MutableContent: ([version]) => [
    `The content of v${version} could change after its review.`,
    "Have the owner promote it.",
  ],
  ReviewDelayTooLong: ([delay, limit]) => [
    `A review delay of ${formatDuration(Number(delay))} is past the limit of ${formatDuration(Number(limit))}.`,
    "Choose a shorter delay.",
  ],
  ThresholdNeedsDelay: () => [
    "A site that needs approvals must have a review delay.",
    "Set a delay too, or set the approvals to 0.",
  ],
  NotEnoughApprovals: ([version, approvals, threshold]) => [
    `v${version} has ${approvals} of the ${threshold} approvals that it needs.`,
    "Wait for the Reviewers, or have the owner promote it.",
  ],
  WrongContenthash: ([version]) => [
    `The approval names other content than v${version} has.`,
    "Review the pending build, and approve it again.",
  ],
  IneligibleReviewer: ([version, reviewer]) => [
    `${reviewer} cannot approve v${version}: it published that build, or 1.0.0's logic recorded no publisher for it.`,
    "Have another Reviewer approve, or publish it again from an account that is no Reviewer.",
  ],
  AlreadyWithdrawn: ([version, reviewer]) => [
    `${reviewer} has withdrawn from v${version}, which is final.`,
    "Publish the content again, and approve the new version.",
  ],
  TooManyReviewers: ([limit]) => [`A site can have at most ${limit} Reviewers.`, "Revoke one first."],
  LogicChanged: ([named, running]) => [
    `The opt-out was to keep the logic at ${named}, but an upgrade came first: the site runs that at ${running}.`,
    "Opt out again only if you accept that logic. Otherwise ask the operator to restore the former one.",
  ],

  InvalidName: ([name]) => [`${quote(name)} is not a normalised ENS name.`, "Use lower case, with no final dot."],
  NameWriteRefused: ([resolver]) => [
    `The resolver ${resolver} refused the site's content hash.`,
    "Link the name again, which finds its resolver and renews the grant.",
  ],
  NoLinkedName: () => ["The site has no linked name.", "Link one first. A transfer ends a link."],
  NotWritersSite: ([caller]) => [
    `${caller} is not this name writer's site.`,
    "Link or sync the name through the site.",
  ],
  WriterExpired: () => ["The token has moved since this name writer was made.", "Link the name again."],
  InsufficientGas: ([available, needed]) => [
    `The call left ${available} gas for the linked name's resolver, which must be offered ${needed}.`,
    "Send it with the gas limit that the node estimates. Unused gas is not charged.",
  ],

  InvalidMirrorURL: ([url]) => [
    `${quote(url)} cannot be a mirror's URL.`,
    "Use HTTPS, punycode for the host and percent-encoding for the rest.",
  ],
  MirrorExists: ([id]) => [`This account already lists that URL, as mirror ${id}.`, "Remove that mirror first."],
  UnknownMirror: ([id]) => [`There is no mirror ${id}, or it was removed.`, "Take an id from the site's list."],

  MalformedName: () => ["The name is not in DNS wire format.", "Put each label's length before it, and a zero last."],
  UnsupportedResolverProfile: ([selector]) => [
    `The resolver has no getter ${selector}.`,
    "Ask for contenthash, addr or text.",
  ],
  OffchainLookup: () => ["The record is kept off chain.", "Use a client that follows CCIP-Read."],

  NoCommitment: () => [
    "The minter has no commitment to this order from the last 24 hours.",
    "Mint again, which commits anew.",
  ],
  CommitmentTooNew: ([time]) => [`The order cannot be revealed until ${formatTime(time)}.`, "Mint again then."],
  FeeNotPaid: ([paid, fee]) => [
    `A site costs ${formatEther(fee)} ETH, and ${formatEther(paid)} ETH was sent.`,
    "If you accept the fee, mint again. The commitment still stands.",
  ],
  LabelReserved: ([label]) => [
    `The operator keeps ${quote(label)} from sale.`,
    "Choose another label, or ask the operator.",
  ],
  LabelShadowed: ([label]) => [
    `The subname of ${quote(label)} has a resolver of its own in ENS, so it would not serve the site.`,
    "Choose another label.",
  ],
  RecipientNotConsenting: ([to]) => [`${to} has not signed this order.`, "Buy the site from that account."],
  EtherRefused: ([to]) => [`${to} does not take ether.`, "Pay exactly the fee, or withdraw to another account."],
  NotTimelock: ([caller]) => [`${caller} is not the timelock, which alone upgrades the minter.`, "Run hardhat deploy."],
  InvalidInitialization: () => ["The minter has been set up already.", "Use its setters."],
  NotInitializing: () => ["The minter is not being set up.", CHECK_ADDRESS],
  ERC1967InvalidImplementation: ([logic]) => [`${logic} is no logic for the minter.`, CHECK_ADDRESS],
  ERC1967NonPayable: () => ["An upgrade with no call takes no ether.", "Send none."],
  UUPSUnauthorizedCallContext: () => [
    "This call is for the minter's proxy and not its logic, or the reverse.",
    CHECK_ADDRESS,
  ],
  UUPSUnsupportedProxiableUUID: () => [
    "That logic keeps its address in another slot than the minter does.",
    CHECK_ADDRESS,
  ],

  ERC721IncorrectOwner: ([sender, id, owner]) => [
    `Token ${id} is held by ${owner}, not by ${sender}.`,
    "The token has moved: check who holds it.",
  ],
  ERC721InsufficientApproval: ([operator, id]) => [
    `${operator} neither holds token ${id} nor is approved to move it.`,
    "Use the owner's key.",
  ],
  ERC721InvalidApprover: ([approver]) => [`${approver} may not approve others for this token.`, "Use the owner's key."],
  ERC721InvalidOperator: ([operator]) => [`${operator} cannot be an operator.`, REAL_ACCOUNT],
  ERC721InvalidOwner: ([owner]) => [`${owner} cannot hold tokens.`, REAL_ACCOUNT],
  ERC721InvalidReceiver: ([receiver]) => [
    `${receiver} cannot receive the token.`,
    "Give an ordinary account, or a contract that accepts ERC-721 tokens.",
  ],
  ERC721InvalidSender: ([sender]) => [`${sender} cannot send this token.`, "Use the owner's key."],
  ERC721NonexistentToken: ([id]) => [`Token ${id} was burned or never minted.`, "Check the site."],

  ERC2771ForwarderExpiredRequest: ([deadline]) => [`The request expired at ${formatTime(deadline)}.`, SIGN_AGAIN],
  ERC2771ForwarderInvalidSigner: ([, from]) => [`The request was used, or was not signed by ${from}.`, SIGN_AGAIN],
  ERC2771ForwarderMismatchedValue: ([requested, sent]) => [
    `The request asks for ${requested} wei, and ${sent} were sent.`,
    "Send no ether: no forwarded call takes any.",
  ],
  ERC2771ForwarderNoRefundReceiver: () => [
    "A request in the batch failed, and its ether has nowhere to go.",
    "Name a refund receiver.",
  ],
  ERC2771UntrustfulTarget: ([target, forwarder]) => [`${target} takes no calls from ${forwarder}.`, CHECK_ADDRESS],
  InvalidAccountNonce: ([account, nonce]) => [`The next request of ${account} must be number ${nonce}.`, SIGN_AGAIN],
  FailedCall: () => [
    "An inner call failed and gave no reason, as when it runs out of gas.",
    "Try again with more gas.",
  ],
  AddressEmptyCode: ([target]) => [`There is no contract at ${target}.`, CHECK_ADDRESS],
  InsufficientBalance: ([balance, needed]) => [
    `The forwarder has ${balance} wei and needs ${needed}.`,
    "Send no ether: no forwarded call takes any.",
  ],
  InvalidShortString: () => ["The forwarder's name is stored wrongly.", CHECK_ADDRESS],
  StringTooLong: ([text]) => [`${quote(text)} is too long for a forwarder's name.`, "Use at most 31 bytes."],
};
