// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ISite} from "../interfaces/ISite.sol";
import {BuildStatus, Restriction, SiteRole} from "../interfaces/Types.sol";
import {StoredBuild, StoredBuilds} from "../libraries/StoredBuilds.sol";
import {SiteName} from "./SiteName.sol";

/// @title Decides which build visitors get
/// @dev After the mint, the live version changes only in `_setLive`, and only the four functions here reach that.
abstract contract SiteReleases is SiteName {
    using StoredBuilds for StoredBuild;

    /// @inheritdoc ISite
    function publish(bytes calldata contenthash, bytes calldata commit) external returns (uint256) {
        Caller memory caller = _caller();
        bool isOwner = _isOwner(caller);
        if (!isOwner && !_canPublish(caller)) revert MissingSiteRole(caller.account, uint8(SiteRole.Publisher));
        _requireUnrestricted(caller);

        _lapsePending();
        bool needsReview = !isOwner && _head().hasDelay;
        BuildStatus status = needsReview ? BuildStatus.Pending : BuildStatus.Released;
        uint32 version = _append(contenthash, commit, status, caller.account);
        if (needsReview) _queue(caller.epoch);
        else _setLive(caller, version);
        return version;
    }

    /// @inheritdoc ISite
    function promote(uint256 version) external {
        Caller memory caller = _caller();
        _requireUnrestricted(caller);
        BuildStatus status = _statusOf(version);
        if (status != BuildStatus.Pending) revert BuildNotPending(version, status);
        StoredBuild storage build = _build(version);
        if (!_isOwner(caller)) {
            if (!build.isImmutable()) revert MutableContent(version);
            uint256 time = promotableAt();
            if (block.timestamp < time) revert ReviewNotOver(version, time);
        }

        build.status = BuildStatus.Released;
        _dequeue();
        _setLive(caller, uint32(version));
    }

    /// @inheritdoc ISite
    function rollback(uint256 version) external {
        Caller memory caller = _caller();
        _authorizeRollback(caller);
        BuildStatus status = _statusOf(version);
        if (status != BuildStatus.Released) revert BuildNotReleased(version, status);

        _lapsePending();
        _setLive(caller, uint32(version));
    }

    /// @inheritdoc ISite
    function revokeBuild(uint256 version) external {
        Caller memory caller = _caller();
        _requireOwnerOr(caller, SiteRole.Guardian);
        BuildStatus status = _statusOf(version);
        if (status == BuildStatus.Revoked) return;

        _build(version).status = BuildStatus.Revoked;
        emit BuildRevoked(version, caller.account);
        if (status == BuildStatus.Pending) _dequeue();
        if (version == _head().liveVersion) _setLive(caller, 0);
    }

    function _setLive(Caller memory caller, uint32 version) private {
        _head().liveVersion = version;
        emit LiveVersionSet(version);
        caller.router.notifyMetadataUpdate(caller.tokenId);
        _updateLinkedName(caller);
    }

    /// @dev Under review a publishing key may not roll back: an old build may have a known flaw.
    function _authorizeRollback(Caller memory caller) private view {
        if (_isOwner(caller)) return;
        bool mayAsPublisher = !_head().hasDelay && _canPublish(caller);
        if (mayAsPublisher && caller.restriction == Restriction.None) return;
        if (_has(caller, SiteRole.Guardian)) return;

        if (mayAsPublisher) _requireUnrestricted(caller);
        revert MissingSiteRole(caller.account, uint8(SiteRole.Guardian));
    }

    function _canPublish(Caller memory caller) private view returns (bool) {
        return _has(caller, SiteRole.Publisher) || _has(caller, SiteRole.Controller);
    }
}
