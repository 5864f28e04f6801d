// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ISite} from "../interfaces/ISite.sol";
import {Build, BuildStatus, Profile} from "../interfaces/Types.sol";
import {Limits} from "../libraries/Limits.sol";
import {MintedBuild} from "../libraries/MintedBuild.sol";
import {Pages} from "../libraries/Pages.sol";
import {StoredBuild, StoredBuilds} from "../libraries/StoredBuilds.sol";
import {SiteProfile} from "./SiteProfile.sol";
import {SiteReview} from "./SiteReview.sol";

/// @title Every build that a site has published, and what Verifiers say about each
/// @dev `_begin` and `_append` alone write a build's hash, commit and time, and only to a version that is new.
abstract contract SiteHistory is SiteProfile, SiteReview {
    using StoredBuilds for StoredBuild;

    /// @custom:storage-location erc7201:sitemint.site.history
    struct HistoryStorage {
        mapping(uint256 version => StoredBuild) builds;
    }

    bytes32 private constant HISTORY_SLOT = bytes32(erc7201("sitemint.site.history"));

    /// @inheritdoc ISite
    function attest(uint256 version, bool verified) external {
        Caller memory caller = _caller();
        _requireVerifier(caller);
        if (verified) _requireUnrestricted(caller);
        if (!_exists(version)) revert UnknownBuild(version);

        _build(version).verified = verified;
        emit BuildAttested(version, caller.account, verified);
        if (version == _head().liveVersion) caller.router.notifyMetadataUpdate(caller.tokenId);
    }

    /// @inheritdoc ISite
    function buildCount() external view returns (uint256) {
        return _head().buildCount;
    }

    /// @inheritdoc ISite
    function liveVersion() external view returns (uint256) {
        return _head().liveVersion;
    }

    /// @inheritdoc ISite
    function getBuilds(uint256 offset, uint256 limit) external view returns (Build[] memory builds) {
        builds = new Build[](Pages.size(_head().buildCount, offset, limit));
        for (uint256 i = 0; i < builds.length; ++i) builds[i] = getBuild(offset + i + 1);
    }

    /// @inheritdoc ISite
    function getBuild(uint256 version) public view returns (Build memory build) {
        if (!_exists(version)) return build;
        StoredBuild storage stored = _build(version);
        if (_isMinted(version)) {
            bytes memory packed = _mintedBuild();
            (build.commit, build.publishedAt) = (MintedBuild.readCommit(packed), MintedBuild.readTime(packed));
        } else {
            (build.commit, build.publishedAt) = (stored.readCommit(), stored.publishedAt);
        }
        build.contenthash = _contenthashOf(version);
        build.repository = _repositoryOf(uint32(version));
        build.status = _statusOf(version);
        build.verified = stored.verified;
    }

    /// @inheritdoc ISite
    function liveContenthash() public view returns (bytes memory) {
        // Version 0 is never written, so it reads as empty.
        return _contenthashOf(_head().liveVersion);
    }

    /// @dev Stores what a mint brings: the label, the profile, and a first build if there is one, live at once.
    function _begin(
        string calldata siteLabel,
        Profile calldata firstProfile,
        bytes calldata contenthash,
        bytes calldata commit
    ) internal {
        bytes memory packed = MintedBuild.pack(contenthash, commit);
        _storeProfile(packed, siteLabel, firstProfile, address(0));
        if (packed.length != 0) {
            Head storage head = _head();
            (head.buildCount, head.liveVersion, head.hasMintedBuild) = (1, 1, true);
            emit BuildPublished(1, msg.sender, contenthash, commit, 0);
        } else if (contenthash.length != 0 || commit.length != 0) {
            _append(contenthash, commit, msg.sender, 0);
        }
    }

    /// @param reviewEnd 0 to make the build live at once.
    function _append(
        bytes calldata contenthash,
        bytes calldata commit,
        address publisher,
        uint256 reviewEnd
    ) internal returns (uint32 version) {
        if (contenthash.length == 0) revert EmptyContenthash();
        Limits.check("contenthash", contenthash.length, Limits.CONTENTHASH);
        if (commit.length != 20 && commit.length != 32 && commit.length != 0) revert InvalidCommit(commit.length);

        Head storage head = _head();
        uint32 live = head.liveVersion;
        version = head.buildCount + 1;
        (head.buildCount, head.liveVersion) = (version, reviewEnd == 0 ? version : live);
        _build(version).write(contenthash, commit, reviewEnd != 0);
        emit BuildPublished(version, publisher, contenthash, commit, reviewEnd);
    }

    function _statusOf(uint256 version) internal view returns (BuildStatus) {
        if (!_exists(version)) revert UnknownBuild(version);
        StoredBuild storage build = _build(version);
        if (build.revoked) return BuildStatus.Revoked;
        if (!build.unreleased) return BuildStatus.Released;
        return version == pendingVersion() ? BuildStatus.Pending : BuildStatus.Lapsed;
    }

    function _requirePending(uint256 version) internal view {
        BuildStatus status = _statusOf(version);
        if (status != BuildStatus.Pending) revert BuildNotPending(version, status);
    }

    function _contenthashOf(uint256 version) internal view returns (bytes memory) {
        return _isMinted(version) ? MintedBuild.readContenthash(_mintedBuild()) : _build(version).readContenthash();
    }

    function _build(uint256 version) internal view returns (StoredBuild storage) {
        return _historyStorage().builds[version];
    }

    function _exists(uint256 version) internal view returns (bool) {
        return version != 0 && version <= _head().buildCount;
    }

    function _isMinted(uint256 version) private view returns (bool) {
        return version == 1 && _head().hasMintedBuild;
    }

    function _historyStorage() private pure returns (HistoryStorage storage $) {
        bytes32 slot = HISTORY_SLOT;
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            $.slot := slot
        }
    }
}
