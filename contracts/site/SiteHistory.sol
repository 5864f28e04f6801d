// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ISite} from "../interfaces/ISite.sol";
import {Build, BuildStatus} from "../interfaces/Types.sol";
import {Limits} from "../libraries/Limits.sol";
import {Pages} from "../libraries/Pages.sol";
import {StoredBuild, StoredBuilds} from "../libraries/StoredBuilds.sol";
import {SiteProfile} from "./SiteProfile.sol";
import {SiteReview} from "./SiteReview.sol";

/// @title Every build that a site has published, and what Verifiers say about each
/// @dev `_append` alone writes a build's hash, commit and time, and only to a version that is new.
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

        _existingBuild(version).verified = verified;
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
        StoredBuild storage stored = _build(version);
        if (stored.status == BuildStatus.None) return build;
        return
            Build({
                contenthash: stored.readContenthash(),
                commit: stored.readCommit(),
                repository: _repositoryOf(uint32(version)),
                publishedAt: stored.publishedAt,
                status: _statusOf(version),
                verified: stored.verified
            });
    }

    /// @inheritdoc ISite
    function liveContenthash() public view returns (bytes memory) {
        // Version 0 is never written, so it reads as empty.
        return _build(_head().liveVersion).readContenthash();
    }

    function _append(
        bytes calldata contenthash,
        bytes calldata commit,
        BuildStatus status,
        address publisher
    ) internal returns (uint32 version) {
        if (contenthash.length == 0) revert EmptyContenthash();
        Limits.check("contenthash", contenthash.length, Limits.CONTENTHASH);
        if (commit.length != 20 && commit.length != 32 && commit.length != 0) revert InvalidCommit(commit.length);

        version = ++_head().buildCount;
        _build(version).write(contenthash, commit, status);
        emit BuildPublished(version, publisher, contenthash, commit);
    }

    function _statusOf(uint256 version) internal view returns (BuildStatus status) {
        status = _existingBuild(version).status;
        if (status == BuildStatus.Pending && version != pendingVersion()) status = BuildStatus.Lapsed;
    }

    function _existingBuild(uint256 version) internal view returns (StoredBuild storage build) {
        build = _build(version);
        if (build.status == BuildStatus.None) revert UnknownBuild(version);
    }

    function _build(uint256 version) internal view returns (StoredBuild storage) {
        return _historyStorage().builds[version];
    }

    function _historyStorage() private pure returns (HistoryStorage storage $) {
        bytes32 slot = HISTORY_SLOT;
        assembly ("memory-safe") {
            $.slot := slot
        }
    }
}
