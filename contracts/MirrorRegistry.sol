// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {EnumerableSet} from "@openzeppelin/contracts/utils/structs/EnumerableSet.sol";
import {Forwardable} from "./common/Forwardable.sol";
import {IMirrorRegistry, Mirror, MirrorStatus} from "./interfaces/IMirrorRegistry.sol";
import {ISite} from "./interfaces/ISite.sol";
import {ISiteRouter} from "./interfaces/ISiteRouter.sol";
import {CollectionRole, Restriction, SiteRole} from "./interfaces/Types.sol";
import {Limits} from "./libraries/Limits.sol";
import {Pages} from "./libraries/Pages.sol";
import {Restrictions} from "./libraries/Restrictions.sol";

/// @title Lists the hosts that serve a copy of a site, or an alternative to it
contract MirrorRegistry is IMirrorRegistry, Forwardable {
    using EnumerableSet for EnumerableSet.UintSet;

    struct Listing {
        address host;
        uint64 tokenId;
        // Never `Approved`: that is membership of the current epoch's `approved` set.
        MirrorStatus status;
        uint256 attestedVersion;
        string url;
        bytes contenthash;
    }

    /// @dev What a site's owner has granted. It is kept by epoch, so a transfer ends it without a call or a loop.
    struct Approvals {
        EnumerableSet.UintSet approved;
        bool allCopies;
    }

    /// @inheritdoc IMirrorRegistry
    address public immutable router;

    uint256 private _lastId;
    mapping(uint256 id => Listing) private _listings;
    mapping(uint256 tokenId => EnumerableSet.UintSet) private _listed;
    mapping(uint256 tokenId => mapping(uint256 epoch => Approvals)) private _approvals;
    mapping(uint256 tokenId => mapping(address host => mapping(string url => uint256 id))) private _idOf;

    constructor(address siteRouter, address forwarder) Forwardable(forwarder) {
        router = siteRouter;
    }

    /// @inheritdoc IMirrorRegistry
    function addMirror(uint256 tokenId, string calldata url, bytes calldata contenthash) external returns (uint256 id) {
        address host = _msgSender();
        _requireWritable(tokenId, host);
        Limits.check("url", bytes(url).length, Limits.URL);
        Limits.check("contenthash", contenthash.length, Limits.CONTENTHASH);
        if (!_isHttpsURL(bytes(url))) revert InvalidMirrorURL(url);
        if (_idOf[tokenId][host][url] != 0) revert MirrorExists(_idOf[tokenId][host][url]);

        id = ++_lastId;
        _listings[id] = Listing(host, uint64(tokenId), MirrorStatus.Pending, 0, url, contenthash);
        _idOf[tokenId][host][url] = id;
        _listed[tokenId].add(id);
        emit MirrorAdded(id, tokenId, host, url, contenthash);

        if (contenthash.length == 0 && autoApprove(tokenId)) _review(id, true);
    }

    /// @inheritdoc IMirrorRegistry
    function reviewMirror(uint256 id, bool approved) external {
        _requireReviewer(_existing(id).tokenId);
        _review(id, approved);
    }

    /// @inheritdoc IMirrorRegistry
    function setAutoApprove(uint256 tokenId, bool enabled) external {
        _requireReviewer(tokenId);
        _currentApprovals(tokenId).allCopies = enabled;
        emit AutoApproveSet(tokenId, enabled);
    }

    /// @inheritdoc IMirrorRegistry
    function removeMirror(uint256 id) external {
        Listing storage listing = _existing(id);
        uint256 tokenId = listing.tokenId;
        address sender = _msgSender();
        if (sender != listing.host && !_isOwnerOr(SiteRole.Guardian, tokenId, sender)) {
            _requireOwnerOrController(tokenId, sender);
        }

        listing.status = MirrorStatus.Removed;
        delete _idOf[tokenId][listing.host][listing.url];
        _listed[tokenId].remove(id);
        _currentApprovals(tokenId).approved.remove(id);
        emit MirrorRemoved(id, tokenId, sender);
    }

    /// @inheritdoc IMirrorRegistry
    function attestMirror(uint256 id, uint256 version) external {
        Listing storage listing = _existing(id);
        address verifier = _msgSender();
        uint8 role = uint8(CollectionRole.Verifier);
        if (!ISiteRouter(router).hasRole(role, verifier)) revert MissingCollectionRole(verifier, role);
        if (version != 0) {
            _requireWritable(listing.tokenId, verifier);
            if (version > _site(listing.tokenId).buildCount()) revert UnknownBuild(version);
        }

        listing.attestedVersion = version;
        emit MirrorAttested(id, verifier, version);
    }

    /// @inheritdoc IMirrorRegistry
    function mirrorCount(uint256 tokenId) external view returns (uint256) {
        return _listed[tokenId].length();
    }

    /// @inheritdoc IMirrorRegistry
    function getMirrors(uint256 tokenId, uint256 offset, uint256 limit) external view returns (Mirror[] memory) {
        return _page(_listed[tokenId], offset, limit);
    }

    /// @inheritdoc IMirrorRegistry
    function approvedMirrorCount(uint256 tokenId) external view returns (uint256) {
        return _currentApprovals(tokenId).approved.length();
    }

    /// @inheritdoc IMirrorRegistry
    function getApprovedMirrors(
        uint256 tokenId,
        uint256 offset,
        uint256 limit
    ) external view returns (Mirror[] memory) {
        return _page(_currentApprovals(tokenId).approved, offset, limit);
    }

    /// @inheritdoc IMirrorRegistry
    function getMirror(uint256 id) public view returns (Mirror memory) {
        Listing storage listing = _listings[id];
        bool isApproved = _currentApprovals(listing.tokenId).approved.contains(id);
        return
            Mirror({
                id: id,
                tokenId: listing.tokenId,
                host: listing.host,
                url: listing.url,
                contenthash: listing.contenthash,
                status: isApproved ? MirrorStatus.Approved : listing.status,
                attestedVersion: listing.attestedVersion
            });
    }

    /// @inheritdoc IMirrorRegistry
    function autoApprove(uint256 tokenId) public view returns (bool) {
        return _currentApprovals(tokenId).allCopies;
    }

    function _review(uint256 id, bool approved) private {
        Listing storage listing = _listings[id];
        EnumerableSet.UintSet storage approvedIds = _currentApprovals(listing.tokenId).approved;
        if (approved) approvedIds.add(id);
        else approvedIds.remove(id);
        // An approved mirror is pending underneath, which is what shows once the token has moved.
        listing.status = approved ? MirrorStatus.Pending : MirrorStatus.Rejected;
        emit MirrorReviewed(id, listing.tokenId, approved);
    }

    function _requireReviewer(uint256 tokenId) private view {
        _requireWritable(tokenId, _msgSender());
        _requireOwnerOrController(tokenId, _msgSender());
    }

    function _requireWritable(uint256 tokenId, address account) private view {
        (address holder, , Restriction restriction) = ISiteRouter(router).accessOf(tokenId, account);
        if (holder == address(0)) revert NoSuchSite(tokenId);
        Restrictions.requireNone(restriction, tokenId, account);
    }

    function _requireOwnerOrController(uint256 tokenId, address account) private view {
        if (!_isOwnerOr(SiteRole.Controller, tokenId, account)) {
            revert MissingSiteRole(account, uint8(SiteRole.Controller));
        }
    }

    /// @dev The router is asked first, so that broken site logic cannot stop the owner.
    function _isOwnerOr(SiteRole role, uint256 tokenId, address account) private view returns (bool) {
        (address holder, , ) = ISiteRouter(router).accessOf(tokenId, account);
        return account == holder || _site(tokenId).hasRole(uint8(role), account);
    }

    function _existing(uint256 id) private view returns (Listing storage listing) {
        listing = _listings[id];
        if (listing.status == MirrorStatus.None || listing.status == MirrorStatus.Removed) revert UnknownMirror(id);
    }

    function _currentApprovals(uint256 tokenId) private view returns (Approvals storage) {
        return _approvals[tokenId][ISiteRouter(router).epochOf(tokenId)];
    }

    function _site(uint256 tokenId) private view returns (ISite) {
        return ISite(ISiteRouter(router).siteOf(tokenId));
    }

    function _page(
        EnumerableSet.UintSet storage ids,
        uint256 offset,
        uint256 limit
    ) private view returns (Mirror[] memory mirrors) {
        mirrors = new Mirror[](Pages.size(ids.length(), offset, limit));
        for (uint256 i = 0; i < mirrors.length; ++i) mirrors[i] = getMirror(ids.at(offset + i));
    }

    /// @dev User info is refused, as `https://docs.example@evil.example` reads as one host and is another.
    function _isHttpsURL(bytes calldata url) private pure returns (bool) {
        if (url.length < 9 || bytes8(url) != "https://" || !_canStartHost(url[8])) return false;
        bool inHost = true;
        for (uint256 i = 8; i < url.length; ++i) {
            bytes1 character = url[i];
            if (character <= " " || character > "~" || character == "\\") return false;
            if (character == "/") inHost = false;
            if (character == "@" && inHost) return false;
        }
        return true;
    }

    function _canStartHost(bytes1 character) private pure returns (bool) {
        bytes1 lowerCase = character | 0x20;
        return (lowerCase >= "a" && lowerCase <= "z") || (character >= "0" && character <= "9") || character == "[";
    }
}
