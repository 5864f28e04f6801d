// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {IRoles} from "./IRoles.sol";
import {ISharedErrors} from "./ISharedErrors.sol";
import {Build, BuildStatus, Profile} from "./Types.sol";

/// @title One website: its profile, its builds, who may publish, and its owner's ENS name
/// @notice A site also accepts ERC-2771 calls from one forwarder and takes batches through `multicall(bytes[])`.
/// When its token moves, its roles, pending build and linked name end with no event from the site: the router's
/// `Transfer` is the record. Version 0 means none.
/// @dev Trust: anyone can deploy a look-alike, so check that `router.siteOf(site.tokenId())` names the site, on a
/// router that you chose. While `autoUpgrade()` is true, the operator's timelock can replace this logic. The linked
/// resolver is trusted with nothing: it may revert, burn its gas, reply at any length or call back in. Reads ignore
/// moderation; ask the router's `isSiteBlocked` if you want to follow it.
interface ISite is IRoles, ISharedErrors {
    /// @notice The profile was set, at the mint or later. Builds published from now on have this repository.
    event ProfileSet(Profile profile);

    /// @notice A build joined the history.
    /// @param publisher The router, for a build that came with the mint.
    /// @param promotableAt 0 if the build is live at once. Otherwise it is pending, and this is when its review ends.
    event BuildPublished(
        uint256 indexed version,
        address indexed publisher,
        bytes contenthash,
        bytes commit,
        uint256 promotableAt
    );

    /// @notice The pending build can no longer be promoted.
    event BuildLapsed(uint256 indexed version);

    /// @notice The build was revoked for good.
    event BuildRevoked(uint256 indexed version, address indexed sender);

    /// @notice A Verifier gave or withdrew the build's attestation.
    event BuildAttested(uint256 indexed version, address indexed verifier, bool verified);

    /// @notice A promotion or a rollback made this build live, and so released. With version 0, the live build was
    /// revoked and the site is offline.
    event LiveVersionSet(uint256 indexed version);

    /// @notice The owner set the review delay, in seconds.
    event ReviewDelaySet(uint32 delay);

    /// @notice The owner linked a name, in place of any other.
    event NameLinked(string name, address indexed resolver);

    /// @notice The owner ended the link.
    event NameUnlinked();

    /// @notice The linked resolver accepted this version's content hash.
    event NameSynced(uint256 indexed version);

    /// @notice The linked resolver refused this version's content hash, so the name is behind until `syncName`.
    /// @param reason The start of what the resolver reverted with.
    event NameSyncFailed(uint256 indexed version, bytes reason);

    /// @notice The owner chose whether to follow upgrades. ERC-1967's `BeaconUpgraded` comes with it.
    event AutoUpgradeSet(bool enabled);

    /// @notice Only the router initialises a site, once, as it mints it.
    /// @custom:remedy Mint through the router.
    error CannotInitialize(address caller);

    /// @notice A build needs a content hash.
    /// @custom:remedy Give one. To take a site offline, revoke its live build.
    error EmptyContenthash();

    /// @notice A commit is 0, 20 or 32 bytes.
    /// @custom:remedy Give the full hash as bytes, not as text, or none.
    error InvalidCommit(uint256 length);

    /// @notice Only the pending build can be promoted.
    /// @custom:remedy Publish the content again, or roll back to it if it was released.
    error BuildNotPending(uint256 version, BuildStatus status);

    /// @notice A rollback needs a build that has been live and is not revoked.
    /// @custom:remedy Choose a released build, or publish the content again.
    error BuildNotReleased(uint256 version, BuildStatus status);

    /// @notice The build's review delay has not passed.
    /// @custom:remedy Wait, or have the owner promote it.
    error ReviewNotOver(uint256 version, uint256 promotableAt);

    /// @notice The content could change after its review. Only an Arweave id, and the SHA-256 CID of an IPFS folder or
    /// file, count as fixed.
    /// @custom:remedy Have the owner promote it.
    error MutableContent(uint256 version);

    /// @notice The review delay is past its limit of 90 days.
    /// @custom:remedy Choose a shorter delay.
    error ReviewDelayTooLong(uint256 delay, uint256 limit);

    /// @notice Sites have no such role.
    /// @custom:remedy Use Controller (0), Publisher (1), Guardian (2) or Reviewer (3).
    error UnknownRole(uint8 role);

    /// @notice The name has an empty label, or an ASCII character that no normalised ENS name has.
    /// @custom:remedy Normalise it by ENSIP-15: lower case, with no spaces and no final dot.
    error InvalidName(string name);

    /// @notice The resolver did not accept the content hash.
    /// @param reason The start of what the resolver reverted with.
    /// @custom:remedy Check the name's resolver, and have the name's owner grant this site's `nameWriter()` there.
    error NameWriteRefused(address resolver, bytes reason);

    /// @notice The site has no linked name. A transfer ends a link.
    /// @custom:remedy Link one first.
    error NoLinkedName();

    /// @notice Sets up a new site. The router calls it as part of `mint`, and nobody can call it again.
    function initialize(
        string calldata siteLabel,
        Profile calldata firstProfile,
        bytes calldata contenthash,
        bytes calldata commit
    ) external;

    /// @notice Adds a build. It is live at once for the owner or with no review delay, and pending otherwise. Either
    /// way an earlier pending build lapses. The owner, Controllers and Publishers.
    /// @param contenthash An ENSIP-7 value of 1 to 128 bytes.
    /// @param commit 0, 20 or 32 bytes.
    /// @return version Versions count from 1.
    function publish(bytes calldata contenthash, bytes calldata commit) external returns (uint256 version);

    /// @notice Makes the pending build live. The owner at any time; anyone from `promotableAt()`, if its content is
    /// fixed (see `MutableContent`) and it has `approvalThreshold()` approvals.
    function promote(uint256 version) external;

    /// @notice Makes a released build live again, and lapses the pending one. The owner and Guardians, whom no pause
    /// or block stops; Controllers and Publishers only while there is no review delay, pause or block.
    function rollback(uint256 version) external;

    /// @notice Bars a build for good. That takes the site offline if it is live, so use `veto` on a build that may be
    /// promoted first. Revoking it again does nothing. The owner and Guardians, whom no pause or block stops.
    function revokeBuild(uint256 version) external;

    /// @notice Says, or stops saying, that this one build's commit rebuilds to its content hash. The router's
    /// Verifiers. No pause or block stops a withdrawal.
    function attest(uint256 version, bool verified) external;

    /// @notice Replaces the profile. Old builds keep their repository. The owner and Controllers.
    /// @param newProfile Limits in bytes: name 128, description 2,048, URL and repository 512, image 16,384.
    function setProfile(Profile calldata newProfile) external;

    /// @notice Sets how long later builds from anyone but the owner stay pending. The owner, whom no pause or block
    /// stops from making it longer.
    /// @param delay Seconds, at most 90 days. Not 0 while the site has an approval threshold.
    function setReviewDelay(uint32 delay) external;

    /// @notice Writes the live content hash to `name` at `resolver`, now and whenever it changes. It fails unless
    /// this first write succeeds; with no live build that clears the name's content hash. The owner.
    /// @dev From then on, a call that changes the live build must offer the resolver 1,000,000 gas, and reverts with
    /// `INameWriter.InsufficientGas` if it cannot. Gas that the resolver does not use is not charged.
    /// @param name A normalised ENS name of at most 255 bytes, whose owner has granted `nameWriter()` on `resolver`.
    function linkName(string calldata name, address resolver) external;

    /// @notice Ends the link, if there is one, and leaves the name at its last build. The owner, whom no pause or
    /// block stops.
    function unlinkName() external;

    /// @notice Writes the live content hash to the linked name again, with no cap on the resolver's gas, and reverts
    /// if the resolver refuses. Anyone, whatever the pause or blocks.
    function syncName() external;

    /// @notice With false, keeps the logic that the site runs now; with true, follows the beacon again. The owner,
    /// whom no pause or block stops from opting out.
    /// @dev To be sure which logic is kept, append its address to the call data as one more ABI word. The opt-out then
    /// reverts with `LogicChanged` if an upgrade lands first.
    function setAutoUpgrade(bool enabled) external;

    /// @notice The router that minted this site.
    function router() external view returns (address);

    /// @notice This site's token on the router.
    function tokenId() external view returns (uint256);

    /// @notice The token's holder, or zero after a burn.
    function owner() external view returns (address);

    /// @notice The first label of the site's subname. It never changes.
    function label() external view returns (string memory);

    /// @notice The current profile.
    function profile() external view returns (Profile memory);

    /// @notice How many builds were ever published. Their versions are 1 to this number.
    function buildCount() external view returns (uint256);

    /// @notice The version that visitors get.
    function liveVersion() external view returns (uint256);

    /// @notice The live build's content hash, or empty.
    function liveContenthash() external view returns (bytes memory);

    /// @notice The version that awaits review.
    function pendingVersion() external view returns (uint256);

    /// @notice The time at which the pending build's review delay ends, or 0. It is fixed at publishing.
    function promotableAt() external view returns (uint256);

    /// @notice One build. A version that does not exist gives empty fields and the status `None`.
    function getBuild(uint256 version) external view returns (Build memory);

    /// @notice At most `limit` builds, oldest first, after skipping `offset`: the first has version `offset + 1`.
    function getBuilds(uint256 offset, uint256 limit) external view returns (Build[] memory);

    /// @notice The review delay in seconds.
    function reviewDelay() external view returns (uint32);

    /// @notice The linked name, or empty. It is the owner's claim: resolve it to know whether it serves this site.
    function linkedName() external view returns (string memory);

    /// @notice The resolver that the site writes to, or zero.
    function linkedResolver() external view returns (address);

    /// @notice The address that a name's owner grants before `linkName`. It is known before it has code, and changes
    /// when the token moves.
    function nameWriter() external view returns (address);

    /// @notice Whether the site follows the beacon.
    function autoUpgrade() external view returns (bool);

    /// @notice The logic that the site runs now. That logic gives the same answer, which is how it serves as the
    /// beacon of a site that has opted out.
    function implementation() external view returns (address);

    /// @notice ERC-165: true for itself, `ISite`, `ISiteApprovals` and `IRoles`.
    function supportsInterface(bytes4 interfaceId) external view returns (bool);
}
