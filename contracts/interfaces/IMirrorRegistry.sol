// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import {ISharedErrors} from "./ISharedErrors.sol";

/// @notice `None` is an id that was never given out. `Removed` is final.
enum MirrorStatus {
    None,
    Pending,
    Approved,
    Rejected,
    Removed
}

/// @notice A host's HTTPS URL for a site. With an empty `contenthash` it is a copy that follows the live build, and
/// with one it is an alternative. `attestedVersion` is what a Verifier saw it serve, or 0.
struct Mirror {
    uint256 id;
    uint256 tokenId;
    address host;
    string url;
    bytes contenthash;
    MirrorStatus status;
    uint256 attestedVersion;
}

/// @title Where else a site is hosted
/// @notice When a token moves, its approved mirrors are pending again and its choice to approve all copies ends,
/// with no event here: the router's `Transfer` is the record. The registry also accepts ERC-2771 calls from one
/// forwarder and takes batches through `multicall(bytes[])`.
/// @dev Trust: a listing is a stranger's claim and never affects what ENS resolves. Two hosts can list one URL, so
/// that neither can squat it. The registry asks the router who owns a site, and the site who has its roles.
interface IMirrorRegistry is ISharedErrors {
    /// @notice A host offered a mirror. It is pending unless `MirrorReviewed` follows.
    event MirrorAdded(uint256 indexed id, uint256 indexed tokenId, address indexed host, string url, bytes contenthash);

    /// @notice The mirror was approved or rejected.
    event MirrorReviewed(uint256 indexed id, uint256 indexed tokenId, bool approved);

    /// @notice The mirror left the lists.
    event MirrorRemoved(uint256 indexed id, uint256 indexed tokenId, address indexed sender);

    /// @notice A Verifier said which version the mirror serves, or with 0 withdrew that.
    event MirrorAttested(uint256 indexed id, address indexed verifier, uint256 version);

    /// @notice The site chose whether new copies are approved as they are added.
    event AutoApproveSet(uint256 indexed tokenId, bool enabled);

    /// @notice A mirror's URL is `https://` and a host, in visible ASCII with no space, backslash or user info.
    /// @custom:remedy Use HTTPS, punycode for the host and percent-encoding for the rest.
    error InvalidMirrorURL(string url);

    /// @notice The caller already lists this URL for this site.
    /// @custom:remedy Remove that mirror first.
    error MirrorExists(uint256 id);

    /// @notice No mirror has this id, or it was removed.
    /// @custom:remedy Take an id from the site's list.
    error UnknownMirror(uint256 id);

    /// @notice Offers a mirror. It is pending, unless it is a copy and the site approves all copies. Anyone.
    /// @param url At most 512 bytes.
    /// @param contenthash Empty for a copy; at most 128 bytes.
    /// @return id Ids count from 1, across all sites.
    function addMirror(uint256 tokenId, string calldata url, bytes calldata contenthash) external returns (uint256 id);

    /// @notice Approves or rejects a mirror. The site's owner and Controllers.
    function reviewMirror(uint256 id, bool approved) external;

    /// @notice Chooses whether copies added from now on are approved at once. The site's owner and Controllers.
    function setAutoApprove(uint256 tokenId, bool enabled) external;

    /// @notice Takes a mirror off the lists; its URL can be offered again. Its host and the site's owner, Controllers
    /// and Guardians, whom no pause or block stops.
    function removeMirror(uint256 id) external;

    /// @notice Says which version a mirror serves. The router's Verifiers. Version 0 withdraws the attestation, and no
    /// pause or block stops that.
    function attestMirror(uint256 id, uint256 version) external;

    /// @notice One mirror, also after its removal. An id that was never given out has the status `None`.
    function getMirror(uint256 id) external view returns (Mirror memory);

    /// @notice How many mirrors the site has that were not removed.
    function mirrorCount(uint256 tokenId) external view returns (uint256);

    /// @notice At most `limit` of them, after skipping `offset`. A removal changes the order, so page at one block.
    function getMirrors(uint256 tokenId, uint256 offset, uint256 limit) external view returns (Mirror[] memory);

    /// @notice How many approved mirrors the site has.
    function approvedMirrorCount(uint256 tokenId) external view returns (uint256);

    /// @notice At most `limit` of them, after skipping `offset`. They are a list of their own, which offers that
    /// nobody approved cannot crowd.
    function getApprovedMirrors(uint256 tokenId, uint256 offset, uint256 limit) external view returns (Mirror[] memory);

    /// @notice Whether the site approves all new copies.
    function autoApprove(uint256 tokenId) external view returns (bool);

    /// @notice The router whose sites it lists.
    function router() external view returns (address);
}
